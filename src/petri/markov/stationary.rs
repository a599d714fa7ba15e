//! The stationary distribution of a chain in which every state reaches every other.

use super::{Chain, Elimination, Row};
use crate::engine::Key;

/// The relative error that an iteration may leave in any probability above [`NEGLIGIBLE`].
const TOLERANCE: f64 = 1e-10;
const NEGLIGIBLE: f64 = 1e-30;
/// In entries handled: about half a second of elimination, and a minute of either method.
const QUICK_EFFORT: usize = 100_000_000;
const FULL_EFFORT: usize = 20_000_000_000;
const SWEEPS_A_CHECK: usize = 6;
/// An iteration that has not ended by now may be going round in a circle, which damping breaks.
const UNDAMPED_SWEEPS: usize = 600;

impl Chain {
    /// Elimination is exact but may fill in; iteration is lean but may crawl. Each covers for the other.
    pub(super) fn stationary(&self) -> Option<Vec<f64>> {
        let is_thin = self.rates.len() <= 3 * self.states() && self.states() <= 2_000_000;
        let quickly = || {
            (self.states() <= 5_000 || is_thin)
                .then(|| self.eliminate(QUICK_EFFORT.max(40 * self.size())))
        };
        quickly()
            .flatten()
            .or_else(|| self.iterate())
            .or_else(|| self.eliminate(FULL_EFFORT))
    }

    pub(super) fn eliminate(&self, effort: usize) -> Option<Vec<f64>> {
        if self.size() > 12_000_000 {
            return None;
        }
        let mut rows = vec![Row::new(); self.states()];
        for target in 0..self.states() {
            self.incoming(target)
                .for_each(|(source, rate)| rows[source].push((target as u32, rate)));
        }
        let values = Elimination::of(rows, 1, effort)?.proportions();
        let total = Some(values.iter().sum()).filter(|total: &f64| total.is_normal())?;
        Some(values.into_iter().map(|value| value / total).collect())
    }

    /// Gauss-Seidel, from two unlike starts at once.
    ///
    /// Small steps prove nothing: where two groups of states seldom trade, a wrong split between
    /// them hardly moves. But the two runs then keep different splits, so they must also agree.
    pub(super) fn iterate(&self) -> Option<Vec<f64>> {
        let lopsided =
            |state: usize| (0.5 + Key::from_seed(state as u64).uniform()) / (1 + state) as f64;
        let mut values: Vec<[f64; 2]> = (0..self.states())
            .map(|state| [1.0, lopsided(state)])
            .collect();
        let most_sweeps = (FULL_EFFORT / self.size()).clamp(2_000, 200_000);
        let (mut sweeps, mut milestone) = (0, (UNDAMPED_SWEEPS, f64::INFINITY));
        while sweeps < most_sweeps {
            let kept = if sweeps < UNDAMPED_SWEEPS { 0.0 } else { 0.05 };
            (1..SWEEPS_A_CHECK).for_each(|_| self.sweep(&mut values, kept, |_, _| {}));
            // The sum drifts from sweep to sweep, so it is the spread of the steps that counts.
            let (mut least, mut most) = (f64::INFINITY, 0.0_f64);
            self.sweep(&mut values, kept, |old, new| {
                if old > NEGLIGIBLE {
                    (least, most) = (least.min(new / old), most.max(new / old));
                }
            });
            sweeps += SWEEPS_A_CHECK;
            let error = normalise(&mut values)?.max(most - least);
            if error < TOLERANCE {
                return Some(values.into_iter().map(|pair| pair[0]).collect());
            }
            if sweeps >= milestone.0 {
                // At the pace since the last milestone, would the sweeps that are left be enough?
                let spans_left =
                    (most_sweeps - sweeps.min(most_sweeps)) as f64 / (sweeps / 2) as f64;
                if error < 1e-2 && error * (error / milestone.1).powf(4.0 * spans_left) > TOLERANCE
                {
                    return None;
                }
                milestone = (2 * sweeps, error);
            }
        }
        None
    }

    #[inline]
    fn sweep(&self, values: &mut [[f64; 2]], kept: f64, mut watch: impl FnMut(f64, f64)) {
        for (state, &exit) in self.exits.iter().enumerate() {
            let mut inflow = [0.0; 2];
            for (source, rate) in self.incoming(state) {
                inflow = [
                    inflow[0] + values[source][0] * rate,
                    inflow[1] + values[source][1] * rate,
                ];
            }
            let (old, scale) = (values[state], (1.0 - kept) / exit);
            values[state] = [0, 1].map(|run| kept * old[run] + scale * inflow[run]);
            watch(old[0], values[state][0]);
        }
    }
}

/// Scales both runs to a sum of 1, and gives the largest relative gap between them.
fn normalise(values: &mut [[f64; 2]]) -> Option<f64> {
    let scales = [0, 1].map(|run| values.iter().map(|pair| pair[run]).sum::<f64>().recip());
    let mut gap = 0.0_f64;
    for pair in values {
        // Arithmetic on subnormal numbers is very slow.
        *pair = [0, 1].map(|run| (pair[run] * scales[run]).max(1e-200));
        gap = gap.max((pair[0] - pair[1]).abs() / (pair[0] + NEGLIGIBLE));
    }
    scales.iter().all(|scale| scale.is_normal()).then_some(gap)
}
