//! Tells a replication's events in words. It reads the simulation and never changes it.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;

use super::Simulation;
use super::preventive_work::Task;
use crate::engine::{Halt, Key, Time};
use crate::maintenance::line::Team;
use crate::study::model::TraceSink;

pub(in crate::maintenance) const TRACE_COLUMNS: [&str; 6] =
    ["event", "sector", "element", "element_id", "team", "crew"];

/// What the simulation has just done, or is about to.
#[derive(Clone, Copy, Debug)]
pub(super) enum Note {
    LeavesPool {
        id: usize,
    },
    PartialFault {
        id: usize,
        active: bool,
    },
    Found {
        id: usize,
    },
    Fault {
        id: usize,
    },
    Call {
        id: usize,
    },
    TakesCall {
        crew: usize,
        id: usize,
        mobilisation: Time,
        drive: Time,
    },
    RepairEnds {
        crew: usize,
        id: usize,
    },
    TemporaryFix {
        id: usize,
    },
    FailureTimeEnds {
        id: usize,
    },
    BackAtBase {
        crew: usize,
    },
    Rest {
        crew: usize,
        starts: bool,
    },
    Picks {
        crew: usize,
    },
    Inspects {
        crew: usize,
    },
    Preventive {
        crew: usize,
        step: Step,
    },
    Possession {
        crew: usize,
        closed: bool,
    },
    CoachPasses {
        coach: usize,
    },
    Overdue {
        id: usize,
    },
    ServiceDue {
        id: usize,
    },
    FalseAlarm {
        id: usize,
    },
    Storm {
        storm: usize,
        starts: bool,
    },
    StormStrikes {
        storm: usize,
        id: usize,
    },
    StockOut {
        id: usize,
    },
    SparesArrive {
        kind: usize,
    },
}

/// Of a preventive crew's job.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Starts,
    Ends,
    Dropped,
    CarriedOver,
    Resumes,
}

/// Whom an event concerns: a sector, or an element with its type and number, and a team with the
/// number of its crew.
#[derive(Clone, Copy, Debug, Default)]
struct Cast<'a> {
    sector: &'a str,
    kind: &'a str,
    number: Option<u64>,
    team: &'a str,
    crew: Option<u64>,
}

pub(super) struct Tracer<'a> {
    sink: TraceSink<'a>,
    /// For each followed element, a number that no other has had.
    numbers: Vec<u64>,
    followed: u64,
    /// A crew's departure and arrival are known in advance, and wait here for their time.
    pending: BTreeMap<(Time, u64), (&'static str, Cast<'a>)>,
    told: u64,
}

impl<'a> Tracer<'a> {
    fn tell(&mut self, time: Time, event: &'static str, cast: Cast<'a>) {
        self.told += 1;
        self.pending.insert((time, self.told), (event, cast));
    }

    fn write_until(&mut self, now: Time) {
        while let Some(entry) = self
            .pending
            .first_entry()
            .filter(|entry| entry.key().0 <= now)
        {
            let ((time, _), (event, cast)) = entry.remove_entry();

            let [number, crew] = [cast.number, cast.crew]
                .map(|number| number.map(|number| number.to_string()).unwrap_or_default());
            (self.sink)(
                time,
                &[event, cast.sector, cast.kind, &number, cast.team, &crew],
            );
        }
    }
}

impl<'a, const EXTRAS: bool> Simulation<'a, EXTRAS> {
    pub(in crate::maintenance) fn trace(
        mut self,
        key: Key,
        abandon: &AtomicBool,
        sink: TraceSink<'a>,
    ) -> Result<(), Halt> {
        self.tracer = Some(Box::new(Tracer {
            sink,
            numbers: Vec::new(),
            followed: 0,
            pending: BTreeMap::new(),
            told: 0,
        }));
        self.run(key, abandon)?;
        if let Some(tracer) = &mut self.tracer {
            tracer.write_until(self.line.window.end() - Time::TICK);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn note(&mut self, note: Note) {
        if EXTRAS && self.tracer.is_some() {
            self.note_in_trace(note);
        }
    }

    #[cold]
    fn note_in_trace(&mut self, note: Note) {
        if let Some(mut tracer) = self.tracer.take() {
            self.tell(note, &mut tracer);
            tracer.write_until(self.now());
            self.tracer = Some(tracer);
        }
    }

    fn tell(&self, note: Note, tracer: &mut Tracer<'a>) {
        let nobody = Cast::default();
        let of_storm = |storm: usize| Cast {
            team: &self.line.storms[storm].name,
            ..nobody
        };
        let (event, cast, id) = match note {
            Note::LeavesPool { id } => {
                tracer.followed += 1;
                tracer.numbers.resize(self.elements.len(), 0);
                return tracer.numbers[id] = tracer.followed;
            }
            Note::Preventive { crew, step } => {
                let Some(job) = self.rounds.crews[crew].job else {
                    return;
                };
                let names = match job.task {
                    Task::Repair => [
                        "preventive_repair_starts",
                        "preventive_repair_ends",
                        "preventive_repair_dropped",
                        "preventive_repair_carried_over",
                        "preventive_repair_resumes",
                    ],
                    Task::Replacement => [
                        "replacement_starts",
                        "replacement_ends",
                        "replacement_dropped",
                        "replacement_carried_over",
                        "replacement_resumes",
                    ],
                    Task::Service => [
                        "service_starts",
                        "service_ends",
                        "service_dropped",
                        "service_carried_over",
                        "service_resumes",
                    ],
                };
                (
                    names[step as usize],
                    self.preventive_crew(crew),
                    Some(job.id),
                )
            }
            Note::Possession { crew, closed: true } => {
                ("possession_starts", self.preventive_crew(crew), None)
            }
            Note::Possession {
                crew,
                closed: false,
            } => ("possession_ends", self.preventive_crew(crew), None),
            Note::Overdue { id } => ("overdue", nobody, Some(id)),
            Note::ServiceDue { id } => ("service_due", nobody, Some(id)),
            Note::FalseAlarm { id } => ("false_alarm", nobody, Some(id)),
            Note::Storm {
                storm,
                starts: true,
            } => ("storm_starts", of_storm(storm), None),
            Note::Storm {
                storm,
                starts: false,
            } => ("storm_ends", of_storm(storm), None),
            Note::StormStrikes { storm, id } => ("storm_strikes", of_storm(storm), Some(id)),
            Note::StockOut { id } => ("stock_out", nobody, Some(id)),
            Note::SparesArrive { kind } => (
                "spares_arrive",
                Cast {
                    kind: &self.line.types[kind].name,
                    ..nobody
                },
                None,
            ),
            Note::PartialFault { id, active: true } => ("active_partial_fault", nobody, Some(id)),
            Note::PartialFault { id, active: false } => ("passive_partial_fault", nobody, Some(id)),
            Note::Found { id } => ("found", nobody, Some(id)),
            Note::Fault { id } => ("fault", nobody, Some(id)),
            Note::Call { id } => ("call", nobody, Some(id)),
            Note::TakesCall { crew, id, .. } => ("call_taken", self.repair_crew(crew), Some(id)),
            Note::RepairEnds { crew, id } => {
                ("corrective_repair_ends", self.repair_crew(crew), Some(id))
            }
            Note::TemporaryFix { id } => ("temporary_fix", nobody, Some(id)),
            Note::FailureTimeEnds { id } => ("corrective_repair_ends", nobody, Some(id)),
            Note::BackAtBase { crew } => ("back_at_base", self.repair_crew(crew), None),
            Note::Rest { crew, starts: true } => ("rest_starts", self.repair_crew(crew), None),
            Note::Rest {
                crew,
                starts: false,
            } => ("rest_ends", self.repair_crew(crew), None),
            Note::Picks { crew } => ("sector_picked", self.preventive_crew(crew), None),
            Note::Inspects { crew } => ("inspection", self.preventive_crew(crew), None),
            Note::CoachPasses { coach } => (
                "coach_passes",
                Cast {
                    team: &self.line.coaches[coach].name,
                    ..nobody
                },
                None,
            ),
        };
        let cast = id.map_or(cast, |id| Cast {
            sector: &self.line.sectors[self.elements[id].sector].name,
            kind: &self.elements[id].kind.name,
            number: Some(tracer.numbers[id]),
            ..cast
        });
        tracer.tell(self.now(), event, cast);
        if let Note::TakesCall {
            mobilisation,
            drive,
            ..
        } = note
        {
            tracer.tell(self.now() + mobilisation, "crew_departs", cast);
            tracer.tell(
                self.now() + mobilisation + drive,
                "corrective_repair_starts",
                cast,
            );
        }
    }

    fn repair_crew(&self, crew: usize) -> Cast<'a> {
        crew_of(self.line.repair_teams.iter().map(|team| &team.team), crew)
    }

    fn preventive_crew(&self, crew: usize) -> Cast<'a> {
        Cast {
            sector: &self.line.sectors[self.rounds.crews[crew].sector].name,
            ..crew_of(
                self.line.preventive_teams.iter().map(|team| &team.team),
                crew,
            )
        }
    }
}

/// Crews are counted through all the teams in the simulation, and within each team in the trace.
fn crew_of<'a>(teams: impl Iterator<Item = &'a Team>, mut crew: usize) -> Cast<'a> {
    for team in teams {
        if crew < team.crews {
            return Cast {
                team: &team.name,
                crew: Some(crew as u64 + 1),
                ..Cast::default()
            };
        }
        crew -= team.crews;
    }
    Cast::default()
}
