//! Sectors joined by tracks, and the shortest ways between them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use hashbrown::{HashMap, HashSet};

/// So many distances, 200 MB of them, are kept once they have been worked out.
const MOST_KEPT: usize = 25_000_000;

/// In whole micrometres, so that sums and proportions of decimal km are exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Length(pub(crate) i64);

impl Length {
    pub(crate) const KM: i64 = 1_000_000_000;
    const UNREACHED: Self = Self(i64::MAX);

    pub(crate) fn of_km(km: f64) -> Self {
        Self((km * Self::KM as f64).round() as i64)
    }

    pub(crate) fn km(self) -> f64 {
        self.0 as f64 / Self::KM as f64
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Track {
    pub(crate) ends: [usize; 2],
    pub(crate) length: Length,
}

/// Where a crew can stand: in a sector, or on a line at any km.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Site {
    Sector(usize),
    Km(f64),
}

/// A track, as one of its ends sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exit {
    pub(crate) to: usize,
    pub(crate) length: Length,
}

#[derive(Debug)]
pub(crate) struct Network {
    pub(crate) tracks: Vec<Track>,
    /// For each sector, in the order of the tracks.
    exits: Vec<Vec<Exit>>,
    /// Each sector's km, if it is a line.
    pub(crate) axis: Option<Vec<f64>>,
    /// From each sector to all the others, while there is `room`.
    distances: Vec<OnceLock<Vec<Length>>>,
    room: AtomicUsize,
}

/// The best way so far to a sector.
#[derive(Clone, Copy)]
struct Step {
    distance: Length,
    came_from: Option<usize>,
}

/// The sectors of a way, each with its distance from the first.
pub(super) type Way = Vec<(usize, Length)>;

impl Network {
    pub(super) fn new(sectors: usize, tracks: impl IntoIterator<Item = Track>) -> Self {
        let mut network = Self {
            tracks: Vec::new(),
            exits: vec![Vec::new(); sectors],
            axis: None,
            distances: vec![OnceLock::new(); sectors],
            room: AtomicUsize::new(MOST_KEPT / sectors.max(1)),
        };
        tracks.into_iter().for_each(|track| network.lay(track));
        network
    }

    /// The sectors joined in order of km.
    pub(super) fn line(axis: Vec<f64>) -> Self {
        let mut order = Vec::from_iter(0..axis.len());
        order.sort_by(|&a, &b| axis[a].total_cmp(&axis[b]));
        let at = |sector: usize| Length::of_km(axis[sector]).0;
        let tracks = order.windows(2).map(|pair| Track {
            ends: [pair[0], pair[1]],
            length: Length(at(pair[1]).saturating_sub(at(pair[0]))),
        });
        Self {
            axis: Some(axis.clone()),
            ..Self::new(axis.len(), tracks)
        }
    }

    /// Only before any [distance](Self::km) is asked for, since those are kept.
    pub(super) fn lay(&mut self, track: Track) {
        let Track {
            ends: [a, b],
            length,
        } = track;
        self.exits[a].push(Exit { to: b, length });
        self.exits[b].push(Exit { to: a, length });
        self.tracks.push(track);
    }

    pub(crate) fn sectors(&self) -> Range<usize> {
        0..self.exits.len()
    }

    pub(crate) fn exits(&self, sector: usize) -> &[Exit] {
        &self.exits[sector]
    }

    /// Along the tracks, and infinite if none lead there.
    #[inline]
    pub(crate) fn km(&self, from: Site, to: Site) -> f64 {
        match (&self.axis, from, to) {
            (Some(axis), ..) => (to.km_on(axis) - from.km_on(axis)).abs(),
            (None, Site::Sector(from), Site::Sector(to)) => self.km_between(from, to),
            _ => f64::INFINITY,
        }
    }

    /// From one site to each of these sectors, in one search at most.
    pub(crate) fn kms(&self, from: Site, sectors: &[usize]) -> Vec<f64> {
        let Site::Sector(start) = from else {
            return sectors
                .iter()
                .map(|&to| self.km(from, Site::Sector(to)))
                .collect();
        };
        if self.axis.is_some() || self.row(start).is_some() {
            return sectors
                .iter()
                .map(|&to| self.km(from, Site::Sector(to)))
                .collect();
        }
        let mut wanted = HashSet::<usize>::from_iter(sectors.iter().copied());
        let reached = self.search(start, |sector| wanted.remove(&sector) && wanted.is_empty());
        sectors
            .iter()
            .map(|to| {
                reached
                    .get(to)
                    .map_or(f64::INFINITY, |step| step.distance.km())
            })
            .collect()
    }

    fn km_between(&self, from: usize, to: usize) -> f64 {
        let kept = |one: usize, other: usize| Some(self.distances[one].get()?[other]);
        let length = kept(from, to)
            .or_else(|| kept(to, from))
            .or_else(|| Some(self.row(from)?[to]))
            .or_else(|| Some(self.search(from, |sector| sector == to).get(&to)?.distance));
        length
            .filter(|&length| length != Length::UNREACHED)
            .map_or(f64::INFINITY, Length::km)
    }

    /// The distances from a sector to all, if they are kept or there is room for them.
    fn row(&self, from: usize) -> Option<&[Length]> {
        let less = |rows: usize| rows.checked_sub(1);
        if self.distances[from].get().is_none() {
            self.room
                .fetch_update(Ordering::Relaxed, Ordering::Relaxed, less)
                .ok()?;
        }
        Some(self.distances[from].get_or_init(|| {
            let reached = self.search(from, |_| false);
            let distance = |to| {
                reached
                    .get(&to)
                    .map_or(Length::UNREACHED, |step: &Step| step.distance)
            };
            self.sectors().map(distance).collect()
        }))
    }

    pub(super) fn shortest_way(&self, from: usize, to: usize) -> Option<Way> {
        let reached = self.search(from, |sector| sector == to);
        let back = std::iter::successors(Some(to), |sector| reached.get(sector)?.came_from);
        let way = back.map(|sector| Some((sector, reached.get(&sector)?.distance)));
        let mut way = way.collect::<Option<Way>>()?;
        way.reverse();
        Some(way)
    }

    /// Dijkstra's, until it settles a sector that `is_last`. Its cost is that of the sectors that it reaches.
    fn search(&self, from: usize, mut is_last: impl FnMut(usize) -> bool) -> HashMap<usize, Step> {
        let start = Step {
            distance: Length(0),
            came_from: None,
        };
        let mut reached = HashMap::from_iter([(from, start)]);
        let mut frontier = BinaryHeap::from([Reverse((Length(0), from))]);
        while let Some(Reverse((distance, sector))) = frontier.pop() {
            if distance > reached[&sector].distance {
                continue;
            } else if is_last(sector) {
                break;
            }
            for exit in &self.exits[sector] {
                let further = distance.plus(exit.length);
                if further
                    < reached
                        .get(&exit.to)
                        .map_or(Length::UNREACHED, |step| step.distance)
                {
                    reached.insert(
                        exit.to,
                        Step {
                            distance: further,
                            came_from: Some(sector),
                        },
                    );
                    frontier.push(Reverse((further, exit.to)));
                }
            }
        }
        reached
    }

    /// How many parts it has that no track joins.
    pub(super) fn parts(&self) -> usize {
        let mut is_seen = vec![false; self.exits.len()];
        let mut parts = 0;
        for first in self.sectors() {
            parts += usize::from(!is_seen[first]);
            let mut open = vec![first];
            while let Some(sector) = open.pop() {
                if !std::mem::replace(&mut is_seen[sector], true) {
                    open.extend(self.exits[sector].iter().map(|exit| exit.to));
                }
            }
        }
        parts
    }
}

impl Site {
    #[inline]
    pub(crate) fn km_on(self, axis: &[f64]) -> f64 {
        match self {
            Self::Sector(sector) => axis[sector],
            Self::Km(km) => km,
        }
    }
}
