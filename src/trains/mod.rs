//! Networks, timetables, and what a fault does to the trains.
//!
//! `docs/method/trains.md` states the rules. `read` makes a [`Railway`] of a scenario, with the help of
//! `gtfs` and `inference`. `running` settles the trains that some spells touch.

mod describe;
mod directory;
mod gtfs;
mod inference;
mod network;
mod read;
mod rules;
mod running;
mod timetable;
mod trip;
mod turnaround;

pub(crate) use self::describe::listings;
pub(crate) use self::directory::Directory;
pub(crate) use self::network::{Length, Network, Site};
pub(crate) use self::read::{MOST_SECTORS, effect, railway, rules, surroundings};
pub(crate) use self::rules::{Effect, Rules, Spell};
pub(crate) use self::running::{Fate, Outcome, Running};
pub(crate) use self::timetable::Timetable;

/// All that no maintenance changes, and that strategies therefore share.
#[derive(Debug)]
pub(crate) struct Railway {
    pub(crate) sectors: Directory,
    pub(crate) network: Network,
    pub(crate) timetable: Option<Timetable>,
    are_tracks_inferred: bool,
    services: Vec<trip::Service>,
    census: Option<gtfs::Census>,
}
