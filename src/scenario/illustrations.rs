//! The illustrations of a run whose scenario is known only from its record.

use std::path::Path;

use super::Scenario;
use crate::error::Result;
use crate::report;
use crate::store::Folder;
use crate::study::illustrations::Illustrations;
use crate::study::{Results, RunOptions};

impl Results {
    /// Writes `ranking.csv`, `metrics.csv`, `run.json`, `report.html` and any tables of the model's
    /// own into a folder, which is made if need be.
    ///
    /// The results of an earlier run are moved to `previous/` inside it. Other files are left
    /// alone. It is an error if another run is writing there, or has left its checkpoint there.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        report::write(
            self,
            &self.illustrations(),
            &Folder::open_without_run(folder.as_ref())?,
            None,
            None,
        )
    }

    /// There are none if the record lacks the contents of data files, which may since have changed or gone.
    pub(crate) fn illustrations(&self) -> Illustrations {
        let rebuild = || {
            let text = toml::Table::try_from(&self.origin.scenario)
                .ok()
                .filter(|_| self.origin.data.is_empty())?
                .to_string();
            let only = self
                .ranking()
                .iter()
                .map(|rank| rank.strategy.clone())
                .collect();
            Scenario::parse(&self.origin.file, &text)
                .ok()?
                .study(&RunOptions {
                    seed: Some(self.origin.seed),
                    only,
                    ..RunOptions::new()
                })
                .ok()
        };
        let Some(study) = rebuild() else {
            return Illustrations::default();
        };
        let has_same_rules = study.origin.corrections_beyond(&self.origin).count() == 0;
        study.illustrations(self.is_replayable && has_same_rules)
    }
}
