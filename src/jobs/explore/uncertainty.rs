//! How sure a ranking is, when inputs are known only as ranges or from few records.

use std::path::PathBuf;

use super::{Findings, Request, Versions, headings};
use crate::error::{Error, Result};
use crate::explore::uncertainty::{InputDraw, rank_probabilities, sample, warnings};
use crate::explore::{Axis, Evaluator, pages};
use crate::jobs::{Observer, Outcome};
use crate::report::{Cell, Sheet};
use crate::scenario::Scenario;
use crate::store::{RANKS, SAMPLES};
use crate::study::{Better, Interval, RunOptions};

pub(crate) const DRAWS: std::ops::RangeInclusive<u64> = 2..=100_000;

/// Draws some keys from their ranges, and each value that has an `uncertainty` from that. Gives each strategy's
/// chance of each rank: `fettler sweep --uncertain`.
///
/// ```
/// use fettler::{RunOptions, Scenario, jobs::Uncertainty};
///
/// let scenario = Scenario::load("scenarios/starter.toml")?;
/// let chances = Uncertainty::new(&scenario, 10)
///     .vary("teams.standby.mobilisation=30min..60min")
///     .options(RunOptions::new().replications(10))
///     .run(&())?;
/// assert_eq!(chances[0].strategy, "longer_shifts");
/// assert_eq!(chances[0].chances[0].value, 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Uncertainty<'a> {
    pub(crate) versions: Versions<'a>,
    pub(crate) draws: u64,
    pub(crate) vary: Vec<String>,
    pub(crate) measure: Option<String>,
}

/// How often a strategy takes each rank.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RankChances {
    /// The strategy's key, or `current`.
    pub strategy: String,
    /// Its label, or else its key.
    pub label: String,
    /// From the best rank down. Strategies that tie share their ranks evenly.
    pub chances: Vec<Interval>,
}

impl<'a> Uncertainty<'a> {
    /// The inputs are drawn so many times. It needs a key to [vary](Self::vary), or a value with an `uncertainty`.
    pub fn new(scenario: &'a Scenario, draws: u64) -> Self {
        Self {
            versions: Versions::of(scenario),
            draws,
            vary: Vec::new(),
            measure: None,
        }
    }

    /// Varies a key, as `--vary` does: `KEY=A,B,C`, or `KEY=LOW..HIGH` with an optional `:STEP`.
    pub fn vary(mut self, assignment: impl Into<String>) -> Self {
        self.vary.push(assignment.into());
        self
    }

    /// A column of `replications.csv` that is a mean, in the place of what the strategies are ranked by.
    pub fn measure(mut self, measure: impl Into<String>) -> Self {
        self.measure = Some(measure.into());
        self
    }

    /// The replications, the seed, the threads and the strategies.
    pub fn options(mut self, options: RunOptions) -> Self {
        self.versions.options = options;
        self
    }

    /// Saves the results in this folder, which is made if need be. Earlier ones move to `previous/`.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.versions.out = Some(folder.into());
        self
    }

    long_study_setters!();

    /// Gives the strategy with the best mean rank first.
    pub fn run(&self, observer: &dyn Observer) -> Result<Outcome<Vec<RankChances>>> {
        let axes = self.versions.axes(&self.vary)?;
        if !DRAWS.contains(&self.draws) {
            return Err(
                Error::input(format!("cannot draw the inputs {} times", self.draws))
                    .remedy(format!("ask for {} to {}", DRAWS.start(), DRAWS.end())),
            );
        }
        let request = Request::new("sweep")
            .with("uncertain", [self.draws])
            .with("vary", &self.vary);
        self.versions.explore(request, observer, |evaluator| {
            if axes.is_empty() && evaluator.base.data().all(|data| data.uncertain.is_empty()) {
                return Err(Error::input("no key is varied, and no value has an `uncertainty`")
                    .remedy("give a range, as in --vary teams.day.speed_kmh=40..80, or a law as `fit` prints it"));
            }
            let measure = self
                .measure
                .clone()
                .unwrap_or_else(|| evaluator.base.headline().label());
            let draws = sample(evaluator, &axes, self.draws, &measure)?;
            let found = rank_chances(evaluator, &draws, &measure);
            let values = |row: &RankChances| {
                row.chances
                    .iter()
                    .map(|chance| Some(chance.value))
                    .collect()
            };
            let mut page = pages::ranks(
                found
                    .iter()
                    .map(|row| (row.label.clone(), values(row)))
                    .collect(),
                &measure,
            );
            let ranks = ranks(&found);
            page.table("The chances, with their intervals", &ranks);
            Ok(Findings {
                text: format!(
                    "The chance in % of each rank by {measure}, over {} draws of the inputs:\n\n{}",
                    draws.len(),
                    summary(&found).to_text()
                ),
                found,
                page,
                sheets: vec![
                    (RANKS, ranks),
                    (SAMPLES, samples(evaluator, &axes, &draws, &measure)),
                ],
                streamed: None,
                warnings: warnings(&draws),
            })
        })
    }
}

fn rank_chances(evaluator: &Evaluator<'_>, draws: &[InputDraw], measure: &str) -> Vec<RankChances> {
    let base = &evaluator.base;
    let highest_first = if measure == base.headline().label() {
        base.highest_first()
    } else {
        base.kind
            .metrics
            .get(measure)
            .is_some_and(|found| found.better == Some(Better::Higher))
    };
    let interval = |[value, low, high]: [f64; 3]| Interval::exact(value).between(low, high);
    let mut found = Vec::new();
    for (index, strategy) in evaluator.base.strategies.iter().enumerate() {
        found.push(RankChances {
            strategy: strategy.name.clone(),
            label: strategy.label.clone(),
            chances: rank_probabilities(draws, index, highest_first)
                .into_iter()
                .map(interval)
                .collect(),
        });
    }
    let mean_rank = |row: &RankChances| {
        (0_u32..)
            .zip(&row.chances)
            .map(|(rank, chance)| f64::from(rank) * chance.value)
            .sum::<f64>()
    };
    found.sort_by(|a, b| mean_rank(a).total_cmp(&mean_rank(b)));
    found
}

fn ranks(found: &[RankChances]) -> Sheet {
    let mut sheet = Sheet::new(["strategy", "rank", "probability", "low", "high"]);
    for row in found {
        for (rank, &chance) in (1_u32..).zip(&row.chances) {
            let [value, low, high] = Cell::interval(Some(chance));
            sheet.push([
                Cell::text(&row.strategy),
                Cell::of(rank.into()),
                value,
                low,
                high,
            ]);
        }
    }
    sheet
}

fn summary(found: &[RankChances]) -> Sheet {
    let lower_ranks = (2..=found.len()).map(|rank| format!("rank {rank}"));
    let mut sheet = Sheet::new(
        ["Strategy".into(), "best".into()]
            .into_iter()
            .chain(lower_ranks),
    );
    for row in found {
        let percentages = row
            .chances
            .iter()
            .map(|chance| Cell::of((100.0 * chance.value).round()));
        sheet.push([Cell::text(&row.label)].into_iter().chain(percentages));
    }
    sheet
}

fn samples(evaluator: &Evaluator<'_>, axes: &[Axis], draws: &[InputDraw], measure: &str) -> Sheet {
    let parameters = Vec::from_iter(draws[0].parameters.iter().map(|(key, _)| key.as_str()));
    let mut sheet = Sheet::new(headings(
        &["sample"],
        axes,
        &[&["strategy", measure], &parameters[..]].concat(),
    ));
    for (number, draw) in (1_u32..).zip(draws) {
        for (strategy, &result) in evaluator.base.strategies.iter().zip(&draw.results) {
            let mut row = vec![Cell::of(number.into())];
            row.extend(draw.values.iter().map(Cell::text));
            row.extend([Cell::text(&strategy.name), Cell::of(result)]);
            row.extend(parameters.iter().map(|&key| {
                let value = draw
                    .parameters
                    .iter()
                    .find(|(other, _)| other == key)
                    .map_or("", |(_, value)| value);
                value.parse().map_or(Cell::text(value), Cell::of)
            }));
            sheet.push(row);
        }
    }
    sheet
}
