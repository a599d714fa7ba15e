//! Turnbull's estimate (1976) of the law of lives whose failures are known only between bounds.
//!
//! Failures can fall at each exact age and at each upper bound. In turn, the bounded failures are shared among
//! their ages as the estimate so far has it, and Kaplan and Meier's estimate is taken of the result.

use super::Sample;
use super::sample::{joined, weight};

const SETTLED: f64 = 1e-8;
/// Over all the rounds, each of which goes through the ages and the brackets.
const MOST_STEPS: usize = 100_000_000;
const MOST_ROUNDS: usize = 5000;
/// An age that holds less than this share of one failure is no step of the estimate.
const SLIGHT: f64 = 0.01;

/// The cumulative hazard at each age at which it rises.
pub(super) fn hazards(sample: &Sample) -> Vec<(f64, f64)> {
    let bounds = sample.brackets.iter().map(|bracket| (bracket.to, 0.0));
    let ages = joined(sample.exact.iter().copied().chain(bounds));
    let after = |bound: f64| ages.partition_point(|&(age, _)| age <= bound);
    let spans = Vec::from_iter(
        sample
            .brackets
            .iter()
            .map(|one| (after(one.from), after(one.to), one.count)),
    );

    // Those at risk at each age, if no bounded failure had come yet.
    let mut leaving = vec![0.0; ages.len() + 1];
    sample
        .ends
        .iter()
        .for_each(|&(age, weight)| leaving[after(age)] += weight);
    spans
        .iter()
        .for_each(|&(first, _, count)| leaving[first] -= count);
    let present = Vec::from_iter(leaving.iter().scan(weight(&sample.ends), |present, left| {
        *present -= left;
        Some(*present)
    }));

    // Just before each age, and after the last.
    let mut survival =
        Vec::from_iter((0..=ages.len()).map(|place| 1.0 - place as f64 / (ages.len() + 1) as f64));
    let mut failures = vec![0.0; ages.len()];
    for _ in 0..(MOST_STEPS / (ages.len() + spans.len())).clamp(20, MOST_ROUNDS) {
        let mut pull = vec![0.0; ages.len() + 1];
        for &(first, end, count) in &spans {
            let chance = survival[first] - survival[end];
            if chance > 1e-12 {
                pull[first] += count / chance;
                pull[end] -= count / chance;
            }
        }
        let mut next = vec![1.0];
        let mut pulling = 0.0;
        let mut gone = 0.0;
        for (place, &(_, exact)) in ages.iter().enumerate() {
            pulling += pull[place];
            let shared = (pulling * (survival[place] - survival[place + 1])).max(0.0);
            failures[place] = exact + shared;
            let at_risk = (present[place] - gone)
                .max(failures[place])
                .max(f64::MIN_POSITIVE);
            next.push(next[place] * (1.0 - failures[place] / at_risk));
            gone += shared;
        }
        let change = next
            .iter()
            .zip(&survival)
            .map(|(new, old)| (new - old).abs())
            .fold(0.0, f64::max);
        survival = next;
        if change < SETTLED {
            break;
        }
    }
    let steps =
        (0..ages.len()).filter(|&place| failures[place] >= SLIGHT && survival[place + 1] > 1e-6);
    steps
        .map(|place| (ages[place].0, -libm::log(survival[place + 1])))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::super::Life;
    use super::*;

    /// With one inspection of each item, the estimate is the rising regression of the shares found failed.
    #[test]
    fn single_inspections_give_the_pooled_shares() {
        let found = |age, count| Life {
            failed: true,
            found_at: Some(age),
            count,
            ..Life::default()
        };
        let sound = |exit, count| Life {
            exit,
            count,
            ..Life::default()
        };
        let inspections = [
            (1.0, 1.0, 9.0),
            (2.0, 5.0, 5.0),
            (3.0, 3.0, 7.0),
            (4.0, 8.0, 2.0),
        ];
        let lives =
            inspections.map(|(age, failed, working)| [found(age, failed), sound(age, working)]);
        let estimate = hazards(&Sample::new(lives.as_flattened(), None));
        assert_eq!(
            Vec::from_iter(estimate.iter().map(|step| step.0)),
            [1.0, 2.0, 4.0]
        );
        for ((_, hazard), share) in estimate.into_iter().zip([0.1, 0.4, 0.8]) {
            assert!((1.0 - (-hazard).exp() - share).abs() < 1e-5, "{hazard}");
        }
    }
}
