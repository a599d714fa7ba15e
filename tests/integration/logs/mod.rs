//! From an incident log to a scenario, and back.

mod backtests;
mod networks;
mod public;
mod reading;
mod round_trip;

use crate::support::Desk;

/// Ten days, in which `east` has three incidents of 1, 2 and 3 h, and `west` one of 6 h.
const LOG: &str = "start,end,sector,type
2024-03-01 08:00,2024-03-01 09:00,east,Signal
2024-03-04 23:00,2024-03-05 01:00,east,Signal
2024-03-06 12:00,2024-03-06 18:00,west,Broken rail
2024-03-10 06:30,2024-03-10 09:30,east,Signal
";

fn desk_with(log: &str) -> Desk {
    let desk = Desk::new();
    desk.write("log.csv", log);
    desk
}

/// The scenario and its sectors, and the warnings.
#[track_caller]
fn made(log: &str, options: &str) -> (String, String) {
    let desk = desk_with(log);
    let warnings = desk
        .succeeds(&format!("new --log log.csv --out made {options}"))
        .err;
    (
        desk.read("made/scenario.toml") + &desk.read("made/sectors.csv"),
        warnings,
    )
}

/// The cells after `start`, in the row of a CSV text that begins so.
#[track_caller]
fn cells<'a>(table: &'a str, start: &str) -> Vec<&'a str> {
    let row = table
        .lines()
        .find_map(|row| row.strip_prefix(start)?.strip_prefix(','));
    row.unwrap_or_else(|| panic!("no {start} in\n{table}"))
        .split(',')
        .collect()
}

#[track_caller]
fn number(table: &str, start: &str, place: usize) -> f64 {
    cells(table, start)[place].parse().unwrap()
}
