//! A scenario's way to an exact analysis.

use super::{Scenario, strategies};
use crate::error::Result;
use crate::input::{Data, Field};
use crate::petri::{self, Analysis, AnalysisOptions, Net};
use crate::study::{CURRENT, Origin, Strategy, thread_pool};

/// The valid net of each strategy, `current` first.
pub(crate) struct Nets {
    pub(crate) origin: Origin,
    pub(crate) strategies: Vec<Strategy<Net>>,
}

impl Scenario {
    /// Analyses a Petri net exactly, under `current` and each strategy. This writes no file.
    pub fn analyse(&self, options: &AnalysisOptions) -> Result<Analysis> {
        self.nets(&options.only)?.analyse(options, || Ok(()))
    }

    pub(crate) fn nets(&self, only: &[String]) -> Result<Nets> {
        let document = self.document();
        let root = Field::root(&document).open_table()?;
        super::require_kind(&root, &petri::KIND, "Petri nets")?;
        let mut data = Data::of(&root, &self.shelf())?;
        let strategies = strategies::read(&root, &petri::KIND, only, |version| {
            petri::read(version, &mut data)
        })?;
        let mut origin = self.origin(&root, &petri::KIND, None)?;
        origin.add_data(&data);
        Ok(Nets { strategies, origin })
    }
}

impl Nets {
    /// An error from `go_on`, which is asked before each strategy, ends it.
    pub(crate) fn analyse(
        self,
        options: &AnalysisOptions,
        go_on: impl Fn() -> Result<()>,
    ) -> Result<Analysis> {
        let pool = thread_pool(options.threads)?;
        let mut analysed = Vec::new();
        for Strategy {
            name,
            label,
            changes,
            model,
        } in self.strategies
        {
            go_on()?;
            let model =
                pool.install(|| petri::analyse(&model, options))
                    .map_err(|error| match name.as_str() {
                        CURRENT => error,
                        _ => error.note(format!(
                            "in the strategy `{name}`, which --only can leave out"
                        )),
                    })?;
            analysed.push(Strategy {
                name,
                label,
                changes,
                model,
            });
        }
        let analysis = Analysis::new(self.origin, analysed);
        debug_assert_eq!(petri::KIND.undeclared(analysis.metrics()), None);
        Ok(analysis)
    }
}
