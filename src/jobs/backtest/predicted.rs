//! The scenario's means, and the intervals of one period around them.

use indexmap::IndexMap;

use super::observed::{Observed, Tally};
use super::{Prediction, model};
use crate::engine::Key;
use crate::error::Result;
use crate::maintenance::{EndedFault, Maintenance};
use crate::records::{count_interval, mean_interval, total_interval};
use crate::study::{Interval, Results, Study};

/// The single failure times that are simulated, to draw periods from.
const FAULTS: usize = 400_000;
/// A type or a sector with fewer of them takes their shape from the whole line's.
const FEWEST_FAULTS: usize = 30;

/// The line, a type or a sector.
struct Subject<'a> {
    scope: &'static str,
    item: &'a str,
    seen: &'a Tally,
    /// Its simulated failure times.
    hours: &'a [f64],
    /// The variance of its true rate over its square, from drift and from how little it was measured from.
    of_rate: f64,
    /// The same for its true mean failure time.
    of_mean: f64,
    /// The variance of a logged failure time that the simulated ones lack, in square hours.
    unsimulated: f64,
}

struct Means<'a> {
    rows: IndexMap<[&'a str; 3], Interval>,
    years: f64,
    replications: f64,
}

pub(super) fn rows(
    study: &Study,
    results: &Results,
    observed: &Observed,
    drift: f64,
    go_on: &dyn Fn() -> Result<()>,
) -> Result<Vec<Prediction>> {
    let model = model(study)?;
    let keyed = results
        .metrics()
        .iter()
        .filter_map(|row| Some(([&*row.scope, &*row.item, &*row.name], row.estimate?)));
    let means = Means {
        rows: keyed.collect(),
        years: observed.years,
        replications: study.replications as f64,
    };
    let faults = model.ended_faults(
        (0..study.replications).map(|replication| study.key(replication)),
        FAULTS,
        go_on,
    )?;
    let whole = Vec::from_iter(faults.iter().map(|fault| fault.lasted_h));
    let mut of_types = vec![Vec::new(); observed.types.len()];
    let mut of_sectors = vec![Vec::new(); observed.sectors.len()];
    for fault in &faults {
        of_types[fault.kind].push(fault.lasted_h);
        of_sectors[fault.sector].push(fault.lasted_h);
    }
    let or_whole = |own| or_else(own, &whole);
    let doubt = |failures: Option<f64>, variance: f64| {
        drift * drift + failures.map_or(0.0, |failures| variance / failures)
    };
    let unsimulated = unsimulated_variances(model, &faults, &of_types);

    let mut subjects = Vec::new();
    for (kind, (item, failures)) in model.types().into_iter().enumerate() {
        let hours = or_whole(&of_types[kind]);
        subjects.push(Subject {
            scope: "element",
            item,
            seen: &observed.types[kind],
            hours,
            of_rate: doubt(failures, 1.0),
            of_mean: doubt(
                failures,
                over_squared_mean(variance(hours) + unsimulated[kind], hours),
            ),
            unsimulated: unsimulated[kind],
        });
    }
    // The types move apart, so their variances add up.
    let spread = subjects
        .iter()
        .map(|kind| kind.of_rate * means.failures(kind).powi(2))
        .sum::<f64>();
    let all_failures = model
        .types()
        .into_iter()
        .filter_map(|(_, failures)| failures)
        .reduce(|a, b| a + b);
    let unsimulated = mean(&Vec::from_iter(
        faults.iter().map(|fault| unsimulated[fault.kind]),
    ));
    let of_mean = doubt(
        all_failures,
        over_squared_mean(variance(&whole) + unsimulated, &whole),
    );
    let mut line = Subject {
        scope: "line",
        item: "",
        seen: &observed.line,
        hours: &whole,
        of_rate: 0.0,
        of_mean,
        unsimulated,
    };
    line.of_rate = spread / means.failures(&line).powi(2).max(f64::MIN_POSITIVE);
    subjects.insert(0, line);
    for (sector, (item, failures)) in model.sectors().into_iter().enumerate() {
        subjects.push(Subject {
            scope: "sector",
            item,
            seen: &observed.sectors[sector],
            hours: or_whole(&of_sectors[sector]),
            of_rate: doubt(failures, 1.0),
            of_mean,
            unsimulated,
        });
    }

    let key = Key::from_seed(study.origin.seed).child(Key::name("periods"));
    let mut rows = Vec::new();
    for subject in &subjects {
        go_on()?;
        rows.extend([
            subject.failures(&means),
            subject.failure_time(&means, key.child(Key::name(subject.item))),
        ]);
        rows.extend(subject.lost_minutes(&means).filter(|_| observed.has_delays));
    }
    Ok(rows)
}

fn or_else<'a>(own: &'a [f64], whole: &'a [f64]) -> &'a [f64] {
    if own.len() >= FEWEST_FAULTS {
        own
    } else {
        whole
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

fn variance(values: &[f64]) -> f64 {
    let mean = mean(values);
    values
        .iter()
        .map(|value| (value - mean).powi(2))
        .sum::<f64>()
        / values.len().max(1) as f64
}

fn over_squared_mean(variance: f64, values: &[f64]) -> f64 {
    match mean(values) {
        0.0 => 0.0,
        mean => variance / (mean * mean),
    }
}

/// For each type. The error of a measured mean tells how widely the log's durations were spread, which a repair that
/// was scaled down to leave room for the drive no longer is.
fn unsimulated_variances(
    model: &Maintenance,
    faults: &[EndedFault],
    of_types: &[Vec<f64>],
) -> Vec<f64> {
    let mut repairs = vec![0.0; of_types.len()];
    faults.iter().for_each(|fault| {
        repairs[fault.kind] += fault.repair_h / of_types[fault.kind].len() as f64
    });
    let lacking = |(kind, (name, failures)): (usize, (&str, Option<f64>))| {
        let logged = (model.error_of_repair(name)? * repairs[kind]).powi(2) * failures?;
        Some((logged - variance(&of_types[kind])).max(0.0))
    };
    model
        .types()
        .into_iter()
        .enumerate()
        .map(|kind| lacking(kind).unwrap_or(0.0))
        .collect()
}

impl Means<'_> {
    fn get(&self, subject: &Subject<'_>, name: &str) -> Option<Interval> {
        let row = self.rows.get(&[subject.scope, subject.item, name]);
        row.copied()
    }

    fn failures(&self, subject: &Subject<'_>) -> f64 {
        self.get(subject, "failures_per_year")
            .map_or(0.0, |rate| rate.value * self.years)
    }
}

impl Subject<'_> {
    fn row(
        &self,
        metric: &'static str,
        observed: Option<f64>,
        predicted: Option<f64>,
        interval: Option<[f64; 2]>,
    ) -> Prediction {
        Prediction {
            scope: self.scope,
            item: self.item.into(),
            metric,
            observed,
            predicted,
            interval,
        }
    }

    fn failures(&self, means: &Means<'_>) -> Prediction {
        let mean = means.failures(self);
        let interval = count_interval(mean, mean + mean * mean * self.of_rate);
        self.row(
            "failures",
            Some(self.seen.failures),
            Some(mean),
            Some(interval),
        )
    }

    fn failure_time(&self, means: &Means<'_>, key: Key) -> Prediction {
        let predicted = means.get(self, "mft_h").map(|found| found.value);
        let observed = self.seen.mft_h();
        let interval = predicted
            .filter(|_| observed.is_some() && !self.hours.is_empty())
            .map(|predicted| {
                // The whole run knows the mean better than these few times do.
                let scale = predicted / mean(self.hours).max(f64::MIN_POSITIVE);
                let count = self.seen.durations();
                let variance =
                    self.of_mean + over_squared_mean(self.unsimulated, self.hours) / count as f64;
                mean_interval(self.hours, count, variance, key).map(|end| end * scale)
            });
        self.row("mft_h", observed, predicted, interval)
    }

    /// There are none without trains. Each replication is one period, so their scatter is that of chance.
    fn lost_minutes(&self, means: &Means<'_>) -> Option<Prediction> {
        let lost = means.get(self, "lost_min_per_year")?;
        let mean = lost.value * means.years;
        let by_chance =
            (lost.standard_error.unwrap_or(0.0) * means.years).powi(2) * means.replications;
        let interval = total_interval(
            mean,
            by_chance + mean * mean * self.of_rate,
            (-means.failures(self)).exp(),
        );
        Some(self.row(
            "lost_min",
            Some(self.seen.lost_min),
            Some(mean),
            Some(interval),
        ))
    }
}
