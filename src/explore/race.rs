//! Runs candidates side by side, and drops each as soon as it is clearly beaten.

use indexmap::IndexSet;

use super::Evaluator;
use super::evaluator::Trial;
use crate::error::Result;
use crate::stats::Student;

/// The first round has a twentieth of the replications, and so many at least.
const FIRST_ROUND: u64 = 12;
/// A candidate that could beat the leader by no more than this share is not worth the time.
const INDIFFERENCE: f64 = 2e-4;

/// A measure to make least or greatest, and perhaps another with the most that it may be.
#[derive(Clone, Copy, Debug)]
pub(super) struct Aim {
    pub(super) measure: usize,
    pub(super) is_maximised: bool,
    /// The measure that shows whether enough failures have been seen.
    pub(super) witness: usize,
    pub(super) limit: Option<(usize, f64)>,
}

impl Aim {
    /// How far a trial is beyond the limit, so many standard errors from its estimate.
    pub(super) fn excess(self, trial: &Trial, errors: f64) -> f64 {
        self.limit.map_or(0.0, |(measure, most)| {
            let found = trial.mean(measure);
            (found.value + found.standard_error.map_or(0.0, |error| errors * error) - most).max(0.0)
        })
    }

    /// With only a few outages seen, candidates may look alike, or apart, by mere chance.
    fn has_seen_too_little(self, leader: &Trial) -> bool {
        let down = leader.mean(self.witness);
        let is_about_outages = self.measure == self.witness
            || self
                .limit
                .is_some_and(|(measure, _)| measure == self.witness);
        if down.value == 0.0 {
            is_about_outages
        } else {
            !down.is_positive(10.0)
        }
    }

    /// Those within the limit come first, by the measure. The rest follow, nearest first.
    fn sorted<C>(self, field: Vec<(C, Trial)>) -> Vec<(C, Trial)> {
        let sign = if self.is_maximised { -1.0 } else { 1.0 };
        let order = |trial: &Trial| {
            (
                self.excess(trial, 0.0),
                sign * trial.mean(self.measure).value,
            )
        };
        let mut ordered: Vec<_> = field
            .into_iter()
            .map(|entry| (order(&entry.1), entry))
            .collect();
        ordered.sort_by(|a, b| a.0.0.total_cmp(&b.0.0).then(a.0.1.total_cmp(&b.0.1)));
        ordered.into_iter().map(|(_, entry)| entry).collect()
    }
}

/// The candidates worth confirming: the best, then the best that are ever further within the
/// limit, since the very best usually lies on it. Those may have been dropped for their cost.
pub(super) fn finalists<C: Clone>(
    evaluator: &Evaluator<'_>,
    aim: Aim,
    field: Vec<(C, Trial)>,
) -> Result<Vec<C>> {
    let mut dropped = Vec::new();
    let mut field = race(evaluator, aim, field, &mut dropped)?;
    field.extend(aim.sorted(dropped));
    let within = |errors: f64| {
        field
            .iter()
            .position(|(_, trial)| aim.excess(trial, errors) == 0.0)
    };
    let places: IndexSet<usize> = [Some(0), within(4.0), within(8.0)]
        .into_iter()
        .flatten()
        .collect();
    Ok(places
        .into_iter()
        .map(|place| field[place].0.clone())
        .collect())
}

/// The candidates that are left after the scenario's number of replications, or sooner if one is
/// left alone, best first.
fn race<C>(
    evaluator: &Evaluator<'_>,
    aim: Aim,
    mut field: Vec<(C, Trial)>,
    dropped: &mut Vec<(C, Trial)>,
) -> Result<Vec<(C, Trial)>> {
    let entrants = field.len();
    let most = evaluator.base.replications;
    let mut replications = FIRST_ROUND.max(most / 20).min(most);
    loop {
        field
            .iter_mut()
            .try_for_each(|(_, trial)| trial.run_to(replications, evaluator))?;
        field = aim.sorted(field);
        if replications == most {
            return Ok(field);
        }

        if aim.has_seen_too_little(&field[0].1) {
            replications = most.min(2 * replications);
            continue;
        }

        let critical = Student { replications }.critical(entrants);
        let safe = field
            .iter()
            .position(|(_, trial)| aim.excess(trial, critical) == 0.0);
        let is_beaten = |trial: &Trial, by: &Trial, measure| {
            if aim.is_maximised && measure == aim.measure {
                return by.excess_over(trial, measure).is_positive(critical);
            }
            let mut excess = trial.excess_over(by, measure);
            excess.value += INDIFFERENCE * by.mean(measure).value + f64::MIN_POSITIVE;
            excess.is_positive(critical)
        };
        let stays = |(place, (_, trial)): (usize, &(C, Trial))| match (safe, aim.limit) {
            _ if place == 0 || Some(place) == safe => true,
            (Some(safe), _) => {
                aim.excess(trial, -critical) == 0.0
                    && !is_beaten(trial, &field[safe].1, aim.measure)
            }
            // While none is surely within the limit, the nearest to it are kept too.
            (None, limit) => {
                aim.excess(trial, -critical) == 0.0
                    || limit.is_some_and(|(measure, _)| !is_beaten(trial, &field[0].1, measure))
            }
        };
        let mut stays = field
            .iter()
            .enumerate()
            .map(stays)
            .collect::<Vec<_>>()
            .into_iter();
        dropped.extend(field.extract_if(.., |_| stays.next() == Some(false)));
        if field.len() == 1 {
            return Ok(field);
        }
        replications = most.min(2 * replications);
    }
}
