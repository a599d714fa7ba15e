//! How much of a law's variance lies in its rare draws.

use statrs::function::gamma::ln_gamma;

use super::Law;

impl Law {
    /// It is 9 for an exponential law, and about n for one that has a far value once in n draws.
    pub(crate) fn has_kurtosis_over(&self, limit: f64) -> bool {
        let kurtosis = match *self {
            // None of these is over 9.
            Self::Fixed(_)
            | Self::Exponential { .. }
            | Self::Uniform { .. }
            | Self::Triangular { .. } => 9.0,
            Self::Weibull(ref wear) | Self::Bertholon { ref wear, .. } if wear.shape >= 1.0 => 9.0,
            // The exponential part of a Bertholon law only cuts the tail of its wear.
            Self::Weibull(ref wear) | Self::Bertholon { ref wear, .. } => {
                of_weibull(wear.inverse_shape)
            }
            Self::Lognormal { sigma, .. } => {
                let growth = (sigma * sigma).exp();
                growth.powi(4) + 2.0 * growth.powi(3) + 3.0 * growth.powi(2) - 3.0
            }
            Self::Gamma { shape, .. } => 3.0 + 6.0 / shape,
            Self::Empirical(ref law) => law.kurtosis(),
        };
        // The moments of the longest tails overflow.
        kurtosis.is_nan() || kurtosis > limit
    }
}

fn of_weibull(inverse_shape: f64) -> f64 {
    let [first, second, third, fourth] =
        [1.0, 2.0, 3.0, 4.0].map(|power| ln_gamma(1.0 + power * inverse_shape).exp());
    let central = fourth - 4.0 * third * first + 6.0 * second * first.powi(2) - 3.0 * first.powi(4);
    central / (second - first * first).powi(2)
}

/// It is 1 if all the values agree.
pub(super) fn of_values(values: &[f64], mean: f64) -> f64 {
    let sum = |power: i32| -> f64 { values.iter().map(|value| (value - mean).powi(power)).sum() };
    (values.len() as f64 * sum(4) / sum(2).powi(2)).max(1.0)
}

#[cfg(test)]
mod tests {
    use super::super::Empirical;
    use super::*;

    #[test]
    fn each_kurtosis_is_that_of_its_closed_form() {
        let one_in_five = Empirical::new(vec![1.0, 1.0, 1.0, 1.0, 9.0]);
        for (law, kurtosis) in [
            (Law::weibull(0.5, 7.0), 87.72),
            (Law::lognormal(5.0, 5.0), 41.0),
            (Law::gamma(1.0, 2.0), 27.0),
            (Law::Empirical(one_in_five.times(3.0)), 3.25),
        ] {
            assert!(law.has_kurtosis_over(kurtosis - 1e-6), "{law:?}");
            assert!(!law.has_kurtosis_over(kurtosis + 1e-6), "{law:?}");
        }
        assert!(Law::weibull(0.001, 7.0).has_kurtosis_over(1e9));
    }
}
