//! The output folder: results, checkpoints, and what keeps them from being lost.

mod checkpoint;
mod draft;
mod folder;
mod journal;
mod keeper;
mod lock;
mod previous;

pub(crate) use self::checkpoint::Checkpoint;
pub(crate) use self::draft::Draft;
pub(crate) use self::folder::Folder;
pub(crate) use self::journal::Rows;
pub(crate) use self::keeper::Keeper;

pub(crate) const RANKING: &str = "ranking.csv";
pub(crate) const METRICS: &str = "metrics.csv";
pub(crate) const RECORD: &str = "run.json";
pub(crate) const REPLICATIONS: &str = "replications.csv";
pub(crate) const TRACE: &str = "trace.csv";
const CHECKPOINT: &str = "checkpoint.json";
const JOURNAL: &str = "checkpoint.rows";
