//! The best choice of values and improvements, confirmed on fresh seeds.

use std::collections::BTreeSet;

use super::axis::grid;
use super::evaluator::Trial;
use super::race::{Aim, finalists};
use super::{Axis, Evaluator};
use crate::engine::Key;
use crate::error::{Error, Result};
use crate::input::Override;
use crate::stats::Student;
use crate::study::{CURRENT, Interval, Study};

/// Up to so many candidates all enter one race. Beyond that, the search goes key by key.
const MOST_ENTRANTS: usize = 1000;
/// The strategy that combines a candidate's improvements.
const CANDIDATE: &str = "the candidate";

pub(crate) struct Problem<'a> {
    pub(crate) axes: &'a [Axis],
    /// Strategies, each of which may be bought or not.
    pub(crate) improvements: &'a [String],
    pub(crate) measure: &'a str,
    pub(crate) is_maximised: bool,
    /// A measure, and the most that it may be.
    pub(crate) limit: Option<(&'a str, f64)>,
}

/// The best candidate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Optimum {
    /// For each key that was varied, in their order.
    pub values: Vec<String>,
    /// The strategies to buy.
    pub improvements: Vec<String>,
    /// The measure that was made least or greatest, then the limited one, both on fresh seeds.
    pub measures: Vec<(String, Interval)>,
    /// Whether it meets the target or the budget. With neither, it does.
    pub verdict: Verdict,
    /// About the winner.
    pub(crate) warnings: Vec<String>,
    /// The candidates that were run.
    pub tried: usize,
    /// Candidates that are no valid scenario, such as those that leave a sector without a crew.
    pub invalid: usize,
    /// Whether every candidate was tried. If not, only no single change does better.
    pub exhaustive: bool,
}

/// How a candidate stands to a target or a budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// Its whole interval is within the limit.
    Meets,
    /// The limit lies within its interval.
    Borderline,
    /// Nothing meets the limit, and this comes nearest.
    Misses,
}

/// A place along each axis, then 0 or 1 for each improvement.
type Candidate = Vec<usize>;

struct Search<'a> {
    evaluator: &'a Evaluator<'a>,
    problem: &'a Problem<'a>,
    aim: Aim,
    tried: BTreeSet<Candidate>,
    invalid: BTreeSet<Candidate>,
}

pub(crate) fn optimise(evaluator: &Evaluator<'_>, problem: &Problem<'_>) -> Result<Optimum> {
    if evaluator.base.replications < 2 {
        return Err(Error::input("one replication cannot tell candidates apart")
            .remedy("raise --replications"));
    }
    let listed_twice = |(place, name): &(usize, &String)| {
        *name == CURRENT || problem.improvements[..*place].contains(name)
    };
    if let Some((_, name)) = problem.improvements.iter().enumerate().find(listed_twice) {
        return Err(
            Error::input(format!("`{name}` is already among the choices"))
                .remedy("leave it out of --choose"),
        );
    }
    let limit = problem
        .limit
        .map(|(name, most)| Ok::<_, Error>((evaluator.measure(name)?, most)))
        .transpose()?;
    let aim = Aim {
        measure: evaluator.measure(problem.measure)?,
        is_maximised: problem.is_maximised,
        witness: if evaluator.base.highest_first() {
            0
        } else {
            evaluator.base.ranked()
        },
        limit,
    };
    problem
        .improvements
        .iter()
        .try_for_each(|name| evaluator.study_of(&evaluator.scenario, name).map(drop))?;
    let mut search = Search {
        evaluator,
        problem,
        aim,
        tried: BTreeSet::new(),
        invalid: BTreeSet::new(),
    };
    let sizes: Vec<usize> = problem
        .axes
        .iter()
        .map(|axis| axis.values.len())
        .chain(problem.improvements.iter().map(|_| 2))
        .collect();
    let everything = grid(&sizes, MOST_ENTRANTS);
    let exhaustive = everything.is_some();
    let finalists = match everything {
        Some(candidates) => search.race(candidates)?,
        None => search.key_by_key(&sizes)?,
    };

    let mut warnings = Vec::new();
    let (verdict, winner, trial) = search.confirm(finalists, &mut warnings)?;
    warnings.extend(search.overruled(&winner)?);
    warnings.extend(trial.warnings(evaluator));
    let student = Student {
        replications: evaluator.base.replications,
    };
    let names = [problem.measure]
        .into_iter()
        .chain(problem.limit.map(|(name, _)| name));
    let measures = [aim.measure]
        .into_iter()
        .chain(limit.map(|(measure, _)| measure));
    Ok(Optimum {
        values: search.values(&winner).map(String::from).collect(),
        improvements: search.bought(&winner).cloned().collect(),
        measures: names
            .zip(measures)
            .map(|(name, measure)| (name.into(), Interval::around(trial.mean(measure), student)))
            .collect(),
        verdict,
        warnings,
        tried: search.tried.len(),
        invalid: search.invalid.len(),
        exhaustive,
    })
}

impl Search<'_> {
    fn values(&self, candidate: &Candidate) -> impl Iterator<Item = &str> {
        self.problem
            .axes
            .iter()
            .zip(candidate)
            .map(|(axis, &place)| axis.values[place].as_str())
    }

    fn bought(&self, candidate: &Candidate) -> impl Iterator<Item = &String> {
        let choices = self
            .problem
            .improvements
            .iter()
            .zip(&candidate[self.problem.axes.len()..]);
        choices.filter_map(|(name, &choice)| (choice == 1).then_some(name))
    }

    fn study(&self, candidate: &Candidate) -> Result<Study> {
        let mut version = self.evaluator.version(
            self.problem
                .axes
                .iter()
                .map(|axis| &axis.keys)
                .zip(self.values(candidate)),
        )?;
        let bought: toml::Value = self.bought(candidate).cloned().collect::<Vec<_>>().into();
        if self.bought(candidate).next().is_none() {
            return self.evaluator.study_of(&version, CURRENT);
        }
        version.push(Override::parse(
            "--choose",
            &format!("strategies.{CANDIDATE}={{ label = '', combines = {bought} }}"),
        )?);
        self.evaluator.study_of(&version, CANDIDATE)
    }

    /// The finalists, best first. If all are invalid, the first one's error says why.
    fn race(&mut self, candidates: Vec<Candidate>) -> Result<Vec<Candidate>> {
        let mut field = Vec::new();
        let mut first_error = None;
        for candidate in candidates {
            match self.study(&candidate) {
                Ok(study) => {
                    self.tried.insert(candidate.clone());
                    field.push((candidate, Trial::for_a_race(study)));
                }
                Err(error) => {
                    self.invalid.insert(candidate);
                    first_error.get_or_insert(error);
                }
            }
        }
        match first_error {
            Some(error) if field.is_empty() => Err(error),
            _ => finalists(self.evaluator, self.aim, field),
        }
    }

    /// From the middle of every range, races all single changes until the best is one seen before.
    fn key_by_key(&mut self, sizes: &[usize]) -> Result<Vec<Candidate>> {
        let mut best: Candidate = sizes.iter().map(|size| (size - 1) / 2).collect();
        let mut leaders = BTreeSet::new();
        loop {
            leaders.insert(best.clone());
            let changes = sizes
                .iter()
                .enumerate()
                .flat_map(|(axis, &size)| (0..size).map(move |place| (axis, place)));
            let neighbours =
                changes
                    .filter(|&(axis, place)| best[axis] != place)
                    .map(|(axis, place)| {
                        let mut neighbour = best.clone();
                        neighbour[axis] = place;
                        neighbour
                    });
            let left = self.race([best.clone()].into_iter().chain(neighbours).collect())?;
            if leaders.contains(&left[0]) {
                return Ok(left);
            }
            best = left[0].clone();
        }
    }

    /// A winner's own replications flatter it, so it is run again on others. The first finalist
    /// that surely keeps within the limit wins, or else the nearest.
    fn confirm(
        &self,
        finalists: Vec<Candidate>,
        warnings: &mut Vec<String>,
    ) -> Result<(Verdict, Candidate, Trial)> {
        let replications = self.evaluator.base.replications;
        let half_width = Student { replications }.half_width();
        let mut confirmed: Vec<(Verdict, Candidate, Trial)> = Vec::new();
        for candidate in finalists {
            let mut study = self.study(&candidate)?;
            study.origin.seed = Key::from_seed(study.origin.seed)
                .child(Key::name("confirmation"))
                .below(u64::MAX);
            let mut trial = Trial::new(study);
            trial.run_to(replications, self.evaluator)?;
            let verdict = match [half_width, -half_width]
                .map(|errors| self.aim.excess(&trial, errors) == 0.0)
            {
                [true, _] => Verdict::Meets,
                [_, true] => Verdict::Borderline,
                _ => Verdict::Misses,
            };
            if verdict == Verdict::Meets {
                if confirmed
                    .iter()
                    .any(|earlier| earlier.0 == Verdict::Borderline)
                {
                    warnings.push("a better candidate is too near the limit to tell if it meets it. Raise --replications to find out.".into());
                }
                return Ok((verdict, candidate, trial));
            }
            confirmed.push((verdict, candidate, trial));
        }
        let excess = |trial| self.aim.excess(trial, 0.0);
        let nearest = (0..confirmed.len()).min_by(|&a, &b| {
            confirmed[a]
                .0
                .cmp(&confirmed[b].0)
                .then(excess(&confirmed[a].2).total_cmp(&excess(&confirmed[b].2)))
        });
        Ok(confirmed.swap_remove(nearest.expect("a race leaves a candidate")))
    }

    /// A warning for each varied key whose value is not the one that the winner ran with.
    fn overruled(&self, winner: &Candidate) -> Result<Vec<String>> {
        let study = self.study(winner)?;
        let is_bought = |strategy: &str| self.bought(winner).any(|name| name == strategy);
        let is_overruled = |key: &&str| match key
            .strip_prefix("strategies.")
            .and_then(|rest| rest.split_once('.'))
        {
            Some((strategy, _)) => !is_bought(strategy),
            None => study.strategies[0]
                .changes
                .iter()
                .any(|change| change.key == *key),
        };
        let keys = self
            .problem
            .axes
            .iter()
            .flat_map(|axis| axis.keys.each())
            .filter(is_overruled);
        Ok(keys.map(|key| format!("the value shown for `{key}` is not in force: an improvement that is bought replaces it, or it belongs to one that is not.")).collect())
    }
}
