//! The maintenance model: degrading elements on a line or a network, and the teams that look after them.
//!
//! `docs/method/model.md` states the rules. `line` holds what a scenario says, and `simulation` has a
//! file for each kind of actor.

mod backlog;
mod controls;
mod corrections;
mod costs;
mod cover;
mod describe;
mod districts;
mod economics;
mod endless_jobs;
mod evidence;
mod incident;
mod layout;
mod ledger;
mod line;
mod metrics;
mod parts;
mod ranking;
mod read;
mod report;
mod roster;
mod service_load;
mod simulation;
mod trades;
mod warnings;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};

use self::controls::ControlPlan;
pub(crate) use self::economics::SPEND;
pub(crate) use self::evidence::EndedFault;
pub(crate) use self::incident::Closure;
pub use self::incident::{AffectedTrain, Disruption};
use self::layout::Layout;
use self::ledger::Ledger;
use self::line::Line;
pub(crate) use self::read::MOST_TYPES;
pub(crate) use self::report::Report;
use self::simulation::Simulation;
use crate::engine::{Halt, Key};
use crate::input::Data;
use crate::input::log::Aliases;
use crate::study::model::{
    Controls, Headline, Kind, Listing, Model, Recorder, Simulator, TraceSink,
};
use crate::study::{Better, Correction, Definitions};

pub(crate) static KIND: Kind = Kind {
    name: "maintenance",
    keys: &[
        "simulation",
        "decimal",
        "traffic",
        "sectors",
        "inventory",
        "aliases",
        "tracks",
        "timetable",
        "elements",
        "monitoring",
        "teams",
        "inspections",
        "storms",
        "costs",
    ],
    strategy_keys: &[
        ("investment", ["costs", "investments"]),
        ("running_cost", ["costs", "running"]),
    ],
    read: |scenario, shelf| {
        let mut data = Data::of(scenario, shelf)?;
        let line = read::line(scenario, &mut data)?;
        let layout = Layout::of(&line, shelf);
        Ok(Box::new(Maintenance {
            controls: read::is_controlled(scenario)?
                .then(|| ControlPlan::of(&line, &layout.groups)),
            ranked_by: ranking::read(scenario, &line)?,
            aliases: scenario
                .optional("aliases", |field| Aliases::of_key(field, &mut data))?
                .unwrap_or_default(),
            layout,
            line,
            data,
        }))
    },
    metrics: LazyLock::new(|| Definitions::parse(include_str!("metrics/metrics.toml"))),
    whole: "line",
    noun: "line",
    trade_off: Some(economics::TRADE_OFF),
    trace_columns: &simulation::TRACE_COLUMNS,
    warnings: warnings::find,
};

pub(crate) struct Maintenance {
    line: Line,
    layout: Layout,
    /// With the controlled estimator.
    controls: Option<ControlPlan>,
    ranked_by: Option<String>,
    aliases: Arc<Aliases>,
    data: Data,
}

impl Maintenance {
    fn simulator_with<'a>(&'a self, controls: Option<&'a ControlPlan>) -> Box<dyn Simulator + 'a> {
        if self.line.has_options() {
            Box::new(
                Simulation::<true>::new(&self.line, &self.layout)
                    .with_controls(controls)
                    .in_parts(),
            )
        } else {
            Box::new(
                Simulation::<false>::new(&self.line, &self.layout)
                    .with_controls(controls)
                    .in_parts(),
            )
        }
    }
}

impl Model for Maintenance {
    fn describe(&self) -> Vec<Listing> {
        let mut listings = describe::listings(&self.line, self.ranked_by(), self.controls());
        listings.extend(
            self.aliases
                .entries()
                .map(|entries| Listing::of_keys("Aliases", entries)),
        );
        listings
    }

    fn declare(&self, recorder: &mut dyn Recorder) {
        metrics::record(&self.line, &Ledger::new(&self.line), recorder);
    }

    fn ranked_by(&self) -> Option<&str> {
        self.ranked_by.as_deref()
    }

    fn highest_first(&self) -> bool {
        let definition = self.ranked_by().and_then(|name| KIND.metrics.get(name));
        definition.is_some_and(|found| found.better == Some(Better::Higher))
    }

    fn headlines(&self) -> Vec<Headline> {
        ranking::headlines(&self.line, self.ranked_by())
    }

    fn data(&self) -> Option<&Data> {
        Some(&self.data)
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings = warnings::foreseen(&self.line);
        if self.controls().is_some_and(|controls| controls.count == 0) {
            warnings.push(warnings::NO_CONTROL.into());
        }
        warnings
    }

    fn corrections(&self) -> Vec<Correction> {
        corrections::touching(&self.line, &self.layout)
    }

    fn simulator(&self) -> Box<dyn Simulator + '_> {
        self.simulator_with(None)
    }

    fn controls(&self) -> Option<Controls> {
        self.controls.as_ref().map(ControlPlan::controls)
    }

    fn controlled_simulator(&self) -> Box<dyn Simulator + '_> {
        self.simulator_with(self.controls.as_ref())
    }

    fn trace(&self, key: Key, abandon: &AtomicBool, sink: TraceSink<'_>) -> Result<(), Halt> {
        Simulation::<true>::new(&self.line, &self.layout).trace(key, abandon, sink)
    }
}

impl<const EXTRAS: bool> Simulator for Simulation<'_, EXTRAS> {
    fn replicate(
        &mut self,
        key: Key,
        abandon: &AtomicBool,
        recorder: &mut dyn Recorder,
    ) -> Result<u64, Halt> {
        let events = self.run(key, abandon)?;
        self.run_trains(abandon)?;
        self.record_controls(recorder);
        metrics::record(self.line, &self.ledger, recorder);
        Ok(events)
    }
}
