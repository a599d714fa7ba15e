//! Adds up a replication's control variates. It reads the simulation and never changes it.
//!
//! An element meets the hazard of its state from when it enters that until it leaves. So the cumulative hazard at its
//! age is booked each way, and no start has to be remembered. Those that are still in their states are booked at both
//! ends of the horizon.

use super::Simulation;
use super::elements::State;
use crate::engine::{Chance, Law, Time};
use crate::maintenance::controls::{Column, ControlPlan, Delay};
use crate::maintenance::layout::Group;
use crate::maintenance::line::ElementType;
use crate::study::model::Recorder;

const LEAVES: f64 = -1.0;
const ENTERS: f64 = 1.0;

#[derive(Debug)]
pub(super) struct ControlSums<'a> {
    plan: &'a ControlPlan,
    values: Vec<f64>,
    draws: Vec<u64>,
    /// The same two of the parts that have been run.
    totals: (Vec<f64>, Vec<u64>),
}

/// Elements in one state, with the wear times that its laws go by.
#[derive(Clone, Copy)]
struct Exposure<'a> {
    kind: &'a ElementType,
    group: &'a Group,
    state: State,
    age: Time,
    degraded_for: Time,
}

impl<'a> ControlSums<'a> {
    pub(super) fn new(plan: &'a ControlPlan) -> Self {
        let count = plan.controls().count;
        Self {
            plan,
            values: vec![0.0; count],
            draws: vec![0; count],
            totals: (vec![0.0; count], vec![0; count]),
        }
    }

    pub(super) fn record(&self, recorder: &mut dyn Recorder) {
        recorder.controls(&self.totals.0, &self.totals.1);
    }

    pub(super) fn clear(&mut self) {
        self.totals.0.fill(0.0);
        self.totals.1.fill(0);
    }

    #[inline]
    fn add_draw(&mut self, column: Column, excess: f64) {
        if let Some(column) = column {
            self.values[column] += excess;
            self.draws[column] += 1;
        }
    }

    #[inline]
    fn add_delay(&mut self, delay: Option<Delay>, drawn: Time, pace: f64) {
        if let Some(Delay { column, mean }) = delay {
            self.add_draw(
                Some(column),
                (drawn.as_f64() - mean / pace) / Time::HOUR.as_f64(),
            );
        }
    }

    /// `weight` is the number of elements, and is negative if they leave the state.
    #[inline(always)]
    fn add_hazards(&mut self, exposure: Exposure<'_>, weight: f64) {
        let Exposure {
            kind,
            group,
            state,
            age,
            degraded_for,
        } = exposure;
        let columns = &self.plan.types[group.kind];
        let weight = weight * group.hazard;
        if let Some(column) = columns.faults {
            let by_defect = match state {
                State::Passive => met(kind.failure_when_passive.as_ref(), degraded_for),
                State::Active => met(kind.law_when_active(), degraded_for),
                _ => 0.0,
            };
            let is_open_to_shocks = state == State::Intact || kind.shocks_when_degraded;
            let by_shock = met(
                kind.shock_failure.as_ref().filter(|_| is_open_to_shocks),
                age,
            );
            self.values[column] += weight * (by_defect + by_shock);
        }
        if let Some(column) = columns.partial_failures.filter(|_| state == State::Intact) {
            self.values[column] += weight * met(kind.partial_failure.as_ref(), age);
        }
    }
}

#[inline(always)]
fn met(law: Option<&Law>, time: Time) -> f64 {
    match law {
        Some(&Law::Exponential { mean }) => time.as_f64() / mean,
        Some(law) if time > Time::ZERO => law.cumulative_hazard(time.as_f64()).unwrap_or_default(),
        _ => 0.0,
    }
}

/// What the simulation is about to do, or for `Enters` has just done.
#[derive(Clone, Copy, Debug)]
pub(super) enum Change {
    /// An element that is not in fault leaves its state, or changes its age.
    Leaves {
        id: usize,
    },
    Enters {
        id: usize,
    },
    Degrades {
        id: usize,
    },
    Fails {
        id: usize,
    },
    /// Its next fault is a storm's, which no law of its own brings.
    IsStruck {
        id: usize,
    },
    DrawsCallDelay {
        delay: Time,
    },
    DrawsMobilisation {
        team: usize,
        delay: Time,
    },
    DrawsRepair {
        id: usize,
        delay: Time,
        pace: f64,
    },
    Looks {
        chance: Chance,
        finds: bool,
    },
}

impl<'a, const EXTRAS: bool> Simulation<'a, EXTRAS> {
    #[inline(always)]
    pub(super) fn control(&mut self, change: Change) {
        if self.controls.is_none() {
            return;
        }
        match change {
            Change::Leaves { id } => self.book_state(id, LEAVES),
            Change::Enters { id } => self.book_state(id, ENTERS),
            Change::Degrades { id } => self.book_partial_failure(id),
            Change::Fails { id } => self.book_fault(id),
            Change::IsStruck { id } => {
                let kind = self.exposure(id, Time::ZERO).group.kind;
                self.with_sums(|sums| sums.add_draw(sums.plan.types[kind].faults, -1.0));
            }
            Change::DrawsCallDelay { delay } => {
                self.with_sums(|sums| sums.add_delay(sums.plan.call_delay, delay, 1.0))
            }
            Change::DrawsMobilisation { team, delay } => {
                self.with_sums(|sums| sums.add_delay(sums.plan.mobilisations[team], delay, 1.0))
            }
            Change::DrawsRepair { id, delay, pace } => self.book_repair(id, delay, pace),
            Change::Looks { chance, finds } => self.with_sums(|sums| {
                sums.add_draw(sums.plan.finds, f64::from(finds) - chance.probability)
            }),
        }
    }

    #[inline(always)]
    fn with_sums(&mut self, book: impl FnOnce(&mut ControlSums<'a>)) {
        if let Some(sums) = &mut self.controls {
            book(sums);
        }
    }

    #[inline(always)]
    fn exposure(&self, id: usize, wear_time: Time) -> Exposure<'a> {
        let element = &self.elements[id];
        Exposure {
            kind: element.kind,
            group: &self.layout.groups[element.pool],
            state: element.state,
            // Where age does not matter, it is not kept up.
            age: if element.memoryless {
                wear_time
            } else {
                element.age_offset + wear_time
            },
            degraded_for: wear_time - element.since,
        }
    }

    #[inline(never)]
    fn book_state(&mut self, id: usize, weight: f64) {
        let exposure = self.exposure(id, self.wear_time(self.elements[id].kind));
        self.with_sums(|sums| sums.add_hazards(exposure, weight));
    }

    #[inline(never)]
    fn book_partial_failure(&mut self, id: usize) {
        let intact = self.exposure(id, self.elements[id].due);
        let detected = f64::from(self.elements[id].partial.detected);
        self.with_sums(|sums| {
            sums.add_hazards(intact, LEAVES);
            if EXTRAS && intact.kind.shocks_when_degraded {
                let degraded = Exposure {
                    state: State::Passive,
                    degraded_for: Time::ZERO,
                    ..intact
                };
                sums.add_hazards(degraded, ENTERS);
            }
            let columns = sums.plan.types[intact.group.kind];
            sums.add_draw(columns.partial_failures, 1.0);
            sums.add_draw(
                columns.detections,
                detected - intact.kind.detection.probability,
            );
        });
    }

    #[inline(never)]
    fn book_fault(&mut self, id: usize) {
        let exposure = self.exposure(id, self.elements[id].due);
        self.with_sums(|sums| {
            sums.add_hazards(exposure, LEAVES);
            sums.add_draw(sums.plan.types[exposure.group.kind].faults, 1.0);
        });
    }

    #[inline(never)]
    fn book_repair(&mut self, id: usize, drawn: Time, pace: f64) {
        let element = self.elements[id];
        let kind = self.layout.groups[element.pool].kind;
        self.with_sums(|sums| {
            let delay = match element.state {
                State::FalseAlarm => None,
                _ if EXTRAS && element.temporary_fix().is_some() => sums.plan.types[kind].fix,
                _ => sums.plan.types[kind].repair,
            };
            sums.add_delay(delay, drawn, pace);
        });
    }

    /// Forgets the warm-up.
    pub(super) fn open_controls(&mut self) {
        self.with_sums(|sums| {
            sums.values.fill(0.0);
            sums.draws.fill(0);
        });
        self.book_all_states(self.line.window.warm_up, ENTERS);
    }

    pub(super) fn close_controls(&mut self) {
        self.book_all_states(self.line.window.end(), LEAVES);
        self.with_sums(|sums| {
            for column in 0..sums.values.len() {
                sums.totals.0[column] += sums.values[column];
                sums.totals.1[column] += sums.draws[column];
            }
        });
    }

    fn book_all_states(&mut self, time: Time, weight: f64) {
        let Some(mut sums) = self.controls.take() else {
            return;
        };
        for pool in self.pools.iter().filter(|pool| pool.intact > 0) {
            let wear_time = self.wear_time_at(pool.kind, time);
            let members = Exposure {
                kind: pool.kind,
                group: pool.group,
                state: State::Intact,
                age: if pool.group.memoryless {
                    wear_time
                } else {
                    pool.group.initial_age + wear_time
                },
                degraded_for: Time::ZERO,
            };
            sums.add_hazards(members, weight * f64::from(pool.intact));
        }
        for (id, element) in self.elements.iter().enumerate() {
            let is_exposed = match element.state {
                // Those whose age does not matter are back in their pools.
                State::Intact => !element.memoryless,
                State::Passive | State::Active => true,
                State::Fault | State::FalseAlarm => false,
            };
            if is_exposed {
                sums.add_hazards(
                    self.exposure(id, self.wear_time_at(element.kind, time)),
                    weight,
                );
            }
        }
        self.controls = Some(sums);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use super::*;
    use crate::engine::Key;
    use crate::input::{Data, Field, Node, Override};
    use crate::maintenance::layout::Layout;
    use crate::maintenance::read;
    use crate::stats::Moments;

    /// Every rule that changes a state, an age or a delay, on the depot of the shipped example.
    const EVERY_RULE: [&str; 9] = [
        "simulation={ horizon = '1 year', warm_up = '5 months' }",
        "sectors.yard.hazard={ switch = 3, otherwise = 0.5 }",
        "elements.switch={ shocks_when_degraded = true, replace_at_age = '20 months', seasons = [3, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 1] }",
        "elements.switch.failure_when_active={ law = 'weibull', shape = 2, scale = '2 months' }",
        "elements.switch.temporary_fix.repair={ law = 'uniform', min = '5 min', max = '50 min' }",
        "elements.signal={ shocks_when_degraded = true, partial_failure = { law = 'exponential', mean = '2 years' } }",
        "elements.track_circuit.shock_failure={ law = 'bertholon', mean = '3 years', onset = '1 year', shape = 2, scale = '1 year' }",
        "elements.fan={ per_sector = 9, shock_failure = { law = 'lognormal', mean = '1 year', sd = '1 year' }, failure_time = { law = 'empirical', values = ['1 h', '2 h', '5 h'] } }",
        "teams.standby.pace=0.7",
    ];

    #[test]
    fn each_control_has_a_mean_of_zero_under_every_rule() {
        const REPLICATIONS: u64 = 3000;
        let mut document = Node::parse(
            "depot-plan.toml",
            include_str!("../../../scenarios/depot-plan.toml"),
        )
        .unwrap();
        for change in EVERY_RULE {
            document.apply(Override::parse("--set", change).unwrap().change());
        }
        let line = read::line(
            &Field::root(&document).open_table().unwrap(),
            &mut Data::default(),
        )
        .unwrap();
        let layout = Layout::of(&line, &Default::default());
        let plan = ControlPlan::of(&line, &layout.groups);
        assert_eq!(plan.controls().count, 13);
        let mut simulation = Simulation::<true>::new(&line, &layout).with_controls(Some(&plan));
        let mut moments = Moments::new(13);
        for replication in 0..REPLICATIONS {
            simulation
                .run(
                    Key::from_seed(1).child(replication),
                    &AtomicBool::new(false),
                )
                .unwrap();
            moments.add(&simulation.controls.as_ref().unwrap().totals.0);
        }
        for control in 0..13 {
            let mean = moments.estimate(&moments.mean(control, REPLICATIONS), REPLICATIONS);
            let error = mean.standard_error.unwrap();
            assert!(
                error > 0.0 && mean.value.abs() < 4.0 * error,
                "{control}: {mean:?}"
            );
        }
    }
}
