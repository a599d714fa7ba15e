//! The maintenance model: a line of degrading elements and the teams that look after them.
//!
//! `docs/method/model.md` states the rules. `line` holds what a scenario says, and `simulation` has a
//! file for each kind of actor.

mod backlog;
mod corrections;
mod costs;
mod describe;
mod economics;
mod layout;
mod ledger;
mod line;
mod metrics;
mod read;
mod report;
mod simulation;
mod warnings;

use std::sync::LazyLock;
use std::sync::atomic::AtomicBool;

pub(crate) use self::economics::SPEND;
use self::layout::Layout;
use self::ledger::Ledger;
use self::line::Line;
pub(crate) use self::report::Report;
use self::simulation::Simulation;
use crate::engine::{Halt, Key};
use crate::study::model::{Headline, Kind, Listing, Model, Recorder, Simulator, TraceSink};
use crate::study::{Correction, Definitions};

pub(crate) static KIND: Kind = Kind {
    name: "maintenance",
    keys: &[
        "simulation",
        "decimal",
        "traffic",
        "sectors",
        "inventory",
        "elements",
        "monitoring",
        "teams",
        "inspections",
        "costs",
    ],
    strategy_keys: &[
        ("investment", ["costs", "investments"]),
        ("running_cost", ["costs", "running"]),
    ],
    read: |scenario, _| {
        let line = read::line(scenario)?;
        let layout = Layout::of(&line);
        Ok(Box::new(Maintenance { line, layout }))
    },
    metrics: LazyLock::new(|| Definitions::parse(include_str!("metrics/metrics.toml"))),
    whole: "line",
    noun: "line",
    trade_off: Some(economics::TRADE_OFF),
    trace_columns: &simulation::TRACE_COLUMNS,
    warnings: warnings::find,
};

struct Maintenance {
    line: Line,
    layout: Layout,
}

impl Model for Maintenance {
    fn describe(&self) -> Vec<Listing> {
        describe::listings(&self.line)
    }

    fn declare(&self, recorder: &mut dyn Recorder) {
        metrics::record(&self.line, &Ledger::new(&self.line), recorder);
    }

    fn headlines(&self) -> Vec<Headline> {
        let headlines = [
            ("unavailability_pct", true),
            ("mtbf_h", false),
            ("failures_per_year", true),
            ("mft_h", false),
            ("partial_faults", true),
            ("annual_cost", true),
            (SPEND, true),
        ];
        headlines
            .map(|(name, is_mean)| Headline::new(["line", "", name], is_mean))
            .into()
    }

    fn warnings(&self) -> Vec<String> {
        backlog::endless_jobs(&self.line)
    }

    fn corrections(&self) -> Vec<Correction> {
        corrections::touching(&self.line, &self.layout)
    }

    fn simulator(&self) -> Box<dyn Simulator + '_> {
        if self.line.has_options() {
            Box::new(Simulation::<true>::new(&self.line, &self.layout))
        } else {
            Box::new(Simulation::<false>::new(&self.line, &self.layout))
        }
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
        metrics::record(self.line, &self.ledger, recorder);
        Ok(events)
    }
}
