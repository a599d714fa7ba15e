//! A floating-point sum that does not depend on the order of its terms.

use std::num::ParseIntError;

use serde::{Deserialize, Serialize};

const LIMBS: usize = 3;
const LIMB_BITS: i32 = 64;
/// The unit of limb 0 is the least positive float.
const LEAST_EXPONENT: i32 = -1074;

/// A sum of finite floats that has the same bits however the terms were ordered or grouped. That
/// is what lets threads, checkpoints and shards divide the replications in any way.
///
/// Terms are cut into limbs on a fixed grid of exponents, and added as integers without carries.
/// Only the three limbs from the largest term's down are kept, which is at least 116 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(super) struct Sum {
    /// The place on the grid of `limbs[0]`. The others lie below it.
    top: u8,
    limbs: [i128; LIMBS],
}

impl Sum {
    /// Nearly every term falls within the limbs that are kept, and is added there without making a sum of it.
    #[inline(always)]
    pub(super) fn add(&mut self, term: f64) {
        if term == 0.0 {
            return;
        }
        let (top, high, low) = Self::digits(term);
        match self.top.wrapping_sub(top) {
            below @ (0 | 1) if term > 0.0 => {
                let limbs = &mut self.limbs[usize::from(below)..];
                limbs[0] = limbs[0].wrapping_add(high.into());
                limbs[1] = limbs[1].wrapping_add(low.into());
            }
            _ if self.top == 0 && term > 0.0 => {
                *self = Self {
                    top,
                    limbs: [high.into(), low.into(), 0],
                };
            }
            _ => self.add_repeated(term, 1),
        }
    }

    /// As if it were added so many `times`.
    #[inline(never)]
    pub(super) fn add_repeated(&mut self, term: f64, times: u64) {
        if term != 0.0 {
            let (top, high, low) = Self::digits(term);
            let times = i128::from(times) * if term < 0.0 { -1 } else { 1 };
            let limbs = [high, low, 0].map(|limb| i128::from(limb).wrapping_mul(times));
            self.merge(&Self { top, limbs });
        }
    }

    /// The two limbs of a term's size, after the place of the higher.
    #[inline(always)]
    fn digits(term: f64) -> (u8, u64, u64) {
        debug_assert!(term.is_finite());
        let bits = term.abs().to_bits();
        let exponent = (bits >> 52) as u32;
        let fraction = bits & ((1 << 52) - 1);
        let mantissa = fraction | u64::from(exponent > 0) << 52;
        let position = exponent.saturating_sub(1);
        let wide = u128::from(mantissa) << (position % LIMB_BITS as u32);
        let top = (position / LIMB_BITS as u32) as u8 + 1;
        (top, (wide >> LIMB_BITS) as u64, wide as u64)
    }

    #[inline]
    pub(super) fn merge(&mut self, other: &Self) {
        if other.top > self.top {
            self.limbs = self.limbs_under(other.top);
            self.top = other.top;
        }
        for (limb, more) in self.limbs.iter_mut().zip(other.limbs_under(self.top)) {
            *limb = limb.wrapping_add(more);
        }
    }

    #[inline]
    fn limbs_under(&self, top: u8) -> [i128; LIMBS] {
        let [high, middle, _] = self.limbs;
        match top - self.top {
            0 => self.limbs,
            1 => [0, high, middle],
            2 => [0, 0, high],
            _ => [0; LIMBS],
        }
    }

    pub(super) fn value(&self) -> f64 {
        let exponent = |below: usize| (i32::from(self.top) - below as i32) * LIMB_BITS;
        (0..LIMBS)
            .map(|below| libm::scalbn(self.limbs[below] as f64, exponent(below) + LEAST_EXPONENT))
            .sum()
    }
}

/// A form for millions of sums, in about a fifth of the space. Most limbs are zero, or end in many zeros.
impl Sum {
    pub(super) fn pack(&self, bytes: &mut Vec<u8>) {
        bytes.push(self.top);
        for limb in self.limbs {
            let zeros = limb.trailing_zeros();
            let sign = u8::from(limb < 0) << 7;
            if limb == 0 {
                bytes.push(0);
                continue;
            }
            let digits = limb.unsigned_abs() >> zeros;
            let length = (u128::BITS - digits.leading_zeros()).div_ceil(8);
            bytes.extend([length as u8, zeros as u8 | sign]);
            bytes.extend(&digits.to_le_bytes()[..length as usize]);
        }
    }

    /// Takes one off the front, unless the bytes are not one.
    pub(super) fn unpack(bytes: &mut &[u8]) -> Option<Self> {
        let top = *bytes.split_off_first()?;
        let mut limbs = [0; LIMBS];
        for limb in &mut limbs {
            let length = usize::from(*bytes.split_off_first()?);
            if length > 0 {
                let zeros = *bytes.split_off_first()?;
                let digits = bytes.split_off(..length)?.iter().rev();
                let size = digits.fold(0_i128, |size, &byte| size << 8 | i128::from(byte))
                    << (zeros % 128);
                *limb = if zeros < 128 {
                    size
                } else {
                    size.wrapping_neg()
                };
            }
        }
        Some(Self { top, limbs })
    }
}

/// It is stored as text, because most JSON tools would round integers this long.
impl From<Sum> for String {
    fn from(
        Sum {
            top,
            limbs: [high, middle, low],
        }: Sum,
    ) -> Self {
        format!("{top} {high} {middle} {low}")
    }
}

impl TryFrom<String> for Sum {
    type Error = ParseIntError;

    fn try_from(text: String) -> Result<Self, ParseIntError> {
        let mut words = text.splitn(1 + LIMBS, ' ');
        let mut word = || words.next().unwrap_or_default();
        Ok(Self {
            top: word().parse()?,
            limbs: [word().parse()?, word().parse()?, word().parse()?],
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Key;

    fn sum_of<'a>(terms: impl IntoIterator<Item = &'a f64>) -> Sum {
        let mut sum = Sum::default();
        terms.into_iter().for_each(|&term| sum.add(term));
        sum
    }

    #[test]
    fn one_term_comes_back_unchanged() {
        for term in [0.0, 1.0, -0.1, 5e-324, 1e-310, 1e300, f64::MAX] {
            assert_eq!(sum_of(&[term]).value(), term);
        }
    }

    #[test]
    fn small_terms_survive_cancellation() {
        assert_eq!(sum_of(&[1e18, 0.25, -1e18]).value(), 0.25);
    }

    #[test]
    fn a_repeated_term_gives_the_bits_of_its_copies() {
        let mut repeated = sum_of(&[1e-9]);
        repeated.add_repeated(-0.1, 7);
        assert_eq!(repeated, sum_of([1e-9].iter().chain(&[-0.1; 7])));
    }

    #[test]
    fn order_and_grouping_change_no_bit() {
        for trial in 0..200 {
            let key = Key::from_seed(1).child(trial);
            let size = |i| 10_f64.powf(key.child(i).uniform() * trial as f64 - 100.0);
            let terms: Vec<f64> = (0..60)
                .map(|i| size(i) * [1.0, -1.0][i as usize % 2])
                .collect();
            let mut grouped = Sum::default();
            for group in terms.chunks(7).rev() {
                grouped.merge(&sum_of(group.iter().rev()));
            }
            assert_eq!(grouped, sum_of(&terms));
            let mut bytes = Vec::new();
            grouped.pack(&mut bytes);
            assert_eq!(Sum::unpack(&mut &bytes[..]), Some(grouped));
        }
    }
}
