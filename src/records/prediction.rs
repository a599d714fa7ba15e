//! Where 95 % of the periods like one that is predicted would fall.

use rand::RngExt;
use rand_distr::{Distribution, Gamma};
use statrs::distribution::ContinuousCDF;

use super::bisection::bisect;
use crate::engine::Key;

const ENDS: [f64; 2] = [0.025, 0.975];
const DRAWS: usize = 4000;
/// The mean of more durations than this is that of so many, drawn closer to their own mean.
const MOST_SUMMED: usize = 200;

/// The quantiles of a negative binomial count, which is Poisson if its `variance` is its `mean`.
pub(crate) fn count_interval(mean: f64, variance: f64) -> [f64; 2] {
    if mean <= 0.0 {
        return [0.0; 2];
    }
    let excess = ((variance - mean) / mean).max(1e-12);
    let size = mean / excess;
    let mut log_chance = -size * excess.ln_1p();
    let mut below = 0.0;
    let mut count = 0.0;
    ENDS.map(|end| {
        while below + log_chance.exp() < end {
            below += log_chance.exp();
            log_chance += ((mean + count * excess) / (1.0 + excess) / (count + 1.0)).ln();
            count += 1.0;
        }
        count
    })
}

/// For the mean of `count` of these `durations`, times a gamma factor of mean 1 and this `variance`.
pub(crate) fn mean_interval(durations: &[f64], count: usize, variance: f64, key: Key) -> [f64; 2] {
    let mut random = key.stream(0);
    let whole = durations.iter().sum::<f64>() / durations.len() as f64;
    let summed = count.clamp(1, MOST_SUMMED);
    let closer = (summed as f64 / count.max(1) as f64).sqrt();
    let factor = Gamma::new(variance.recip(), variance)
        .ok()
        .filter(|_| variance > 1e-12);
    let mut means = Vec::from_iter((0..DRAWS).map(|_| {
        let sum: f64 = (0..summed)
            .map(|_| durations[random.random_range(0..durations.len())])
            .sum();
        let mean = whole + (sum / summed as f64 - whole) * closer;
        mean * factor.map_or(1.0, |factor| factor.sample(&mut random))
    }));
    means.sort_by(f64::total_cmp);
    ENDS.map(|end| means[(end * DRAWS as f64) as usize])
}

/// For a sum of losses, by the gamma law of its mean and variance. It starts at 0 if `none` is likely enough.
pub(crate) fn total_interval(mean: f64, variance: f64, none: f64) -> [f64; 2] {
    let law = statrs::distribution::Gamma::new(mean * mean / variance, mean / variance);
    let Some(law) = law
        .ok()
        .filter(|_| mean > 0.0 && variance > 1e-6 * mean * mean)
    else {
        return [mean; 2];
    };
    let quantile = |end: f64| {
        // By Cantelli's inequality, 98 % lies below seven standard deviations.
        let bounds = [0.0, mean + 7.0 * variance.sqrt()];
        bisect(bounds, 60, |total| law.cdf(total) >= end)[0]
    };
    ENDS.map(|end| if none >= end { 0.0 } else { quantile(end) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_have_the_quantiles_of_their_laws() {
        assert_eq!(count_interval(10.0, 10.0), [4.0, 17.0]);
        // A size of 1 is the geometric law, whose quantiles are logarithms.
        let geometric = ENDS.map(|end| ((1.0 - end).ln() / (100.0_f64 / 101.0).ln()).ceil() - 1.0);
        assert_eq!(count_interval(100.0, 10_100.0), geometric);
        let [low, high] = count_interval(1e6, 1e6);
        assert!((low - 998_040.0).abs() <= 2.0 && (high - 1_001_960.0).abs() <= 2.0);
    }

    #[test]
    fn the_mean_of_many_durations_is_normal() {
        for count in [100, 10_000] {
            let error = 1.0 / (count as f64).sqrt();
            let ends = mean_interval(
                &[0.7, 1.0, 1.8, 2.1, 3.6, 2.8],
                count,
                0.0,
                Key::from_seed(1),
            );
            // Such a quantile of 4,000 draws has a standard error of 0.042 standard deviations.
            for (end, normal) in ends.into_iter().zip([-1.96, 1.96]) {
                assert!(
                    ((end - 2.0) / error - normal).abs() < 4.0 * 0.042,
                    "{ends:?}"
                );
            }
        }
    }

    #[test]
    fn a_total_as_wide_as_its_mean_is_exponential() {
        let ends = total_interval(5.0, 25.0, 0.0);
        assert!(
            ends.iter()
                .zip(ENDS)
                .all(|(end, share)| (end + 5.0 * (1.0 - share).ln()).abs() < 1e-6)
        );
        assert_eq!(total_interval(5.0, 25.0, 0.1)[0], 0.0);
    }
}
