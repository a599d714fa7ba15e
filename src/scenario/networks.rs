//! A scenario's way to the networks of one strategy, for outages that are chosen and not drawn.

use super::{Scenario, strategies};
use crate::error::Result;
use crate::grid::{self, Vulnerability};
use crate::input::Field;
use crate::study::Origin;

impl Scenario {
    pub(crate) fn networks(&self, strategy: &str) -> Result<(Origin, Vulnerability)> {
        let document = self.document();
        let root = Field::root(&document).open_table()?;
        super::require_kind(&root, &grid::KIND, "a railway and its power grid")?;
        let shelf = self.shelf();
        let mut all = strategies::read(&root, &grid::KIND, &[strategy.into()], |version| {
            grid::read(version, &shelf)
        })?;
        let study = all.swap_remove(all.len() - 1).model;
        let mut origin = self.origin(&root, &grid::KIND, None)?;
        origin.add_data(&study.data);
        Ok((origin, study))
    }
}
