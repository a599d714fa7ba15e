//! Results year by year, so that ageing shows.

use super::HOUR;
use crate::maintenance::ledger::{Ledger, YearEnd};
use crate::maintenance::line::Line;
use crate::study::model::{Contribution, Recorder};

pub(super) fn record(line: &Line, ledger: &Ledger, recorder: &mut dyn Recorder) {
    let mut before = YearEnd::default();
    for (name, last_year) in &line.periods {
        // An empty ledger only declares the metrics.
        let end = ledger.years.get(last_year - 1).copied().unwrap_or_default();
        let span = end.after - before.after;
        let mut metric = |metric, sample| recorder.metric("year", name, metric, sample);
        metric(
            "unavailability_pct",
            Contribution::Percent([(end.down - before.down) / HOUR, span.hours()]),
        );
        metric(
            "failures_per_year",
            Contribution::Ratio([end.faults - before.faults, span.years()]),
        );
        before = end;
    }
}
