//! The lognormal law, fitted by `mu` and `sigma` of the logarithm and told by its own mean and sd.

use std::f64::consts::{SQRT_2, TAU};

use libm::{erfc, exp, expm1, log};

use super::climb::{Slope, climb};
use super::sample::{Ages, logarithms};
use super::{Fit, Parameter, Sample, Unfit};

pub(super) fn fit(sample: &Sample) -> Result<Fit, Unfit> {
    sample.require(3, 2)?;
    let failures = logarithms(&sample.failures, 0.0, 1.0);
    let ends = logarithms(&sample.ends, 0.0, 1.0);
    let log_sum: f64 = failures
        .iter()
        .map(|(log_age, weight)| weight * log_age)
        .sum();
    let summit = climb(
        [log_sum / sample.failed, 0.0],
        |[_, log_sigma]| (-12.0..4.0).contains(&log_sigma),
        |at| slope(&failures, &ends, at),
    );

    let (mu, variance) = (summit.at[0], exp(2.0 * summit.at[1]));
    let mean = exp(mu + variance / 2.0);
    let sd = mean * expm1(variance).sqrt();
    let error = |gradient| summit.error(gradient).ok_or(Unfit::NoPeak);
    Ok(Fit {
        parameters: vec![
            Parameter::new("mean", mean, error([1.0, variance])?),
            Parameter::new(
                "sd",
                sd,
                error([1.0, variance - variance / expm1(-variance)])?,
            ),
        ],
        log_likelihood: summit.value,
    })
}

fn slope(failures: &Ages, ends: &Ages, [mu, log_sigma]: [f64; 2]) -> Slope<2> {
    let sigma = exp(log_sigma);
    let mut sum = Slope {
        value: 0.0,
        gradient: [0.0; 2],
        hessian: [[0.0; 2]; 2],
    };
    // Each term is a function of z, given with its two derivatives.
    let mut add = |weight: f64, z: f64, term: [f64; 3]| {
        let [value, first, second] = term.map(|part| weight * part);
        sum.value += value;
        sum.gradient[0] -= first / sigma;
        sum.gradient[1] -= first * z;
        sum.hessian[0][0] += second / (sigma * sigma);
        sum.hessian[0][1] += (first + z * second) / sigma;
        sum.hessian[1][1] += z * (first + z * second);
    };
    for &(log_age, weight) in ends {
        let z = (log_age - mu) / sigma;
        let (log_tail, hazard) = normal_tail(z);
        add(weight, z, [log_tail, -hazard, -hazard * (hazard - z)]);
    }
    for &(log_age, weight) in failures {
        let z = (log_age - mu) / sigma;
        let (log_tail, hazard) = normal_tail(z);
        let log_hazard = log_density(z) - log_tail - log_sigma - log_age;
        add(
            weight,
            z,
            [log_hazard, hazard - z, hazard * (hazard - z) - 1.0],
        );
    }
    sum.gradient[1] -= super::sample::weight(failures);
    sum.hessian[1][0] = sum.hessian[0][1];
    sum
}

fn log_density(z: f64) -> f64 {
    -(z * z + log(TAU)) / 2.0
}

/// The logarithm of the standard normal's upper tail, and its hazard.
fn normal_tail(z: f64) -> (f64, f64) {
    if z < 20.0 {
        let log_tail = log(erfc(z / SQRT_2) / 2.0);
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
        let (below, above) = (normal_tail(20f64.next_down()), normal_tail(20.0));
        assert!((below.0 - above.0).abs() < 1e-10 && (below.1 - above.1).abs() < 1e-10);
    }
}
