//! The spells for which a type has a sector down, and what they cost the trains.

use std::sync::atomic::AtomicBool;

use super::{Simulation, draws};
use crate::engine::{Halt, Time};
use crate::error::Error;
use crate::maintenance::layout::Layout;
use crate::maintenance::line::Line;
use crate::trains::{Fate, Running, Spell};

/// In one replication. Each takes about 100 bytes.
const MOST_SPELLS: usize = 10_000_000;

/// Trains change nothing about the faults, so they are run after them.
pub(super) struct Spells<'a> {
    /// In order of their starts. One that is open lasts to the end of the horizon.
    all: Vec<Spell>,
    /// For each group that counts faults, the place of its open spell.
    open: Vec<Option<usize>>,
    running: Running<'a>,
}

impl<'a> Spells<'a> {
    /// There are none to keep without a timetable.
    pub(super) fn new(line: &'a Line, layout: &Layout) -> Option<Box<Self>> {
        let (timetable, &rules) = line.trains()?;
        Some(Box::new(Self {
            all: Vec::new(),
            open: vec![None; layout.groups.len()],
            running: Running::new(timetable, rules, line.sectors.len()),
        }))
    }

    pub(super) fn clear(&mut self) {
        self.all.clear();
        self.open.fill(None);
    }
}

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    /// The fault of this element is one more than its type tolerates.
    pub(super) fn spell_begins(&mut self, id: usize) {
        let element = &self.elements[id];
        let (Some(spells), Some(effect)) = (&mut self.spells, element.kind.trains) else {
            return;
        };
        let group = &self.layout.groups[element.pool];
        let exits = self.line.network().exits(element.sector).len() as u64;
        let way = || element.life.child(draws::BLOCKED_WAY).below(exits) as usize;
        if spells.all.len() <= MOST_SPELLS {
            spells.open[group.leader] = Some(spells.all.len());
            spells.all.push(Spell {
                sector: element.sector,
                kind: group.kind,
                start: self.queue.now(),
                end: self.line.window.end(),
                effect,
                exit: element.kind.blocks_one_way.then(way),
            });
        }
    }

    pub(super) fn spell_ends(&mut self, id: usize) {
        let leader = self.layout.groups[self.elements[id].pool].leader;
        if let Some(spells) = &mut self.spells
            && let Some(place) = spells.open[leader].take()
        {
            spells.all[place].end = self.queue.now();
        }
    }

    /// Books the trains that start in the horizon of the replication just run.
    pub(in crate::maintenance) fn run_trains(&mut self, abandon: &AtomicBool) -> Result<(), Halt> {
        let (Some(spells), Some((timetable, rules))) = (&mut self.spells, self.line.trains())
        else {
            return Ok(());
        };
        if spells.all.len() > MOST_SPELLS {
            return Err(Error::input(format!(
                "sectors go down more than {MOST_SPELLS} times in one replication"
            ))
            .remedy("shorten simulation.horizon, and raise the replications instead")
            .into());
        }
        let window = self.line.window;
        let ledger = &mut self.ledger.trains;
        let mut book = |fate: Fate| {
            let into_horizon = timetable.start(fate.train) - window.warm_up;
            if into_horizon >= Time::ZERO {
                let Spell { sector, kind, .. } = spells.all[fate.cause];
                let year = (into_horizon.ticks() / Time::YEAR.ticks()) as usize;
                for losses in [
                    &mut ledger.whole,
                    &mut ledger.sectors[sector],
                    &mut ledger.types[kind],
                    &mut ledger.years[year],
                ] {
                    losses.add(fate.outcome, rules);
                }
            }
        };
        if spells
            .running
            .settle(&spells.all, window.end(), abandon, &mut book)
        {
            Ok(())
        } else {
            Err(Halt::Abandoned)
        }
    }
}
