//! Random streams that are found by name and number, not by the order in which they are used.

use rand::Rng;

use super::Stream;

/// The address of a random stream.
///
/// Keys form a tree: seed, replication, then whatever the model names. A draw depends on its key
/// alone, so two strategies that reach the same key use common random numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Key(u64);

impl Key {
    pub(crate) fn from_seed(seed: u64) -> Self {
        Self(Stream::new(seed).next_u64())
    }

    /// A number that stands for a name, to pass to [`Key::child`]. This is 64-bit FNV-1a.
    pub(crate) const fn name(name: &str) -> u64 {
        let mut hash = 0xcbf2_9ce4_8422_2325_u64;
        let mut index = 0;
        while index < name.len() {
            hash = (hash ^ name.as_bytes()[index] as u64).wrapping_mul(0x0100_0000_01b3);
            index += 1;
        }
        hash
    }

    /// The key numbered `index` below this one.
    #[inline]
    pub(crate) fn child(self, index: u64) -> Self {
        // The odd multiplier spreads neighbouring indices over all 64 bits before they are mixed.
        let spread = index.wrapping_add(1).wrapping_mul(0xd134_2543_de82_ef95);
        Self(Stream::new(self.0 ^ spread).next_u64())
    }

    /// The stream for one purpose, named with [`Key::name`].
    #[inline]
    pub(crate) fn stream(self, purpose: u64) -> Stream {
        Stream::new(self.0 ^ purpose)
    }

    /// The key itself as a draw from 0 to `count` - 1, for a key that serves one decision only.
    #[inline]
    pub(crate) fn below(self, count: u64) -> u64 {
        ((u128::from(self.0) * u128::from(count)) >> 64) as u64
    }

    /// Likewise, as a draw from [0, 1).
    pub(crate) fn uniform(self) -> f64 {
        (self.0 >> 11) as f64 / (1_u64 << 53) as f64
    }
}

/// A probability, in a form that is quick to try.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Chance {
    pub(crate) probability: f64,
    /// Out of 2^63, so that 1 has a value too.
    threshold: u64,
}

impl Chance {
    pub(crate) fn new(probability: f64) -> Self {
        let threshold = (probability * 2_f64.powi(63)) as u64;
        Self {
            probability,
            threshold,
        }
    }

    /// For a key that serves this decision only.
    #[inline]
    pub(crate) fn comes_up(self, key: Key) -> bool {
        key.0 >> 1 < self.threshold
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::testing::assert_uniform;

    #[test]
    fn neighbouring_keys_are_jointly_uniform() {
        let root = Key::from_seed(1);
        let first_draw = |key: Key, purpose| Key(key.stream(Key::name(purpose)).next_u64());
        let pairs: [&dyn Fn(u64) -> (Key, Key); 4] = [
            &|i| (root.child(2 * i), root.child(2 * i + 1)),
            &|i| {
                (
                    Key::from_seed(i).child(0),
                    Key::from_seed(i).child(0).child(0),
                )
            },
            &|i| {
                (
                    Key::from_seed(2 * i).child(1),
                    Key::from_seed(2 * i + 1).child(0),
                )
            },
            &|i| {
                (
                    first_draw(root.child(i), "a"),
                    first_draw(root.child(i), "b"),
                )
            },
        ];
        for (index, pair) in pairs.iter().enumerate() {
            // Interleaving the two draws' leading digits is uniform only if they are independent.
            let joint = (0..50_000)
                .map(pair)
                .map(|(a, b)| ((a.uniform() * 8.0).floor() + b.uniform()) / 8.0);
            assert_uniform(joint, &format!("pair {index}"));
        }
    }
}
