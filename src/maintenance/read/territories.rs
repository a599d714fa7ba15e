//! Works out which sectors each team covers.

use crate::error::Result;
use crate::input::{Field, Table};
use crate::maintenance::line::{Sector, Team};
use crate::maintenance::trades::Trades;
use crate::trains::Directory;

const NEAREST: &str = "nearest";

pub(super) struct Claim<'a> {
    pub(super) team: &'a Team,
    pub(super) wants_nearest: bool,
    pub(super) distances: Box<Distances<'a>>,
}

/// How far a team's base is from each of some sectors: infinitely, where it has no way there. There are none for a
/// team without a base, which reaches every sector and is nobody's rival.
type Distances<'a> = dyn Fn(&[usize]) -> Option<Vec<f64>> + 'a;

/// A sector may be called `nearest`, and is then what the word means.
pub(super) fn wants_nearest(team: &Table<'_>, sectors: &Directory) -> bool {
    let is_the_word = |field: Field<'_>| match &field.items()[..] {
        [only] => only.text().is_ok_and(|text| text == NEAREST),
        _ => false,
    };
    team.get("sectors").is_some_and(is_the_word) && sectors.names().all(|name| name != NEAREST)
}

/// In order, before any is taken away for being out of reach. A team that wants the nearest has none yet.
pub(super) fn listed(team: &Table<'_>, sectors: &Directory) -> Result<Vec<usize>> {
    match wants_nearest(team, sectors) {
        true => Ok(Vec::new()),
        false => named(team.get("sectors"), sectors),
    }
}

/// In order. Without a list, they are all the sectors.
pub(super) fn named(list: Option<Field<'_>>, sectors: &Directory) -> Result<Vec<usize>> {
    let Some(list) = list else {
        return Ok((0..sectors.len()).collect());
    };
    let mut territory: Vec<usize> = list
        .items()
        .iter()
        .map(|item| sectors.named_by(item))
        .collect::<Result<_>>()?;
    territory.sort_unstable();
    territory.dedup();
    Ok(territory)
}

/// The territories of the teams of one role. Those that are equally near share a sector, and a team keeps one if it is
/// the nearest for any of its trades.
pub(super) fn divide(claims: &[Claim<'_>], sectors: usize, types: usize) -> Vec<Vec<usize>> {
    let trades = Trades::among(claims.iter().map(|claim| claim.team), types);
    let all = Vec::from_iter(0..sectors);
    let mut least = Vec::new();
    if claims.iter().any(|claim| claim.wants_nearest) {
        least = vec![vec![f64::INFINITY; sectors]; trades.count];
        for claim in claims {
            let distances = (claim.distances)(&all).unwrap_or_default();
            for trade in trades.of_team(claim.team) {
                for (least, &distance) in least[trade].iter_mut().zip(&distances) {
                    *least = least.min(distance);
                }
            }
        }
    }
    let territory = |claim: &Claim<'_>| {
        let wanted = if claim.wants_nearest {
            &all
        } else {
            &claim.team.territory
        };
        let Some(distances) = (claim.distances)(wanted) else {
            return wanted.clone();
        };
        let own_trades = trades.of_team(claim.team);
        let is_kept = |&(&sector, distance): &(&usize, f64)| {
            let is_nearest = |&trade: &usize| distance <= least[trade][sector];
            distance.is_finite() && (!claim.wants_nearest || own_trades.iter().any(is_nearest))
        };
        wanted
            .iter()
            .zip(distances)
            .filter(is_kept)
            .map(|(&sector, _)| sector)
            .collect()
    };
    claims.iter().map(territory).collect()
}

/// A preventive team with skills picks only the sectors that hold one of its types.
pub(super) fn keep_to_skills(team: &mut Team, sectors: &[Sector]) {
    let Some(skills) = &team.skills else { return };
    team.territory.retain(|&sector| {
        let mut counts = sectors[sector].counts.iter().zip(skills);
        counts.any(|(&count, &is_skilled)| is_skilled && count > 0)
    });
}
