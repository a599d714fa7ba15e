//! The metrics, each defined by what one replication contributes to it.

mod money;
mod planner;
pub(super) mod trains;
mod years;

use super::ledger::{Down, Faults, Ledger, STAGES, Singles, TypeLedger};
use super::line::{ElementType, Line};
use super::warnings;
use crate::engine::Time;
use crate::study::model::{Contribution, Recorder};

const HOUR: f64 = Time::HOUR.as_f64();

pub(super) fn record(line: &Line, ledger: &Ledger, recorder: &mut dyn Recorder) {
    let failure_times = ledger
        .sectors
        .iter()
        .map(|sector| sector.failure_times)
        .fold(Singles::default(), Singles::plus);
    whole_line(line, ledger, failure_times, &mut |name, sample| {
        recorder.metric("line", "", name, sample)
    });
    money::record(line, ledger, recorder);
    for_each_sector(line, recorder, |index, sector, recorder| {
        let sums = &ledger.sectors[index];
        let metric = &mut |name, sample| recorder.metric("sector", sector, name, sample);
        let partial_faults = sums.partial_faults.area(line.window.end());
        stretch(
            line,
            (&sums.down, &sums.closed),
            (&sums.faults, sums.failure_times),
            partial_faults,
            metric,
        );
    });
    for (kind, sums) in line.types.iter().zip(&ledger.types) {
        element_type(
            line,
            kind,
            sums,
            ledger.line.faults.count(),
            &mut |name, sample| recorder.metric("element", &kind.name, name, sample),
        );
    }
    for (team, work) in line.repair_teams.iter().zip(&ledger.repair_teams) {
        let share = [work.corrective_repairs as f64, failure_times.count as f64];
        recorder.metric(
            "team",
            &team.team.name,
            "attendance_share_pct",
            Contribution::Percent(share),
        );
    }
    years::record(line, ledger, recorder);
    trains::record(line, &ledger.trains, recorder);
    planner::record(line, ledger, recorder);
    years::record_bad_year(ledger, recorder);
    warnings::record(line, ledger, recorder);
}

/// Has `record` give the rows of each sector, from its place and its name. Nothing ever happens in an empty one.
pub(super) fn for_each_sector(
    line: &Line,
    recorder: &mut dyn Recorder,
    record: impl Fn(usize, &str, &mut dyn Recorder),
) {
    let mut first = 0;
    for alike in line
        .sectors
        .chunk_by(|one, next| one.is_empty == next.is_empty)
    {
        let record_all = |recorder: &mut dyn Recorder| {
            for (index, sector) in (first..).zip(alike) {
                record(index, &sector.name, recorder);
            }
        };
        if alike[0].is_empty {
            recorder.unchanging(&record_all);
        } else {
            record_all(recorder);
        }
        first += alike.len();
    }
}

type Sink<'a> = dyn FnMut(&'static str, Contribution) + 'a;

fn whole_line(line: &Line, ledger: &Ledger, failure_times: Singles, metric: &mut Sink<'_>) {
    let window = line.window;
    let sums = &ledger.line;
    let partial_faults = ledger
        .sectors
        .iter()
        .map(|sector| sector.partial_faults.area(window.end()))
        .sum();
    stretch(
        line,
        (&sums.down, &sums.closed),
        (&sums.faults, failure_times),
        partial_faults,
        metric,
    );
    let [first, last] =
        [window.warm_up, window.end()].map(|time| line.traffic.clock.reading_at(time));
    metric(
        "traffic_unavailability_pct",
        Contribution::Percent([sums.traffic_down.time(last) / HOUR, (last - first).hours()]),
    );
    metric(
        "mtbo_h",
        Contribution::Ratio([window.horizon.hours(), sums.down.outages as f64]),
    );
    let waiting = (failure_times.sum - sums.stages.iter().sum::<f64>()).max(0.0);
    for (name, time) in STAGES
        .into_iter()
        .zip(sums.stages)
        .chain([("mft_waiting_h", waiting)])
    {
        metric(
            name,
            Contribution::Ratio([time / HOUR, failure_times.count as f64]),
        );
    }
    if !line.storms.is_empty() {
        metric("storms_per_year", yearly(line, sums.storms as f64));
        metric(
            "storm_failures_per_year",
            yearly(line, sums.storm_faults as f64),
        );
    }
    if line.types.iter().any(|kind| kind.false_alarms.is_some()) {
        metric(
            "false_alarms_per_year",
            yearly(line, sums.false_alarms as f64),
        );
    }
}

/// What the line and each of its sectors have alike.
fn stretch(
    line: &Line,
    (down, closed): (&Down, &Down),
    (faults, failure_times): (&Faults, Singles),
    partial_faults: f64,
    metric: &mut Sink<'_>,
) {
    let hours = line.window.horizon.hours();
    let end = line.window.end();
    metric(
        "unavailability_pct",
        Contribution::Percent([down.time(end) / HOUR, hours]),
    );
    reliability(line, faults.count(), failure_times, metric);
    metric("tbf_variance_h2", variance(faults.gaps));
    metric("ft_variance_h2", variance(failure_times));
    metric(
        "partial_faults",
        Contribution::Ratio([partial_faults / HOUR, hours]),
    );
    if line.types.iter().any(|kind| kind.needs_possession) {
        metric(
            "possession_pct",
            Contribution::Percent([closed.time(end) / HOUR, hours]),
        );
    }
}

fn element_type(
    line: &Line,
    kind: &ElementType,
    sums: &TypeLedger,
    all_faults: u64,
    metric: &mut Sink<'_>,
) {
    reliability(line, sums.faults, sums.failure_times, metric);
    metric(
        "failure_share_pct",
        Contribution::Percent([sums.faults as f64, all_faults as f64]),
    );
    if kind.replace_at_age.is_some() {
        metric(
            "replacements_per_year",
            yearly(line, sums.replacements as f64),
        );
    }
    if kind.service.is_some() {
        let due = sums.services_due.area(line.window.end()) / HOUR;
        metric("services_per_year", yearly(line, sums.services as f64));
        metric(
            "service_backlog",
            Contribution::Ratio([due, line.window.horizon.hours()]),
        );
    }
    if kind.temporary_fix.is_some() {
        metric(
            "temporary_fixes_per_year",
            yearly(line, sums.temporary_fixes as f64),
        );
    }
    if kind.spares.is_some() {
        let store = &sums.store;
        let end = line.window.end();
        let stock_outs = store.stock_outs as f64;
        let demands = store.demands as f64;
        metric(
            "stock_out_pct",
            Contribution::Percent([stock_outs, demands]),
        );
        metric("stock_outs_per_year", yearly(line, stock_outs));
        metric(
            "spare_wait_h",
            Contribution::Ratio([store.waited(end) / HOUR, demands]),
        );
        metric(
            "mean_stock",
            Contribution::Ratio([store.on_shelf.area(end) / HOUR, line.window.horizon.hours()]),
        );
    }
}

fn reliability(line: &Line, faults: u64, failure_times: Singles, metric: &mut Sink<'_>) {
    metric(
        "mtbf_h",
        Contribution::Ratio([line.window.horizon.hours(), faults as f64]),
    );
    metric("failures_per_year", yearly(line, faults as f64));
    metric(
        "mft_h",
        Contribution::Ratio([failure_times.sum / HOUR, failure_times.count as f64]),
    );
}

fn yearly(line: &Line, total: f64) -> Contribution {
    Contribution::Ratio([total, line.window.horizon.years()])
}

fn variance(times: Singles) -> Contribution {
    Contribution::Variance([
        times.count as f64,
        times.sum / HOUR,
        times.squares / HOUR / HOUR,
    ])
}
