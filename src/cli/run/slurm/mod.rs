//! `fettler run --slurm`: hands the shards and their merge to Slurm.

mod limits;
mod options;
mod script;

use std::io::Write;
use std::path::{Component, Path, PathBuf, absolute};
use std::process::{Command, Stdio};
use std::{env, fs, io, thread};

use self::options::SbatchOptions;
use self::script::Jobs;
use super::identity::short_hash;
use super::{Arguments, admission, inherit_goal};
use crate::cli::console;
use crate::error::{Error, Result};
use crate::scenario::Scenario;
use crate::store::{Draft, Folder};
use crate::study::{Run, Shard, Study};

pub(super) fn submit(
    scenario: &Scenario,
    study: &Study,
    mut run: Run,
    count: u64,
    arguments: &Arguments,
) -> Result<()> {
    let lost = |cause: io::Error| {
        Error::system(format!(
            "cannot tell this program's or this folder's path: {cause}"
        ))
    };
    let out = absolute(arguments.out()).map_err(lost)?;
    let array = env::var("SBATCH_ARRAY_INX").ok();
    let sbatch = SbatchOptions::read(&arguments.sbatch, array.as_deref(), count)?;
    let stale = admit_shards(&mut run, count, &out, arguments)?;
    let mut jobs = Jobs {
        program: env::current_exe().map_err(lost)?,
        scenario: absolute(&arguments.scenario.file).map_err(lost)?,
        out: &out,
        count,
        most_tasks: limits::most_tasks()?,
        sbatch,
        run: &run,
        arguments,
    };
    if arguments.dry_run {
        return console::print(&jobs.script()?);
    }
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
    let contents = serde_json::json!([run.origin.scenario_hash(), scenario.text()]);
    let mut copies = out.join("slurm").join(short_hash(&contents));
    copies.extend(std::iter::repeat_n("in", climbs.max().unwrap_or(0)));
    jobs.scenario = copies.join(file_name);
    let script = jobs.script()?;

    // The lock is let go before the jobs need it.
    let folder = Folder::open(&out)?;
    folder.warning().inspect(|warning| console::warn(warning));
    keep_copy(
        |out| out.write_all(scenario.text().as_bytes()),
        &jobs.scenario,
    )?;
    files().try_for_each(|file| keep_copy(|out| file.text.copy(out), &copies.join(file.path())))?;
    stale
        .iter()
        .try_for_each(|shard| Folder::open(shard)?.make_way())?;
    drop(folder);
    let said = run_script(&script)?;
    if !arguments.quiet {
        console::print(&format!(
            "{said}The results will be in {}, and the logs in its slurm/ folder.\n",
            out.display()
        ))?;
    }
    Ok(())
}

/// Finds now what would make a job fail in the night. Gives the shards that must start afresh,
/// since every task resumes whatever its folder holds.
fn admit_shards(
    run: &mut Run,
    count: u64,
    out: &Path,
    arguments: &Arguments,
) -> Result<Vec<PathBuf>> {
    if !arguments.force {
        admission::refuse_to_discard(out).map_err(|error| error.remedy("finish it without --slurm, choose another folder with --out, or let the merge move it to previous/ with --force"))?;
    }
    let mut stale = Vec::new();
    for shard in (1..=count).map(|index| Shard { index, count }) {
        let folder = out.join(shard.folder_name());
        run.shard = Some(shard);
        match admission::admit(run, &folder, arguments)? {
            Some(earlier) => inherit_goal(run, &earlier.run, arguments),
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
