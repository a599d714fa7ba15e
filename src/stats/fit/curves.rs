//! Cumulative hazards: that of a fitted law, and that which the records show by themselves.

use libm::{erfc, log, log1p, pow};

use super::{Candidate, Sample};

impl Candidate {
    pub(crate) fn hazard_by(&self, age: f64) -> Option<f64> {
        let fit = self.fit.as_ref().ok()?;
        let given = |name| fit.value_of(name);
        if let Some(sd) = given("sd") {
            let variance = log1p(pow(sd / given("mean")?, 2.0));
            let z = (log(age / given("mean")?) + variance / 2.0) / (2.0 * variance).sqrt();
            return Some(-log(erfc(z) / 2.0));
        }
        let worn = (age - given("onset").unwrap_or(0.0)).max(0.0);
        let wear = given("shape")
            .zip(given("scale"))
            .map_or(0.0, |(shape, scale)| pow(worn / scale, shape));
        Some(given("mean").map_or(0.0, |mean| age / mean) + wear)
    }
}

impl Sample {
    /// Kaplan and Meier's estimate at each age of failure, in the middle of its step. For rounded
    /// ages it is at the end of each bracket. With failures that inspections found, it is Turnbull's.
    pub(crate) fn hazards(&self) -> Vec<(f64, f64)> {
        if self.found > 0.0 {
            return super::turnbull::hazards(self);
        }
        let exact = self.exact.iter().map(|&(age, count)| (age, age, count));
        let failures = exact.chain(
            self.brackets
                .iter()
                .map(|bracket| (bracket.from, bracket.to, bracket.count)),
        );
        let mut ends = self.ends.iter().peekable();
        let mut at_risk = super::sample::weight(&self.ends);
        let mut survival = 1.0;
        let point = |(from, to, count): (f64, f64, f64)| {
            while let Some((_, weight)) = ends.next_if(|&&(age, _)| age < from) {
                at_risk -= weight;
            }
            // Those that fail in a bracket that starts at zero are not among the ends.
            let before = survival;
            survival *= 1.0 - count / (at_risk + if from > 0.0 { 0.0 } else { count }).max(count);
            (
                to,
                -log(if from == to {
                    (before + survival) / 2.0
                } else {
                    survival
                }),
            )
        };
        failures
            .map(point)
            .filter(|(_, hazard)| hazard.is_finite())
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Life, candidates};
    use super::*;

    #[test]
    fn a_suspension_and_a_late_entry_change_the_number_at_risk() {
        let lives = [
            (0.0, 1.0, true),
            (0.0, 2.0, false),
            (0.0, 4.0, false),
            (2.5, 3.0, true),
            (0.0, 5.0, false),
        ];
        let sample = Sample::new(
            &lives.map(|(entry, exit, failed)| Life {
                entry,
                exit,
                failed,
                count: 1.0,
                found_at: None,
            }),
            None,
        );
        assert_eq!(sample.hazards(), [(1.0, -log(0.875)), (3.0, -log(0.625))]);
    }

    #[test]
    fn each_fitted_law_passes_near_the_median_of_its_records() {
        let life = |rank| Life {
            entry: 0.0,
            exit: (-log(1.0 - (f64::from(rank) + 0.5) / 200.0)).powf(0.8),
            failed: true,
            count: 1.0,
            found_at: None,
        };
        let found = candidates(&Sample::new(&Vec::from_iter((0..200).map(life)), None));
        let hazards = Vec::from_iter(
            found
                .iter()
                .filter_map(|one| one.hazard_by(log(2.0).powf(0.8))),
        );
        assert!(
            hazards.len() >= 3
                && hazards
                    .iter()
                    .all(|hazard| (hazard / log(2.0) - 1.0).abs() < 0.25),
            "{hazards:?}"
        );
    }
}
