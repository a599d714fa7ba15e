//! The best choice of values and improvements, confirmed on fresh seeds.

use std::collections::BTreeSet;

use super::axis::grid;
use super::lab::Trial;
use super::race::{Aim, race};
use super::{Axis, Lab};
use crate::engine::Key;
use crate::error::{Error, Result};
use crate::input::Override;
use crate::stats::Student;
use crate::study::{CURRENT, Interval, Study};

/// Up to so many candidates all enter one race. Beyond that, the search goes key by key.
const MOST_ENTRANTS: usize = 1000;
const MOST_FINALISTS: usize = 3;
/// The strategy that combines a candidate's improvements.
const CANDIDATE: &str = "the candidate";

pub(crate) struct Problem<'a> {
    pub(crate) axes: &'a [Axis],
    /// Strategies, each of which may be bought or not.
    pub(crate) improvements: &'a [String],
    pub(crate) minimise: &'a str,
    /// A measure, and the most that it may be.
    pub(crate) limit: Option<(&'a str, f64)>,
}

pub(crate) struct Optimum {
    /// For each axis.
    pub(crate) values: Vec<String>,
    pub(crate) improvements: Vec<String>,
    /// The measure that was made least, then the limited one, both on fresh seeds.
    pub(crate) measures: Vec<(String, Interval)>,
    pub(crate) verdict: Verdict,
    /// About the winner.
    pub(crate) warnings: Vec<String>,
    pub(crate) tried: usize,
    /// Candidates that are no valid scenario, such as those that leave a sector without a crew.
    pub(crate) invalid: usize,
    /// Whether every candidate was tried. If not, only no single change does better.
    pub(crate) exhaustive: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Meets,
    /// The limit lies within the winner's interval.
    Borderline,
    /// Nothing meets the limit, and this comes nearest.
    Misses,
}

/// A place along each axis, then 0 or 1 for each improvement.
type Candidate = Vec<usize>;

struct Search<'a> {
    lab: &'a Lab<'a>,
    problem: &'a Problem<'a>,
    aim: Aim,
    tried: BTreeSet<Candidate>,
    invalid: BTreeSet<Candidate>,
}

pub(crate) fn optimise(lab: &Lab<'_>, problem: &Problem<'_>) -> Result<Optimum> {
    let limit = problem
        .limit
        .map(|(name, most)| Ok::<_, Error>((lab.measure(name)?, most)))
        .transpose()?;
    let aim = Aim {
        minimise: lab.measure(problem.minimise)?,
        limit,
    };
    problem
        .improvements
        .iter()
        .try_for_each(|name| lab.study_of(lab.scenario, name).map(drop))?;
    let mut search = Search {
        lab,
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

    let (winner, trial) = search.confirm(finalists)?;
    let student = Student {
        replications: lab.base.replications,
    };
    let names = [problem.minimise]
        .into_iter()
        .chain(problem.limit.map(|(name, _)| name));
    let measures = [aim.minimise]
        .into_iter()
        .chain(limit.map(|(measure, _)| measure));
    Ok(Optimum {
        values: search.values(&winner).map(String::from).collect(),
        improvements: search.bought(&winner).cloned().collect(),
        measures: names
            .zip(measures)
            .map(|(name, measure)| (name.into(), Interval::around(trial.mean(measure), student)))
            .collect(),
        verdict: match [1.0, -1.0]
            .map(|side| aim.excess(&trial, side * student.half_width()) == 0.0)
        {
            [true, _] => Verdict::Meets,
            [_, true] => Verdict::Borderline,
            _ => Verdict::Misses,
        },
        warnings: trial.warnings(),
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
        let mut version = self.lab.version(
            self.problem
                .axes
                .iter()
                .map(|axis| &axis.keys)
                .zip(self.values(candidate)),
        )?;
        let bought: toml::Value = self.bought(candidate).cloned().collect::<Vec<_>>().into();
        if self.bought(candidate).next().is_none() {
            return self.lab.study_of(&version, CURRENT);
        }
        version.push(Override::parse(
            "--choose",
            &format!("strategies.{CANDIDATE}={{ label = '', combines = {bought} }}"),
        )?);
        self.lab.study_of(&version, CANDIDATE)
    }

    /// Those that are left, best first. If all are invalid, the first one's error says why.
    fn race(&mut self, candidates: Vec<Candidate>) -> Result<Vec<Candidate>> {
        let (mut field, mut first_error) = (Vec::new(), None);
        for candidate in candidates {
            match self.study(&candidate) {
                Ok(study) => {
                    self.tried.insert(candidate.clone());
                    field.push((candidate, Trial::new(study)));
                }
                Err(error) => {
                    self.invalid.insert(candidate);
                    first_error.get_or_insert(error);
                }
            }
        }
        match first_error {
            Some(error) if field.is_empty() => Err(error),
            _ => Ok(race(self.lab, self.aim, field)?
                .into_iter()
                .map(|(candidate, _)| candidate)
                .collect()),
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
    /// that keeps within the limit wins, or else the nearest.
    fn confirm(&self, finalists: Vec<Candidate>) -> Result<(Candidate, Trial)> {
        let mut confirmed = Vec::new();
        for candidate in finalists.into_iter().take(MOST_FINALISTS) {
            let mut study = self.study(&candidate)?;
            study.origin.seed = Key::from_seed(study.origin.seed)
                .child(Key::name("confirmation"))
                .below(u64::MAX);
            let mut trial = Trial::new(study);
            trial.run_to(self.lab.base.replications, self.lab)?;
            let excess = self.aim.excess(&trial, 0.0);
            confirmed.push((excess, candidate, trial));
            if excess == 0.0 {
                break;
            }
        }
        let (_, winner, trial) = confirmed
            .into_iter()
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .expect("a race leaves a candidate");
        Ok((winner, trial))
    }
}
