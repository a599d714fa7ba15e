//! What is kept of each run of a study, so that the study can be taken up again.
//!
//! A study is deterministic. Resumed, it asks for the same runs in the same order, and is given those that it has done.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::study::Run;

/// One run of one version, or one round of it in a race. It may be unfinished.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Step<'a> {
    /// Stands for the version, its seed and how far it is to be run.
    pub(crate) id: Cow<'a, str>,
    /// Those of earlier rounds included.
    pub(crate) replications: u64,
    /// A candidate in a race needs only its values.
    pub(crate) run: Option<Cow<'a, Run>>,
    /// Of this round's replications, if they are wanted.
    pub(crate) values: Cow<'a, [Vec<Option<f64>>]>,
}

/// Follows a study. An error ends that, and is given again from then on, since a search may pass over one.
pub(crate) trait Supervisor {
    /// Hears how many replications of one strategy have been run, and any step that is under way.
    fn review(&self, replications: u64, under_way: Option<&Step<'_>>) -> Result<()>;

    /// The next step of an earlier sitting if it has this `id`, and whether it was finished.
    fn recall(&self, _id: &str) -> Result<Option<(Step<'static>, bool)>> {
        Ok(None)
    }

    fn finished(&self, _step: &Step<'_>) -> Result<()> {
        Ok(())
    }
}
