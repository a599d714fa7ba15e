//! The vulnerability of a railway to failures in the power grid that feeds it.
//!
//! `docs/grids/vulnerability.md` states the rules. `cascade` lets a failure spread, with `dispatch` to
//! share out the power in each island. `experiments` and `outages` choose what fails first.

mod cascade;
mod case_flow;
mod corrections;
mod describe;
mod dispatch;
mod experiments;
mod flow;
mod linear;
mod metrics;
mod network;
pub(crate) mod outages;
mod point;
mod read;
mod report;
mod scale;

use std::sync::LazyLock;
use std::sync::atomic::AtomicBool;

pub use self::case_flow::BranchFlow;
pub(crate) use self::case_flow::of_case;
use self::experiments::{Experiments, Trials};
use self::network::Networks;
pub(crate) use self::read::study as read;
pub(crate) use self::report::Report;
use crate::engine::{Halt, Key};
use crate::input::Data;
use crate::study::model::{Headline, Kind, Listing, Model, Recorder, Simulator, TraceSink};
use crate::study::{Correction, Definitions};

pub(crate) static KIND: Kind = Kind {
    name: "vulnerability",
    keys: &["simulation", "decimal", "grid", "railway", "experiments"],
    strategy_keys: &[],
    read: |scenario, shelf| Ok(Box::new(read(scenario, shelf)?)),
    metrics: LazyLock::new(|| Definitions::parse(include_str!("metrics.toml"))),
    whole: "",
    noun: "model",
    trade_off: None,
    trace_columns: &experiments::TRACE_COLUMNS,
    warnings: metrics::warnings,
};

pub(crate) struct Vulnerability {
    networks: Networks,
    /// For the stations without their own. If all have, there is one entry, with none.
    thresholds: Vec<Option<f64>>,
    experiments: Experiments,
    pub(crate) data: Data,
}

impl Model for Vulnerability {
    fn describe(&self) -> Vec<Listing> {
        describe::listings(self)
    }

    fn declare(&self, recorder: &mut dyn Recorder) {
        Trials::new(self).record(recorder);
    }

    fn headlines(&self) -> Vec<Headline> {
        metrics::headlines(self)
    }

    fn extent(&self) -> &[f64] {
        &self.experiments.curves[0].power_fractions
    }

    fn data(&self) -> Option<&Data> {
        Some(&self.data)
    }

    fn corrections(&self) -> Vec<Correction> {
        corrections::of(self)
    }

    fn simulator(&self) -> Box<dyn Simulator + '_> {
        Box::new(Trials::new(self))
    }

    fn trace(&self, key: Key, abandon: &AtomicBool, sink: TraceSink<'_>) -> Result<(), Halt> {
        Trials::new(self).run(key, abandon, Some(sink)).map(drop)
    }
}
