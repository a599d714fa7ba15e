//! Results year by year, so that ageing shows.

use super::HOUR;
use crate::engine::Time;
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

pub(super) fn record_bad_year(ledger: &Ledger, recorder: &mut dyn Recorder) {
    let mut before = YearEnd::default();
    let whole_years = ledger.years.iter().filter_map(|&end| {
        let start = std::mem::replace(&mut before, end);
        let is_whole = end.after - start.after == Time::YEAR;
        is_whole.then(|| 100.0 * (end.down - start.down) / Time::YEAR.as_f64())
    });
    let mut values = Vec::with_capacity(ledger.years.len());
    values.extend(whole_years);
    recorder.upper_decile("line", "bad_year_unavailability_pct", &mut values);
}
