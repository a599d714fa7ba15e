//! How the time and memory of `new` and `backtest` grow with the rows of a log.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use jiff::SignedDuration;
use jiff::civil::date;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::timing::{median, ratio, take_turns_over};
use crate::{Outcome, command};

const ROWS: [u64; 3] = [100_000, 1_000_000, 3_000_000];

pub(crate) fn report() -> Outcome<()> {
    let folder = tempfile::tempdir()?;
    for rows in ROWS {
        write_log(&folder.path().join(format!("{rows}.csv")), rows)?;
    }
    println!("| command | rows | s | times a million's | peak MB |");
    println!("|---|---|---|---|---|");
    for (name, arguments) in [
        ("new", "--out ROWS --force"),
        ("backtest", "ROWS/scenario.toml --out out"),
    ] {
        let run = |size: usize| {
            let line = format!("{name} {arguments} --log ROWS.csv --separator / --quiet");
            command::timed(
                folder.path(),
                &line.replace("ROWS", &ROWS[size].to_string()),
            )
        };
        let turns = take_turns_over(3, [&|_| run(0), &|_| run(1), &|_| run(2)])?;
        for (rows, own) in ROWS.iter().zip(&turns) {
            println!(
                "| {name} | {rows} | {:.2} | {:.2} | {:.0} |",
                median(own.iter().map(|done| done.0)),
                ratio(own, &turns[1], |done| done.0),
                median(own.iter().map(|done| done.1.unwrap_or(f64::NAN))),
            );
        }
    }
    Ok(())
}

/// Ten years of 30 causes in 1,000 sectors. One incident in four is in two of them.
fn write_log(path: &Path, rows: u64) -> Outcome<()> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut out = BufWriter::new(File::create(path)?);
    writeln!(out, "start,end,sector,type,asset")?;
    for row in 0..rows {
        let start = date(2010, 1, 1).at(0, 0, 0, 0)
            + SignedDuration::from_secs((row * 3652 * 86_400 / rows) as i64);
        let end = start + SignedDuration::from_mins(random.random_range(5..300));
        let sector = (1000.0 * random.random::<f64>().powi(2)) as u32;
        let second = if row % 4 == 0 {
            format!(" / Sector {}", (sector + 1) % 1000)
        } else {
            String::new()
        };
        writeln!(
            out,
            "{start},{end},Sector {sector}{second},Cause {},A{row}",
            random.random_range(0..30)
        )?;
    }
    Ok(out.flush()?)
}
