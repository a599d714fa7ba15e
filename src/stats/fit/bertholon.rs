//! Bertholon's law: a constant hazard, and from `onset` a Weibull's on top of it.
//!
//! Its likelihood is unbounded in three ways: a shape below 1 with the onset just before any failure,
//! an onset just before the last failure, and a shape so high that wear is one spike. The search
//! keeps clear of all three, and a best point on the edge of that region is no fit. The likelihood
//! has a kink in the onset at each failure, so the onset is searched without derivatives.

use libm::{exp, log};

use super::climb::climb;
use super::profile::{Profile, Trial};
use super::sample::{logarithms, weight};
use super::slope::Slope;
use super::weibull::power_sums;
use super::{Fit, Sample, Unfit};

/// The failures, and the different ages of failure, that must follow the onset.
const WORN: (f64, usize) = (5.0, 3);
const STEEPEST: f64 = 50.0;
const GRID: usize = 16;

pub(super) fn fit(sample: &Sample) -> Result<Fit, Unfit> {
    sample.require(10, 5)?;
    let failures = &sample.failures;
    let last = (0..failures.len() - WORN.1)
        .rfind(|&index| weight(&failures[index + 1..]) >= WORN.0)
        .ok_or(Unfit::NoWearOut)?;
    let latest = failures[last].0;

    // Even steps in age and in rank, since failures may crowd into a small part of the ages.
    let grid = (0..=GRID).flat_map(|step| {
        [
            latest * (step as f64 / GRID as f64),
            failures[last * step / GRID].0,
        ]
    });
    let trial = |onset| trial(sample, onset);
    let profile = Profile::search(grid, &trial);
    let best = profile.best();
    if best.covariance.is_none() || best.at >= latest {
        return Err(Unfit::NoWearOut);
    }
    let mut onset = profile.searched("onset");
    if onset.high >= latest {
        onset.high = f64::INFINITY;
    }
    let mut shape = profile.parameter(1, "shape");
    shape.low = shape.low.max(1.0);
    Ok(Fit {
        parameters: vec![
            profile.parameter(0, "mean"),
            onset,
            shape,
            profile.parameter(2, "scale"),
        ],
        log_likelihood: best.log_likelihood,
        covariance: in_logarithms(&profile.covariance(), best.at),
    })
}

/// Moves the onset from last to second, and makes its error a share of it: the whole of it at most.
fn in_logarithms(covariance: &[Vec<f64>], onset: f64) -> Vec<Vec<f64>> {
    let unit = onset.max(covariance[3][3].sqrt()).max(f64::MIN_POSITIVE);
    let order = [(0, 1.0), (3, unit), (1, 1.0), (2, 1.0)];
    let row = |(row, down): (usize, f64)| {
        order.map(|(column, across)| covariance[row][column] / down / across)
    };
    order.map(row).map(Vec::from).into()
}

/// Wear is `H = b x^shape`, with `x` running from 0 at the onset to 1 at the longest age. The
/// coordinates are the logarithms of the constant hazard, of `b`, and of the shape's excess over 1.
fn trial(sample: &Sample, onset: f64) -> Trial<3> {
    let span = sample.longest - onset;
    let ends = logarithms(&sample.ends, onset, span);
    let failures = logarithms(&sample.exact, onset, span);
    let early = weight(&sample.exact) - weight(&failures);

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
    let gradients = [
        [-1.0, 0.0, 0.0],
        [0.0, 0.0, ratio],
        [0.0, -1.0 / shape, log_b * ratio / shape],
    ];
    Trial {
        at: onset,
        log_likelihood: if summit.value.is_finite() {
            summit.value
        } else {
            f64::MIN
        },
        values: [exp(-log_rate), shape, span * exp(-log_b / shape)],
        covariance: summit.covariance_of(gradients),
    }
}
