//! Lives, reduced to what a likelihood needs.

use super::Unfit;

/// `count` like items, seen from age `entry` to age `exit`.
pub(crate) struct Life {
    pub(crate) entry: f64,
    pub(crate) exit: f64,
    pub(crate) failed: bool,
    pub(crate) count: f64,
}

/// Ages with their weights, in rising order and with ties joined.
pub(super) type Ages = Vec<(f64, f64)>;

pub(crate) struct Sample {
    pub(crate) lives: f64,
    pub(crate) failed: f64,
    /// The lives first seen after age zero.
    pub(crate) late: f64,
    pub(crate) exposure: f64,
    pub(super) longest: f64,
    pub(super) failures: Ages,
    /// Exits weigh positive and entries negative, so a weighted sum of `H` is the hazard borne.
    pub(super) ends: Ages,
}

impl Sample {
    /// Failures must come after age zero, and no exit before its entry.
    pub(crate) fn new(lives: &[Life]) -> Self {
        let total = |of: fn(&Life) -> f64| {
            lives
                .iter()
                .fold(0.0, |sum, life| sum + life.count * of(life))
        };
        let failures = lives.iter().filter(|life| life.failed);
        let ends = lives
            .iter()
            .flat_map(|life| [(life.exit, life.count), (life.entry, -life.count)]);
        Self {
            lives: total(|_| 1.0),
            failed: total(|life| life.failed.into()),
            late: total(|life| (life.entry > 0.0).into()),
            exposure: total(|life| life.exit - life.entry),
            longest: lives.iter().map(|life| life.exit).fold(0.0, f64::max),
            failures: joined(failures.map(|life| (life.exit, life.count))),
            ends: joined(ends),
        }
    }

    pub(super) fn require(&self, failures: u32, ages: usize) -> Result<(), Unfit> {
        if self.failed < failures.into() || self.failures.len() < ages {
            return Err(Unfit::TooFew { failures, ages });
        }
        Ok(())
    }
}

fn joined(ages: impl Iterator<Item = (f64, f64)>) -> Ages {
    let mut ages: Ages = ages.filter(|&(age, _)| age > 0.0).collect();
    ages.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    ages.chunk_by(|a, b| a.0 == b.0)
        .map(|ties| (ties[0].0, ties.iter().map(|tie| tie.1).sum()))
        .collect()
}

/// The ages after `origin`, as the logarithm of their time since then over `span`.
pub(super) fn logarithms(ages: &Ages, origin: f64, span: f64) -> Ages {
    ages.iter()
        .filter(|&&(age, _)| age > origin)
        .map(|&(age, weight)| (libm::log((age - origin) / span), weight))
        .collect()
}

pub(super) fn weight(ages: &[(f64, f64)]) -> f64 {
    ages.iter().map(|&(_, weight)| weight).sum()
}
