//! The metrics, each defined by what one replication contributes to it.

use super::ledger::{Down, Faults, Ledger, Singles};
use super::line::Line;
use super::warnings;
use crate::engine::Time;
use crate::study::model::{Recorder, Sample};

const HOUR: f64 = Time::HOUR.as_f64();

pub(super) fn record(line: &Line, ledger: &Ledger, recorder: &mut dyn Recorder) {
    let (horizon, end) = (line.window.horizon, line.window.end());
    let sectors = || ledger.sectors.iter();
    let all_failure_times =
        (sectors().map(|sector| sector.failure_times)).fold(Singles::default(), Singles::plus);

    let mut stretch =
        |scope, item, down: &Down, faults: &Faults, failure_times: Singles, partial_faults: f64| {
            let mut metric = |name, sample| recorder.metric(scope, item, name, sample);
            metric(
                "unavailability_pct",
                Sample::Percent([down.level.area(end) / HOUR, horizon.hours()]),
            );
            reliability(&mut metric, horizon, faults.count(), failure_times);
            metric("tbf_variance_h2", variance(faults.gaps));
            metric("ft_variance_h2", variance(failure_times));
            metric(
                "partial_faults",
                Sample::Ratio([partial_faults / HOUR, horizon.hours()]),
            );
        };
    let all_partial_faults = sectors()
        .map(|sector| sector.partial_faults.area(end))
        .sum();
    stretch(
        "line",
        "",
        &ledger.line.down,
        &ledger.line.faults,
        all_failure_times,
        all_partial_faults,
    );
    for (sector, sums) in line.sectors.iter().zip(sectors()) {
        let partial_faults = sums.partial_faults.area(end);
        stretch(
            "sector",
            &sector.name,
            &sums.down,
            &sums.faults,
            sums.failure_times,
            partial_faults,
        );
    }

    for (kind, sums) in line.types.iter().zip(&ledger.types) {
        let mut metric = |name, sample| recorder.metric("element", &kind.name, name, sample);
        reliability(&mut metric, horizon, sums.faults, sums.failure_times);
        let share = [sums.faults as f64, ledger.line.faults.count() as f64];
        metric("failure_share_pct", Sample::Percent(share));
    }
    for (team, &attended) in line.repair_teams.iter().zip(&ledger.attended) {
        let share = [attended as f64, all_failure_times.count as f64];
        recorder.metric(
            "team",
            &team.team.name,
            "attendance_share_pct",
            Sample::Percent(share),
        );
    }
    warnings::record(line, ledger, recorder);
}

fn reliability(
    metric: &mut impl FnMut(&'static str, Sample),
    horizon: Time,
    faults: u64,
    failure_times: Singles,
) {
    let years = horizon.as_f64() / Time::YEAR.as_f64();
    metric("mtbf_h", Sample::Ratio([horizon.hours(), faults as f64]));
    metric("failures_per_year", Sample::Ratio([faults as f64, years]));
    metric(
        "mft_h",
        Sample::Ratio([failure_times.sum / HOUR, failure_times.count as f64]),
    );
}

fn variance(times: Singles) -> Sample {
    Sample::Variance([
        times.count as f64,
        times.sum / HOUR,
        times.squares / HOUR / HOUR,
    ])
}
