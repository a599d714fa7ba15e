//! Runs every combination of some keys' values.

use std::io::{self, Write};
use std::path::PathBuf;

use super::{Findings, Versions, headings};
use crate::error::{Error, Result};
use crate::explore::pages::Curves;
use crate::explore::{Axis, Evaluator, sweep};
use crate::jobs::{Observer, Outcome};
use crate::report::{Cell, Sheet};
use crate::scenario::Scenario;
use crate::store::{Folder, SWEEP};
use crate::study::{CURRENT, Caption, Metric, Rank, Results, RunOptions};

const METRIC: [&str; 7] = [
    "strategy", "scope", "item", "metric", "value", "low", "high",
];

/// Runs a scenario at every combination of some keys' values: `fettler sweep`.
///
/// Every point is checked before any is run, and all share their random numbers.
///
/// ```
/// use fettler::{RunOptions, Scenario, jobs::Sweep};
///
/// let scenario = Scenario::load("scenarios/starter.toml")?;
/// let points = Sweep::new(&scenario)
///     .vary("monitoring.call_delay=0min..60min:30min")
///     .options(RunOptions::new().replications(20))
///     .run(&())?;
/// assert_eq!(points[1].values, ["30 min"]);
/// assert!(points.is_sorted_by_key(|point| point.ranking[0].headline.value));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Sweep<'a> {
    pub(crate) versions: Versions<'a>,
    pub(crate) vary: Vec<String>,
    pub(crate) keep_metrics: bool,
}

/// One combination of a sweep's values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SweepPoint {
    /// For each key that was varied, in their order.
    pub values: Vec<String>,
    /// The strategies there, best first.
    pub ranking: Vec<Rank>,
    /// Every metric there, if they were [kept](Sweep::keep_metrics).
    pub metrics: Vec<Metric>,
}

impl<'a> Sweep<'a> {
    /// It needs a key to [vary](Self::vary).
    pub fn new(scenario: &'a Scenario) -> Self {
        Self {
            versions: Versions::of(scenario),
            vary: Vec::new(),
            keep_metrics: false,
        }
    }

    /// Varies a key, as `--vary` does: `KEY=A,B,C`, or `KEY=LOW..HIGH` with an optional `:STEP`.
    pub fn vary(mut self, assignment: impl Into<String>) -> Self {
        self.vary.push(assignment.into());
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

    /// Keeps every metric of every point in memory. `sweep.csv` has them either way.
    pub fn keep_metrics(mut self) -> Self {
        self.keep_metrics = true;
        self
    }

    /// Gives the points with the last key turning fastest.
    pub fn run(&self, observer: &dyn Observer) -> Result<Outcome<Vec<SweepPoint>>> {
        let axes = self.versions.some_axes(&self.vary)?;
        self.versions
            .explore("sweep", observer, |evaluator, folder| {
                let mut summary = Summary::new(evaluator, &axes, self.keep_metrics);
                let Some(folder) = folder else {
                    sweep::sweep(evaluator, &axes, |values, results| {
                        summary.add(values, results);
                        Ok(())
                    })?;
                    return Ok(summary.findings());
                };
                // The file is streamed, since it has every metric of every point.
                let mut swept = Ok(());
                let file = folder.draft(SWEEP, |out| {
                    let mut table = csv::Writer::from_writer(out);
                    write_row(
                        &mut table,
                        headings(&[], &axes, &METRIC).into_iter().map(Cell::Text),
                    )?;
                    swept = sweep::sweep(evaluator, &axes, |values, results| {
                        summary.add(values, results);
                        write_point(&mut table, values, results, folder)
                    });
                    table.flush()
                })?;
                swept.map(|()| Findings {
                    streamed: Some(file),
                    ..summary.findings()
                })
            })
    }
}

fn write_point(
    table: &mut csv::Writer<impl Write>,
    values: &[&str],
    results: &Results,
    folder: &Folder,
) -> Result<()> {
    for metric in results.metrics() {
        let point = values.iter().map(|&value| Cell::text(value));
        let names = [&metric.strategy, &metric.scope, &metric.item, &metric.name].map(Cell::text);
        write_row(
            table,
            point.chain(names).chain(Cell::interval(metric.estimate)),
        )
        .map_err(|cause| Error::cannot_write(&folder.path().join(SWEEP), &cause))?;
    }
    Ok(())
}

fn write_row(
    table: &mut csv::Writer<impl Write>,
    cells: impl Iterator<Item = Cell>,
) -> io::Result<()> {
    Ok(table.write_record(cells.map(|cell| cell.for_csv()))?)
}

/// What is kept of the points as they go by.
struct Summary<'a> {
    evaluator: &'a Evaluator<'a>,
    caption: Caption,
    keeps_metrics: bool,
    points: Vec<SweepPoint>,
    sheet: Sheet,
    curves: Curves,
    warnings: Vec<String>,
}

impl<'a> Summary<'a> {
    fn new(evaluator: &'a Evaluator<'a>, axes: &[Axis], keeps_metrics: bool) -> Self {
        let base = &evaluator.base;
        let caption = base.kind.metrics.caption(base.headline());
        let now = format!("{} now", caption.heading);
        let columns = match evaluator.base.strategies.len() {
            1 => [&now, "low", "high"],
            _ => [&now, "Best strategy", "Its value"],
        };
        Self {
            evaluator,
            caption,
            keeps_metrics,
            points: Vec::new(),
            sheet: Sheet::new(headings(&[], axes, &columns)),
            curves: Curves::new(headings(&[], axes, &[])),
            warnings: Vec::new(),
        }
    }

    fn add(&mut self, values: &[&str], results: &Results) {
        let base = &self.evaluator.base;
        let now = Cell::interval(results.value_of(CURRENT, base.headline()));
        let cells = match results.ranking().first() {
            Some(best) if base.strategies.len() > 1 => [
                now[0].clone(),
                Cell::text(&best.label),
                Cell::of(best.headline.value),
            ],
            _ => now,
        };
        self.sheet
            .push(values.iter().map(|&value| Cell::text(value)).chain(cells));
        self.curves.add(values, results);
        let own = self.evaluator.own_warnings(results).into_iter();
        self.warnings
            .extend(own.map(|warning| format!("at {}: {warning}", values.join(", "))));
        self.points.push(SweepPoint {
            values: values.iter().map(|&value| value.into()).collect(),
            ranking: results.ranking().into(),
            metrics: if self.keeps_metrics {
                results.metrics().into()
            } else {
                Vec::new()
            },
        });
    }

    fn findings(self) -> Findings<Vec<SweepPoint>> {
        Findings {
            found: self.points,
            text: self.sheet.to_text(),
            page: self.curves.page(&self.caption, &self.sheet),
            sheets: Vec::new(),
            streamed: None,
            warnings: self.warnings,
        }
    }
}
