//! Times `fettler run` in a process of its own, from its start to its exit.

use std::process::{Command, ExitCode};
use std::time::Instant;
use std::{env, fs};

use crate::Outcome;
use crate::timing::Turn;

const ACT_AS_FETTLER: &str = "FETTLER_BENCH_CHILD";

/// The child is this program, so that it can tell its own peak memory as it ends.
pub(crate) fn act_as_fettler_if_asked() -> Option<ExitCode> {
    env::var_os(ACT_AS_FETTLER)?;
    let code = fettler::cli_main();
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    println!("{}", peak.unwrap_or_default().trim_end_matches("kB").trim());
    Some(code)
}

pub(crate) fn run(scenario: &str, seed: u64, options: &str) -> Outcome<Turn> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("line.toml"), scenario)?;
    let started = Instant::now();
    let output = Command::new(env::current_exe()?)
        .env(ACT_AS_FETTLER, "1")
        .current_dir(&folder)
        .args(format!("run line.toml --quiet --out . --seed {seed} {options}").split_whitespace())
        .output()?;
    let seconds = started.elapsed().as_secs_f64();
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let record: serde_json::Value =
        serde_json::from_slice(&fs::read(folder.path().join("run.json"))?)?;
    let metrics = fs::read_to_string(folder.path().join("metrics.csv"))?;
    let headline = metrics.lines().nth(1).and_then(|row| row.split(',').nth(4));
    let kilobytes = String::from_utf8(output.stdout)?.trim().parse::<f64>().ok();
    Ok(Turn {
        seconds,
        replications: record["replications"]
            .as_u64()
            .ok_or("no replications in run.json")?,
        events: record["events"].as_u64().ok_or("no events in run.json")?,
        unavailability_pct: headline.ok_or("no rows in metrics.csv")?.parse()?,
        peak_megabytes: kilobytes.map(|kilobytes| kilobytes / 1024.0),
    })
}
