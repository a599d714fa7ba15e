//! Spreads the replications over threads, and adds them up in order.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::batch::{Batch, Worker};
use super::outline::Places;
use super::{Headlines, Run, RunOptions, Shard, Status, Study};
use crate::error::{Error, Result};

/// Long enough that handing out a batch costs nothing, short enough that stopping loses little.
const BATCH_TIME: Duration = Duration::from_millis(40);
/// Each batch makes and merges a sum for each series, so with many a batch is longer, up to a point.
const TIME_FOR_A_SERIES: Duration = Duration::from_micros(20);
const LONGEST_BATCH: Duration = Duration::from_secs(30);
/// Batches handed out ahead, so that no thread waits for a slower one.
const BATCHES_PER_THREAD: usize = 4;
const HEARTBEAT: Duration = Duration::from_millis(50);

/// Follows a run, on the thread that started it.
pub(crate) trait Watcher {
    fn wants_headlines(&self) -> bool {
        false
    }

    /// Called as each batch is added to the run, in the order of the replications.
    fn batch_done(&mut self, _: &[Headlines]) -> Result<()> {
        Ok(())
    }

    /// Called after each batch, and at every heartbeat without one. A status stops the run.
    fn review(&mut self, _: &Run) -> Result<Option<Status>> {
        Ok(None)
    }
}

impl Watcher for () {}

/// With a thread for each core, unless a number is asked for.
pub(crate) fn thread_pool(threads: Option<usize>) -> Result<rayon::ThreadPool> {
    let threads = RunOptions {
        threads,
        ..RunOptions::new()
    }
    .thread_count()?;
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .map_err(|cause| {
            Error::system(format!("cannot start {threads} threads: {cause}"))
                .remedy("ask for fewer with --threads")
        })
}

/// Takes `run` on until it reaches its goal or is stopped. After an error it is still whole.
pub(crate) fn drive(
    study: &Study,
    run: &mut Run,
    threads: usize,
    watcher: &mut dyn Watcher,
) -> Result<()> {
    let pool = thread_pool(Some(threads))?;
    let shard = run.shard.unwrap_or(Shard::WHOLE);
    let keeps_headlines = watcher.wants_headlines();
    let places = run.outline.places_in(&study.outline);
    let places = places.expect("a run records what its study does, or less");
    let abandon = &AtomicBool::new(false);
    let idle_workers = &Mutex::new(Vec::new());
    pool.in_place_scope_fifo(|scope| {
        let outcome = supervise(run, &places, threads, watcher, |share| {
            let (sender, receiver) = sync_channel(1);
            scope.spawn_fifo(move |_| {
                let idle = || idle_workers.lock().unwrap_or_else(PoisonError::into_inner);
                let kept = idle().pop();
                let mut worker = kept.unwrap_or_else(|| Worker::new(study, shard, keeps_headlines));
                // Nobody is listening if the run has ended meanwhile.
                let _ = sender.send(worker.run(share, abandon));
                idle().push(worker);
            });
            receiver
        });
        abandon.store(true, Ordering::Relaxed);
        outcome
    })
}

type Promise = Receiver<Result<Option<Batch>>>;

fn supervise(
    run: &mut Run,
    places: &Places,
    threads: usize,
    watcher: &mut dyn Watcher,
    mut hand_out: impl FnMut(Range<u64>) -> Promise,
) -> Result<()> {
    let started = Instant::now();
    let earlier_s = run.elapsed_s;
    let mut promises = VecDeque::new();
    let mut handed_out = run.done();
    let mut batch_size = 1;
    let series: usize = places.iter().map(Vec::len).sum();
    let batch_time = TIME_FOR_A_SERIES
        .mul_f64(series as f64)
        .clamp(BATCH_TIME, LONGEST_BATCH);
    while !run.has_reached_goal() {
        if let Some(status) = watcher.review(run)? {
            run.status = status;
            return Ok(());
        }
        while promises.len() < BATCHES_PER_THREAD * threads && handed_out < run.share() {
            // Batches shrink towards the end, so that the threads finish together.
            let size = batch_size.min((run.share() - handed_out).div_ceil(2 * threads as u64));
            let end = run.goal.next_review(handed_out).min(handed_out + size);
            promises.push_back(hand_out(handed_out..end));
            handed_out = end;
        }
        let news = promises[0].recv_timeout(HEARTBEAT);
        run.elapsed_s = earlier_s + started.elapsed().as_secs_f64();
        match news {
            Ok(Ok(Some(batch))) => {
                promises.pop_front();
                run.tally.merge(&run.outline, &batch.tally, places)?;
                watcher.batch_done(&batch.headlines)?;
                let fits =
                    batch_time.div_duration_f64(batch.took) * batch.tally.replications as f64;
                batch_size = (fits as u64).clamp(1, 8 * batch.tally.replications);
            }
            Ok(Err(error)) => return Err(error),
            Err(RecvTimeoutError::Timeout) => {}
            Ok(Ok(None)) | Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::system(
                    "a thread stopped before its replications were done",
                ));
            }
        }
    }
    run.status = Status::Complete;
    Ok(())
}
