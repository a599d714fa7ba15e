//! The exponential law, fitted by the logarithm of its rate.

use libm::{exp, log};

use super::climb::climb;
use super::sample::weight;
use super::slope::Slope;
use super::{Fit, Sample, Unfit};

pub(super) fn fit(sample: &Sample) -> Result<Fit, Unfit> {
    let exact = weight(&sample.exact);
    let slope = |[log_rate]: [f64; 1]| {
        let integral = |age: f64| {
            let value = exp(log_rate) * age;
            Slope {
                value,
                gradient: [value],
                hessian: [[value]],
            }
        };
        let mut sum = Slope {
            value: exact * log_rate,
            gradient: [exact],
            hessian: [[0.0]],
        };
        sum.add(-1.0, &integral(sample.exposure));
        sum.with_brackets(&sample.brackets, integral)
    };
    // Unless failures are rounded, the start is the answer.
    let summit = climb([log(sample.failed / sample.exposure)], |_| true, slope);
    Fit::at_peak(
        [("mean", exp(-summit.at[0]))],
        summit.value,
        summit.covariance_of([[1.0]]),
    )
}
