//! The spread of single values over all the replications, for their quantiles.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// A bin is a float's exponent and first seven bits, so its ends are under 0.8 % apart.
const DROPPED_BITS: u32 = 52 - 7;

/// Of values that are zero or more. It does not depend on the order of the replications, and grows only with the
/// logarithm of the values' range.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Histogram(BTreeMap<u32, Bin>);

/// How many values it holds; its part of the sum of the squares of each replication's count, when bins are added
/// from the top; and the next 24 bits of its least and greatest values.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Bin(u64, u64, u32, u32);

impl Bin {
    const BITS: u32 = 24;

    fn merge(&mut self, other: Self) {
        *self = Self(
            self.0.saturating_add(other.0),
            self.1.saturating_add(other.1),
            self.2.min(other.2),
            self.3.max(other.3),
        );
    }
}

impl Histogram {
    /// Adds one replication's values, of which each has as many.
    pub(crate) fn add(&mut self, values: &mut [f64]) {
        values.sort_unstable_by(|a, b| b.total_cmp(a));
        for (greater, value) in (0_u64..).zip(values) {
            let shift = DROPPED_BITS - Bin::BITS;
            let bits = (value.abs().to_bits() + (1 << (shift - 1))) >> shift;
            let within = (bits % (1 << Bin::BITS)) as u32;
            // The first n odd numbers add up to n squared.
            self.add_bin(
                (bits >> Bin::BITS) as u32,
                Bin(1, 2 * greater + 1, within, within),
            );
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        for (&place, &bin) in &other.0 {
            self.add_bin(place, bin);
        }
    }

    fn add_bin(&mut self, place: u32, bin: Bin) {
        self.0
            .entry(place)
            .and_modify(|ours| ours.merge(bin))
            .or_insert(bin);
    }

    pub(crate) fn count(&self) -> f64 {
        self.0.values().map(|bin| bin.0 as f64).sum()
    }

    /// The least value that no more than so many exceed, and the standard error of the number that reach its bin.
    ///
    /// That error comes from the scatter between `replications`, so it holds although the values of one are related.
    pub(crate) fn exceeded_by(&self, most: f64, replications: u64) -> Option<(f64, f64)> {
        let rank = most.floor().max(0.0).min(self.count() - 1.0);
        let mut above = 0.0;
        let mut squares = 0.0;
        for (&place, &Bin(count, square, least, greatest)) in self.0.iter().rev() {
            let count = count as f64;
            let depth = (rank - above) / (count - 1.0).max(1.0);
            above += count;
            squares += square as f64;
            if above > rank {
                let [least, greatest] = [least, greatest].map(|within| {
                    let bits = u64::from(place) << Bin::BITS | u64::from(within);
                    f64::from_bits(bits << (DROPPED_BITS - Bin::BITS))
                });
                let n = replications as f64;
                let scatter = (squares - above * above / n).max(0.0);
                let error = (scatter * n / (n - 1.0).max(1.0)).sqrt();
                return Some((greatest - depth * (greatest - least), error));
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Key;

    #[test]
    fn a_quantile_is_within_one_percent_however_the_replications_are_grouped() {
        let value = |index| (20.0 * Key::from_seed(1).child(index).uniform()).exp();
        let mut values = Vec::from_iter((0..5000).map(value));
        let mut whole = Histogram::default();
        let mut merged = Histogram::default();
        values.chunks_mut(5).for_each(|years| whole.add(years));
        for years in values.chunks_mut(5).rev() {
            let mut one = Histogram::default();
            one.add(years);
            merged.merge(&one);
        }
        assert_eq!(merged, whole);
        values.sort_by(|a, b| b.total_cmp(a));
        for rank in [0, 17, 500, 4999] {
            let (found, _) = whole.exceeded_by(rank as f64, 1000).unwrap();
            assert!((found / values[rank] - 1.0).abs() < 0.01, "{rank}");
        }
    }

    #[test]
    fn the_error_is_that_of_each_replications_count() {
        let mut histogram = Histogram::default();
        for mut years in [[9.0, 9.0, 9.0], [0.0, 0.0, 0.0], [9.0, 0.0, 0.0]] {
            histogram.add(&mut years);
        }
        // The counts are 3, 0 and 1, whose variance is 7 / 3.
        let (value, error) = histogram.exceeded_by(3.0, 3).unwrap();
        assert_eq!(value, 9.0);
        assert!((error - 7_f64.sqrt()).abs() < 1e-12);
        assert_eq!(histogram.exceeded_by(4.0, 3).unwrap().0, 0.0);
        assert_eq!(Histogram::default().exceeded_by(0.0, 3), None);
    }
}
