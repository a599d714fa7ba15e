//! Control variates: totals whose expectation is zero, and which correct the others by regression.

use std::ops::Range;

use super::{Estimate, Linearised, Moments, Student};

/// With fewer replications, the regression costs more than it gives.
pub(crate) const FEWEST_REPLICATIONS: u64 = 30;
/// A control that rests on fewer draws, in all replications together, is too skewed to fit.
const FEWEST_DRAWS: u64 = 50;
/// In standard errors. A control whose mean lies further from zero has a tail that was not seen.
const FURTHEST_MEAN: f64 = 6.0;
/// The share of the fitted correction that is made.
///
/// Where the controls explain nearly everything, what is left is a rare event, such as a fault that is open at the
/// horizon, and its scatter cannot be estimated. The tenth that is kept is close to normal, and outweighs that.
const CORRECTED: f64 = 0.9;

/// The least-squares fit on some of the totals of a [`Moments`].
#[derive(Clone, Debug)]
pub(crate) struct Regression {
    /// Of the controls that are used.
    columns: Vec<usize>,
    /// The rows of the Cholesky factor of their scatter.
    factor: Vec<Vec<f64>>,
    replications: u64,
    /// What the fitting does to the variance of the residuals' mean, and to Student's t.
    inflation: f64,
    widening: f64,
}

impl Regression {
    /// `draws` is how many each of the `controls` rests on. There is none if no control can be used.
    pub(crate) fn fit(
        moments: &Moments,
        controls: Range<usize>,
        draws: &[u64],
        replications: u64,
    ) -> Option<Self> {
        if replications < FEWEST_REPLICATIONS {
            return None;
        }
        let n = replications as f64;
        let mut candidates = Vec::from_iter(
            controls
                .zip(draws)
                .filter(|&(_, &draws)| draws >= FEWEST_DRAWS),
        );
        // Each control needs two replications, beyond ten. Those that rest on the most draws go first.
        let most = (replications as usize - 10) / 2;
        if candidates.len() > most {
            candidates.sort_by_key(|&(_, &draws)| std::cmp::Reverse(draws));
        }
        let mut fit = Self {
            columns: Vec::new(),
            factor: Vec::new(),
            replications,
            inflation: 1.0,
            widening: 1.0,
        };
        for (column, _) in candidates {
            let scatter = moments.scatter(column, column, replications);
            let mut row = fit.whitened(|other| moments.scatter(column, other, replications));
            let own = scatter - dot(&row, &row);
            let is_centred = moments.sum(column).abs() <= FURTHEST_MEAN * scatter.sqrt();
            if is_centred && own > 1e-8 * scatter && fit.columns.len() < most {
                row.push(own.sqrt());
                fit.factor.push(row);
                fit.columns.push(column);
            }
        }
        // Lavenberg and Welch's variance, with the leverage of the controls' mean.
        let used = fit.columns.len() as u64;
        let offset = fit.whitened(|column| moments.sum(column));
        fit.inflation = (n - 1.0) / (n - 1.0 - used as f64) * (1.0 + dot(&offset, &offset) / n);
        let half_width = |replications| Student { replications }.half_width();
        fit.widening = half_width(replications - used) / half_width(replications);
        (used > 0).then_some(fit)
    }

    /// Solves the factor for a value at each column.
    fn whitened(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut solved = Vec::new();
        for (&column, row) in self.columns.iter().zip(&self.factor) {
            solved.push((value(column) - dot(row, &solved)) / row[solved.len()]);
        }
        solved
    }

    /// A sum, less what the controls say that luck has added to it. It stays as it is if that would change its sign.
    pub(crate) fn corrected(&self, moments: &Moments, total: usize) -> Linearised {
        let plain = moments.total(total);
        let is_constant = moments.estimate(&plain, self.replications).standard_error == Some(0.0);
        let mut slopes = self.whitened(|column| moments.scatter(total, column, self.replications));
        for (place, row) in self.factor.iter().enumerate().rev() {
            slopes[place] /= row[place];
            for earlier in 0..place {
                slopes[earlier] -= row[earlier] * slopes[place];
            }
        }
        let corrected = self
            .columns
            .iter()
            .zip(slopes)
            .fold(plain.clone(), |sum, (&column, slope)| {
                sum.minus(&moments.total(column).times(CORRECTED * slope))
            });
        if is_constant || corrected.value() * plain.value() <= 0.0 {
            plain
        } else {
            corrected
        }
    }

    /// Of a function of sums that any of these `fits` have corrected. Its error is widened to go with the
    /// Student's t of all the replications.
    pub(crate) fn estimate<'a>(
        fits: impl Iterator<Item = &'a Self>,
        moments: &Moments,
        function: &Linearised,
        replications: u64,
    ) -> Estimate {
        let uses = |fit: &&Self| {
            function
                .slopes()
                .iter()
                .any(|(total, _)| fit.columns.contains(total))
        };
        let fits = Vec::from_iter(fits.filter(uses));
        if fits.is_empty() {
            return moments.estimate(function, replications);
        }
        let error = |correction: f64| {
            let is_control = |total| fits.iter().any(|fit| fit.columns.contains(&total));
            let function =
                function.reweighted(|total| if is_control(total) { correction } else { 1.0 });
            moments
                .estimate(&function, replications)
                .standard_error
                .unwrap_or_default()
        };
        let inflation = fits.iter().map(|fit| fit.inflation).fold(1.0, f64::max);
        let widening = fits.iter().map(|fit| fit.widening).fold(1.0, f64::max);
        let variance = error(1.0).powi(2) + (inflation - 1.0) * error(CORRECTED.recip()).powi(2);
        Estimate {
            value: function.value(),
            standard_error: Some(widening * variance.sqrt()),
        }
    }
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Key;

    /// A total of 100, plus 3 times one control, less the other, plus `noise` times a third uniform draw.
    fn sample(replications: u64, noise: f64, shift: f64) -> Moments {
        let mut moments = Moments::new(4);
        for replication in 0..replications {
            let [one, other, own] =
                [0, 1, 2].map(|draw| Key::from_seed(replication).child(draw).uniform() - 0.5);
            moments.add(&[
                100.0 + 3.0 * one - other + noise * own,
                one,
                one + other + shift,
                2.0 * one,
            ]);
        }
        moments
    }

    #[test]
    fn nine_tenths_of_the_luck_are_taken_out_and_a_repeated_control_is_left_out() {
        let moments = sample(40, 0.0, 0.0);
        let fit = Regression::fit(&moments, 1..4, &[99; 3], 40).unwrap();
        assert_eq!(fit.columns, [1, 2]);
        let found = Regression::estimate(
            [&fit].into_iter(),
            &moments,
            &fit.corrected(&moments, 0),
            40,
        );
        let plain = moments.estimate(&moments.total(0), 40);
        assert!((found.value - 4000.0 - 0.1 * (plain.value - 4000.0)).abs() < 1e-9);
        let share = found.standard_error.unwrap() / plain.standard_error.unwrap();
        assert!((0.1..0.101).contains(&share), "{share}");
    }

    #[test]
    fn a_control_is_left_out_if_it_is_rare_or_off_centre_and_all_are_with_few_replications() {
        let columns = |moments: &Moments, draws: [u64; 2], replications| {
            Regression::fit(moments, 1..3, &draws, replications).map(|fit| fit.columns)
        };
        assert_eq!(columns(&sample(40, 1.0, 0.0), [49, 50], 40), Some(vec![2]));
        assert_eq!(columns(&sample(40, 1.0, 1.0), [50, 50], 40), Some(vec![1]));
        assert_eq!(columns(&sample(29, 1.0, 0.0), [50, 50], 29), None);
    }
}
