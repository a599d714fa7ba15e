//! A profile likelihood: the best of `N` parameters at each value of one more, which is searched without derivatives.

use libm::{exp, log};

use super::climb::Matrix;
use super::{Parameter, Z};

/// The best law with the searched parameter `at` some value.
#[derive(Clone, Copy)]
pub(super) struct Trial<const N: usize> {
    pub(super) at: f64,
    pub(super) log_likelihood: f64,
    pub(super) values: [f64; N],
    /// That of their logarithms, if this is a peak.
    pub(super) covariance: Option<Matrix<N>>,
}

pub(super) struct Profile<'a, const N: usize> {
    trial: &'a dyn Fn(f64) -> Trial<N>,
    /// In order of the searched parameter.
    trials: Vec<Trial<N>>,
}

impl<'a, const N: usize> Profile<'a, N> {
    /// Tries a `grid`, and then closes in on the peak and on the ends of its interval.
    pub(super) fn search(
        grid: impl IntoIterator<Item = f64>,
        trial: &'a dyn Fn(f64) -> Trial<N>,
    ) -> Self {
        let mut profile = Self {
            trial,
            trials: Vec::new(),
        };
        grid.into_iter().for_each(|at| profile.attempt(at));
        for _ in 0..14 {
            let best = profile.best_place();
            profile.split([best.saturating_sub(1), best]);
        }
        for _ in 0..8 {
            let (first, last) = profile.plausible();
            profile.split(first.checked_sub(1).into_iter().chain([last]));
        }
        profile
    }

    fn attempt(&mut self, at: f64) {
        if let Err(place) = self
            .trials
            .binary_search_by(|trial| trial.at.total_cmp(&at))
        {
            self.trials.insert(place, (self.trial)(at));
        }
    }

    pub(super) fn best(&self) -> &Trial<N> {
        &self.trials[self.best_place()]
    }

    fn best_place(&self) -> usize {
        let height = |index: usize| self.trials[index].log_likelihood;
        (0..self.trials.len()).fold(0, |best, index| {
            if height(index) > height(best) {
                index
            } else {
                best
            }
        })
    }

    /// Tries halfway between each of these trials and the next.
    fn split(&mut self, gaps: impl IntoIterator<Item = usize>) {
        let middle = |gap: usize| {
            Some(
                self.trials
                    .get(gap)?
                    .at
                    .midpoint(self.trials.get(gap + 1)?.at),
            )
        };
        let middles: Vec<f64> = gaps.into_iter().filter_map(middle).collect();
        middles.into_iter().for_each(|at| self.attempt(at));
    }

    /// The first and last trials that a likelihood-ratio test does not reject.
    fn plausible(&self) -> (usize, usize) {
        let best = self.best_place();
        let floor = self.trials[best].log_likelihood - Z * Z / 2.0;
        let above = |trial: &Trial<N>| trial.log_likelihood >= floor;
        (
            self.trials.iter().position(above).unwrap_or(best),
            self.trials.iter().rposition(above).unwrap_or(best),
        )
    }

    pub(super) fn searched(&self, name: &'static str) -> Parameter {
        let (first, last) = self.plausible();
        Parameter {
            name,
            value: self.best().at,
            low: self.trials[first].at,
            high: self.trials[last].at,
        }
    }

    /// An interval at the best trial alone would be far too narrow. Each plausible trial widens it by as much as
    /// the likelihood that it has left allows.
    pub(super) fn parameter(&self, index: usize, name: &'static str) -> Parameter {
        let best = self.best();
        let mut parameter = Parameter::new(name, best.values[index], 0.0);
        for trial in &self.trials {
            let left = Z * Z - 2.0 * (best.log_likelihood - trial.log_likelihood);
            if left >= 0.0 {
                let error = trial
                    .covariance
                    .map_or(0.0, |covariance| covariance[index][index].sqrt());
                let factor = exp(left.sqrt() * error);
                parameter.low = parameter.low.min(trial.values[index] / factor);
                parameter.high = parameter.high.max(trial.values[index] * factor);
            }
        }
        parameter
    }

    /// That of the logarithms of the parameters, and last of the searched one itself.
    ///
    /// The profile gives the searched one's error, and how the others move with it across its interval.
    pub(super) fn covariance(&self) -> Vec<Vec<f64>> {
        let best = self.best();
        let (first, last) = self.plausible();
        let [low, high] = [first, last].map(|place| &self.trials[place]);
        // An end that the parameter's own range cuts short is fewer standard errors away.
        let errors_to = |end: &Trial<N>| (2.0 * (best.log_likelihood - end.log_likelihood)).sqrt();
        let errors = (errors_to(low) + errors_to(high)).max(Z);
        let moves = (0..N)
            .map(|index| log(high.values[index] / low.values[index]))
            .chain([high.at - low.at]);
        let moves = Vec::from_iter(moves.map(|whole| whole / errors));
        let within =
            |row: usize, column: usize| Some(*best.covariance.as_ref()?.get(row)?.get(column)?);
        let cell = |row, column| within(row, column).unwrap_or(0.0) + moves[row] * moves[column];
        (0..=N)
            .map(|row| (0..=N).map(|column| cell(row, column)).collect())
            .collect()
    }
}
