//! Critical values of Student's t law, and the interval of a proportion.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

/// The law of a mean's error, in estimated standard errors, over so many replications.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Student {
    pub(crate) replications: u64,
}

impl Student {
    /// The half-width of a 95 % interval, in standard errors.
    pub(crate) fn half_width(self) -> f64 {
        self.critical(1)
    }

    /// The two-sided critical value that keeps the chance of any false finding among so many
    /// comparisons to 5 %, by Bonferroni's rule.
    pub(crate) fn critical(self, comparisons: usize) -> f64 {
        let level = 1.0 - 0.025 / comparisons.max(1) as f64;
        let freedom = self.replications.saturating_sub(1) as f64;
        if freedom < 1000.0 {
            return StudentsT::new(0.0, 1.0, freedom)
                .map_or(f64::INFINITY, |t| t.inverse_cdf(level));
        }
        // statrs' quantile fails at large degrees of freedom, where Fisher's expansion is exact
        // to eight digits.
        let z = Normal::standard().inverse_cdf(level);
        z + (z.powi(3) + z) / (4.0 * freedom)
            + (5.0 * z.powi(5) + 16.0 * z.powi(3) + 3.0 * z) / (96.0 * freedom * freedom)
    }
}

/// The share that so many `successes` are of the `trials`, and Wilson's 95 % bounds on it.
pub(crate) fn wilson(successes: f64, trials: f64) -> [f64; 3] {
    let share = successes / trials;
    let z = Normal::standard().inverse_cdf(0.975);
    let spread = z * (successes * (1.0 - share).max(0.0) + z * z / 4.0).sqrt();
    let bound = |side: f64| (successes + z * z / 2.0 + side * spread) / (trials + z * z);
    let low = if successes == 0.0 { 0.0 } else { bound(-1.0) };
    [share, low, bound(1.0).min(1.0)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_widths_match_the_tables() {
        for (replications, expected) in [
            (2, 12.706_205),
            (11, 2.228_139),
            (1000, 1.962_341),
            (1001, 1.962_339),
            (1_000_000_000, 1.959_964),
        ] {
            let found = Student { replications }.half_width();
            assert!((found - expected).abs() < 1e-6, "{replications}: {found}");
        }
    }

    #[test]
    fn five_comparisons_are_each_tested_at_one_percent() {
        assert!((Student { replications: 11 }.critical(5) - 3.169_273).abs() < 1e-6);
    }
}
