//! A draft of the tracks, from the calls that trains make.

use std::collections::{BTreeMap, BTreeSet};

use super::network::{Track, Way};
use super::trip::Trip;
use super::{Directory, Length, Network};
use crate::error::{Error, Result};

/// How many times the straight line a way may be, and how many if a train is seen to call along it.
const DETOUR: f64 = 1.3;
const DETOUR_IF_CALLED_ALONG: f64 = 2.5;

/// What the trips of every date show.
#[derive(Default)]
struct Evidence {
    /// For each pair of successive calls, the lower sector first, the best time in seconds.
    hops: BTreeMap<[usize; 2], i64>,
    /// For each two successive calls, the calls that come next.
    onward: BTreeMap<[usize; 2], BTreeSet<usize>>,
    /// The distinct lists of calls, and for each sector its places in them.
    patterns: Vec<Vec<usize>>,
    places: Vec<Vec<(usize, usize)>>,
}

/// Each hop becomes a track, shortest first, unless the tracks so far explain it.
pub(super) fn tracks(trips: &[Trip], sectors: &Directory) -> Result<Network> {
    let evidence = Evidence::of(trips, sectors.len());
    let place = |sector: usize| {
        sectors.coordinates[sector].ok_or_else(|| {
            Error::input(format!(
                "the feed does not say where `{}` is",
                sectors.name(sector)
            ))
            .remedy("give it `lat` and `lon` under [sectors], or list the `tracks`")
        })
    };
    let mut hops = Vec::new();
    for &ends in evidence.hops.keys() {
        hops.push((place(ends[0])?.km_to(place(ends[1])?), ends));
    }
    hops.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut network = Network::new(sectors.len(), []);
    for (km, ends) in hops {
        let way = network.shortest_way(ends[0], ends[1]);
        if !way.is_some_and(|way| evidence.explains(&way, ends, km)) {
            // To the metre, so that the exported table gives the same results.
            let length = Length::of_km((km * 1000.0).round() / 1000.0);
            network.lay(Track { ends, length });
        }
    }
    Ok(network)
}

fn either_way(a: usize, b: usize) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

impl Evidence {
    fn of(trips: &[Trip], sectors: usize) -> Self {
        let mut evidence = Self {
            places: vec![Vec::new(); sectors],
            ..Self::default()
        };
        let mut patterns = BTreeSet::new();
        for trip in trips {
            for hop in trip.calls.windows(2) {
                let time = hop[1].arrival - hop[0].departure;
                let best = evidence
                    .hops
                    .entry(either_way(hop[0].sector, hop[1].sector))
                    .or_insert(time);
                *best = time.min(*best);
            }
            patterns.insert(Vec::from_iter(trip.calls.iter().map(|call| call.sector)));
        }
        for (number, pattern) in patterns.iter().enumerate() {
            for turn in pattern.windows(3) {
                evidence
                    .onward
                    .entry([turn[0], turn[1]])
                    .or_default()
                    .insert(turn[2]);
            }
            for (place, &sector) in pattern.iter().enumerate() {
                evidence.places[sector].push((number, place));
            }
        }
        evidence.patterns = patterns.into_iter().collect();
        evidence
    }

    /// Whether the trains of a hop, which is so many km straight, may be taken to go this way.
    fn explains(&self, way: &Way, ends: [usize; 2], km: f64) -> bool {
        let is_called_along = self.calls_in_between(ends);
        let detour = if is_called_along {
            DETOUR_IF_CALLED_ALONG
        } else {
            DETOUR
        };
        let times = way
            .windows(2)
            .map(|track| self.hops[&either_way(track[0].0, track[1].0)]);
        let reverses = || {
            way.windows(3)
                .any(|turn| self.is_reversal([turn[0].0, turn[1].0, turn[2].0]))
        };
        way[way.len() - 1].1.km() <= detour * km
            && 2 * self.hops[&ends] >= times.sum()
            && (is_called_along || !reverses())
    }

    /// Whether some train calls at both ends, and in between.
    fn calls_in_between(&self, [one, other]: [usize; 2]) -> bool {
        self.places[one].iter().any(|&(pattern, place)| {
            let mut calls = self.patterns[pattern].iter().enumerate();
            calls.any(|(at, &sector)| sector == other && at.abs_diff(place) > 1)
        })
    }

    /// No train makes the turn, and trains from both sides go on to one station.
    fn is_reversal(&self, [from, at, to]: [usize; 3]) -> bool {
        match [from, to].map(|side| self.onward.get(&[side, at])) {
            [Some(one), Some(other)] => {
                !one.contains(&to) && !other.contains(&from) && !one.is_disjoint(other)
            }
            _ => false,
        }
    }
}
