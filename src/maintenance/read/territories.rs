//! Works out which sectors each team covers.

use crate::error::Result;
use crate::input::{Field, Table};
use crate::maintenance::line::Team;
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
    let Some(list) = team
        .get("sectors")
        .filter(|_| !wants_nearest(team, sectors))
    else {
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

/// For the teams of one role. Those that are equally near share a sector.
pub(super) fn divide(claims: Vec<Claim<'_>>, sectors: usize) {
    let mut least = vec![f64::INFINITY; sectors];
    for distances in claims.iter().flat_map(|claim| &claim.distances) {
        for (least, &distance) in least.iter_mut().zip(distances) {
            *least = least.min(distance);
        }
    }
    for Claim {
        team,
        wants_nearest,
        distances,
    } in claims
    {
        let Some(distances) = distances else { continue };
        team.territory.retain(|&sector| {
            distances[sector].is_finite() && (!wants_nearest || distances[sector] <= least[sector])
        });
    }
}
