//! What each of a Slurm array's tasks is to do, for a run and for a sweep.

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::error::{Error, Result};
use crate::input::DataFile;
use crate::jobs::run::admission::{self, inherit_goal};
use crate::jobs::run::identity::run_id;
use crate::jobs::{self, Observer, Sweep};
use crate::store::{Folder, STUDY_FILES, Stored};
use crate::study::{Origin, Run, Shard, short_hash};

pub(super) struct Task {
    pub(super) command: &'static str,
    /// Those of its own, which every shard has alike.
    arguments: Vec<String>,
    pub(super) origin: Origin,
    pub(super) files: Vec<DataFile>,
    pub(super) run_id: String,
    /// Submissions share it only if their jobs write the same files.
    pub(super) submission: String,
    pub(super) threads: Option<usize>,
    pub(super) time_limit: Option<Duration>,
    pub(super) force: bool,
    /// The shards that must start afresh, since every task resumes whatever its folder holds.
    stale: Vec<PathBuf>,
    checkpoint_files: [&'static str; 2],
}

/// Each constructor finds now what would make a job fail in the night.
impl Task {
    pub(super) fn of_run(job: &jobs::Run<'_>, count: u64, observer: &dyn Observer) -> Result<Self> {
        job.options.thread_count()?;
        if job.shard.is_some() || job.trace.is_some() {
            return Err(
                Error::input("a run on Slurm cannot be one shard, or have a trace")
                    .remedy("run that by itself"),
            );
        }
        let (study, mut run) = job.prepare(Some(count), observer)?;
        let out = folder_of(job.out.as_deref());
        if !job.force {
            let remedy = "finish it without --slurm, choose another folder with --out, or let the merge move it to \
                          previous/ with --force";
            admission::refuse_to_discard(out).map_err(|error| error.remedy(remedy))?;
        }
        let stale = stale_shards(out, count, |shard, folder| {
            run.shard = Some(shard);
            let earlier = admission::admit(&run, folder, job)?;
            Ok(earlier
                .inspect(|earlier| inherit_goal(&mut run, &earlier.run, job))
                .is_some())
        })?;
        let mut arguments = vec![
            format!("--replications={}", run.goal.replications),
            format!("--seed={}", run.origin.seed),
        ];
        arguments.extend(
            job.options
                .only
                .iter()
                .map(|strategy| format!("--only={strategy}")),
        );
        arguments.extend(job.per_replication.then(|| "--per-replication".into()));
        let run_id = run_id(&run);
        Ok(Self {
            command: "run",
            arguments,
            files: study.data().flat_map(|data| data.files.clone()).collect(),
            origin: run.origin,
            submission: short_hash(&serde_json::json!([run_id, count, job.per_replication])),
            run_id,
            threads: job.options.threads,
            time_limit: job.time_limit,
            force: job.force,
            stale,
            checkpoint_files: Run::FILES,
        })
    }

    pub(super) fn of_sweep(job: &Sweep<'_>, count: u64, observer: &dyn Observer) -> Result<Self> {
        let versions = &job.versions;
        if versions.shard.is_some() {
            return Err(
                Error::input("a sweep on Slurm cannot be one shard").remedy("run that by itself")
            );
        }
        let (mut record, files) = job.plan(count, observer)?;
        let out = folder_of(versions.out.as_deref());
        Folder::refuse_run(out)?;
        let stale = stale_shards(out, count, |shard, folder| {
            Folder::refuse_run(folder)?;
            record.shard = Some(shard);
            Ok(versions.earlier_sitting(&record, folder)?.is_some())
        })?;
        // With a precision, the record has the most replications already.
        let options = &versions.options;
        let replications = options
            .replications
            .filter(|_| versions.precision_pct.is_none());
        let mut arguments = record.arguments.clone();
        arguments.extend(replications.map(|replications| format!("--replications={replications}")));
        arguments.extend(options.seed.map(|seed| format!("--seed={seed}")));
        Ok(Self {
            command: "sweep",
            arguments,
            files,
            run_id: record.id(),
            submission: short_hash(&serde_json::json!([record.id(), count])),
            origin: record.origin,
            threads: options.threads,
            time_limit: versions.time_limit,
            force: versions.force,
            stale,
            checkpoint_files: STUDY_FILES,
        })
    }

    /// The options of each shard's command, but for those that say which it is.
    pub(super) fn words(&self) -> Vec<String> {
        let mut words = self.arguments.clone();
        words.push(format!("--run-id={}", self.run_id));
        words.extend(
            self.origin
                .overrides
                .iter()
                .map(|assignment| format!("--set={assignment}")),
        );
        words.extend(
            self.time_limit
                .map(|limit| format!("--time-limit={}s", limit.as_secs_f64())),
        );
        words.extend(self.force.then(|| "--force".into()));
        words
    }

    pub(super) fn clear_stale_shards(&self) -> Result<()> {
        self.stale
            .iter()
            .try_for_each(|shard| Folder::open(shard)?.make_way(self.checkpoint_files))
    }
}

pub(super) fn folder_of(out: Option<&Path>) -> &Path {
    out.expect("shards have been seen to have a folder")
}

/// The folders that hold something which their shard does not resume.
fn stale_shards(
    out: &Path,
    count: u64,
    mut resumes: impl FnMut(Shard, &Path) -> Result<bool>,
) -> Result<Vec<PathBuf>> {
    let mut stale = Vec::new();
    for shard in (1..=count).map(|index| Shard { index, count }) {
        let folder = out.join(shard.folder_name());
        if !resumes(shard, &folder)? && folder.exists() {
            stale.push(folder);
        }
    }
    Ok(stale)
}
