//! Results as files and as text.

mod columns;
mod csv;
mod draft;
mod folder;
mod json;
mod number;
mod previous;
pub(crate) mod terminal;

use std::path::Path;

pub(crate) use self::draft::Draft;
pub(crate) use self::folder::Folder;
pub(crate) use self::number::counted;
use crate::error::Result;
use crate::study::Results;

const RANKING: &str = "ranking.csv";
const METRICS: &str = "metrics.csv";
const RUN: &str = "run.json";

impl Results {
    /// Writes `ranking.csv`, `metrics.csv` and `run.json` into a folder, which is made if need be.
    ///
    /// The results of an earlier run are moved to `previous/` inside it. Other files are left
    /// alone.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        write(self, &Folder::open(folder.as_ref())?)
    }
}

/// Nothing in the folder changes until every new file is whole.
pub(crate) fn write(results: &Results, folder: &Folder) -> Result<()> {
    let drafts = [
        folder.draft(RANKING, |out| csv::ranking(results, out))?,
        folder.draft(METRICS, |out| csv::metrics(results, out))?,
        folder.draft(RUN, |out| json::run(results, out))?,
    ];
    previous::set_aside(folder.path(), &[RANKING, METRICS, RUN])?;
    drafts.into_iter().try_for_each(|draft| draft.publish())
}

fn yes_or_no(answer: Option<bool>) -> &'static str {
    match answer {
        Some(true) => "yes",
        Some(false) => "no",
        None => "",
    }
}
