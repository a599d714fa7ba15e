//! Each type's rate of failure, and each sector's factor on them all.

use libm::{lgamma, log1p};

use super::bisection::bisect;

/// The logarithms between which the shape is looked for. Beyond the last, sectors cannot be told apart.
const LOG_SHAPES: [f64; 2] = [-7.0, 12.0];
const GRID: u32 = 76;
/// A rate is raised by at most this, to make up for the time that its elements are down.
const MOST_RAISED: f64 = 10.0;

/// The sectors' own records, shrunk towards what their elements would lead one to expect: empirical Bayes with a
/// gamma prior.
pub(crate) struct Factors {
    /// That of the prior, whose mean is 1. It is none if the sectors differ by no more than chance.
    pub(crate) shape: Option<f64>,
    /// For each sector, its incidents and those that were expected.
    records: Vec<[f64; 2]>,
}

impl Factors {
    pub(crate) fn fit(records: Vec<[f64; 2]>) -> Self {
        // The negative binomial's log-likelihood, less what does not depend on the shape.
        let height = |log_shape: f64| {
            let shape = log_shape.exp();
            let term = |&[seen, expected]: &[f64; 2]| {
                lgamma(shape + seen)
                    - lgamma(shape)
                    - seen * log_shape
                    - (shape + seen) * log1p(expected / shape)
            };
            records
                .iter()
                .filter(|[_, expected]| *expected > 0.0)
                .map(term)
                .sum::<f64>()
        };
        let highest = |[from, to]: [f64; 2], steps: u32| {
            let grid =
                (0..=steps).map(|step| from + (to - from) * f64::from(step) / f64::from(steps));
            grid.map(|at| (at, height(at)))
                .fold(
                    (from, f64::MIN),
                    |best, next| if next.1 > best.1 { next } else { best },
                )
        };
        let mut best = highest(LOG_SHAPES, GRID);
        let mut step = (LOG_SHAPES[1] - LOG_SHAPES[0]) / f64::from(GRID);
        let poisson = -records.iter().map(|[_, expected]| expected).sum::<f64>();
        if best.0 > LOG_SHAPES[1] - step / 2.0 || best.1 <= poisson + 1e-6 {
            return Self {
                shape: None,
                records,
            };
        }
        for _ in 0..8 {
            best = highest([best.0 - step, best.0 + step], 8);
            step /= 4.0;
        }
        Self {
            shape: Some(best.0.exp()),
            records,
        }
    }

    pub(crate) fn of(&self, sector: usize) -> f64 {
        match (self.shape, self.records[sector]) {
            (Some(shape), [seen, expected]) if expected > 0.0 => {
                (shape + seen) / (shape + expected)
            }
            _ => 1.0,
        }
    }

    /// The failures that a sector's factor is worth as evidence.
    pub(crate) fn failures(&self, sector: usize) -> Option<f64> {
        Some(self.shape? + self.records[sector][0])
    }
}

/// One element's rate at which some groups, each a count and a factor, fail `wanted` times in a unit of time.
///
/// An element cannot fail while it is `down`, so that is a little more than the plain quotient. The flag is false if
/// there are too few elements for it.
pub(crate) fn rate_for(wanted: f64, down: f64, groups: &[[f64; 2]]) -> (f64, bool) {
    let failures = |rate: f64| {
        groups
            .iter()
            .map(|&[count, factor]| count / ((rate * factor).recip() + down))
            .sum::<f64>()
    };
    let plain = wanted
        / groups
            .iter()
            .map(|[count, factor]| count * factor)
            .sum::<f64>();
    let bounds = [plain, plain * MOST_RAISED];
    let is_enough = failures(bounds[1]) >= wanted;
    let [_, rate] = bisect(bounds, 50, |rate| failures(rate) >= wanted);
    (rate, is_enough)
}

#[cfg(test)]
mod tests {
    use rand_distr::{Distribution, Gamma, Poisson};

    use super::*;
    use crate::engine::Key;

    #[test]
    fn the_shape_of_the_sectors_factors_is_recovered() {
        let mut random = Key::from_seed(1).stream(0);
        let mut record = |sector: u32| {
            let expected = f64::from(5 + sector % 30);
            let factor: f64 = Gamma::new(4.0, 0.25).unwrap().sample(&mut random);
            [
                Poisson::new(factor * expected).unwrap().sample(&mut random),
                expected,
            ]
        };
        let shape = Factors::fit((0..4000).map(&mut record).collect())
            .shape
            .unwrap();
        // The standard error of a gamma law's shape is about shape × √(2 / n), here widened by the Poisson noise.
        let error = 4.0 * (2.0_f64 / 4000.0).sqrt() * (1.0 + 4.0 / 20.0);
        assert!((shape - 4.0).abs() < 4.0 * error, "{shape}");
    }

    #[test]
    fn sectors_that_differ_less_than_chance_would_have_no_factor() {
        let factors = Factors::fit(vec![[9.0, 10.0], [11.0, 10.0], [10.0, 10.0]]);
        assert_eq!((factors.shape, factors.of(0)), (None, 1.0));
    }

    #[test]
    fn a_rate_makes_up_for_the_time_down() {
        // Two elements that are each down a quarter of the time.
        let (rate, is_enough) = rate_for(1.0, 0.5, &[[2.0, 1.0]]);
        assert!(is_enough && (rate - 2.0 / 3.0).abs() < 1e-9);
        assert!(!rate_for(1.0, 3.0, &[[2.0, 1.0]]).1);
    }
}
