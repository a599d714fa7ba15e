//! Newton's method, which tells a true peak from a slope that never ends.

use std::array::from_fn;

use super::slope::Slope;

pub(super) type Matrix<const N: usize> = [[f64; N]; N];

const MOST_STEPS: usize = 100;
const LONGEST_STEP: f64 = 2.0;
const SETTLED: f64 = 1e-6;

/// Where a climb ended. It has a covariance only if that is a peak.
pub(super) struct Summit<const N: usize> {
    pub(super) at: [f64; N],
    pub(super) value: f64,
    covariance: Option<Matrix<N>>,
}

impl<const N: usize> Summit<N> {
    /// That of some functions with these gradients, by the delta method.
    pub(super) fn covariance_of(&self, gradients: [[f64; N]; N]) -> Option<Matrix<N>> {
        let covariance = self.covariance?;
        Some(
            gradients
                .map(|one| gradients.map(|other| dot(one, covariance.map(|row| dot(row, other))))),
        )
    }
}

/// Climbs from `at` to a peak, or until the ground levels off or is no longer `inside`.
///
/// The coordinates should be logarithms, so that one length of step suits them all.
pub(super) fn climb<const N: usize>(
    mut at: [f64; N],
    inside: impl Fn([f64; N]) -> bool,
    slope: impl Fn([f64; N]) -> Slope<N>,
) -> Summit<N> {
    let mut here = slope(at);
    for _ in 0..MOST_STEPS {
        let covariance = inverse(here.hessian, 0.0);
        let damped = || (-4..12).find_map(|power| inverse(here.hessian, 10f64.powi(power)));
        let Some(metric) = covariance.or_else(damped) else {
            break;
        };
        let step = metric.map(|row| dot(row, here.gradient));
        let length = step.iter().map(|part| part.abs()).fold(0.0, f64::max);
        let moved = |share: f64| from_fn(|i| at[i] + share * step[i]);
        if length < SETTLED && dot(step, here.gradient).is_finite() {
            return Summit {
                at: moved(1.0),
                value: here.value,
                covariance,
            };
        }
        // Close to a peak, the gain is less than the rounding of a long sum.
        let rounding = 1e-11 * (1.0 + here.value.abs());
        let higher = (0..20)
            .map(|halvings| moved((LONGEST_STEP / length).min(1.0) / 2f64.powi(halvings)))
            .map(|next| (next, slope(next)))
            .find(|(_, there)| there.value.is_finite() && there.value > here.value - rounding);
        let Some((next, there)) = higher else { break };
        let level = there.value - here.value < rounding && length > 0.1;
        (at, here) = (next, there);
        if level || !inside(at) {
            break;
        }
    }
    Summit {
        at,
        value: here.value,
        covariance: None,
    }
}

fn dot<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The inverse of minus the Hessian with its diagonal raised, if that is positive definite.
fn inverse<const N: usize>(hessian: Matrix<N>, damping: f64) -> Option<Matrix<N>> {
    let mut left = hessian.map(|row| row.map(|cell| -cell));
    let mut right: Matrix<N> = from_fn(|i| from_fn(|j| (i == j).into()));
    for (i, row) in left.iter_mut().enumerate() {
        row[i] += damping * (row[i].abs() + 1e-6);
    }
    for i in 0..N {
        let pivot = left[i][i];
        if !pivot.is_normal() || pivot < 0.0 {
            return None;
        }
        left[i] = left[i].map(|cell| cell / pivot);
        right[i] = right[i].map(|cell| cell / pivot);
        for other in (0..N).filter(|&other| other != i) {
            let factor = left[other][i];
            left[other] = from_fn(|j| left[other][j] - factor * left[i][j]);
            right[other] = from_fn(|j| right[other][j] - factor * right[i][j]);
        }
    }
    Some(right)
}
