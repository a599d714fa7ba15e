//! Validates a scenario, and says how it was understood.

use super::Outcome;
use crate::error::{Result, printable};
use crate::report::{counted, terminal};
use crate::scenario::Scenario;
use crate::study::RunOptions;

/// Validates a scenario and each of its strategies, whose names it gives: `fettler check`.
///
/// The outcome displays as the scenario with every default filled in.
///
/// ```
/// use fettler::{Scenario, jobs};
///
/// let checked = jobs::check(&Scenario::load("scenarios/starter.toml")?)?;
/// assert_eq!(*checked, ["current", "longer_shifts"]);
/// assert!(checked.to_string().contains("Sectors: 2, with 20 elements"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn check(scenario: &Scenario) -> Result<Outcome<Vec<String>>> {
    let study = scenario.understand(&RunOptions::new())?;
    let text = format!(
        "{}\n{} of each strategy, seed {}\n\n{}\n{} is valid.\n",
        printable(&study.origin.name),
        counted(study.replications, "replication"),
        study.origin.seed,
        terminal::listings(&study.listings()),
        printable(&study.origin.file),
    );
    let strategies = study.strategies.into_iter().map(|strategy| strategy.name);
    Ok(Outcome::new(
        strategies.collect(),
        text,
        study.origin.warnings,
    ))
}
