//! Sets a period of an incident log against what a scenario predicts for it.

mod observed;
mod predicted;
mod shown;

use std::path::PathBuf;

use self::observed::Observed;
pub(super) use self::shown::unmatched_sheet;
use super::observer::{Following, go_on, warn_of};
use super::outcome::open_folder;
use super::{IncidentLog, Observer, Outcome};
use crate::error::{Error, Result};
use crate::explore::Evaluator;
use crate::input::log::{Log, Reach};
use crate::maintenance::Maintenance;
use crate::records::{Gazetteer, Placement};
use crate::report::publish;
use crate::scenario::Scenario;
use crate::store::{BACKTEST, Folder, UNMATCHED};
use crate::study::{CURRENT, Results, RunOptions, Study};

pub(crate) const DEFAULT_DRIFT: f64 = 0.3;
/// Those that are simulated by default, or fewer with trains.
const FAILURES: f64 = 4e6;
const REPLICATIONS: [u64; 2] = [20, 4000];
const FEW: u64 = 20;

/// Compares a period of a log with what `current` predicts for one of that length: `fettler backtest`.
///
/// ```
/// use fettler::{Scenario, jobs::{Backtest, IncidentLog, NewScenario}};
///
/// let log = IncidentLog::new("scenarios/regional/incidents.csv");
/// let folder = tempfile::tempdir()?;
/// let made = NewScenario::new(folder.path()).log(log.clone().until("2024-12-31")).run(&())?;
/// let rows = Backtest::new(&Scenario::load(&made.scenario)?, log.from("2025-01-01")).run(&())?;
/// assert_eq!((rows[0].scope, rows[0].metric, rows[0].is_inside()), ("line", "failures", Some(true)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Backtest<'a> {
    pub(crate) scenario: &'a Scenario,
    pub(crate) log: IncidentLog,
    pub(crate) aliases: Option<PathBuf>,
    pub(crate) drift: f64,
    pub(crate) options: RunOptions,
    pub(crate) out: Option<PathBuf>,
}

/// A row of `backtest.csv`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// `line`, `element` or `sector`.
    pub scope: &'static str,
    /// The key of that type or sector. It is empty for the line.
    pub item: String,
    /// `failures`, `mft_h` or `lost_min`.
    pub metric: &'static str,
    /// What the log holds. There is no mean failure time without a duration.
    pub observed: Option<f64>,
    /// The scenario's mean. There is no mean failure time for what never fails.
    pub predicted: Option<f64>,
    /// The bounds within which 95 % of such periods would fall.
    pub interval: Option<[f64; 2]>,
}

impl Prediction {
    /// The bounds are included.
    pub fn is_inside(&self) -> Option<bool> {
        let (observed, [low, high]) = self.observed.zip(self.interval)?;
        // A sum of shares, or a mean of equal durations, may miss a bound by its rounding.
        let slack = 1e-9 * high;
        Some((low - slack..=high + slack).contains(&observed))
    }
}

impl<'a> Backtest<'a> {
    /// With the default drift, saving nothing.
    pub fn new(scenario: &'a Scenario, log: IncidentLog) -> Self {
        Self {
            scenario,
            log,
            aliases: None,
            drift: DEFAULT_DRIFT,
            options: RunOptions::new(),
            out: None,
        }
    }

    /// A table of `alias`, and the `sector` or `type` that each stands for. It adds to the scenario's own.
    pub fn aliases(mut self, file: impl Into<PathBuf>) -> Self {
        self.aliases = Some(file.into());
        self
    }

    /// How much a true rate or mean may move from one period to the next, as a coefficient of variation. Default: 0.3.
    pub fn drift(mut self, drift: f64) -> Self {
        self.drift = drift;
        self
    }

    /// The seed and the threads. Without replications, there are enough to simulate millions of failures.
    pub fn options(mut self, options: RunOptions) -> Self {
        self.options = options;
        self
    }

    /// Saves the results in this folder, which is made if need be. Earlier ones move to `previous/`.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out = Some(folder.into());
        self
    }

    /// Gives the line's rows, then each type's, then each sector's.
    pub fn run(&self, observer: &dyn Observer) -> Result<Outcome<Vec<Prediction>>> {
        if !(0.0..=10.0).contains(&self.drift) {
            return Err(
                Error::input(format!("a drift of {} is out of range", self.drift))
                    .remedy("give 0 to 10, as in --drift 0.3 for 30 %"),
            );
        }
        let go_on = || go_on(observer);
        let mut scenario = self.scenario.keeping_tables();
        let written = scenario.understand(&RunOptions::new().only(CURRENT))?;
        let line = model(&written)?;
        let (log, placement) = self.read(line, &go_on)?;
        let observed = Observed::new(&log, &placement, line);
        let mut warnings = [written.origin.warnings.clone(), log.warnings.clone()].concat();
        warnings.extend(placement.warning(&log, "count for the line and their types"));
        warn_of(&warnings, observer);
        let folder = open_folder(self.out.as_deref(), Folder::open_without_run, observer)?;

        scenario.set("simulation.horizon", &format!("{} days", log.days()))?;
        let has_trains = line.railway().timetable.is_some();
        let work = line.railway().work_of_a_fault() * log.incidents.len() as f64;
        let enough = ((FAILURES / work) as u64).clamp(REPLICATIONS[0], REPLICATIONS[1]);
        let replications = self.options.replications.unwrap_or(enough);
        if replications < enough.min(FEW) {
            warnings.push(
                "so few replications give rough predictions, above all for quiet sectors. \
                 Raise --replications."
                    .into(),
            );
        }
        let (study, results) = predict(
            &scenario,
            self.options.clone().replications(replications),
            observer,
        )?;
        let rows = predicted::rows(&study, &results, &observed, self.drift, &go_on)?;
        warnings.extend(shown::warnings(
            &rows,
            &observed,
            log.has_delays && !has_trains,
        ));

        let saving = folder.map_or(Ok(()), |folder| {
            let method = shown::method(&log, self.drift, replications);
            let mut drafts = shown::page(&rows)
                .about(&study.origin.name, method, &warnings)
                .drafts(&folder)?;
            drafts.push(folder.draft(BACKTEST, |out| shown::sheet(rows.iter()).write_csv(out))?);
            if let Some(sheet) = unmatched_sheet(&placement.unmatched) {
                drafts.push(folder.draft(UNMATCHED, |out| sheet.write_csv(out))?);
            }
            let particulars = serde_json::json!({
                "command": "backtest",
                "log": log.file,
                "from": log.period[0].to_string(),
                "until": log.period[1].to_string(),
                "drift": self.drift,
                "replications": replications,
                "warnings": warnings,
            });
            publish(&study.origin, particulars, drafts, &folder)
        });
        let text = shown::text(&log, &rows);
        Outcome::new(rows, text, warnings).saved(saving, observer)
    }

    fn read(
        &self,
        model: &Maintenance,
        go_on: &dyn Fn() -> Result<()>,
    ) -> Result<(Log, Placement)> {
        let railway = model.railway();
        let mut aliases = model.aliases().clone().with_file(self.aliases.as_deref())?;
        if let Some(axis) = railway
            .network
            .axis
            .as_ref()
            .filter(|_| aliases.reaches.is_empty())
        {
            let reach = |(name, &km): (&str, _)| Reach {
                sector: name.into(),
                line: String::new(),
                km: [km; 2],
            };
            aliases.reaches = railway.sectors.names().zip(axis).map(reach).collect();
        }
        let mut log = Log::read(&self.log.0, &aliases, go_on)?;
        let find = |name: &str| railway.sectors.find(name);
        let gazetteer = Gazetteer::new(
            railway.sectors.names().map(String::from).collect(),
            &find,
            &aliases,
        )?;
        let placement = Placement::new(&mut log, &gazetteer)?;
        Ok((log, placement))
    }
}

fn model(study: &Study) -> Result<&Maintenance> {
    study
        .models()
        .next()
        .map(|(_, model)| model)
        .ok_or_else(|| {
            Error::input(format!(
                "{} is no line or network, so it predicts no incidents",
                study.origin.file
            ))
            .remedy("name a scenario of the kind `maintenance`, such as `fettler new` writes")
        })
}

/// Runs `current` alone.
pub(super) fn predict(
    scenario: &Scenario,
    options: RunOptions,
    observer: &dyn Observer,
) -> Result<(Study, Results)> {
    let options = RunOptions {
        only: vec![CURRENT.into()],
        ..options
    };
    // A prediction's interval is built on the scatter of single replications, which only a plain estimate shows.
    let base = scenario.study(&options)?.without_controls();
    let following = Following(observer);
    let evaluator = Evaluator::new(scenario.clone(), base, options, None, &following)?;
    let results = evaluator.run(&evaluator.base)?;
    Ok((evaluator.base, results))
}
