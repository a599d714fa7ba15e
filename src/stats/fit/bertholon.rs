//! Bertholon's law: a constant hazard, and from `onset` a Weibull's on top of it.
//!
//! Its likelihood is unbounded in three ways: a shape below 1 with the onset just before any failure,
//! an onset just before the last failure, and a shape so high that wear is one spike. The search
//! keeps clear of all three, and a best point on the edge of that region is no fit. The likelihood
//! has a kink in the onset at each failure, so the onset is searched without derivatives.

use libm::{exp, log};

use super::climb::climb;
use super::sample::{logarithms, weight};
use super::slope::Slope;
use super::weibull::power_sums;
use super::{Fit, Parameter, Sample, Unfit, Z};

/// The failures, and the different ages of failure, that must follow the onset.
const WORN: (f64, usize) = (5.0, 3);
const STEEPEST: f64 = 50.0;
const GRID: usize = 16;

/// The best law with a given onset.
#[derive(Clone, Copy)]
struct Trial {
    onset: f64,
    log_likelihood: f64,
    /// Mean, shape and scale.
    values: [f64; 3],
    /// The standard errors of their logarithms, if this is a peak.
    errors: Option<[f64; 3]>,
}

/// The trials so far, in order of onset.
struct Profile<'a> {
    sample: &'a Sample,
    trials: Vec<Trial>,
}

pub(super) fn fit(sample: &Sample) -> Result<Fit, Unfit> {
    sample.require(10, 5)?;
    let failures = &sample.failures;
    let last = (0..failures.len() - WORN.1)
        .rfind(|&index| weight(&failures[index + 1..]) >= WORN.0)
        .ok_or(Unfit::NoWearOut)?;
    let latest = failures[last].0;

    let mut profile = Profile {
        sample,
        trials: Vec::new(),
    };
    // Even steps in age and in rank, since failures may crowd into a small part of the ages.
    for step in 0..=GRID {
        profile.attempt(latest * (step as f64 / GRID as f64));
        profile.attempt(failures[last * step / GRID].0);
    }
    profile.narrow_peak();
    profile.narrow_interval();
    let best = profile.trials[profile.best()];
    if best.errors.is_none() || best.onset >= latest {
        return Err(Unfit::NoWearOut);
    }
    Ok(Fit {
        parameters: profile.parameters(&best, latest),
        log_likelihood: best.log_likelihood,
    })
}

impl Profile<'_> {
    fn attempt(&mut self, onset: f64) {
        if let Err(place) = self
            .trials
            .binary_search_by(|trial| trial.onset.total_cmp(&onset))
        {
            self.trials.insert(place, trial(self.sample, onset));
        }
    }

    fn best(&self) -> usize {
        let height = |index: usize| self.trials[index].log_likelihood;
        (0..self.trials.len()).fold(0, |best, index| {
            if height(index) > height(best) {
                index
            } else {
                best
            }
        })
    }

    /// Tries halfway between each of these trials and the next.
    fn split(&mut self, gaps: impl IntoIterator<Item = usize>) {
        let middles: Vec<f64> = (gaps.into_iter())
            .filter_map(|gap| {
                Some(
                    self.trials
                        .get(gap)?
                        .onset
                        .midpoint(self.trials.get(gap + 1)?.onset),
                )
            })
            .collect();
        middles.into_iter().for_each(|onset| self.attempt(onset));
    }

    fn narrow_peak(&mut self) {
        for _ in 0..14 {
            let best = self.best();
            self.split([best.saturating_sub(1), best]);
        }
    }

    fn narrow_interval(&mut self) {
        for _ in 0..8 {
            let (first, last) = self.plausible();
            self.split(first.checked_sub(1).into_iter().chain([last]));
        }
    }

    /// The first and last trials that a likelihood-ratio test does not reject.
    fn plausible(&self) -> (usize, usize) {
        let best = self.best();
        let floor = self.trials[best].log_likelihood - Z * Z / 2.0;
        let above = |trial: &Trial| trial.log_likelihood >= floor;
        (
            self.trials.iter().position(above).unwrap_or(best),
            self.trials.iter().rposition(above).unwrap_or(best),
        )
    }

    /// Intervals at the best onset alone would be far too narrow. Each plausible onset widens them
    /// by as much as the likelihood that it has left allows.
    fn parameters(&self, best: &Trial, latest: f64) -> Vec<Parameter> {
        let widened = |index: usize, name| {
            let mut parameter = Parameter::new(name, best.values[index], 0.0);
            for trial in &self.trials {
                let left = Z * Z - 2.0 * (best.log_likelihood - trial.log_likelihood);
                if left >= 0.0 {
                    let error = trial.errors.map_or(0.0, |errors| errors[index]);
                    let factor = exp(left.sqrt() * error);
                    parameter.low = parameter.low.min(trial.values[index] / factor);
                    parameter.high = parameter.high.max(trial.values[index] * factor);
                }
            }
            parameter
        };
        let (first, last) = self.plausible();
        let high = self.trials[last].onset;
        let onset = Parameter {
            name: "onset",
            value: best.onset,
            low: self.trials[first].onset,
            high: if high < latest { high } else { f64::INFINITY },
        };
        let mut shape = widened(1, "shape");
        shape.low = shape.low.max(1.0);
        vec![widened(0, "mean"), onset, shape, widened(2, "scale")]
    }
}

/// Wear is `H = b x^shape`, with `x` running from 0 at the onset to 1 at the longest age. The
/// coordinates are the logarithms of the constant hazard, of `b`, and of the shape's excess over 1.
fn trial(sample: &Sample, onset: f64) -> Trial {
    let span = sample.longest - onset;
    let ends = logarithms(&sample.ends, onset, span);
    let failures = logarithms(sample.exact(), onset, span);
    let early = weight(sample.exact()) - weight(&failures);

    let slope = |at: [f64; 3]| {
        let [rate, b, excess] = at.map(exp);
        let shape = 1.0 + excess;
        let random = rate * sample.exposure;
        let [borne, first, second] = power_sums(&ends, shape).map(|sum| b * sum);
        let first = excess * first;
        let second = excess * excess * second;
        let mut sum = Slope {
            value: early * at[0] - random - borne,
            gradient: [early - random, -borne, -first],
            hessian: [
                [-random, 0.0, 0.0],
                [0.0, -borne, -first],
                [0.0, -first, -first - second],
            ],
        };
        let ratio = excess / shape;
        let top = b * shape / span;
        for &(log_x, count) in &failures {
            let wear = top * exp(excess * log_x);
            let share = wear / (rate + wear);
            let lever = ratio + excess * log_x;
            sum.value += count * log(rate + wear);
            sum.gradient[0] += count * (1.0 - share);
            sum.gradient[1] += count * share;
            sum.gradient[2] += count * share * lever;
            sum.hessian[2][2] += count * share * (lever - ratio * ratio);
            let apart = [-1.0, 1.0, lever];
            for (row, down) in sum.hessian.iter_mut().zip(apart) {
                for (cell, across) in row.iter_mut().zip(apart) {
                    *cell += count * share * (1.0 - share) * down * across;
                }
            }
        }
        sum.with_brackets(&sample.brackets, |age| {
            let log_x = log(((age - onset) / span).max(f64::MIN_POSITIVE));
            let random = rate * age;
            let wear = b * exp(shape * log_x);
            let power = excess * log_x;
            let rise = wear * power;
            Slope {
                value: random + wear,
                gradient: [random, wear, rise],
                hessian: [
                    [random, 0.0, 0.0],
                    [0.0, wear, rise],
                    [0.0, rise, rise * (1.0 + power)],
                ],
            }
        })
    };
    // Wear starts with half of the failures after the onset, and a shape of 2.
    let worn =
        weight(&sample.failures[sample.failures.partition_point(|&(age, _)| age <= onset)..]);
    let start = [
        (sample.failed - worn / 2.0) / sample.exposure,
        worn / 2.0 / power_sums(&ends, 2.0)[0],
        1.0,
    ];
    let summit = climb(
        start.map(log),
        |at| (1e-4..STEEPEST - 1.0).contains(&exp(at[2])),
        slope,
    );

    let [log_rate, log_b, log_excess] = summit.at;
    let shape = 1.0 + exp(log_excess);
    let ratio = 1.0 - 1.0 / shape;
    let errors = || {
        Some([
            summit.error([1.0, 0.0, 0.0])?,
            summit.error([0.0, 0.0, ratio])?,
            summit.error([0.0, -1.0 / shape, log_b * ratio / shape])?,
        ])
    };
    Trial {
        onset,
        log_likelihood: if summit.value.is_finite() {
            summit.value
        } else {
            f64::MIN
        },
        values: [exp(-log_rate), shape, span * exp(-log_b / shape)],
        errors: errors(),
    }
}
