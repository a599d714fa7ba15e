//! Assumes the tracks that crews need to reach every sector.

use indexmap::IndexMap;

use super::ground::{Ground, Track};
use crate::error::{Error, Result};

/// Two sectors are never quite at one place.
const LEAST_KM: f64 = 0.001;

pub(super) fn join(ground: &mut Ground, warnings: &mut Vec<String>) -> Result<()> {
    if ground.tracks.is_empty() {
        ground.tracks = along_lines(ground);
    }
    let links = straight_links(ground);
    let has_places = ground
        .sectors
        .iter()
        .all(|sector| sector.coordinates.is_some());
    if ground.tracks.is_empty() && !has_places && ground.sectors.len() > 1 {
        return Err(
            Error::input("--base needs to know how far apart the sectors are").remedy(
                "give --gtfs or --tracks, or a register with `km`, or with `lat` and `lon`",
            ),
        );
    } else if ground.sectors.len() == 1 {
        ground.km = Some(vec![0.0]);
    } else if !links.is_empty() {
        warnings.push(format!(
            "no track leads to some sectors, so the last {} of tracks.csv are assumed: the shortest straight \
             lines that join them.",
            links.len()
        ));
    }
    ground.tracks.extend(links);
    Ok(())
}

/// Each line's sectors in order of km, and the junctions where two lines have a sector of one name.
fn along_lines(ground: &Ground) -> Vec<Track> {
    let mut lines = IndexMap::<&str, Vec<(f64, usize)>>::new();
    let mut namesakes = IndexMap::<&str, Vec<(f64, usize)>>::new();
    for (place, sector) in ground.sectors.iter().enumerate() {
        for (line, [from, to]) in &sector.lines {
            lines
                .entry(line)
                .or_default()
                .push((from.midpoint(*to), place));
        }
        // Stretches of two lines share their names, and nothing else.
        let is_a_stretch = |name: &str| {
            name.replace("minus ", "")
                .chars()
                .all(|c| c.is_ascii_digit() || "-.".contains(c))
        };
        if let Some((name, _)) = sector
            .name
            .rsplit_once(" (")
            .filter(|(name, _)| !is_a_stretch(name))
        {
            namesakes.entry(name).or_default().push((0.0, place));
        }
    }
    let mut tracks = Vec::new();
    let junctions = namesakes
        .into_values()
        .filter(|_| lines.len() > 1)
        .collect::<Vec<_>>();
    for mut sectors in lines.into_values().chain(junctions) {
        sectors.sort_by(|a, b| a.0.total_cmp(&b.0));
        tracks.extend(sectors.windows(2).map(|pair| {
            (
                [pair[0].1, pair[1].1],
                (pair[1].0 - pair[0].0).max(LEAST_KM),
            )
        }));
    }
    tracks
}

/// Prim's spanning tree over the sectors that have coordinates, in which the tracks so far cost nothing.
fn straight_links(ground: &Ground) -> Vec<Track> {
    let sectors = &ground.sectors;
    let mut neighbours = vec![Vec::new(); sectors.len()];
    for &([a, b], _) in &ground.tracks {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let mut is_reached = vec![false; sectors.len()];
    let mut nearest = vec![(f64::INFINITY, 0); sectors.len()];
    let mut open = vec![0];
    let mut links = Vec::new();
    loop {
        while let Some(sector) = open.pop() {
            if std::mem::replace(&mut is_reached[sector], true) {
                continue;
            }
            open.extend(&neighbours[sector]);
            for other in (0..sectors.len()).filter(|&other| !is_reached[other]) {
                let km = sectors[sector]
                    .coordinates
                    .zip(sectors[other].coordinates)
                    .map(|(a, b)| a.km_to(b));
                if let Some(km) = km.filter(|&km| km < nearest[other].0) {
                    nearest[other] = (km, sector);
                }
            }
        }
        let left = (0..sectors.len())
            .filter(|&sector| !is_reached[sector] && nearest[sector].0.is_finite());
        let Some(next) = left.min_by(|&a, &b| nearest[a].0.total_cmp(&nearest[b].0)) else {
            return links;
        };
        let (km, from) = nearest[next];
        links.push((
            [from, next],
            ((km / LEAST_KM).round() * LEAST_KM).max(LEAST_KM),
        ));
        open.push(next);
    }
}
