//! Hands a run's shards and their merge to Slurm.

mod limits;
mod options;
mod script;

use std::io::Write;
use std::path::{Component, Path, PathBuf, absolute};
use std::process::{Command, Stdio};
use std::{env, fs, io, thread};

use self::options::SbatchOptions;
use self::script::Jobs;
use super::Observer;
use super::observer::go_on;
use super::outcome::open_folder;
use super::run::admission::{self, inherit_goal};
use super::run::identity::short_hash;
use crate::error::{Error, Result};
use crate::store::{Draft, Folder};
use crate::study::{Run, Shard, Study};

/// Submits a run as a Slurm job array of shards, and a job that merges them: `fettler run --slurm`.
///
/// The run needs a folder, and a scenario that was loaded from a file.
///
/// ```
/// use fettler::{Scenario, jobs::{Run, Slurm}};
///
/// let scenario = Scenario::load("scenarios/starter.toml")?;
/// let folder = tempfile::tempdir()?;
/// let run = Run::new(&scenario).out(folder.path());
/// let script = Slurm::new(run, 8, "/opt/bin/fettler").sbatch("--partition=night").script(&())?;
/// assert!(script.contains("--array=1-8") && script.contains("/opt/bin/fettler merge"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Slurm<'a> {
    run: super::Run<'a>,
    shards: u64,
    program: PathBuf,
    sbatch: Vec<String>,
}

impl<'a> Slurm<'a> {
    /// `program` is the `fettler` command that the cluster's nodes are to run.
    pub fn new(run: super::Run<'a>, shards: u64, program: impl Into<PathBuf>) -> Self {
        Self {
            run,
            shards,
            program: program.into(),
            sbatch: Vec::new(),
        }
    }

    /// Passes an option on to sbatch.
    pub fn sbatch(mut self, option: impl Into<String>) -> Self {
        self.sbatch.push(option.into());
        self
    }

    /// The shell script that would submit the jobs. This changes nothing.
    pub fn script(&self, observer: &dyn Observer) -> Result<String> {
        self.plan(observer)?.0.script()
    }

    /// Submits the jobs, and gives what there is to say of them.
    pub fn submit(&self, observer: &dyn Observer) -> Result<String> {
        let (mut jobs, study, stale) = self.plan(observer)?;
        let scenario = self.run.scenario;
        let out = jobs.out.clone();
        // The tasks may start hours from now, so they read a copy that later edits do not reach.
        let file_name = jobs.scenario.file_name().unwrap_or_default();
        // A data file with a relative path is copied too, so the copy lies deep enough for any `..`.
        let files = || {
            study
                .data()
                .flat_map(|data| &data.files)
                .filter(|file| Path::new(&file.written).is_relative())
        };
        let climbs = files().map(|file| {
            Path::new(&file.written)
                .components()
                .filter(|part| *part == Component::ParentDir)
                .count()
        });
        // Two texts may give one scenario under different overrides, and neither may replace the other.
        let contents = serde_json::json!([jobs.run.origin.scenario_hash(), scenario.text()]);
        let mut copies = out.join("slurm").join(short_hash(&contents));
        copies.extend(std::iter::repeat_n("in", climbs.max().unwrap_or(0)));
        jobs.scenario = copies.join(file_name);
        let script = jobs.script()?;

        go_on(observer)?;
        // The lock is let go before the jobs need it.
        let folder = open_folder(Some(&out), Folder::open, observer)?;
        keep_copy(
            |out| out.write_all(scenario.text().as_bytes()),
            &jobs.scenario,
        )?;
        files()
            .try_for_each(|file| keep_copy(|out| file.text.copy(out), &copies.join(file.path())))?;
        stale
            .iter()
            .try_for_each(|shard| Folder::open(shard)?.make_way())?;
        drop(folder);
        let said = run_script(&script)?;
        Ok(format!(
            "{said}The results will be in {}, and the logs in its slurm/ folder.\n",
            out.display()
        ))
    }

    /// With the study, and the shards' folders that must be cleared.
    fn plan(&self, observer: &dyn Observer) -> Result<(Jobs<'_>, Study, Vec<PathBuf>)> {
        let lost =
            |cause: io::Error| Error::system(format!("cannot tell this folder's path: {cause}"));
        self.run.options.thread_count()?;
        if self.run.shard.is_some() || self.run.trace.is_some() {
            return Err(
                Error::input("a run on Slurm cannot be one shard, or have a trace")
                    .remedy("run that by itself"),
            );
        }
        let (study, mut run) = self.run.prepare(Some(self.shards), observer)?;
        let out = self
            .run
            .out
            .as_ref()
            .expect("shards have been seen to have a folder");
        let out = absolute(out).map_err(lost)?;
        let array = env::var("SBATCH_ARRAY_INX").ok();
        let sbatch = SbatchOptions::read(&self.sbatch, array.as_deref(), self.shards)?;
        let stale = admit_shards(&mut run, self.shards, &out, &self.run)?;
        let jobs = Jobs {
            program: self.program.clone(),
            scenario: absolute(&study.origin.file).map_err(lost)?,
            out,
            count: self.shards,
            most_tasks: limits::most_tasks()?,
            sbatch,
            run,
            job: &self.run,
        };
        Ok((jobs, study, stale))
    }
}

/// Finds now what would make a job fail in the night. Gives the shards that must start afresh,
/// since every task resumes whatever its folder holds.
fn admit_shards(
    run: &mut Run,
    count: u64,
    out: &Path,
    job: &super::Run<'_>,
) -> Result<Vec<PathBuf>> {
    if !job.force {
        let remedy = "finish it without --slurm, choose another folder with --out, or let the merge move it to \
                      previous/ with --force";
        admission::refuse_to_discard(out).map_err(|error| error.remedy(remedy))?;
    }
    let mut stale = Vec::new();
    for shard in (1..=count).map(|index| Shard { index, count }) {
        let folder = out.join(shard.folder_name());
        run.shard = Some(shard);
        match admission::admit(run, &folder, job)? {
            Some(earlier) => inherit_goal(run, &earlier.run, job),
            None if folder.exists() => stale.push(folder),
            None => {}
        }
    }
    Ok(stale)
}

fn keep_copy(
    write: impl FnOnce(&mut (dyn Write + Send)) -> std::io::Result<()>,
    path: &Path,
) -> Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder).map_err(|cause| Error::cannot_write(folder, &cause))?;
    Draft::write(path, write)?.publish()
}

/// What is submitted is the very script that `--dry-run` prints.
fn run_script(script: &str) -> Result<String> {
    let mut shell = Command::new("sh");
    let output = shell
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .and_then(|mut shell| {
            let input = shell.stdin.take();
            // The shell prints while it reads, and may stop before the end, which its status then tells.
            thread::scope(|scope| {
                scope.spawn(|| input.map(|mut input| input.write_all(script.as_bytes())));
                shell.wait_with_output()
            })
        });
    let output = output.map_err(|cause| {
        Error::system(format!("cannot run sh to submit the jobs: {cause}"))
            .remedy("submit from a Unix machine that has Slurm")
    })?;
    let said = String::from_utf8_lossy(&output.stdout).into_owned();
    let remedy = match output.status.code() {
        Some(0) => return Ok(said),
        Some(127) => {
            "submit from a machine that has Slurm's sbatch, or use --shard and `fettler merge`"
        }
        _ => "see sbatch's message above; --dry-run shows what it was given",
    };
    Err(Error::system("the jobs could not all be submitted")
        .notes(said.lines().map(String::from).collect())
        .remedy(remedy))
}
