//! The commands that run many versions of a scenario, and what they share.

pub(super) mod calibrate;
pub(super) mod optimise;
pub(super) mod sweep;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Instant;

use clap::Args;

use super::{ScenarioArguments, console, default_out};
use crate::error::{Error, Result};
use crate::explore::{Axis, Keys, Lab};
use crate::report::html::Page;
use crate::report::{self, counted};
use crate::store::{Draft, Folder};
use crate::study::RunOptions;

#[derive(Args)]
struct Shared {
    #[command(flatten)]
    scenario: ScenarioArguments,
    /// The folder for the results [default: output/<file stem>/<command>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replications of each version of the scenario [default: the scenario's]
    #[arg(long, value_name = "N")]
    replications: Option<u64>,
    /// The seed of the random streams [default: the scenario's]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Threads to use, which changes no result [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Print nothing but warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

/// What a command found.
struct Findings {
    text: String,
    page: Page,
    files: Vec<Draft>,
    warnings: Vec<String>,
}

impl Shared {
    fn axes(&self, texts: &[String]) -> Result<Vec<Axis>> {
        let axes: Vec<Axis> = texts
            .iter()
            .map(|text| Axis::parse(text))
            .collect::<Result<_>>()?;
        self.refuse_repeats(axes.iter().map(|axis| &axis.keys))?;
        Ok(axes)
    }

    /// Of two values for one key, the later would silently win.
    fn refuse_repeats<'k>(&self, groups: impl Iterator<Item = &'k Keys>) -> Result<()> {
        let options = [
            self.seed.map(|_| "simulation.seed"),
            self.replications.map(|_| "simulation.replications"),
        ];
        let path = |key: &str| key.split('.').map(String::from).collect();
        let mut seen: BTreeSet<Vec<String>> = options.into_iter().flatten().map(path).collect();
        for keys in groups {
            if let Some(path) = keys
                .paths()?
                .into_iter()
                .find(|path| !seen.insert(path.clone()))
            {
                return Err(Error::input(format!("`{}` is given twice", path.join(".")))
                    .remedy("give all its values in one option"));
            }
        }
        Ok(())
    }

    /// Sets up, lets `find` do the work, then saves and shows what it found.
    fn explore(
        &self,
        command: &str,
        only: Vec<String>,
        find: impl FnOnce(&Lab<'_>, &Folder) -> Result<Findings>,
    ) -> Result<()> {
        let started = Instant::now();
        let scenario = self.scenario.load()?;
        let options = RunOptions {
            replications: self.replications,
            seed: self.seed,
            threads: self.threads,
            only,
        };
        let spinner = console::spinner("{spinner} {human_pos} replications, {elapsed}", self.quiet);
        let show = |replications| spinner.set_position(replications);
        let lab = Lab::new(&scenario, options, &show)?;

        console::warn_of_data(&lab.base);
        let by_default = || default_out(&self.scenario.file).join(command);
        let folder = Folder::open_without_run(&self.out.clone().unwrap_or_else(by_default))?;
        let found = find(&lab, &folder);
        spinner.finish_and_clear();
        let Findings {
            text,
            page,
            mut files,
            warnings,
        } = found?;
        let cost = counted(lab.replications_run(), "replication");
        let method = format!(
            "`fettler {command}` took {cost}, with seed {}. Intervals are of 95 %, and cover the simulation's noise alone.",
            lab.base.origin.seed
        );
        let all_warnings = [&lab.base.origin.warnings[..], &warnings].concat();
        let mut page = page.about(&lab.base.origin.name, method, &all_warnings);
        page.listings("Inputs, before any were varied", &lab.base.listings());

        let record = report::Exploration {
            command,
            origin: &lab.base.origin,
            replications: lab.base.replications,
            replications_run: lab.replications_run(),
            elapsed: started.elapsed(),
            warnings: &all_warnings,
        };
        let saving = page.drafts(&folder).and_then(|report| {
            files.extend(report);
            record.publish(files, &folder)
        });
        let outcome = console::show(
            &format!("{text}\nThis took {cost}. "),
            folder.path(),
            saving,
            self.quiet,
        );
        warnings.iter().for_each(|warning| console::warn(warning));
        outcome
    }
}
