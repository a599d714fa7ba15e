//! Hands a run's or a sweep's shards and their merge to Slurm.

mod limits;
mod options;
mod script;
mod task;

use std::io::Write;
use std::path::{Component, Path, PathBuf, absolute};
use std::process::{Command, Stdio};
use std::{env, fs, io, thread};

use self::options::SbatchOptions;
use self::script::Jobs;
use self::task::{Task, folder_of};
use super::observer::go_on;
use super::outcome::open_folder;
use super::{Observer, Run, Sweep};
use crate::error::{Error, Result};
use crate::scenario::Scenario;
use crate::store::{Draft, Folder};
use crate::study::short_hash;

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
    work: Work<'a>,
    shards: u64,
    program: PathBuf,
    sbatch: Vec<String>,
}

#[derive(Clone, Debug)]
enum Work<'a> {
    Run(Run<'a>),
    Sweep(Sweep<'a>),
}

impl<'a> Slurm<'a> {
    /// `program` is the `fettler` command that the cluster's nodes are to run.
    pub fn new(run: Run<'a>, shards: u64, program: impl Into<PathBuf>) -> Self {
        Self::of(Work::Run(run), shards, program.into())
    }

    /// The same for a sweep, whose points are dealt out to the shards.
    pub fn of_sweep(sweep: Sweep<'a>, shards: u64, program: impl Into<PathBuf>) -> Self {
        Self::of(Work::Sweep(sweep), shards, program.into())
    }

    fn of(work: Work<'a>, shards: u64, program: PathBuf) -> Self {
        Self {
            work,
            shards,
            program,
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
        let (mut jobs, scenario) = self.plan(observer)?;
        let out = jobs.out.clone();
        // The tasks may start hours from now, so they read a copy that later edits do not reach.
        let file_name = jobs.scenario.file_name().unwrap_or_default();
        // A data file with a relative path is copied too, so the copy lies deep enough for any `..`.
        let files = || {
            jobs.task
                .files
                .iter()
                .filter(|file| Path::new(&file.written).is_relative())
        };
        let climbs = files().map(|file| {
            Path::new(&file.written)
                .components()
                .filter(|part| *part == Component::ParentDir)
                .count()
        });
        // Two texts may give one scenario under different overrides, and neither may replace the other.
        let contents = serde_json::json!([jobs.task.origin.scenario_hash(), scenario.text()]);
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
        jobs.task.clear_stale_shards()?;
        drop(folder);
        let said = run_script(&script)?;
        Ok(format!(
            "{said}The results will be in {}, and the logs in its slurm/ folder.\n",
            out.display()
        ))
    }

    fn plan(&self, observer: &dyn Observer) -> Result<(Jobs, &'a Scenario)> {
        let lost =
            |cause: io::Error| Error::system(format!("cannot tell this folder's path: {cause}"));
        let (task, scenario, out) = match &self.work {
            Work::Run(job) => (
                Task::of_run(job, self.shards, observer)?,
                job.scenario,
                &job.out,
            ),
            Work::Sweep(job) => (
                Task::of_sweep(job, self.shards, observer)?,
                job.versions.scenario,
                &job.versions.out,
            ),
        };
        let array = env::var("SBATCH_ARRAY_INX").ok();
        let jobs = Jobs {
            program: self.program.clone(),
            scenario: absolute(&task.origin.file).map_err(lost)?,
            out: absolute(folder_of(out.as_deref())).map_err(lost)?,
            count: self.shards,
            sbatch: SbatchOptions::read(&self.sbatch, array.as_deref(), self.shards)?,
            most_tasks: limits::most_tasks()?,
            task,
        };
        Ok((jobs, scenario))
    }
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
