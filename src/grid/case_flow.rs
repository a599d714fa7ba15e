//! The power flow of a MATPOWER case, as it is set.

use faer::Col;

use super::flow::{Angles, Island};
use super::network::{Branch, Damage};
use super::read::Case;
use crate::error::{Error, Result};
use crate::input::Span;

/// One branch of a case, with its flow and its rating in MW.
pub(crate) struct BranchFlow {
    pub(crate) ends: [String; 2],
    pub(crate) flow: f64,
    pub(crate) rating: Option<f64>,
}

/// The flows of a MATPOWER case with its generators as they are set, in the order of its rows.
pub(crate) fn of_case(text: &Span) -> Result<Vec<BranchFlow>> {
    let case = Case::parse(text)?;
    let idle: Vec<usize> = (0..case.branches.len())
        .filter(|&branch| !case.is_in_service[branch])
        .map(|branch| case.buses.len() + branch)
        .collect();
    let mut flows = vec![0.0; case.branches.len()];
    for island in Island::all(
        &case.branches,
        &Damage::of([case.buses.len(), case.branches.len()], &idle),
        |bus| case.is_reference[bus],
    ) {
        let injections = Col::from_fn(island.buses.len(), |place| {
            case.injections[island.buses[place]]
        });
        let references = island
            .buses
            .iter()
            .filter(|&&bus| case.is_reference[bus])
            .count();
        let refusal = |problem: &str| {
            Error::input(format!(
                "the island of bus {} {problem}",
                case.buses[island.buses[0]].name
            ))
            .note(format!("in {}", text.source_name()))
        };
        if references != 1 && !island.lines.is_empty() {
            return Err(refusal(&format!("has {references} reference buses"))
                .remedy("give one of its buses the type 3"));
        }
        let found = Angles::of(&island, true)
            .map(|angles| angles.flows(&island, &injections))
            .filter(|found| found.is_all_finite());
        let found = found
            .ok_or_else(|| refusal("has no solution").remedy("look for reactances that cancel"))?;
        island
            .branches
            .iter()
            .zip(found.iter())
            .for_each(|(&branch, flow)| flows[branch] = 1e3 * flow);
    }
    let row = |(branch, flow): (&Branch, f64)| BranchFlow {
        ends: branch.ends.map(|bus| case.buses[bus].name.clone()),
        flow,
        rating: Some(1e3 * branch.rating).filter(|rating| rating.is_finite()),
    };
    Ok(case.branches.iter().zip(flows).map(row).collect())
}
