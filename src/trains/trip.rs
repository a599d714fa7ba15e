//! Trains as a service or a feed lists them.

use std::sync::Arc;

use crate::engine::Time;
use crate::error::{Error, Span};

pub(super) const DAY: i64 = 86_400;
pub(super) const WEEK: i64 = 7 * DAY;
/// In a week.
pub(super) const MOST_TRAINS: usize = 1_000_000;
/// A train's last call is within so many hours of its service day's start.
pub(super) const MOST_HOURS: i64 = 1000;

/// Its times are in seconds from its trip's first departure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Call {
    pub(super) sector: usize,
    pub(super) arrival: i64,
    pub(super) departure: i64,
}

/// Trains that differ only in when they start.
#[derive(Clone, Debug)]
pub(super) struct Trip {
    /// Its `trip_id`, or its service's name.
    pub(super) name: String,
    /// Its `route_id`, or that name again.
    pub(super) route: String,
    /// Two at least, and no two successive ones at one sector.
    pub(super) calls: Vec<Call>,
    /// In seconds from the week's Monday, which they may outlast.
    pub(super) starts: Vec<i64>,
    pub(super) source: Source,
}

#[derive(Clone, Debug)]
pub(super) enum Source {
    Service(Span),
    /// A file, and each call's line in it.
    Feed(Arc<str>, Vec<usize>),
}

impl Source {
    /// Points an error at a call.
    pub(super) fn locate(&self, error: Error, call: usize) -> Error {
        match self {
            Self::Service(span) => error.at(span),
            Self::Feed(file, lines) => {
                error.note(format!("that call is at {file}:{}", lines[call]))
            }
        }
    }
}

pub(super) fn too_many_trains(span: &Span) -> Error {
    Error::input(format!(
        "the timetable has more than {MOST_TRAINS} trains a week"
    ))
    .at(span)
    .remedy("check the intervals between trains, or study fewer routes")
}

pub(super) fn no_way(from: &str, to: &str) -> Error {
    Error::input(format!(
        "a train calls at `{to}` after `{from}`, but no track reaches it from there"
    ))
    .remedy("add the missing row to `tracks`")
}

/// A table of `[timetable.services]`.
#[derive(Debug)]
pub(super) struct Service {
    pub(super) speed_kmh: f64,
    pub(super) dwell: Time,
    pub(super) every: Time,
    /// The outward one, then any return one.
    pub(super) trips: Vec<Trip>,
}
