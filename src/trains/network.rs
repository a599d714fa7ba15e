//! Sectors joined by tracks, and the shortest ways between them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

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

    fn km_between(&self, from: usize, to: usize) -> f64 {
        let kept = |one: usize, other: usize| Some(self.distances[one].get()?[other]);
        let take_room = || {
            let less = |rows: usize| rows.checked_sub(1);
            self.room
                .fetch_update(Ordering::Relaxed, Ordering::Relaxed, less)
                .is_ok()
        };
        let length = kept(from, to)
            .or_else(|| kept(to, from))
            .unwrap_or_else(|| {
                if take_room() {
                    self.distances[from].get_or_init(|| self.search(from, None).0)[to]
                } else {
                    self.search(from, Some(to)).0[to]
                }
            });
        if length == Length::UNREACHED {
            f64::INFINITY
        } else {
            length.km()
        }
    }

    pub(super) fn shortest_way(&self, from: usize, to: usize) -> Option<Way> {
        let (distances, came_from) = self.search(from, Some(to));
        let back = std::iter::successors(Some(to), |&sector| came_from[sector]);
        let mut way = Vec::from_iter(back.map(|sector| (sector, distances[sector])));
        way.reverse();
        (way[0].0 == from).then_some(way)
    }

    /// Dijkstra's, until it reaches any `goal`. Gives each sector's distance, and the sector before it.
    fn search(&self, from: usize, goal: Option<usize>) -> (Vec<Length>, Vec<Option<usize>>) {
        let mut distances = vec![Length::UNREACHED; self.exits.len()];
        let mut came_from = vec![None; self.exits.len()];
        distances[from] = Length(0);
        let mut frontier = BinaryHeap::from([Reverse((Length(0), from))]);
        while let Some(Reverse((distance, sector))) = frontier.pop() {
            if Some(sector) == goal {
                break;
            } else if distance > distances[sector] {
                continue;
            }
            for exit in &self.exits[sector] {
                let further = distance.plus(exit.length);
                if further < distances[exit.to] {
                    distances[exit.to] = further;
                    came_from[exit.to] = Some(sector);
                    frontier.push(Reverse((further, exit.to)));
                }
            }
        }
        (distances, came_from)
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
