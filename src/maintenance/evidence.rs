//! What a line offers for comparison with a log: its sectors and types, and its single faults.

use std::sync::atomic::AtomicBool;

use super::Maintenance;
use super::simulation::Simulation;
use crate::engine::{Halt, Key};
use crate::error::{Error, Result};
use crate::input::log::Aliases;
use crate::trains::Railway;

#[derive(Clone, Copy, Debug)]
pub(crate) struct EndedFault {
    pub(crate) sector: usize,
    pub(crate) kind: usize,
    pub(crate) lasted_h: f64,
    /// The part of that for which it was worked on.
    pub(crate) repair_h: f64,
}

impl Maintenance {
    pub(crate) fn railway(&self) -> &Railway {
        &self.line.railway
    }

    pub(crate) fn aliases(&self) -> &Aliases {
        &self.aliases
    }

    /// Each with the failures that its rate was measured from, unless that was written by hand.
    pub(crate) fn types(&self) -> Vec<(&str, Option<f64>)> {
        Vec::from_iter(
            self.line
                .types
                .iter()
                .map(|kind| (kind.name.as_str(), kind.measured_from)),
        )
    }

    /// Likewise.
    pub(crate) fn sectors(&self) -> Vec<(&str, Option<f64>)> {
        let sectors = self.line.sectors.iter();
        sectors
            .map(|sector| (sector.name.as_str(), sector.hazards.measured_from))
            .collect()
    }

    /// The standard error of the logarithm of a type's mean repair or failure time, if its law gives one.
    pub(crate) fn error_of_repair(&self, kind: &str) -> Option<f64> {
        let keys =
            ["corrective_repair", "failure_time"].map(|law| format!("elements.{kind}.{law}"));
        self.data
            .uncertain
            .iter()
            .find(|input| keys.contains(&input.key))?
            .error_of_mean
    }

    /// The faults of these `replications`, or of as many as it takes to have `enough`. No train is run.
    pub(crate) fn ended_faults(
        &self,
        replications: impl Iterator<Item = Key>,
        enough: usize,
        go_on: &dyn Fn() -> Result<()>,
    ) -> Result<Vec<EndedFault>> {
        let mut simulation = Simulation::<true>::new(&self.line, &self.layout);
        simulation.ended = Some(Vec::new());
        let mut faults = Vec::new();
        for key in replications {
            go_on()?;
            simulation
                .run(key, &AtomicBool::new(false))
                .map_err(|halt| match halt {
                    Halt::Refused(error) => error,
                    Halt::Abandoned => Error::cancelled(),
                })?;
            faults.extend(simulation.ended.iter().flatten());
            if faults.len() >= enough {
                break;
            }
        }
        Ok(faults)
    }
}
