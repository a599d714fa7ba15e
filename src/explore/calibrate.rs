//! Scales some keys until some metrics meet their observed values.

use super::{Evaluator, Keys};
use crate::error::{Error, Result};
use crate::input::did_you_mean;
use crate::study::{CURRENT, Interval, Results};

const MOST_STEPS: usize = 15;
/// In the logarithm of a factor: wide enough to rise above the noise that pairing leaves.
const PROBE: f64 = 0.1;
const LONGEST_STEP: f64 = 1.5;
/// Keeps keys that the metrics cannot tell apart from drifting against each other.
const DAMPING: f64 = 1e-5;

/// A row of `metrics.csv`, and what it should be.
#[derive(Clone, Debug)]
pub(crate) struct Observation {
    pub(crate) name: String,
    /// Strategy, scope, item and metric. An empty scope is that of the model as a whole.
    row: [String; 4],
    pub(crate) value: f64,
}

impl Observation {
    /// From `[STRATEGY/][SCOPE/ITEM/]METRIC=VALUE`.
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let malformed = || {
            Error::input(format!("cannot read --observed {text}"))
                .remedy("write [STRATEGY/][SCOPE/ITEM/]METRIC=VALUE, with a number other than 0")
        };
        let (name, value) = text.rsplit_once('=').ok_or_else(malformed)?;
        let row = match name.split('/').map(str::trim).collect::<Vec<_>>()[..] {
            [metric] => [CURRENT, "", "", metric],
            [strategy, metric] => [strategy, "", "", metric],
            [scope, item, metric] => [CURRENT, scope, item, metric],
            [strategy, scope, item, metric] => [strategy, scope, item, metric],
            _ => return Err(malformed()),
        };
        let value = value
            .trim()
            .parse()
            .ok()
            .filter(|value: &f64| value.is_normal())
            .ok_or_else(malformed)?;
        Ok(Self {
            name: name.trim().into(),
            row: row.map(String::from),
            value,
        })
    }

    pub(crate) fn strategy(&self) -> &str {
        &self.row[0]
    }

    fn find(&self, results: &Results) -> Result<Interval> {
        let mut rows: Vec<_> = results
            .metrics()
            .iter()
            .map(|row| {
                (
                    [&row.strategy, &row.scope, &row.item, &row.name],
                    row.estimate,
                )
            })
            .collect();
        for (column, wanted) in self.row.iter().enumerate() {
            let is_whole = column == 1 && wanted.is_empty();
            let wanted = if is_whole { results.kind.whole } else { wanted };
            if rows.iter().all(|(row, _)| row[column] != wanted) {
                let known: indexmap::IndexSet<&str> =
                    rows.iter().map(|(row, _)| row[column].as_str()).collect();
                return Err(Error::input(format!("the results have no `{}`", self.name))
                    .remedy(did_you_mean(wanted, known)));
            }
            rows.retain(|(row, _)| row[column] == wanted);
        }
        rows[0].1.ok_or_else(|| {
            Error::input(format!("`{}` has no value in this scenario", self.name))
                .remedy("start from inputs that give it one")
        })
    }

    /// Relative, and in logarithms where it can be, since most metrics follow powers of the inputs.
    fn residual(&self, found: &Interval) -> f64 {
        let ratio = found.value / self.value;
        if ratio > 0.1 {
            ratio.ln()
        } else {
            0.1_f64.ln() + 10.0 * (ratio - 0.1)
        }
    }

    /// Within so many standard errors, or within a thousandth.
    pub(crate) fn is_met(&self, found: &Interval, errors: f64) -> bool {
        (found.value - self.value).abs()
            <= (errors * found.standard_error.unwrap_or(0.0)).max(1e-3 * self.value.abs())
    }
}

pub(crate) struct Calibration {
    /// Each key, with its new value and the factor that gave it.
    pub(crate) adjusted: Vec<(String, String, f64)>,
    /// For each observation, the metric before and after.
    pub(crate) before: Vec<Interval>,
    pub(crate) after: Vec<Interval>,
}

#[derive(Clone)]
struct Point {
    log_factors: Vec<f64>,
    found: Vec<Interval>,
    residuals: Vec<f64>,
}

/// Gauss-Newton on the factors' logarithms. Every run has the same seed, so the slopes are steady.
pub(crate) fn calibrate(
    evaluator: &Evaluator<'_>,
    groups: &[Keys],
    observations: &[Observation],
) -> Result<Calibration> {
    let percentage = |log_factor: &f64| format!("{}%", 100.0 * log_factor.exp());
    let evaluate = |log_factors: Vec<f64>| -> Result<Point> {
        let results =
            evaluator.run(&evaluator.study(
                &evaluator.version(groups.iter().zip(log_factors.iter().map(percentage)))?,
            )?)?;
        let found = observations
            .iter()
            .map(|observed| observed.find(&results))
            .collect::<Result<Vec<_>>>()?;
        let residuals = observations
            .iter()
            .zip(&found)
            .map(|(observed, found)| observed.residual(found))
            .collect();
        Ok(Point {
            log_factors,
            found,
            residuals,
        })
    };
    let start = evaluate(vec![0.0; groups.len()])?;
    let mut best = start.clone();
    for _ in 0..MOST_STEPS {
        if observations
            .iter()
            .zip(&best.found)
            .all(|(observed, found)| observed.is_met(found, 0.5))
        {
            break;
        }
        let slopes = (0..groups.len())
            .map(|group| slopes(&best, group, &evaluate))
            .collect::<Result<Vec<_>>>()?;
        let step = least_squares(&slopes, &best.residuals);
        let longest = step
            .iter()
            .fold(LONGEST_STEP, |longest, part| longest.max(part.abs()));
        // A step is halved if it does no good, or leaves the valid values, as a probability above 1 does.
        let shorter = (0..6).map(|halvings| LONGEST_STEP / longest / f64::from(1 << halvings));
        let mut tries = shorter.filter_map(|share| {
            evaluate(
                best.log_factors
                    .iter()
                    .zip(&step)
                    .map(|(log, step)| log - share * step)
                    .collect(),
            )
            .ok()
        });
        match tries.find(|point| {
            dot(&point.residuals, &point.residuals) < 0.99 * dot(&best.residuals, &best.residuals)
        }) {
            Some(better) => best = better,
            None => break,
        }
    }
    let mut adjusted = Vec::new();
    for (keys, log_factor) in groups.iter().zip(&best.log_factors) {
        let values = keys.values(&evaluator.scenario, &percentage(log_factor))?;
        adjusted.extend(
            values
                .into_iter()
                .map(|(key, value)| (key.into(), value, log_factor.exp())),
        );
    }
    Ok(Calibration {
        adjusted,
        before: start.found,
        after: best.found,
    })
}

/// Of each residual, in one group's logarithm. It probes downwards where upwards is invalid.
fn slopes(
    at: &Point,
    group: usize,
    evaluate: &impl Fn(Vec<f64>) -> Result<Point>,
) -> Result<Vec<f64>> {
    let probe = |step: f64| {
        let mut log_factors = at.log_factors.clone();
        log_factors[group] += step;
        Ok(evaluate(log_factors)?
            .residuals
            .iter()
            .zip(&at.residuals)
            .map(|(there, here)| (there - here) / step)
            .collect())
    };
    probe(PROBE).or_else(|_: Error| probe(-PROBE))
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The combination of `columns` that is nearest to `target`, by the damped normal equations.
fn least_squares(columns: &[Vec<f64>], target: &[f64]) -> Vec<f64> {
    let equation = |(index, column): (usize, &Vec<f64>)| {
        let mut row: Vec<f64> = columns
            .iter()
            .map(|other| dot(column, other))
            .chain([dot(column, target)])
            .collect();
        row[index] += DAMPING;
        row
    };
    let mut rows: Vec<Vec<f64>> = columns.iter().enumerate().map(equation).collect();
    // The matrix is positive definite, so elimination needs no pivoting.
    for index in 0..rows.len() {
        let pivot: Vec<f64> = rows[index]
            .iter()
            .map(|value| value / rows[index][index])
            .collect();
        for row in &mut rows {
            let share = row[index];
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(value, pivot)| *value -= share * pivot);
        }
        rows[index] = pivot;
    }
    rows.iter().map(|row| row[columns.len()]).collect()
}
