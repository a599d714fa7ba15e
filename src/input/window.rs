//! How long a replication lasts, and which part of it is observed.

use super::{Field, Table};
use crate::engine::Time;
use crate::error::Result;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub(crate) warm_up: Time,
    pub(crate) horizon: Time,
}

impl Window {
    pub(crate) fn read(scenario: &Table<'_>) -> Result<Self> {
        let simulation = scenario
            .required("simulation", "{ horizon = \"20 years\" }")?
            .table(&["horizon", "warm_up", "replications", "seed"])?;
        let horizon = simulation.required("horizon", "\"20 years\"")?;
        Ok(Self {
            warm_up: simulation
                .optional("warm_up", Field::duration)?
                .unwrap_or_default(),
            horizon: horizon.positive_duration()?,
        })
    }

    pub(crate) fn end(self) -> Time {
        self.warm_up + self.horizon
    }
}
