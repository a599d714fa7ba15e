//! The lazy rule against the plain one, on random railways.

#[path = "../../../tests/plain_trains/mod.rs"]
mod plain;

use super::*;
use crate::engine::Key;
use crate::error::Span;
use crate::trains::network::Track;
use crate::trains::rules::Recovery;
use crate::trains::trip::{Call, Source, Trip, WEEK};
use crate::trains::{Directory, Length, Network};

struct Dice {
    key: Key,
    /// Times are multiples of so many seconds. A coarse grain makes ties common.
    grain: i64,
}

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.key = self.key.child(0);
        self.key.below(count as u64) as usize
    }

    fn seconds(&mut self, most: i64) -> i64 {
        self.below((most / self.grain) as usize + 1) as i64 * self.grain
    }

    fn time(&mut self, most_minutes: i64) -> Time {
        Time::SECOND * self.seconds(60 * most_minutes)
    }

    /// A tree, and perhaps some loops.
    fn network(&mut self) -> Network {
        let sectors = 2 + self.below(7);
        let mut network = Network::new(sectors, []);
        for nth in 1..sectors + self.below(3) {
            let from = if nth < sectors {
                nth
            } else {
                1 + self.below(sectors - 1)
            };
            let to = self.below(from);
            if network.exits(from).iter().all(|exit| exit.to != to) {
                let length = Length::of_km(self.below(6) as f64);
                network.lay(Track {
                    ends: [from, to],
                    length,
                });
            }
        }
        network
    }

    /// Its trains start in the hours around the end of the week.
    fn trip(&mut self, sectors: usize) -> Trip {
        let mut calls = vec![Call {
            sector: self.below(sectors),
            arrival: 0,
            departure: 0,
        }];
        for before in 0..1 + self.below(4) {
            let arrival = calls[before].departure + self.seconds(900);
            calls.push(Call {
                sector: (calls[before].sector + 1 + self.below(sectors - 1)) % sectors,
                arrival,
                departure: arrival + self.seconds(180),
            });
        }
        Trip {
            name: self.below(4).to_string(),
            route: self.below(2).to_string(),
            calls,
            starts: Vec::from_iter(
                (0..1 + self.below(12)).map(|_| WEEK - 7200 + self.seconds(14_400)),
            ),
            source: Source::Service(Span::whole("", "")),
        }
    }

    fn spell(&mut self, network: &Network, weeks: usize) -> Spell {
        let sector = self.below(network.sectors().len());
        let off_the_second = Time::TICK * (self.below(3) / 2 * self.below(999_999)) as i64;
        let start = Time::WEEK * (1 + self.below(weeks)) as i64 - Time::HOUR * 2
            + self.time(240)
            + off_the_second;
        let caution = Effect::Caution {
            delay: self.time(8),
            headway: self.time(15),
        };
        Spell {
            sector,
            kind: 0,
            start,
            end: start + self.time(100),
            effect: [Effect::Stop, caution][self.below(2)],
            exit: (self.below(4) == 0).then(|| self.below(network.exits(sector).len())),
        }
    }
}

struct Case {
    network: Network,
    timetable: Timetable,
    rules: Rules,
    spells: Vec<Spell>,
    weeks: i64,
}

impl Case {
    fn random(seed: u64) -> Self {
        let mut dice = Dice {
            key: Key::from_seed(seed),
            grain: [1, 60, 300][seed as usize % 3],
        };
        let network = dice.network();
        let trips =
            Vec::from_iter((0..1 + dice.below(8)).map(|_| dice.trip(network.sectors().len())));
        let mut timetable =
            Timetable::new(&Vec::from_iter(&trips), &network, &Directory::default()).unwrap();
        if dice.below(3) > 0 {
            timetable.pair_turnarounds(dice.time(10));
        }
        // A few cases are long enough for followed trains to be forgotten.
        let weeks = if seed.is_multiple_of(50) { 150 } else { 2 };
        let mut spells =
            Vec::from_iter((0..weeks * (1 + dice.below(6))).map(|_| dice.spell(&network, weeks)));
        spells.sort_by_key(|spell| spell.start);
        let rules = Rules {
            headway: dice.time(6),
            recovery: Recovery::of([0.0, 0.05, 0.29, 1.0][dice.below(4)]),
            cancel_after: dice.time(90),
            on_time: Time::ZERO,
            cancellation_counts: Time::ZERO,
        };
        Self {
            network,
            timetable,
            rules,
            spells,
            weeks: weeks as i64 + 1,
        }
    }

    /// For the trains from the start of week 0, as in [`Self::lazy`].
    fn plain(&self) -> Vec<plain::Fate> {
        let timetable = &self.timetable;
        let week = (0..timetable.weekly()).map(|train| plain::Train {
            passes: Vec::from_iter(
                timetable
                    .course(train)
                    .map(|(sector, time)| (sector, time.ticks())),
            ),
            forms: timetable.formed_by(train),
        });
        let rules = plain::Rules {
            headway: self.rules.headway.ticks(),
            recovery_pct: (100.0 * self.rules.recovery.share()).round() as i64,
            cancel_after: self.rules.cancel_after.ticks(),
            turnaround: timetable.turnaround.unwrap_or_default().ticks(),
        };
        let spells = self.spells.iter().map(|spell| plain::Spell {
            sector: spell.sector,
            time: spell.start.ticks()..spell.end.ticks(),
            caution: match spell.effect {
                Effect::Stop => None,
                Effect::Caution { delay, headway } => Some([delay, headway].map(Time::ticks)),
            },
            towards: spell
                .exit
                .map(|exit| self.network.exits(spell.sector)[exit].to),
        });
        let sectors = self.network.sectors().len();
        let mut fates = plain::run(
            &Vec::from_iter(week),
            0..self.weeks + 1,
            &rules,
            &Vec::from_iter(spells),
            sectors,
        );
        fates.truncate((self.weeks * timetable.weekly()) as usize);
        fates
    }

    fn lazy(&self, running: &mut Running<'_>) -> Vec<plain::Fate> {
        let mut fates =
            vec![plain::Fate::default(); (self.weeks * self.timetable.weekly()) as usize];
        let is_done = running.settle(
            &self.spells,
            Time::WEEK * self.weeks,
            &AtomicBool::new(false),
            &mut |fate| {
                let told = &mut fates[fate.train as usize];
                assert_eq!(told.first_delay.replace((fate.cause, fate.held_at)), None);
                match fate.outcome {
                    Outcome::Arrived(lateness) => told.lateness = lateness.ticks(),
                    Outcome::CancelledAt(sector) => told.cancelled_at = Some(sector),
                }
            },
        );
        assert!(is_done);
        fates
    }

    fn running(&self) -> Running<'_> {
        Running::new(&self.timetable, self.rules, self.network.sectors().len())
    }
}

#[test]
fn the_lazy_rule_equals_the_plain_one() {
    let mut seen = [0; 3];
    for seed in 0..3000 {
        let case = Case::random(seed);
        let plain = case.plain();
        let mut running = case.running();
        // The second time, its buffers have been used.
        for _ in 0..2 {
            for (train, (lazy, plain)) in case.lazy(&mut running).iter().zip(&plain).enumerate() {
                assert_eq!(lazy, plain, "seed {seed}, train {train}");
            }
        }
        for fate in plain.iter().filter(|fate| fate.first_delay.is_some()) {
            seen[usize::from(fate.lateness > 0) + 2 * usize::from(fate.cancelled_at.is_some())] +=
                1;
        }
    }
    assert!(
        seen.iter().all(|&trains| trains > 5000),
        "recovered, late and cancelled: {seen:?}"
    );
}

#[test]
fn with_no_fault_no_train_is_late() {
    for seed in 0..500 {
        let mut case = Case::random(seed);
        case.spells.clear();
        for fate in [case.plain(), case.lazy(&mut case.running())].concat() {
            assert_eq!(fate, plain::Fate::default(), "seed {seed}");
        }
    }
}
