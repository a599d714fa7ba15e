//! Assets that are repaired, and fail again.

use std::f64::consts::SQRT_2;

use super::sample::joined;
use super::{
    Candidate, KIJIMA, Life, POWER_LAW, RESTORATION, Sample, exponential, kijima, lognormal,
    ranked, weibull,
};
use crate::engine::{Key, Law};

/// The histories that are simulated for a law's expected failures.
const HISTORIES: u64 = 1000;
const MOST_SIMULATED: f64 = 2e6;

/// A stretch in which an asset was watched, up to a failure or a suspension. Its ages count from new.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    pub(crate) from: f64,
    pub(crate) to: f64,
    pub(crate) failed: bool,
}

pub(crate) struct Fleet {
    /// Each asset's gaps, in order.
    assets: Vec<Vec<Gap>>,
    /// What a gap of no length counts for, where a law could not bear that.
    least: f64,
}

/// Laplace's test of whether assets fail more or less often as they age.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trend {
    /// Standard normal if the rate is constant, and positive if it rises.
    pub statistic: f64,
    /// Two-sided.
    pub p_value: f64,
}

impl Fleet {
    pub(crate) fn new(assets: Vec<Vec<Gap>>) -> Self {
        let lengths = assets
            .iter()
            .flatten()
            .map(|gap| gap.to - gap.from)
            .filter(|&length| length > 0.0);
        Self {
            least: lengths.reduce(f64::min).unwrap_or(0.0) / 2.0,
            assets,
        }
    }

    pub(crate) fn assets(&self) -> usize {
        self.assets.len()
    }

    pub(super) fn has_repairs(&self) -> bool {
        self.assets
            .iter()
            .any(|gaps| gaps.iter().rev().skip(1).any(|gap| gap.failed))
    }

    /// Each gap as a life, from the virtual age that such repairs leave.
    pub(crate) fn lives(&self, restoration: f64) -> Sample {
        let mut lives = Vec::new();
        for gaps in &self.assets {
            let mut age = 0.0;
            let mut last = 0.0;
            for gap in gaps {
                let entry = age + (gap.from - last);
                let exit = entry + (gap.to - gap.from).max(self.least);
                lives.push(Life {
                    entry,
                    exit,
                    failed: gap.failed,
                    count: 1.0,
                    found_at: None,
                });
                age = if gap.failed {
                    exit * (1.0 - restoration)
                } else {
                    exit
                };
                last = gap.to;
            }
        }
        Sample::new(&lives, None)
    }

    /// Each gap at its true ages, where a tie does no harm.
    fn as_bad_as_old(&self) -> Sample {
        let life = |gap: &Gap| Life {
            entry: gap.from,
            exit: if gap.to > 0.0 { gap.to } else { self.least },
            failed: gap.failed,
            count: 1.0,
            found_at: None,
        };
        Sample::new(
            &Vec::from_iter(self.assets.iter().flatten().map(life)),
            None,
        )
    }

    /// Every law, the lowest AICc first. `gaps` are its [lives](Self::lives) if repairs are as good as new.
    pub(crate) fn candidates(&self, gaps: &Sample) -> Vec<Candidate> {
        let old = self.as_bad_as_old();
        let all = vec![
            Candidate::of("exponential", &old, exponential::fit),
            Candidate::of("weibull", gaps, weibull::fit),
            Candidate::of("lognormal", gaps, lognormal::fit),
            Candidate::of(POWER_LAW, &old, weibull::fit),
            Candidate::of(KIJIMA, &old, |old| kijima::fit(self, old)),
        ];
        ranked(all, gaps)
    }

    /// At a constant rate, an asset's failures fall evenly over the time for which it was watched.
    pub(crate) fn trend(&self) -> Option<Trend> {
        let mut excess = 0.0;
        let mut variance = 0.0;
        for gaps in self
            .assets
            .iter()
            .filter(|gaps| gaps.iter().any(|gap| gap.to > gap.from))
        {
            let moment = |power: i32| {
                gaps.iter()
                    .map(|gap| gap.to.powi(power) - gap.from.powi(power))
                    .sum::<f64>()
            };
            let mean = moment(2) / 2.0 / moment(1);
            let spread = moment(3) / 3.0 / moment(1) - mean * mean;
            // A failure that ends the record is where it is by design.
            for gap in gaps[..gaps.len() - 1].iter().filter(|gap| gap.failed) {
                excess += gap.to - mean;
                variance += spread;
            }
        }
        let statistic = excess / variance.sqrt();
        (variance > 0.0).then(|| Trend {
            statistic,
            p_value: libm::erfc(statistic.abs() / SQRT_2),
        })
    }

    /// Nelson's mean cumulative function: the failures of an asset by each age at which one failed.
    pub(crate) fn mean_failures(&self) -> Vec<(f64, f64)> {
        let gaps = || self.assets.iter().flatten();
        let changes = joined(gaps().flat_map(|gap| [(gap.from, 1.0), (gap.to, -1.0)]));
        let mut changes = changes.into_iter().peekable();
        let mut watched = 0.0;
        let mut mean = 0.0;
        let step = |(age, failures): (f64, f64)| {
            while let Some((_, change)) = changes.next_if(|&(at, _)| at < age || at == 0.0) {
                watched += change;
            }
            mean += failures / f64::max(watched, 1.0);
            (age, mean)
        };
        joined(gaps().filter(|gap| gap.failed).map(|gap| (gap.to, 1.0)))
            .into_iter()
            .map(step)
            .collect()
    }
}

impl Candidate {
    /// The share of the age that a repair takes away, under this law.
    pub(crate) fn restoration(&self) -> Option<f64> {
        let otherwise = if self.law == POWER_LAW { 0.0 } else { 1.0 };
        Some(
            self.fit
                .as_ref()
                .ok()?
                .value_of(RESTORATION)
                .unwrap_or(otherwise),
        )
    }

    /// An asset's mean failures by each of these rising `ages`, from simulated histories that stop at `most` failures.
    pub(crate) fn expected_failures(&self, ages: &[f64], most: f64) -> Option<Vec<f64>> {
        let fit = self.fit.as_ref().ok()?;
        let law = match ["shape", "scale", "mean", "sd"].map(|name| fit.value_of(name)) {
            [Some(shape), Some(scale), ..] => Law::weibull(shape, scale),
            [.., Some(mean), Some(sd)] => Law::lognormal(mean, sd),
            [.., mean, _] => Law::Exponential { mean: mean? },
        };
        let kept = 1.0 - self.restoration()?;
        let histories = ((MOST_SIMULATED / most) as u64).clamp(1, HISTORIES);
        let mut failures = vec![0.0; ages.len()];
        for history in 0..histories {
            let mut random = Key::from_seed(history).stream(0);
            let mut virtual_age = 0.0;
            let mut age = 0.0;
            for _ in 0..most as u64 {
                let end = law.first_failure(1.0, virtual_age, &mut random);
                age += end - virtual_age;
                virtual_age = end * kept;
                let Some(count) = failures.get_mut(ages.partition_point(|&other| other < age))
                else {
                    break;
                };
                *count += 1.0 / histories as f64;
            }
        }
        let so_far = |sum: &mut f64, count: f64| {
            *sum += count;
            Some(*sum)
        };
        Some(failures.into_iter().scan(0.0, so_far).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn history(failures: &[f64], end: f64) -> Vec<Gap> {
        let ends = failures
            .iter()
            .map(|&age| (age, true))
            .chain([(end, false)]);
        let starts = [0.0].into_iter().chain(failures.iter().copied());
        starts
            .zip(ends)
            .map(|(from, (to, failed))| Gap { from, to, failed })
            .collect()
    }

    #[test]
    fn the_mean_cumulative_function_counts_only_those_still_watched() {
        let fleet = Fleet::new(vec![
            history(&[2.0, 6.0, 6.0], 8.0),
            history(&[4.0], 4.0),
            history(&[], 7.0),
        ]);
        assert_eq!(
            fleet.mean_failures(),
            [(2.0, 1.0 / 3.0), (4.0, 2.0 / 3.0), (6.0, 2.0 / 3.0 + 1.0)]
        );
    }

    #[test]
    fn the_trend_of_one_asset_is_the_textbook_statistic() {
        let trend = Fleet::new(vec![history(&[60.0, 80.0, 95.0], 100.0)])
            .trend()
            .unwrap();
        let textbook = (235.0 / 3.0 - 50.0) / (100.0 * (1.0_f64 / 36.0).sqrt());
        assert!(
            (trend.statistic - textbook).abs() < 1e-12 && (trend.p_value - 0.089_131).abs() < 1e-6
        );
    }
}
