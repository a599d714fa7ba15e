//! The Weibull law, as `H = b x^shape`, where `x` is age over the longest age.
//!
//! With `x` at most 1, no shape overflows.

use libm::{exp, log};

use super::climb::climb;
use super::sample::{Ages, logarithms, weight};
use super::slope::Slope;
use super::{Fit, Sample, Unfit};

pub(super) fn fit(sample: &Sample) -> Result<Fit, Unfit> {
    sample.require(3, 2)?;
    let failed = weight(&sample.exact);
    let span = sample.longest;
    let ends = logarithms(&sample.ends, 0.0, span);
    let failures = logarithms(&sample.exact, 0.0, span);
    let log_sum: f64 = failures.iter().map(|(log_x, weight)| weight * log_x).sum();

    let slope = |[log_b, log_shape]: [f64; 2]| {
        let shape = exp(log_shape);
        let [borne, first, second] = power_sums(&ends, shape).map(|sum| exp(log_b) * sum);
        let pull = shape * (log_sum - first);
        Slope {
            value: failed * (log_b + log_shape - log(span)) + (shape - 1.0) * log_sum - borne,
            gradient: [failed - borne, failed + pull],
            hessian: [
                [-borne, -shape * first],
                [-shape * first, pull - shape * shape * second],
            ],
        }
        .with_brackets(&sample.brackets, |age| {
            let power = shape * log(age / span);
            let value = exp(log_b + power);
            let rise = value * power;
            Slope {
                value,
                gradient: [value, rise],
                hessian: [[value, rise], [rise, rise * (1.0 + power)]],
            }
        })
    };
    let start = [log(sample.failed * span / sample.exposure), 0.0];
    let summit = climb(
        start,
        |[_, log_shape]| (-5.0..10.0).contains(&log_shape),
        slope,
    );

    let log_b = summit.at[0];
    let shape = exp(summit.at[1]);
    Fit::at_peak(
        [("shape", shape), ("scale", span * exp(-log_b / shape))],
        summit.value,
        summit.covariance_of([[0.0, 1.0], [-1.0 / shape, log_b / shape]]),
    )
}

/// The weighted sum of `x^shape`, and its first two derivatives in the shape.
pub(super) fn power_sums(logarithms: &Ages, shape: f64) -> [f64; 3] {
    logarithms.iter().fold([0.0; 3], |sums, &(log_x, weight)| {
        let term = weight * exp(shape * log_x);
        [
            sums[0] + term,
            sums[1] + term * log_x,
            sums[2] + term * log_x * log_x,
        ]
    })
}
