//! Spreads the replications over threads, and adds them up in order.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use super::batch::{Batch, Worker};
use super::{Study, Tally};
use crate::error::{Error, Result};

/// Long enough that handing out a batch costs nothing, short enough to show progress.
const BATCH_TIME: Duration = Duration::from_millis(40);
/// Batches handed out ahead, so that no thread waits for a slower one.
const BATCHES_PER_THREAD: usize = 4;
const HEARTBEAT: Duration = Duration::from_millis(50);

/// Follows a run, on the thread that started it.
pub(crate) trait Watcher {
    /// Called after each batch, and at every heartbeat without one.
    fn progress(&mut self, tally: &Tally);
}

impl Watcher for () {
    fn progress(&mut self, _: &Tally) {}
}

pub(super) fn drive(study: &Study, threads: usize, watcher: &mut dyn Watcher) -> Result<Tally> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .map_err(|cause| {
            Error::system(format!("cannot start {threads} threads: {cause}"))
                .remedy("ask for fewer with --threads")
        })?;
    let abandon = &AtomicBool::new(false);
    let idle_workers = &Mutex::new(Vec::new());
    pool.in_place_scope_fifo(|scope| {
        let outcome = supervise(study, threads, watcher, |replications| {
            let (sender, receiver) = sync_channel(1);
            scope.spawn_fifo(move |_| {
                let idle = || {
                    idle_workers
                        .lock()
                        .unwrap_or_else(|poison| poison.into_inner())
                };
                let kept = idle().pop();
                let mut worker = kept.unwrap_or_else(|| Worker::new(study));
                // Nobody is listening if the run has ended meanwhile.
                let _ = sender.send(worker.run(replications, abandon));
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
    study: &Study,
    threads: usize,
    watcher: &mut dyn Watcher,
    mut hand_out: impl FnMut(std::ops::Range<u64>) -> Promise,
) -> Result<Tally> {
    let mut tally = Tally::new(&study.outline);
    let mut promises = VecDeque::new();
    let (mut handed_out, mut batch_size) = (0, 1);
    while tally.replications < study.replications {
        while promises.len() < BATCHES_PER_THREAD * threads && handed_out < study.replications {
            // Batches shrink towards the end, so that the threads finish together.
            let size =
                batch_size.min((study.replications - handed_out).div_ceil(2 * threads as u64));
            promises.push_back(hand_out(handed_out..handed_out + size));
            handed_out += size;
        }
        match promises[0].recv_timeout(HEARTBEAT) {
            Ok(Ok(Some(batch))) => {
                promises.pop_front();
                tally.merge(&batch.tally);
                let fits =
                    BATCH_TIME.div_duration_f64(batch.took) * batch.tally.replications as f64;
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
        watcher.progress(&tally);
    }
    Ok(tally)
}
