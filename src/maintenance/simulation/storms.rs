//! Storms, the faults that they bring, and the drives that they slow.
//!
//! Each group has one stream of strikes for each storm, in the time that such storms have lasted. A strike falls on
//! any member, and is in vain if that is in fault. So nothing is done for those that survive, and the instants do
//! not depend on the strategy.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::controls::Change;
use super::elements::State;
use super::trace::Note;
use super::{EventKind, Simulation, draws};
use crate::engine::{Halt, Key, Law, Time};
use crate::maintenance::layout::Layout;
use crate::maintenance::line::{Line, Storm};

/// The storms of one name.
#[derive(Debug)]
pub(super) struct Weather<'a> {
    storm: &'a Storm,
    /// That under way, or else the next.
    bout: Bout,
    /// How long the earlier ones lasted.
    lasted: Time,
    exposed: Vec<Exposed>,
    /// For each of those, how long the storms will have lasted at its next strike.
    strikes: BinaryHeap<Reverse<(Time, usize)>>,
}

/// One storm. It includes its start, and not its end.
#[derive(Clone, Copy, Debug, Default)]
struct Bout {
    key: Key,
    start: Time,
    end: Time,
}

#[derive(Debug)]
struct Exposed {
    group: usize,
    between_strikes: Law,
    /// Of its next strike.
    key: Key,
}

impl Bout {
    fn next(self, storm: &Storm) -> Self {
        let key = self.key.child(draws::STORM);
        let start = self.end + draws::delay(&storm.between, key, draws::CALM);
        let end = start + draws::delay(&storm.lasts, key, draws::STORM_LASTS);
        Self { key, start, end }
    }
}

impl<'a> Weather<'a> {
    pub(super) fn all_of(line: &'a Line, layout: &Layout) -> Vec<Self> {
        let of_storm = |storm: &'a Storm| {
            let groups = layout.groups.iter().enumerate();
            let struck = groups.filter(|(_, group)| storm.strikes(group.sector, group.kind));
            let exposed = struck.map(|(index, group)| Exposed {
                group: index,
                between_strikes: Law::Exponential {
                    mean: (storm.rates[group.kind] * f64::from(group.count)).recip(),
                },
                key: Key::default(),
            });
            Self {
                storm,
                bout: Bout::default(),
                lasted: Time::ZERO,
                exposed: exposed.collect(),
                strikes: BinaryHeap::new(),
            }
        };
        line.storms.iter().map(of_storm).collect()
    }

    fn draw_strike(&mut self, place: usize, after: Time) {
        let exposed = &mut self.exposed[place];
        exposed.key = exposed.key.child(draws::NEXT_STRIKE);
        let gap = draws::delay(&exposed.between_strikes, exposed.key, draws::STRIKE_GAP);
        self.strikes.push(Reverse((after + gap, place)));
    }

    /// For now or later, and before the end of the run.
    fn is_stormy(&self, time: Time) -> bool {
        let mut bout = self.bout;
        while bout.end <= time {
            bout = bout.next(self.storm);
        }
        bout.start <= time
    }
}

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    pub(super) fn start_weather(&mut self, replication: Key) {
        for (index, weather) in self.weather.iter_mut().enumerate() {
            let key = replication
                .child(draws::STORM)
                .child(Key::name(&weather.storm.name));
            weather.bout = Bout {
                key,
                ..Bout::default()
            }
            .next(weather.storm);
            weather.lasted = Time::ZERO;
            weather.strikes.clear();
            for place in 0..weather.exposed.len() {
                let exposed = &mut weather.exposed[place];
                exposed.key = self.layout.groups[exposed.group].key(key);
                weather.draw_strike(place, Time::ZERO);
            }
            self.queue
                .schedule(weather.bout.start, EventKind::StormStarts, index);
        }
    }

    pub(super) fn storm_starts(&mut self, storm: usize) {
        self.ledger.line.storms += 1;
        self.note(Note::Storm {
            storm,
            starts: true,
        });
        self.await_strike(storm);
    }

    /// Or else the storm's end.
    fn await_strike(&mut self, storm: usize) {
        let Weather {
            bout,
            lasted,
            strikes,
            ..
        } = &self.weather[storm];
        match strikes
            .peek()
            .map(|&Reverse((at, _))| bout.start + (at - *lasted))
        {
            Some(time) if time < bout.end => {
                self.queue.schedule(time, EventKind::StormStrikes, storm)
            }
            _ => self.queue.schedule(bout.end, EventKind::StormEnds, storm),
        }
    }

    pub(super) fn storm_ends(&mut self, storm: usize) {
        self.note(Note::Storm {
            storm,
            starts: false,
        });
        let weather = &mut self.weather[storm];
        weather.lasted = weather.lasted + (weather.bout.end - weather.bout.start);
        weather.bout = weather.bout.next(weather.storm);
        self.queue
            .schedule(weather.bout.start, EventKind::StormStarts, storm);
    }

    pub(super) fn storm_strikes(&mut self, storm: usize) -> Result<(), Halt> {
        let weather = &mut self.weather[storm];
        let Some(Reverse((at, place))) = weather.strikes.pop() else {
            return Ok(());
        };
        let Exposed { group, key, .. } = weather.exposed[place];
        weather.draw_strike(place, at);
        self.await_strike(storm);

        let count = self.layout.groups[group].count;
        let member = key.child(draws::THINNING).below(count.into());
        let id = match self.rolls.member(group, count, member) {
            Some(id) if self.elements[id].state == State::Fault => return Ok(()),
            Some(id) => {
                self.single_out(id);
                id
            }
            None => self.take_from_pool(group, member)?,
        };
        self.elements[id].due = self.wear_time(self.elements[id].kind);
        self.elements[id].life = key;
        self.ledger.line.storm_faults += 1;
        self.note(Note::StormStrikes { storm, id });
        self.control(Change::IsStruck { id });
        self.fault(id);
        Ok(())
    }

    /// How long a drive to this sector, or home from it, takes if it `begins` then.
    #[inline(always)]
    pub(super) fn through_storms(&self, drive: Time, sector: usize, begins: Time) -> Time {
        if !EXTRAS || self.weather.is_empty() || begins >= self.line.window.end() {
            return drive;
        }
        let slowing = self.weather.iter().filter(|weather| {
            weather.storm.speed != 1.0 && weather.storm.reaches(sector) && weather.is_stormy(begins)
        });
        Time::nearest(slowing.fold(drive.as_f64(), |time, weather| time / weather.storm.speed))
    }
}
