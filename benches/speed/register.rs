//! How the time and memory of reading an asset register grow with its rows.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::Outcome;
use crate::command::{self, Done};
use crate::timing::{median, ratio, take_turns_over};

const ROWS: [u64; 3] = [100_000, 1_000_000, 4_000_000];
const SCENARIO: &str = "format = 1
kind = 'maintenance'
simulation = { horizon = '1 h', replications = 1 }
elements.switch = {}
elements.crossing = {}

[inventory]
columns = { line = 'Ligne', km = 'PK', type = 'Classe', installed = 'Mise en service' }
types = { Aiguille = 'switch', PN = 'crossing' }
sector_km = 25
as_of = '2026-01-01'
";

pub(crate) fn report() -> Outcome<()> {
    let folder = tempfile::tempdir()?;
    let paths = ROWS.map(|rows| folder.path().join(format!("{rows}.csv")));
    for (path, rows) in paths.iter().zip(ROWS) {
        write_register(path, rows)?;
    }
    let read = |size: usize, arguments| {
        command::fettler(&format!("{SCENARIO}file = {:?}", paths[size]), arguments)
    };
    let [small, base, large, swept] = take_turns_over(
        3,
        [
            &|_| read(0, "run"),
            &|_| read(1, "run"),
            &|_| read(2, "run"),
            &|_| read(1, "sweep --vary simulation.horizon=1h..10h:1h"),
        ],
    )?;
    let memory = |done: &Done| done.peak_megabytes.unwrap_or(f64::NAN);
    println!("| rows | file MB | s | times a million's | peak MB |");
    println!("|---|---|---|---|---|");
    for (size, turns, how) in [
        (0, &small, ""),
        (1, &base, ""),
        (2, &large, ""),
        (1, &swept, ", in a sweep of 10 points"),
    ] {
        println!(
            "| {}{how} | {} | {:.2} | {:.2} | {:.0} |",
            ROWS[size],
            paths[size].metadata()?.len() >> 20,
            median(turns.iter().map(|done| done.seconds)),
            ratio(turns, &base, |done| done.seconds),
            median(turns.iter().map(memory)),
        );
    }
    Ok(())
}

/// One line of 500 km, whose assets were laid over 30 years.
fn write_register(path: &Path, rows: u64) -> Outcome<()> {
    let mut out = BufWriter::new(File::create(path)?);
    writeln!(
        out,
        "Repère;Ligne;PK;Classe;Mise en service;Commune;Longitude;Latitude"
    )?;
    for row in 0..rows {
        let metres = row * 7919 % 500_000;
        let position = format!("{}+{:03}", metres / 1000, metres % 1000);
        let class = ["Aiguille", "PN", "Aiguille"][row as usize % 3];
        let laid = format!(
            "{:02}/{:02}/{}",
            1 + row % 28,
            1 + row % 11,
            1995 + row % 31
        );
        writeln!(
            out,
            "APP-{row:08};525000;{position};{class};{laid};Saint-Étienne-du-Pré;4,387178{row};45,439695{row}"
        )?;
    }
    Ok(out.flush()?)
}
