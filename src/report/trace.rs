//! `trace.csv`, streamed as its replication is run again.

use std::sync::atomic::{AtomicBool, Ordering};

use super::csv::text;
use super::number::precise;
use crate::error::Result;
use crate::store::{Draft, Folder, TRACE};
use crate::study::Study;

/// Gives nothing if it is told to `give_up`. `replication` is counted from 1.
pub(crate) fn draft(
    study: &Study,
    replication: u64,
    give_up: &(dyn Fn() -> bool + Sync),
    folder: &Folder,
) -> Result<Option<Draft>> {
    let mut traced = Ok(false);
    let abandon = &AtomicBool::new(false);
    let draft = folder.draft(TRACE, |out| {
        let mut table = csv::Writer::from_writer(out);
        let mut written =
            table.write_record([&["strategy", "time_h"], study.kind.trace_columns].concat());
        traced = study.trace(replication - 1, abandon, &mut |strategy, time, cells| {
            if written.is_err() || give_up() {
                abandon.store(true, Ordering::Relaxed);
            } else {
                let cells = cells.iter().map(|cell| text(cell));
                written = table.write_record(
                    [text(strategy), precise(time.hours())]
                        .into_iter()
                        .chain(cells),
                );
            }
        });
        written?;
        table.flush()
    })?;
    Ok((traced? && !abandon.load(Ordering::Relaxed)).then_some(draft))
}
