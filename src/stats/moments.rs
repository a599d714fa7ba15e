//! Sums and cross-products of a few totals over the replications.

use serde::{Deserialize, Serialize};

use super::sum::Sum;
use super::{Estimate, Linearised};

/// All that is needed to estimate any smooth function of the totals' means, with its standard
/// error, in memory that does not grow with the number of replications.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Moments {
    sums: Vec<Sum>,
    /// The lower triangle, row by row.
    products: Vec<Sum>,
}

impl Moments {
    pub(crate) fn new(totals: usize) -> Self {
        Self {
            sums: vec![Sum::default(); totals],
            products: vec![Sum::default(); totals * (totals + 1) / 2],
        }
    }

    pub(crate) fn width(&self) -> usize {
        self.sums.len()
    }

    /// The same, unless it was stored wrongly.
    pub(crate) fn totals(&self) -> Option<usize> {
        Some(self.sums.len()).filter(|totals| self.products.len() == totals * (totals + 1) / 2)
    }

    /// Adds one replication.
    pub(crate) fn add(&mut self, totals: &[f64]) {
        self.add_by(totals, Sum::add);
    }

    /// Adds so many that are alike.
    pub(crate) fn add_repeated(&mut self, totals: &[f64], replications: u64) {
        self.add_by(totals, |sum, term| sum.add_repeated(term, replications));
    }

    #[inline(always)]
    fn add_by(&mut self, totals: &[f64], add: impl Fn(&mut Sum, f64)) {
        debug_assert_eq!(totals.len(), self.sums.len());
        let mut products = self.products.iter_mut();
        for (row, (sum, total)) in self.sums.iter_mut().zip(totals).enumerate() {
            add(sum, *total);
            for (other, product) in totals[..=row].iter().zip(&mut products) {
                add(product, total * other);
            }
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        let ours = self.sums.iter_mut().chain(&mut self.products);
        for (sum, more) in ours.zip(other.sums.iter().chain(&other.products)) {
            sum.merge(more);
        }
    }

    /// It has fewer than 256 totals.
    pub(crate) fn pack(&self, bytes: &mut Vec<u8>) {
        bytes.push(self.sums.len() as u8);
        self.sums
            .iter()
            .chain(&self.products)
            .for_each(|sum| sum.pack(bytes));
    }

    /// Takes one off the front, unless the bytes are not one.
    pub(crate) fn unpack(bytes: &mut &[u8]) -> Option<Self> {
        let mut moments = Self::new((*bytes.split_off_first()?).into());
        for sum in moments.sums.iter_mut().chain(&mut moments.products) {
            *sum = Sum::unpack(bytes)?;
        }
        Some(moments)
    }

    pub(crate) fn sum(&self, total: usize) -> f64 {
        self.sums[total].value()
    }

    /// The sum of one total times another.
    pub(crate) fn product(&self, first: usize, second: usize) -> f64 {
        let row = first.max(second);
        self.products[row * (row + 1) / 2 + first.min(second)].value()
    }

    /// The same about their means.
    pub(super) fn scatter(&self, first: usize, second: usize, replications: u64) -> f64 {
        self.product(first, second) - self.sum(first) * self.sum(second) / replications as f64
    }

    pub(crate) fn total(&self, total: usize) -> Linearised {
        Linearised::of_total(total, self.sum(total))
    }

    pub(crate) fn mean(&self, total: usize, replications: u64) -> Linearised {
        self.total(total).times((replications as f64).recip())
    }

    /// One sum over another, unless that is zero.
    pub(crate) fn ratio(&self, numerator: usize, denominator: usize) -> Option<Linearised> {
        self.total(numerator).over(&self.total(denominator))
    }

    /// The sample variance of single values, from totals that are their number, their sum and the
    /// sum of their squares.
    pub(crate) fn pooled_variance(&self) -> Option<Linearised> {
        let [count, sum, squares] = [0, 1, 2].map(|total| self.sum(total));
        (count >= 2.0).then(|| {
            let mean = sum / count;
            let freedom = count - 1.0;
            let value = above_noise(squares - sum * mean, squares) / freedom;
            let slopes = [mean * mean - value, -2.0 * mean, 1.0].map(|slope| slope / freedom);
            Linearised::new(value, slopes.into_iter().enumerate().collect())
        })
    }

    /// The delta method, over so many independent replications.
    pub(crate) fn estimate(&self, function: &Linearised, replications: u64) -> Estimate {
        let n = replications as f64;
        let mut scatter = 0.0;
        let mut size = 0.0;
        let terms = Vec::from_iter(
            function
                .slopes()
                .iter()
                .map(|&(total, slope)| (total, slope, self.sum(total))),
        );
        for &(i, slope_i, sum_i) in &terms {
            for &(j, slope_j, sum_j) in &terms {
                let product = self.product(i, j);
                scatter += slope_i * slope_j * (product - sum_i * sum_j / n);
                size += (slope_i * slope_j * product).abs();
            }
        }
        Estimate {
            value: function.value(),
            standard_error: (replications >= 2)
                .then(|| (above_noise(scatter, size) * n / (n - 1.0)).sqrt()),
        }
    }
}

/// A difference of terms of about `size`, or zero if rounding alone could have produced it.
fn above_noise(difference: f64, size: f64) -> f64 {
    if difference > 1e-14 * size {
        difference
    } else {
        0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn moments<const N: usize>(replications: &[[f64; N]]) -> Moments {
        let mut moments = Moments::new(N);
        replications.iter().for_each(|totals| moments.add(totals));
        moments
    }

    #[test]
    fn a_ratio_has_the_textbook_standard_error() {
        let moments = moments(&[[2.0, 1.0], [9.0, 3.0], [0.0, 0.0], [5.0, 4.0]]);
        let estimate = moments.estimate(&moments.ratio(0, 1).unwrap(), 4);
        // The residuals from a ratio of 2 are 0, 3, 0 and -3, and the mean denominator is 2.
        let expected = (18.0_f64 / 3.0 / 4.0).sqrt() / 2.0;
        assert_eq!(estimate.value, 2.0);
        assert!((estimate.standard_error.unwrap() - expected).abs() < 1e-12);
    }

    #[test]
    fn identical_replications_have_no_error_and_one_has_none_known() {
        let many = moments(&[[0.1, 0.7]; 9]);
        assert_eq!(
            many.estimate(&many.ratio(0, 1).unwrap(), 9).standard_error,
            Some(0.0)
        );
        let one = moments(&[[0.1, 0.7]]);
        assert_eq!(
            one.estimate(&one.ratio(0, 1).unwrap(), 1).standard_error,
            None
        );
    }

    #[test]
    fn variance_pools_single_values_across_replications() {
        // The values 1 and 3, then 8.
        let moments = moments(&[[2.0, 4.0, 10.0], [1.0, 8.0, 64.0]]);
        assert_eq!(moments.pooled_variance().unwrap().value(), 13.0);
    }

    #[test]
    fn zero_denominators_give_no_value() {
        assert!(moments(&[[1.0, 0.0]]).ratio(0, 1).is_none());
        assert!(moments(&[[1.0, 2.0, 4.0]]).pooled_variance().is_none());
    }
}
