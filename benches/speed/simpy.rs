//! Runs the SimPy model, in a Python environment that is made on first use.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Outcome;
use crate::timing::Turn;

pub(crate) struct Simpy {
    python: PathBuf,
}

impl Simpy {
    pub(crate) fn install() -> Outcome<Self> {
        let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("python");
        let python = home.join(if cfg!(windows) {
            "Scripts/python.exe"
        } else {
            "bin/python"
        });
        if !python.exists() {
            output(Command::new("python3").args(["-m", "venv"]).arg(&home))?;
        }
        output(Command::new(&python).args([
            "-m",
            "pip",
            "install",
            "--quiet",
            "-r",
            "requirements.txt",
        ]))?;
        Ok(Self { python })
    }

    pub(crate) fn run(&self, seed: u64, replications: u64) -> Outcome<Turn> {
        let arguments = format!(
            "-m simpy_model ../scenarios/high-speed-line.toml --time --seed {seed} --replications {replications}"
        );
        let report: serde_json::Value = serde_json::from_slice(&output(
            Command::new(&self.python).args(arguments.split(' ')),
        )?)?;
        let number = |key: &str| {
            report[key]
                .as_f64()
                .ok_or(format!("the SimPy model gave no {key}"))
        };
        Ok(Turn {
            seconds: number("seconds")?,
            replications,
            events: 0,
            unavailability_pct: number("unavailability_pct")?,
            peak_megabytes: None,
        })
    }
}

fn output(command: &mut Command) -> Outcome<Vec<u8>> {
    let output = (command
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches"))
        .output())
    .map_err(|cause| format!("the SimPy baseline needs Python 3.11 or later: {cause}"))?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(output.stdout)
}
