//! What a report shows of the model itself, beside its results.

use serde::Serialize;

use super::Study;
use super::model::Listing;

/// Each costs up to a replication, and up to 200 kB of the report.
const MOST_REPLAYS: usize = 8;

#[derive(Clone, Debug, Default)]
pub(crate) struct Illustrations {
    /// The model and its strategies, as `check` lists them.
    pub(crate) inputs: Vec<Listing>,
    pub(crate) picture: Option<Picture>,
    /// Each with its strategy's label.
    pub(crate) replays: Vec<(String, Replay)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Picture {
    /// Each sector's name and km.
    Line(Vec<(String, f64)>),
    Net(Drawing),
}

#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    pub(crate) nodes: Vec<(String, Shape)>,
    pub(crate) arrows: Vec<Arrow>,
    /// What the net's times are counted in.
    pub(crate) time_unit: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    /// With its first tokens.
    Place(u32),
    Immediate,
    Timed,
}

#[derive(Clone, Debug)]
pub(crate) struct Arrow {
    pub(crate) ends: [usize; 2],
    pub(crate) head: Head,
    pub(crate) weight: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Head {
    Moves,
    Reads,
    Inhibits,
}

/// A stretch of one replication of a line. Times are minutes since a Monday began.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Replay {
    /// Each with its km, and its count of each type.
    pub(crate) sectors: Vec<(String, f64, Vec<u32>)>,
    pub(crate) types: Vec<String>,
    pub(crate) crews: Vec<Crew>,
    pub(crate) start: f64,
    pub(crate) end: f64,
    /// The time, the sector and the type, then its partial faults and its faults from then on, and
    /// 1 if this is a new failure.
    pub(crate) boxes: Vec<(f64, usize, usize, u32, u32, u8)>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Crew {
    pub(crate) name: String,
    pub(crate) role: &'static str,
    pub(crate) base_km: Option<f64>,
    /// The minutes of the week at which each shift starts and ends.
    pub(crate) shifts: Vec<[usize; 2]>,
    /// Its events as the trace names them, each with its time and its sector.
    pub(crate) moves: Vec<(f64, String, Option<usize>)>,
}

impl Study {
    /// The replays are of the first replication.
    pub(crate) fn illustrations(&self, with_replays: bool) -> Illustrations {
        let replayed = self
            .strategies
            .iter()
            .take(if with_replays { MOST_REPLAYS } else { 0 });
        Illustrations {
            inputs: self.listings(),
            picture: self.strategies[0].model.picture(),
            replays: replayed
                .filter_map(|strategy| {
                    Some((strategy.label.clone(), strategy.model.replay(self.key(0))?))
                })
                .collect(),
        }
    }

    /// `current` as it was understood, then how each strategy differs.
    pub(crate) fn listings(&self) -> Vec<Listing> {
        let censuses = self.inventory.censuses.iter();
        let mut listings = Vec::from_iter(censuses.map(|census| {
            Listing::of_keys(format!("Inventory {}", census.file), census.entries())
        }));
        listings.extend(self.strategies[0].model.describe());
        listings.extend(self.strategies[1..].iter().map(super::Strategy::listing));
        listings
    }
}

impl<M> super::Strategy<M> {
    pub(crate) fn listing(&self) -> Listing {
        let mut title = format!("Strategy {}", self.name);
        if self.label != self.name {
            title += &format!(": {}", self.label);
        }
        if self.changes.is_empty() {
            title += " (the same as current)";
        }
        Listing::of_keys(
            title,
            self.changes.iter().map(|change| {
                (
                    change.key.as_str(),
                    format!("{} (was {})", change.after, change.before),
                )
            }),
        )
    }
}
