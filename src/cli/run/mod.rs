//! `fettler run`.

pub(super) mod admission;
mod arguments;
pub(super) mod identity;
mod progress;
mod slurm;
mod watch;

use std::process::ExitCode;
use std::time::Instant;

pub(super) use self::arguments::Arguments;
use self::watch::{Alarm, Watch};
use super::console;
use crate::error::{Error, Result};
use crate::report::{self, counted};
use crate::store::{Draft, Folder, Keeper};
use crate::study::{Results, Run, Status, Study, drive};

const INTERRUPTED: u8 = 130;

pub(super) fn run(arguments: &Arguments) -> Result<ExitCode> {
    let started = Instant::now();
    let threads = arguments.options().thread_count()?;
    let scenario = arguments.scenario.load()?;
    let study = scenario.study(&arguments.options())?;
    console::warn_of_data(&study);
    let mut run = Run::new(&study, arguments.goal(&study), arguments.shard);
    refuse_idle_shards(&run, arguments)?;
    identity::check_task(&run, arguments.run_id.as_deref())?;
    if let Some(shards) = arguments.slurm {
        return slurm::submit(&scenario, &study, run, shards, arguments)
            .map(|()| ExitCode::SUCCESS);
    }

    let folder = Folder::open(&arguments.out())?;
    folder.warning().inspect(|warning| console::warn(warning));
    let mut keeper = begin(&mut run, &folder, arguments)?;
    let alarm = Alarm::set(started, arguments.time_limit)?;
    let trace = arguments
        .trace
        .map(|replication| trace(&study, &run, replication, &alarm, &folder));
    let trace = trace.transpose()?.flatten();

    let mut watch = Watch::new(&study, &run, &mut keeper, &alarm, arguments);
    let driven = drive(&study, &mut run, threads, &mut watch);
    drop(watch);
    if run.done() == 0 {
        return driven.and_then(|()| nothing_to_report(run.status));
    }
    let results = Results::new(study.kind, &run);
    let with_replays = results.is_replayable && !alarm.is_interrupted();
    let saving = driven.and_then(|()| keeper.save(&run)).and_then(|()| {
        report::write(
            &results,
            &study.exhibits(with_replays),
            &folder,
            keeper.rows(),
            trace,
        )
    });
    console::announce(
        &results,
        folder.path(),
        saving,
        arguments.quiet,
        &study.origin.warnings,
    )?;
    Ok(if alarm.is_interrupted() {
        INTERRUPTED.into()
    } else {
        ExitCode::SUCCESS
    })
}

fn refuse_idle_shards(run: &Run, arguments: &Arguments) -> Result<()> {
    match arguments.shard.map(|shard| shard.count).or(arguments.slurm) {
        Some(shards) if shards > run.goal.replications => Err(Error::input(format!(
            "{} cannot be divided among {shards} shards",
            counted(run.goal.replications, "replication")
        ))
        .remedy("use fewer shards, or raise --replications")),
        _ => Ok(()),
    }
}

/// Takes up the folder's checkpoint, if that is what is asked.
fn begin<'f>(run: &mut Run, folder: &'f Folder, arguments: &Arguments) -> Result<Keeper<'f>> {
    let Some(earlier) = admission::admit(run, folder.path(), arguments)? else {
        if arguments.resume && !arguments.quiet {
            console::say("There is no checkpoint to resume, so this run starts afresh.");
        }
        return Ok(Keeper::afresh(folder));
    };
    inherit_goal(run, &earlier.run, arguments);
    run.go_on_from(earlier.run);
    if run.done() > run.share() && run.shard.is_some() {
        return Err(Error::input(format!(
            "this shard already holds {}, more than its share, so it could not be merged",
            counted(run.done(), "replication")
        ))
        .remedy("raise --replications, or start afresh with --force and without --resume"));
    } else if run.done() > run.share() {
        console::warn(&format!(
            "the checkpoint already holds {}, more than were asked for. All are reported.",
            counted(run.done(), "replication")
        ));
    } else if !arguments.quiet {
        console::say(&format!(
            "Resuming after {}.",
            counted(run.done(), "replication")
        ));
    }
    Keeper::resuming(folder, earlier.rows)
}

/// A resumed run keeps its goal, unless the options or the scenario now set another.
fn inherit_goal(run: &mut Run, earlier: &Run, arguments: &Arguments) {
    let unchanged = run.origin.replications_written() == earlier.origin.replications_written();
    if unchanged && arguments.replications.is_none() && arguments.precision.is_none() {
        run.goal = earlier.goal;
    }
}

/// It comes first, because a run with a time limit leaves no time after it.
fn trace(
    study: &Study,
    run: &Run,
    replication: u64,
    alarm: &Alarm,
    folder: &Folder,
) -> Result<Option<Draft>> {
    if replication > run.goal.replications {
        return Err(
            Error::input(format!("there is no replication {replication} to trace")).remedy(
                format!("give --trace a number from 1 to {}", run.goal.replications),
            ),
        );
    }
    let give_up = || alarm.is_interrupted() || alarm.is_half_spent();
    let draft = report::trace::draft(study, replication, &give_up, folder)?;
    if draft.is_none() && !alarm.is_interrupted() {
        console::warn(
            "the trace would take over half the time limit, and is left out. Raise --time-limit, or shorten the horizon.",
        );
    }
    Ok(draft)
}

fn nothing_to_report(status: Status) -> Result<ExitCode> {
    if status == Status::Interrupted {
        console::say("Interrupted before any replication had finished.");
        return Ok(INTERRUPTED.into());
    }
    Err(Error::system("no replication finished within the time limit").remedy("raise --time-limit"))
}
