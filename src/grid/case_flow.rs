//! The power flow of a MATPOWER case, as it is set.

use super::flow::{Angles, Island};
use super::network::{Branch, Damage};
use super::read::Case;
use crate::error::Result;
use crate::input::Span;

pub(crate) struct CaseFlow {
    /// In the order of the case's rows.
    pub(crate) branches: Vec<BranchFlow>,
    pub(crate) warnings: Vec<String>,
}

/// One branch of a case, with its flow.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BranchFlow {
    /// The buses that it runs from and to.
    pub ends: [String; 2],
    /// From the first to the second.
    pub flow_mw: f64,
    /// None if it has no limit.
    pub rating_mw: Option<f64>,
}

/// The flows of a MATPOWER case with its generators as they are set.
pub(crate) fn of_case(text: &Span) -> Result<CaseFlow> {
    let mut case = Case::parse(text)?;
    let setting = case.setting()?;
    let (mut branches, in_service): (Vec<Branch>, Vec<bool>) = case.branches()?.into_iter().unzip();
    let idle = Damage {
        nodes: vec![false; setting.injections.len()],
        edges: in_service
            .iter()
            .map(|is_in_service| !is_in_service)
            .collect(),
    };
    let row = |branch: &Branch| BranchFlow {
        ends: branch.ends.map(|bus| case.bus_name(bus)),
        flow_mw: 0.0,
        rating_mw: Some(1e3 * branch.rating).filter(|rating| rating.is_finite()),
    };
    let mut rows = Vec::from_iter(branches.iter().map(row));

    let mut is_reference = vec![false; idle.nodes.len()];
    for island in Island::all(&branches, &idle, |_| false) {
        let references = case.references(&island.buses, &setting)?;
        is_reference[references[0]] = true;
        if references.len() > 1 {
            join_references(&case, &references, &island, &mut branches)?;
        }
    }
    for island in Island::all(&branches, &idle, |bus| is_reference[bus]) {
        let injections = Vec::from_iter(island.buses.iter().map(|&bus| setting.injections[bus]));
        let flows = Angles::of(&island)
            .map(|angles| angles.flows(&island, &injections))
            .filter(|flows| flows.iter().all(|flow| flow.is_finite()))
            .ok_or_else(|| {
                case.island_error(island.buses[0], "has no solution")
                    .remedy("look for reactances that cancel")
            })?;
        for (&branch, flow) in island.branches.iter().zip(flows.iter()) {
            rows[branch].flow_mw = 1e3 * flow;
        }
    }
    Ok(CaseFlow {
        branches: rows,
        warnings: case.warnings,
    })
}

/// Every reference keeps the angle that the case gives it. That is the same as moving its branches to
/// the first reference, and shifting their phase by the difference. The references are in order.
fn join_references(
    case: &Case,
    references: &[usize],
    island: &Island,
    branches: &mut [Branch],
) -> Result<()> {
    let first = references[0];
    for &index in &island.branches {
        let branch = &mut branches[index];
        for (end, sign) in branch.ends.iter_mut().zip([-1.0, 1.0]) {
            if references.binary_search(end).is_ok() {
                branch.shift += sign * (case.angle(*end)? - case.angle(first)?);
                *end = first;
            }
        }
    }
    Ok(())
}
