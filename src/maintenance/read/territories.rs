//! Works out which sectors each team covers.

use crate::error::Result;
use crate::input::{Field, Table};
use crate::maintenance::line::{Sector, Team};
use crate::maintenance::trades::Trades;
use crate::trains::Directory;

const NEAREST: &str = "nearest";

/// A team, and how far its base is from each sector: infinitely, where it has no way there.
pub(super) struct Claim<'a> {
    pub(super) team: &'a mut Team,
    pub(super) wants_nearest: bool,
    /// None for a team without a base, which reaches every sector and is nobody's rival.
    pub(super) distances: Option<Vec<f64>>,
}

/// A sector may be called `nearest`, and is then what the word means.
pub(super) fn wants_nearest(team: &Table<'_>, sectors: &Directory) -> bool {
    let is_the_word = |field: Field<'_>| match &field.items()[..] {
        [only] => only.text().is_ok_and(|text| text == NEAREST),
        _ => false,
    };
    team.get("sectors").is_some_and(is_the_word) && sectors.names().all(|name| name != NEAREST)
}

/// In order, before any is taken away for being out of reach or nearer to another team.
pub(super) fn listed(team: &Table<'_>, sectors: &Directory) -> Result<Vec<usize>> {
    named(
        team.get("sectors")
            .filter(|_| !wants_nearest(team, sectors)),
        sectors,
    )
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

/// For the teams of one role. Those that are equally near share a sector, and a team keeps one if it is the nearest
/// for any of its trades.
pub(super) fn divide(claims: Vec<Claim<'_>>, sectors: usize, types: usize) {
    let trades = Trades::among(claims.iter().map(|claim| &*claim.team), types);
    let mut least = vec![vec![f64::INFINITY; sectors]; trades.count];
    for claim in &claims {
        for trade in trades.of_team(claim.team) {
            for (least, &distance) in least[trade]
                .iter_mut()
                .zip(claim.distances.iter().flatten())
            {
                *least = least.min(distance);
            }
        }
    }
    for claim in claims {
        let Some(distances) = claim.distances else {
            continue;
        };
        let own_trades = trades.of_team(claim.team);
        let is_nearest = |sector: usize| {
            own_trades
                .iter()
                .any(|&trade| distances[sector] <= least[trade][sector])
        };
        claim.team.territory.retain(|&sector| {
            distances[sector].is_finite() && (!claim.wants_nearest || is_nearest(sector))
        });
    }
}

/// A preventive team with skills picks only the sectors that hold one of its types.
pub(super) fn keep_to_skills(team: &mut Team, sectors: &[Sector]) {
    let Some(skills) = &team.skills else { return };
    team.territory.retain(|&sector| {
        let mut counts = sectors[sector].counts.iter().zip(skills);
        counts.any(|(&count, &is_skilled)| is_skilled && count > 0)
    });
}
