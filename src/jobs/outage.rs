//! Outages of a power grid that are chosen, and not drawn.

use std::path::PathBuf;

use super::observer::{go_on, warn_of};
use super::outcome::open_folder;
use super::{Observer, Outcome};
use crate::error::{Error, Result};
use crate::grid::Vulnerability;
use crate::grid::outages::{CascadeEvent, Consequence};
use crate::report::html::Page;
use crate::report::{Cell, Sheet, counted, publish};
use crate::scenario::Scenario;
use crate::store::{CASCADE, Folder, OUTAGES};
use crate::study::{CURRENT, thread_pool};

const MOST_SHOWN: usize = 15;

/// Follows an outage of a power grid round by round, or ranks all the small ones: `fettler outage`.
///
/// ```
/// use fettler::{Scenario, jobs::Outage};
///
/// let scenario = Scenario::load("scenarios/rail-power.toml")?;
/// let ranked = Outage::new(&scenario).rank(1, &())?;
/// let worst = Outage::new(&scenario).follow(&ranked[0].removed, &())?;
/// assert_eq!(worst.consequence, ranked[0].consequence);
/// assert!(worst.events.iter().any(|event| event.event == "lost"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Outage<'a> {
    pub(crate) scenario: &'a Scenario,
    pub(crate) strategy: String,
    pub(crate) threshold: Option<f64>,
    pub(crate) threads: Option<usize>,
    pub(crate) out: Option<PathBuf>,
}

/// An outage, and what came of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cascade {
    /// The components that were taken out, such as `bus 9`.
    pub removed: Vec<String>,
    /// Round by round, if it was followed and not only ranked.
    pub events: Vec<CascadeEvent>,
    /// None if a dispatch failed.
    pub consequence: Option<Consequence>,
}

/// How some cascades are shown and saved.
struct Account {
    file: &'static str,
    title: &'static str,
    sheet: Sheet,
    text: String,
    answer: String,
    /// The cascades that could not be worked out.
    failures: usize,
}

impl<'a> Outage<'a> {
    /// In the networks of `current`, saving nothing.
    pub fn new(scenario: &'a Scenario) -> Self {
        Self {
            scenario,
            strategy: CURRENT.into(),
            threshold: None,
            threads: None,
            out: None,
        }
    }

    /// Uses the networks as this strategy has them.
    pub fn strategy(mut self, strategy: impl Into<String>) -> Self {
        self.strategy = strategy.into();
        self
    }

    /// The threshold of the stations without their own, in the place of the scenario's first.
    pub fn threshold(mut self, share: f64) -> Self {
        self.threshold = Some(share);
        self
    }

    /// The number of threads, which changes no result.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Saves the results in this folder, which is made if need be. Earlier ones move to `previous/`.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out = Some(folder.into());
        self
    }

    /// Removes components such as `bus 9`, `branch 11-17`, `station Leeds` or `track Leeds-Sheffield`.
    pub fn follow(
        &self,
        components: &[impl AsRef<str>],
        observer: &dyn Observer,
    ) -> Result<Outcome<Cascade>> {
        let removed = Vec::from_iter(components.iter().map(|name| name.as_ref().to_owned()));
        self.study(&removed, observer, |study, threshold| {
            let (events, consequence) = study.follow(&removed, threshold)?;
            let cascade = Cascade {
                removed: removed.clone(),
                events,
                consequence,
            };
            Ok((story(&cascade), cascade))
        })
    }

    /// Every outage of the grid of up to `size` components, which is 1 or 2, the worst first.
    pub fn rank(&self, size: u8, observer: &dyn Observer) -> Result<Outcome<Vec<Cascade>>> {
        if !(1..=2).contains(&size) {
            return Err(
                Error::input(format!("outages of {size} components cannot be ranked"))
                    .remedy("ask for 1 or 2"),
            );
        }
        self.study(&[], observer, |study, threshold| {
            let ranked = thread_pool(self.threads)?
                .install(|| study.rank(size == 2, threshold, || go_on(observer)))?;
            let cascade = |(removed, consequence)| Cascade {
                removed,
                events: Vec::new(),
                consequence,
            };
            let cascades = Vec::from_iter(ranked.into_iter().map(cascade));
            Ok((ranking(&cascades), cascades))
        })
    }

    fn study<T>(
        &self,
        components: &[String],
        observer: &dyn Observer,
        find: impl FnOnce(&Vulnerability, Option<f64>) -> Result<(Account, T)>,
    ) -> Result<Outcome<T>> {
        if self
            .threshold
            .is_some_and(|share| !(0.0..=1.0).contains(&share))
        {
            return Err(Error::input("the threshold is out of range")
                .remedy("give a share from 0 to 1, as in 0.5"));
        }
        let (origin, study) = self.scenario.networks(&self.strategy)?;
        let warnings = &study.data.warnings;
        warn_of(warnings, observer);
        let folder = open_folder(self.out.as_deref(), Folder::open_without_run, observer)?;
        let threshold = study.threshold(self.threshold);
        let (account, found) = find(&study, threshold)?;
        go_on(observer)?;

        let saving = folder.map_or(Ok(()), |folder| {
            let particulars = serde_json::json!({
                "command": "outage",
                "strategy": self.strategy,
                "components": components,
                "threshold": threshold,
                "failed_dispatches": account.failures,
            });
            let method = "A cascade has no chance in it, so these values have no intervals.";
            let mut page = Page::answering(account.answer.clone()).about(
                &origin.name,
                method.into(),
                warnings,
            );
            page.table(account.title, &account.sheet);
            let mut drafts = vec![folder.draft(account.file, |out| account.sheet.write_csv(out))?];
            drafts.extend(page.drafts(&folder)?);
            publish(&origin, particulars, drafts, &folder)
        });
        let shortfall = (account.failures > 0).then(|| {
            let cascades = counted(account.failures as u64, "cascade");
            Error::system(format!("a dispatch did not converge in {cascades}, whose outcome is unknown"))
                .remedy("look for a phase shift that overloads a loop by itself, or a reactance far from the rest")
        });
        let text = format!("{}\n{}", account.text, account.answer);
        Outcome::new(found, text, warnings.clone())
            .falling_short(shortfall)
            .saved(saving, observer)
    }
}

fn story(cascade: &Cascade) -> Account {
    let mut sheet = Sheet::new(["round", "event", "component", "why"]);
    for CascadeEvent {
        round,
        event,
        component,
        why,
    } in &cascade.events
    {
        sheet.push([
            Cell::of(*round as f64),
            Cell::text(*event),
            Cell::text(component),
            Cell::text(why),
        ]);
    }
    let ending = |end: Consequence| {
        let tripped = match end.branches_tripped {
            1 => "1 branch has".into(),
            branches => format!("{branches} branches have"),
        };
        format!(
            "In the end {tripped} tripped, {:.1} % of the demand is not supplied, and the railway has lost {} and \
             {:.1} % of its accessibility.\n",
            100.0 * end.fdns,
            counted(end.stations_lost as u64, "station"),
            100.0 * end.accessibility_loss
        )
    };
    Account {
        file: CASCADE,
        title: "Round by round",
        text: sheet.to_text(),
        answer: cascade.consequence.map(ending).unwrap_or_default(),
        sheet,
        failures: cascade.consequence.is_none().into(),
    }
}

fn ranking(cascades: &[Cascade]) -> Account {
    let mut sheet = Sheet::new([
        "rank",
        "first",
        "second",
        "accessibility_loss",
        "stations_lost",
        "fdns",
        "branches_tripped",
    ]);
    let mut text = String::new();
    for (place, cascade) in cascades.iter().enumerate() {
        let name =
            |which: usize| Cell::Text(cascade.removed.get(which).cloned().unwrap_or_default());
        let value = |of: fn(Consequence) -> f64| Cell::Number(cascade.consequence.map(of));
        sheet.push([
            Cell::of(place as f64 + 1.0),
            name(0),
            name(1),
            value(|end| end.accessibility_loss),
            value(|end| end.stations_lost as f64),
            value(|end| end.fdns),
            value(|end| end.branches_tripped as f64),
        ]);
        if place < MOST_SHOWN {
            text = sheet.to_text();
        }
    }
    let ends = || cascades.iter().filter_map(|cascade| cascade.consequence);
    let harmful = ends().filter(|end| end.stations_lost > 0).count();
    let outages = counted(cascades.len() as u64, "outage");
    Account {
        file: OUTAGES,
        title: "The outages, worst first",
        sheet,
        text,
        answer: format!("Of {outages}, {harmful} cost the railway a station or more.\n"),
        failures: cascades.len() - ends().count(),
    }
}
