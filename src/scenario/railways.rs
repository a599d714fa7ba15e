//! A scenario's way to the network and the timetable of one strategy, whatever its teams lack.

use std::sync::Arc;

use super::{Scenario, strategies};
use crate::error::Result;
use crate::input::{Data, Field};
use crate::maintenance;
use crate::trains::{self, Railway};

impl Scenario {
    /// With the warnings of its files.
    pub(crate) fn railway(&self, strategy: &str) -> Result<(Arc<Railway>, Vec<String>)> {
        let scenario = self.keeping_tables();
        let (document, inventory) = scenario.resolved()?;
        let root = Field::root(&document).open_table()?;
        super::require_kind(&root, &maintenance::KIND, "lines and networks")?;
        let mut all = strategies::read(&root, &maintenance::KIND, &[strategy.into()], |version| {
            let mut data = Data::of(version, &scenario.shelf())?;
            Ok((trains::railway(version, &mut data)?, data.warnings))
        })?;
        let (railway, warnings) = all.swap_remove(all.len() - 1).model;
        Ok((railway, [inventory.warnings, warnings].concat()))
    }
}
