//! Which train each one forms at the end of its run.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use super::Timetable;
use super::timetable::TrainNumber;
use crate::engine::Time;

/// A train forms none that starts later than this after its arrival.
pub(super) const LONGEST_WAIT: Time = Time::HOUR;

impl Timetable {
    /// Pairs the trains of three weeks, and keeps the pairs of the middle one for every week.
    pub(super) fn pair_turnarounds(&mut self, turnaround: Time) {
        let weekly = self.weekly();
        let three_weeks = -weekly..2 * weekly;
        let route = |train| self.names(train)[1].as_str();
        let mut unformed: IndexMap<(&str, usize), BTreeSet<TrainNumber>> = IndexMap::new();
        for train in three_weeks.clone() {
            unformed
                .entry((route(train), self.origin(train)))
                .or_default()
                .insert(train);
        }
        let mut arrivals = Vec::from_iter(three_weeks.map(|train| (self.end(train).1, train)));
        arrivals.sort_unstable();

        let mut pairs = Vec::new();
        for (arrival, train) in arrivals {
            let Some(waiting) = unformed.get_mut(&(route(train), self.end(train).0)) else {
                continue;
            };
            let earliest = self.first_from(arrival + turnaround).max(train + 1);
            let is_in_time = |&formed: &TrainNumber| self.start(formed) <= arrival + LONGEST_WAIT;
            if let Some(formed) = waiting.range(earliest..).next().copied().filter(is_in_time) {
                waiting.remove(&formed);
                pairs.push((train, formed));
            }
        }
        // Where the weeks meet, two of these could claim what is one train once the week repeats.
        let mut claimed = BTreeSet::new();
        for (train, formed) in pairs {
            if (0..weekly).contains(&train) && claimed.insert(formed.rem_euclid(weekly)) {
                self.trains[train as usize].forms = Some(formed - train);
            }
        }
        self.turnaround = Some(turnaround);
    }

    /// The share of the trains that form another.
    pub(super) fn share_linked(&self) -> f64 {
        let linked = self.trains.iter().filter(|train| train.forms.is_some());
        linked.count() as f64 / self.trains.len() as f64
    }
}
