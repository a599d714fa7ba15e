//! The lognormal law, fitted by `mu` and `sigma` of the logarithm and told by its own mean and sd.

use std::f64::consts::{SQRT_2, TAU};

use libm::{erfc, exp, expm1, log, log1p};

use super::climb::climb;
use super::sample::{Ages, Bracket, logarithms, weight};
use super::slope::Slope;
use super::{Fit, Sample, Unfit};

pub(super) fn fit(sample: &Sample) -> Result<Fit, Unfit> {
    sample.require(3, 2)?;
    let failures = logarithms(&sample.exact, 0.0, 1.0);
    let ends = logarithms(&sample.ends, 0.0, 1.0);
    let summit = climb(
        [log(sample.exposure / sample.lives), 0.0],
        |[_, log_sigma]| (-12.0..4.0).contains(&log_sigma),
        |at| slope(&failures, &ends, &sample.brackets, at),
    );

    let mu = summit.at[0];
    let variance = exp(2.0 * summit.at[1]);
    let mean = exp(mu + variance / 2.0);
    let sd = mean * expm1(variance).sqrt();
    let gradients = [
        [1.0, variance],
        [1.0, variance - variance / expm1(-variance)],
    ];
    Fit::at_peak(
        [("mean", mean), ("sd", sd)],
        summit.value,
        summit.covariance_of(gradients),
    )
}

fn slope(
    failures: &Ages,
    ends: &Ages,
    brackets: &[Bracket],
    [mu, log_sigma]: [f64; 2],
) -> Slope<2> {
    let sigma = exp(log_sigma);
    // Each term is a function of z, given with its two derivatives.
    let term = |z: f64, [value, first, second]: [f64; 3]| {
        let bend = first + z * second;
        Slope {
            value,
            gradient: [-first / sigma, -first * z],
            hessian: [
                [second / (sigma * sigma), bend / sigma],
                [bend / sigma, z * bend],
            ],
        }
    };
    let integral = |log_age: f64| {
        let z = (log_age - mu) / sigma;
        let (log_tail, hazard) = normal_tail(z);
        term(z, [-log_tail, hazard, hazard * (hazard - z)])
    };
    let mut sum = Slope::ZERO;
    for &(log_age, weight) in ends {
        sum.add(-weight, &integral(log_age));
    }
    for &(log_age, weight) in failures {
        let z = (log_age - mu) / sigma;
        let (log_tail, hazard) = normal_tail(z);
        let log_hazard = log_density(z) - log_tail - log_sigma - log_age;
        sum.add(
            weight,
            &term(z, [log_hazard, hazard - z, hazard * (hazard - z) - 1.0]),
        );
    }
    sum.gradient[1] -= weight(failures);
    sum.with_brackets(brackets, |age| integral(log(age)))
}

fn log_density(z: f64) -> f64 {
    -(z * z + log(TAU)) / 2.0
}

/// The logarithm of the standard normal's upper tail, and its hazard.
fn normal_tail(z: f64) -> (f64, f64) {
    if z < 20.0 {
        let lesser = erfc(z.abs() / SQRT_2) / 2.0;
        let log_tail = if z < 0.0 { log1p(-lesser) } else { log(lesser) };
        return (log_tail, exp(log_density(z) - log_tail));
    }
    // Laplace's continued fraction, since erfc soon underflows.
    let hazard = (1..=12).rev().fold(z, |rest, n| z + f64::from(n) / rest);
    (log_density(z) - log(hazard), hazard)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_forms_of_the_tail_meet() {
        let below = normal_tail(20f64.next_down());
        let above = normal_tail(20.0);
        assert!((below.0 - above.0).abs() < 1e-10 && (below.1 - above.1).abs() < 1e-10);
    }
}
