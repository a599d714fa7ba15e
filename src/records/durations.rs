//! The law of a type's failure times.

use std::f64::consts::SQRT_2;

use statrs::function::gamma::gamma_lr;

/// Among fewer, a test of fit would pass any law.
const FEWEST_TESTED: usize = 8;

/// A law that has the durations' own mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Exponential,
    /// With the standard deviation over the mean.
    Lognormal(f64),
    Gamma(f64),
    /// No fitted law passes.
    Empirical,
}

#[derive(Clone, Debug)]
pub(crate) struct Durations {
    /// In rising order.
    pub(crate) hours: Vec<f64>,
    pub(crate) mean: f64,
    pub(crate) shape: Shape,
}

impl Durations {
    /// There is one at least.
    pub(crate) fn new(mut hours: Vec<f64>) -> Self {
        hours.sort_by(f64::total_cmp);
        let mean = mean_of(hours.iter().copied());
        let mut durations = Self {
            hours,
            mean,
            shape: Shape::Empirical,
        };
        durations.shape = durations.fitted().unwrap_or(Shape::Empirical);
        durations
    }

    pub(crate) fn is_tested(&self) -> bool {
        self.hours.len() >= FEWEST_TESTED
    }

    /// The exponential law if it passes Anderson and Darling's test at 5 %, and else the closer of the others that do.
    /// The critical values are Stephens's for parameters that were estimated.
    fn fitted(&self) -> Option<Shape> {
        if !self.is_tested() || self.hours[0] <= 0.0 || self.variation() < 0.01 {
            return None;
        }
        if self.distance(|hours| -(-hours / self.mean).exp_m1()) < 1.32 {
            return Some(Shape::Exponential);
        }
        let logs = || self.hours.iter().map(|hours| hours.ln());
        let middle = mean_of(logs());
        let variance = mean_of(logs().map(|log| (log - middle).powi(2)));
        let mu = self.mean.ln() - variance / 2.0;
        let lognormal =
            self.distance(|hours| libm::erfc((mu - hours.ln()) / (SQRT_2 * variance.sqrt())) / 2.0);
        // Thom's approximation to the likeliest shape.
        let skew = self.mean.ln() - middle;
        let shape = (1.0 + (1.0 + 4.0 * skew / 3.0).sqrt()) / (4.0 * skew);
        let gamma = self
            .distance(|hours| gamma_lr(shape, (shape * hours / self.mean).max(f64::MIN_POSITIVE)));
        let tested = [
            (lognormal, Shape::Lognormal(variance.exp_m1().sqrt())),
            (gamma, Shape::Gamma(shape.sqrt().recip())),
        ];
        let passed = tested.into_iter().filter(|&(distance, _)| distance < 0.76);
        passed
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, shape)| shape)
    }

    /// Anderson and Darling's, from a law with this distribution function.
    fn distance(&self, below: impl Fn(f64) -> f64) -> f64 {
        let count = self.hours.len() as f64;
        let term = |(rank, &hours): (usize, &f64)| {
            let share = below(hours).clamp(1e-300, 1.0 - 1e-16);
            let weight = 2.0 * rank as f64 + 1.0;
            weight * share.ln() + (2.0 * count - weight) * (-share).ln_1p()
        };
        -count - self.hours.iter().enumerate().map(term).sum::<f64>() / count
    }

    fn moment(&self, power: i32) -> f64 {
        mean_of(
            self.hours
                .iter()
                .map(|hours| (hours - self.mean).powi(power)),
        )
    }

    /// The standard deviation over the mean.
    pub(crate) fn variation(&self) -> f64 {
        if self.mean > 0.0 {
            self.moment(2).sqrt() / self.mean
        } else {
            0.0
        }
    }

    /// The standard error of the mean's logarithm. A few durations say little of their spread, so it is then taken
    /// to be an exponential law's at least.
    pub(crate) fn error_of_mean(&self) -> f64 {
        let least = if self.is_tested() { 0.0 } else { 1.0 };
        self.variation().max(least) / (self.hours.len() as f64).sqrt()
    }

    /// That of the standard deviation's logarithm, and the correlation of the two.
    pub(crate) fn error_of_sd(&self) -> [f64; 2] {
        let variance = self.moment(2);
        let excess = (self.moment(4) / variance.powi(2) - 1.0).max(1e-9);
        let skewness = self.moment(3) / variance.powf(1.5);
        [
            (excess / (4.0 * self.hours.len() as f64)).sqrt(),
            (skewness / excess.sqrt()).clamp(-1.0, 1.0),
        ]
    }
}

fn mean_of(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Key, Law};

    fn shapes(law: &Law) -> impl Iterator<Item = Shape> {
        (0..200).map(move |seed| {
            let mut random = Key::from_seed(seed).stream(0);
            Durations::new((0..300).map(|_| law.draw(&mut random)).collect()).shape
        })
    }

    #[test]
    fn a_true_law_nearly_always_passes_and_a_false_one_never() {
        // A test at 5 % passes 190 of 200, with a standard error of 3.1.
        let least = 178;
        assert!(
            shapes(&Law::Exponential { mean: 2.0 })
                .filter(|&shape| shape == Shape::Exponential)
                .count()
                >= least
        );
        assert!(
            shapes(&Law::lognormal(2.0, 1.5))
                .filter(|shape| matches!(shape, Shape::Lognormal(_)))
                .count()
                >= least
        );
        assert!(
            shapes(&Law::gamma(2.0, 1.3))
                .filter(|shape| matches!(shape, Shape::Gamma(_)))
                .count()
                >= least
        );
        assert!(shapes(&Law::uniform(1.0, 3.0)).all(|shape| shape == Shape::Empirical));
    }
}
