//! Terms of a log-likelihood, carried with their derivatives.

use libm::{exp, expm1, log};

use super::sample::Bracket;

/// A function at a point, with its first and second derivatives.
pub(super) struct Slope<const N: usize> {
    pub(super) value: f64,
    pub(super) gradient: [f64; N],
    pub(super) hessian: [[f64; N]; N],
}

impl<const N: usize> Slope<N> {
    pub(super) const ZERO: Self = Self {
        value: 0.0,
        gradient: [0.0; N],
        hessian: [[0.0; N]; N],
    };

    pub(super) fn add(&mut self, weight: f64, term: &Self) {
        self.value += weight * term.value;
        for i in 0..N {
            self.gradient[i] += weight * term.gradient[i];
            for j in 0..N {
                self.hessian[i][j] += weight * term.hessian[i][j];
            }
        }
    }

    /// Adds the log-chance of failing within each bracket, having reached it. `integral` gives the
    /// integrated hazard at an age above zero.
    pub(super) fn with_brackets(
        mut self,
        brackets: &[Bracket],
        integral: impl Fn(f64) -> Self,
    ) -> Self {
        for &Bracket { from, to, count } in brackets {
            let mut borne = integral(to);
            if from > 0.0 {
                borne.add(-1.0, &integral(from));
            }
            let chance = -expm1(-borne.value);
            let odds = exp(-borne.value) / chance;
            let gradient = borne.gradient;
            let term = Self {
                value: log(chance),
                gradient: gradient.map(|part| odds * part),
                hessian: std::array::from_fn(|i| {
                    std::array::from_fn(|j| {
                        odds * (borne.hessian[i][j] - gradient[i] * gradient[j] / chance)
                    })
                }),
            };
            self.add(count, &term);
        }
        self
    }
}
