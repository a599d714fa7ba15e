//! The line and its teams: all that stays the same from one replication to the next.

use super::file::{CorrectiveTeam, ElementType, File, Monitoring, Team};
use super::time::{Period, cut_week};
use super::traffic::Traffic;

pub(crate) struct Line {
    pub(super) warm_up: f64,
    pub(super) horizon: f64,
    pub(super) traffic: Traffic,
    pub(super) sector_kms: Vec<f64>,
    pub(super) element_types: Vec<ElementType>,
    pub(super) elements: Vec<Element>,
    pub(super) monitoring: Monitoring,
    /// The corrective and on-call crews, in file order.
    pub(super) crews: Vec<CorrectiveTeam>,
    pub(super) finds: f64,
    /// The week from Monday 00:00, cut at each change of shift.
    pub(super) roster: Vec<Watch>,
}

#[derive(Clone, Copy)]
pub(super) struct Element {
    pub(super) sector: usize,
    pub(super) element_type: usize,
}

/// A stretch of the week in which no shift starts or ends.
pub(super) struct Watch {
    pub(super) end: f64,
    /// For each crew, whether it may take calls.
    pub(super) takes_calls: Vec<bool>,
    pub(super) preventive_on_shift: bool,
}

impl Line {
    pub(super) fn new(file: File) -> Result<Line, String> {
        let mut elements = Vec::new();
        for (sector, layout) in file.sectors.values().enumerate() {
            for (name, &count) in &layout.counts {
                let element_type = file
                    .elements
                    .get_index_of(name)
                    .ok_or_else(|| format!("unknown element type {name:?}"))?;
                elements.extend(std::iter::repeat_n(
                    Element {
                        sector,
                        element_type,
                    },
                    count,
                ));
            }
        }

        let roster = roster(&file.teams.values().collect::<Vec<_>>());
        let mut crews = Vec::new();
        let mut preventive = Vec::new();
        for team in file.teams.into_values() {
            match team {
                Team::Corrective(team) | Team::OnCall(team) => crews.push(team),
                Team::Preventive(team) => preventive.push(team),
            }
        }
        let [preventive] = preventive.as_slice() else {
            return Err("exactly one preventive team is supported".into());
        };

        if elements.is_empty() || file.simulation.horizon.0 == 0.0 {
            return Err("the line needs an element and a horizon".into());
        }
        if !crews.iter().all(|crew| crew.speed_kmh > 0.0) {
            return Err("speed_kmh must be positive".into());
        }
        let probabilities = [file.monitoring.detection, preventive.finds];
        if !probabilities.iter().all(|p| (0.0..=1.0).contains(p)) {
            return Err("detection and finds must be between 0 and 1".into());
        }

        Ok(Line {
            warm_up: file.simulation.warm_up.0,
            horizon: file.simulation.horizon.0,
            traffic: Traffic::new(file.traffic)?,
            sector_kms: file.sectors.values().map(|sector| sector.km).collect(),
            element_types: file.elements.into_values().collect(),
            elements,
            monitoring: file.monitoring,
            crews,
            finds: preventive.finds,
            roster,
        })
    }

    pub(super) fn type_of(&self, element: usize) -> &ElementType {
        &self.element_types[self.elements[element].element_type]
    }

    pub(super) fn km_of(&self, element: usize) -> f64 {
        self.sector_kms[self.elements[element].sector]
    }
}

fn roster(teams: &[&Team]) -> Vec<Watch> {
    let periods = teams.iter().filter_map(|team| shifts(team)).flatten();
    let mut roster = Vec::new();
    for span in cut_week(periods) {
        let on_shift = |team: &Team| {
            shifts(team).is_none_or(|shifts| shifts.iter().any(|shift| shift.contains(span.start)))
        };
        let corrective_on_shift = teams
            .iter()
            .any(|team| matches!(team, Team::Corrective(_)) && on_shift(team));
        let mut watch = Watch {
            end: span.end,
            takes_calls: Vec::new(),
            preventive_on_shift: false,
        };
        for team in teams {
            match team {
                Team::Corrective(_) => watch.takes_calls.push(on_shift(team)),
                Team::OnCall(_) => watch
                    .takes_calls
                    .push(on_shift(team) && !corrective_on_shift),
                Team::Preventive(_) => watch.preventive_on_shift = on_shift(team),
            }
        }
        roster.push(watch);
    }
    roster
}

fn shifts(team: &Team) -> Option<&[Period]> {
    match team {
        Team::Corrective(team) | Team::OnCall(team) => team.shifts.as_deref(),
        Team::Preventive(team) => team.shifts.as_deref(),
    }
}
