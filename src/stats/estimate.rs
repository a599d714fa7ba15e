//! Values derived from sums, and their errors.

use std::collections::BTreeMap;

/// A value with its standard error, which one replication cannot give.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub(crate) value: f64,
    pub(crate) standard_error: Option<f64>,
}

/// The scale on which an estimate's error is nearest to symmetric.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Scale {
    /// With the least and the most that the value can be.
    Linear(f64, f64),
    /// For a positive value whose error is skewed, as a variance's is.
    Logarithmic,
}

impl Scale {
    pub(crate) const ANY: Self = Self::Linear(f64::NEG_INFINITY, f64::INFINITY);
}

impl Estimate {
    /// The value so many standard errors above this one, or below it if they are negative.
    pub(crate) fn bound(&self, errors: f64, scale: Scale) -> Option<f64> {
        let step = errors * self.standard_error?;
        Some(match scale {
            Scale::Linear(least, most) => (self.value + step).clamp(least, most),
            Scale::Logarithmic if self.value > 0.0 => {
                (self.value * (step / self.value).exp()).min(f64::MAX)
            }
            Scale::Logarithmic => step.max(0.0),
        })
    }

    /// Whether the value is above zero by more than `critical` standard errors.
    pub(crate) fn is_positive(&self, critical: f64) -> bool {
        self.standard_error
            .is_some_and(|error| self.value > critical * error)
    }
}

/// A function of sums over the replications: its value, and its slope in each sum that it uses.
///
/// Combining these carries the pairing along, since the slopes meet the sums' covariances only
/// at the end.
#[derive(Clone, Debug)]
pub(crate) struct Linearised {
    value: f64,
    slopes: Vec<(usize, f64)>,
}

impl Linearised {
    pub(super) fn new(value: f64, slopes: Vec<(usize, f64)>) -> Self {
        Self { value, slopes }
    }

    pub(crate) fn constant(value: f64) -> Self {
        Self::new(value, Vec::new())
    }

    pub(super) fn of_total(total: usize, sum: f64) -> Self {
        Self::new(sum, vec![(total, 1.0)])
    }

    pub(crate) fn value(&self) -> f64 {
        self.value
    }

    pub(super) fn slopes(&self) -> &[(usize, f64)] {
        &self.slopes
    }

    pub(crate) fn times(&self, factor: f64) -> Self {
        Self::new(self.value * factor, self.scaled_slopes(factor).collect())
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        let slopes = self.scaled_slopes(1.0).chain(other.scaled_slopes(-1.0));
        Self::new(self.value - other.value, slopes.collect())
    }

    pub(crate) fn over(&self, other: &Self) -> Option<Self> {
        (other.value != 0.0).then(|| {
            let value = self.value / other.value;
            let above = self.scaled_slopes(other.value.recip());
            let below = other.scaled_slopes(-value / other.value);
            Self::new(value, above.chain(below).collect())
        })
    }

    /// With one slope for each sum, times its `weight`.
    pub(super) fn reweighted(&self, weight: impl Fn(usize) -> f64) -> Self {
        let mut slopes = BTreeMap::new();
        for &(total, slope) in &self.slopes {
            *slopes.entry(total).or_insert(0.0) += slope * weight(total);
        }
        Self::new(self.value, slopes.into_iter().collect())
    }

    fn scaled_slopes(&self, factor: f64) -> impl Iterator<Item = (usize, f64)> {
        (self.slopes.iter()).map(move |&(total, slope)| (total, slope * factor))
    }
}
