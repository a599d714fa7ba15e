//! Lives, reduced to what a likelihood needs.

use super::Unfit;

/// `count` like items, seen from age `entry` to age `exit`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Life {
    pub(crate) entry: f64,
    pub(crate) exit: f64,
    pub(crate) failed: bool,
    /// For a failure that an inspection found, the age then. It was last seen sound at `exit`.
    pub(crate) found_at: Option<f64>,
    pub(crate) count: f64,
}

/// Ages with their weights, in rising order and with ties joined.
pub(super) type Ages = Vec<(f64, f64)>;

/// `count` failures, known only to lie between two ages.
pub(super) struct Bracket {
    pub(super) from: f64,
    pub(super) to: f64,
    pub(super) count: f64,
}

pub(crate) struct Sample {
    pub(crate) lives: f64,
    pub(crate) failed: f64,
    /// The lives first seen after age zero.
    pub(crate) late: f64,
    pub(crate) exposure: f64,
    pub(super) longest: f64,
    /// Those among the failures that inspections found.
    pub(crate) found: f64,
    /// One that an inspection found stands halfway between its bounds.
    pub(super) failures: Ages,
    /// Those of them whose ages are known.
    pub(super) exact: Ages,
    /// The others, whose ages are rounded or bounded.
    pub(super) brackets: Vec<Bracket>,
    /// Exits weigh positive and entries negative, so a weighted sum of `H` is the hazard borne.
    pub(super) ends: Ages,
}

impl Sample {
    /// The ages of failure are rounded to the nearest `step`, or else are exact and above zero.
    /// No exit may come before its entry.
    pub(crate) fn new(lives: &[Life], step: Option<f64>) -> Self {
        let margin = |life: &Life| {
            step.filter(|_| life.failed && life.found_at.is_none())
                .unwrap_or(0.0)
                / 2.0
        };
        let reached = |life: &Life| (life.exit - margin(life)).max(life.entry);
        let latest = |life: &Life| life.found_at.unwrap_or(life.exit + margin(life));
        let is_exact = |life: &&Life| step.is_none() && life.found_at.is_none();
        let total = |of: &dyn Fn(&Life) -> f64| {
            lives
                .iter()
                .fold(0.0, |sum, life| sum + life.count * of(life))
        };
        let failures = || lives.iter().filter(|life| life.failed);
        let ends = lives
            .iter()
            .flat_map(|life| [(reached(life), life.count), (life.entry, -life.count)]);
        let brackets = failures()
            .filter(|life| !is_exact(life))
            .map(|life| ((reached(life), latest(life)), life.count));
        let middle = |life: &Life| {
            life.found_at
                .map_or(life.exit, |found| found.midpoint(life.exit))
        };
        Self {
            lives: total(&|_| 1.0),
            failed: total(&|life| life.failed.into()),
            late: total(&|life| (life.entry > 0.0).into()),
            exposure: total(&|life| reached(life) - life.entry),
            longest: lives.iter().map(latest).fold(0.0, f64::max),
            found: total(&|life| life.found_at.is_some().into()),
            failures: joined(failures().map(|life| (middle(life), life.count))),
            exact: joined(
                failures()
                    .filter(is_exact)
                    .map(|life| (life.exit, life.count)),
            ),
            brackets: Vec::from_iter(
                joined(brackets)
                    .into_iter()
                    .map(|((from, to), count)| Bracket { from, to, count }),
            ),
            ends: joined(ends.filter(|&(age, _)| age > 0.0)),
        }
    }

    /// Whether ages given as exact are so tied that coarse rounding must have made them.
    pub(crate) fn seems_rounded(&self) -> bool {
        let ages = self.exact.len();
        (2..100).contains(&ages) && self.found == 0.0 && self.failed >= 3.0 * ages as f64
    }

    /// What every law needs.
    pub(super) fn require_evidence(&self) -> Result<(), Unfit> {
        if self.failed == 0.0 {
            Err(Unfit::NoFailures)
        } else if self.exposure <= 0.0 && self.brackets.is_empty() {
            Err(Unfit::NoExposure)
        } else {
            Ok(())
        }
    }

    pub(super) fn require(&self, failures: u32, ages: usize) -> Result<(), Unfit> {
        if self.failed < failures.into() || self.failures.len() < ages {
            return Err(Unfit::TooFew { failures, ages });
        }
        Ok(())
    }
}

pub(super) fn joined<T: Copy + PartialOrd>(ages: impl Iterator<Item = (T, f64)>) -> Vec<(T, f64)> {
    let mut ages = Vec::from_iter(ages);
    ages.sort_unstable_by(|a, b| a.0.partial_cmp(&b.0).expect("ages are finite"));
    ages.chunk_by(|a, b| a.0 == b.0)
        .map(|ties| (ties[0].0, ties.iter().map(|tie| tie.1).sum()))
        .collect()
}

/// The ages after `origin`, as the logarithm of their time since then over `span`.
pub(super) fn logarithms(ages: &[(f64, f64)], origin: f64, span: f64) -> Ages {
    ages.iter()
        .filter(|&&(age, _)| age > origin)
        .map(|&(age, weight)| (libm::log((age - origin) / span), weight))
        .collect()
}

pub(super) fn weight(ages: &[(f64, f64)]) -> f64 {
    ages.iter().map(|&(_, weight)| weight).sum()
}
