//! Which control variates a line has: sums over a replication whose expectation is exactly zero.

use indexmap::IndexSet;

use super::backlog::quantile;
use super::layout::Group;
use super::line::{ElementType, Line};
use crate::engine::{Chance, Law, Time};
use crate::study::model::Controls;

/// So many types have controls of their own. With more, those that fail least share the last.
const MOST_CLASSES: usize = 5;
/// Beyond this, a slope would be fitted to the two or three longest of a thousand draws.
const MOST_KURTOSIS: f64 = 100.0;

/// The place of a control among them all, unless it is left out.
pub(super) type Column = Option<usize>;

#[derive(Debug)]
pub(super) struct ControlPlan {
    count: usize,
    pub(super) types: Vec<TypeControls>,
    pub(super) call_delay: Option<Delay>,
    /// For each corrective and on-call team.
    pub(super) mobilisations: Vec<Option<Delay>>,
    /// Faults found by inspections, less the chances of that.
    pub(super) finds: Column,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TypeControls {
    /// Faults less their integrated hazard, and the same for partial failures.
    pub(super) faults: Column,
    pub(super) partial_failures: Column,
    pub(super) detections: Column,
    /// Its corrective repair or its failure time, and its temporary fix.
    pub(super) repair: Option<Delay>,
    pub(super) fix: Option<Delay>,
}

/// Each draw of a law, less its mean.
#[derive(Clone, Copy, Debug)]
pub(super) struct Delay {
    pub(super) column: usize,
    pub(super) mean: f64,
}

/// What a control sums. A number is a class of types.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Faults(usize),
    PartialFailures(usize),
    Repairs(usize),
    Responses,
    Detections,
    Finds,
}

struct Planner<'a> {
    line: &'a Line,
    subjects: IndexSet<Subject>,
}

impl ControlPlan {
    pub(super) fn of(line: &Line, groups: &[Group]) -> Self {
        let mut planner = Planner {
            line,
            subjects: IndexSet::new(),
        };
        let mut oldest = vec![Time::ZERO; line.types.len()];
        for group in groups {
            oldest[group.kind] = oldest[group.kind].max(group.initial_age);
        }
        let kinds = line.types.iter().zip(classes(line, groups)).zip(oldest);
        let types = Vec::from_iter(
            kinds.map(|((kind, class), oldest)| planner.of_type(kind, class, oldest)),
        );
        let by_crews = line.preventive_teams.iter().map(|team| team.finds);
        let mut finds = by_crews.chain(line.coaches.iter().map(|coach| coach.finds));
        let degrades = line.types.iter().any(|kind| kind.partial_failure.is_some());
        let mobilisations = line.repair_teams.iter().map(|team| &team.mobilisation);
        Self {
            types,
            mobilisations: mobilisations
                .map(|law| planner.delay(law, Subject::Responses))
                .collect(),
            call_delay: planner.delay(&line.call_delay, Subject::Responses),
            finds: planner.column(degrades && finds.any(is_in_doubt), Subject::Finds),
            count: planner.subjects.len(),
        }
    }

    /// A sector's or a year's row would gain little from sums over the whole line.
    pub(super) fn controls(&self) -> Controls {
        let has_few_types = self.types.len() <= MOST_CLASSES;
        Controls {
            count: self.count,
            scopes: if has_few_types {
                &["line", "cost", "element"]
            } else {
                &["line", "cost"]
            },
        }
    }
}

impl Planner<'_> {
    fn column(&mut self, is_usable: bool, subject: Subject) -> Column {
        is_usable.then(|| self.subjects.insert_full(subject).0)
    }

    fn of_type(&mut self, kind: &ElementType, class: usize, oldest: Time) -> TypeControls {
        // Seasons may make a type wear twelve times as fast for a while.
        let reach = self.line.window.end() + Time::YEAR;
        let has_hazard = |law: &Law| {
            let met_by = |age: Time| law.cumulative_hazard(age.as_f64()).unwrap_or(f64::INFINITY);
            met_by(oldest) < 1e6 && met_by(oldest + reach).is_finite()
        };
        let mut to_fault = [
            &kind.shock_failure,
            &kind.failure_when_passive,
            &kind.failure_when_active,
        ]
        .into_iter()
        .flatten()
        .peekable();
        let has_faults = to_fault.peek().is_some() && to_fault.all(has_hazard);
        let partial_failure = kind.partial_failure.as_ref();
        let repair = kind
            .failure_time
            .as_ref()
            .or(kind.corrective_repair.as_ref());
        let fix = kind.temporary_fix.as_ref().map(|fix| &fix.repair);
        TypeControls {
            faults: self.column(has_faults, Subject::Faults(class)),
            partial_failures: self.column(
                partial_failure.is_some_and(has_hazard),
                Subject::PartialFailures(class),
            ),
            detections: self.column(
                partial_failure.is_some() && is_in_doubt(kind.detection),
                Subject::Detections,
            ),
            repair: repair.and_then(|law| self.delay(law, Subject::Repairs(class))),
            fix: fix.and_then(|law| self.delay(law, Subject::Repairs(class))),
        }
    }

    /// A law whose mean or variance comes from its rare draws, or that outlasts the horizon, would mislead the
    /// regression.
    fn delay(&mut self, law: &Law, subject: Subject) -> Option<Delay> {
        let mean = law.mean();
        let is_usable = law.shortest() < law.longest()
            && !law.has_kurtosis_over(MOST_KURTOSIS)
            && mean <= 5.0 * quantile(law, 0.5)
            && mean <= self.line.window.horizon.as_f64() / 10.0;
        let column = self.column(is_usable, subject)?;
        Some(Delay { column, mean })
    }
}

fn is_in_doubt(chance: Chance) -> bool {
    chance.probability > 0.0 && chance.probability < 1.0
}

/// For each type, by a rough count of its failures.
fn classes(line: &Line, groups: &[Group]) -> Vec<usize> {
    let mut elements = vec![0.0; line.types.len()];
    for group in groups {
        elements[group.kind] += f64::from(group.count) * group.hazard;
    }
    let failures = line.types.iter().zip(elements).map(|(kind, elements)| {
        let laws = kind.shock_failure.iter().chain(&kind.partial_failure);
        laws.map(|law| elements / law.mean().max(1.0)).sum::<f64>()
    });
    let failures = Vec::from_iter(failures);
    let rank = |kind: usize| {
        let is_ahead = |other: &usize| (failures[*other], kind) > (failures[kind], *other);
        (0..failures.len()).filter(is_ahead).count()
    };
    (0..failures.len())
        .map(|kind| rank(kind).min(MOST_CLASSES - 1))
        .collect()
}
