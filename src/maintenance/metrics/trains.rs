//! The minutes that trains lose, and where they are booked.

use super::{for_each_sector, yearly};
use crate::engine::Time;
use crate::maintenance::ledger::{Losses, TrainLedger};
use crate::maintenance::line::Line;
use crate::study::model::{Contribution, Recorder};
use crate::trains::Timetable;

pub(crate) const LOST: &str = "lost_min_per_year";
pub(crate) const OF_THE_WHOLE: [&str; 5] = [
    "delay_min_per_year",
    "cancelled_trains_per_year",
    "late_trains_per_year",
    LOST,
    "punctuality_pct",
];
const MINUTE: f64 = Time::MINUTE.as_f64();

/// The exact rows of the scope `timetable`.
pub(crate) fn facts(line: &Line, timetable: &Timetable) -> [(&'static str, f64); 2] {
    [
        ("sectors", line.sectors.len() as f64),
        ("trains_per_week", timetable.weekly() as f64),
    ]
}

pub(super) fn record(line: &Line, ledger: &TrainLedger, recorder: &mut dyn Recorder) {
    let Some((timetable, _)) = line.trains() else {
        return;
    };
    let Losses {
        delay,
        lost,
        late,
        cancelled,
    } = ledger.whole;
    let trains = (timetable.first_from(line.window.end())
        - timetable.first_from(line.window.warm_up)) as f64;
    let totals = [delay / MINUTE, cancelled, late, lost / MINUTE].map(|total| yearly(line, total));
    let punctuality = Contribution::Percent([trains - late - cancelled, trains]);
    for (name, sample) in OF_THE_WHOLE
        .into_iter()
        .zip(totals.into_iter().chain([punctuality]))
    {
        recorder.metric("line", "", name, sample);
    }
    for_each_sector(line, recorder, |index, sector, recorder| {
        let lost = ledger.sectors[index].lost / MINUTE;
        recorder.metric("sector", sector, LOST, yearly(line, lost));
    });
    for (kind, losses) in line.types.iter().zip(&ledger.types) {
        recorder.metric(
            "element",
            &kind.name,
            LOST,
            yearly(line, losses.lost / MINUTE),
        );
    }
    for (name, value) in facts(line, timetable) {
        recorder.metric("timetable", "", name, Contribution::Exact([value, 1.0]));
    }
}
