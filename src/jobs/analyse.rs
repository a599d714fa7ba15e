//! Solves a Petri net exactly.

use std::path::PathBuf;
use std::time::Instant;

use super::observer::{go_on, warn_of};
use super::outcome::open_folder;
use super::{Observer, Outcome};
use crate::error::{Error, Result};
use crate::petri::report::analysis;
use crate::petri::{Analysis, AnalysisOptions};
use crate::scenario::Scenario;
use crate::store::Folder;

/// Builds a net's reachability graph and solves its Markov chain, for each strategy: `fettler analyse`.
///
/// ```
/// use fettler::{Scenario, jobs::Analyse};
///
/// let scenario = Scenario::load("scenarios/criticality.toml")?;
/// let analysis = Analyse::new(&scenario).run(&())?.into_whole()?;
/// assert_eq!(analysis.metric("current", "graph", "", "markings"), Some(40.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Analyse<'a> {
    scenario: &'a Scenario,
    options: AnalysisOptions,
    out: Option<PathBuf>,
}

impl<'a> Analyse<'a> {
    /// Everything, for every strategy, saving nothing.
    pub fn new(scenario: &'a Scenario) -> Self {
        Self {
            scenario,
            options: AnalysisOptions::new(),
            out: None,
        }
    }

    /// How much to solve, for which strategies, and on how many threads.
    pub fn options(mut self, options: AnalysisOptions) -> Self {
        self.options = options;
        self
    }

    /// Saves the results in this folder, which is made if need be. Earlier ones move to `previous/`.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out = Some(folder.into());
        self
    }

    /// It can be cancelled only between two strategies.
    pub fn run(&self, observer: &dyn Observer) -> Result<Outcome<Analysis>> {
        let started = Instant::now();
        let nets = self.scenario.nets(&self.options.only)?;
        warn_of(&nets.origin.warnings, observer);
        let folder = open_folder(self.out.as_deref(), Folder::open_without_run, observer)?;
        let found = nets.analyse(&self.options, || go_on(observer))?;
        let saving = folder.map_or(Ok(()), |folder| {
            analysis::write(&found, Some(started.elapsed()), &folder)
        });
        let shortfall = found
            .metrics()
            .iter()
            .any(|metric| metric.estimate.is_none())
            .then(|| {
                Error::system("a solver did not converge, so the results are incomplete")
                    .remedy("see the warning above")
            });
        let text = analysis::text(&found);
        let warnings = found.warnings().to_vec();
        Outcome::new(found, text, warnings)
            .falling_short(shortfall)
            .saved(saving, observer)
    }
}
