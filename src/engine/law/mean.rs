//! The mean of each law.

use statrs::function::gamma::ln_gamma;

use super::{Law, Weibull};

impl Law {
    pub(crate) fn mean(&self) -> f64 {
        match *self {
            Self::Fixed(mean) | Self::Exponential { mean } => mean,
            Self::Weibull(ref law) => law.scale * ln_gamma(1.0 + law.inverse_shape).exp(),
            Self::Bertholon {
                mean,
                onset,
                ref wear,
            } => bertholon(mean, onset, wear),
            Self::Uniform { min, max } => (min + max) / 2.0,
            Self::Lognormal { mu, sigma } => (mu + sigma * sigma / 2.0).exp(),
            Self::Gamma { shape, scale, .. } => shape * scale,
            Self::Triangular { min, mode, max } => (min + mode + max) / 3.0,
            Self::Empirical(ref law) => law.mean(),
        }
    }
}

/// The mean of an exponential that is cut off at the end by wear, averaged over that end.
///
/// The integral is over the logarithm of the wear's unit exponential. It is smooth and dies out at both ends, so
/// equal steps are exact to rounding.
fn bertholon(mean: f64, onset: f64, wear: &Weibull) -> f64 {
    const STEP: f64 = 0.01;
    let term = |step: i32| {
        let log_hazard = f64::from(step) * STEP;
        let worn_out = onset + wear.scale * (log_hazard * wear.inverse_shape).exp();
        let density = (log_hazard - log_hazard.exp()).exp();
        -mean * (-worn_out / mean).exp_m1() * density
    };
    (-4000..500).map(term).sum::<f64>() * STEP
}
