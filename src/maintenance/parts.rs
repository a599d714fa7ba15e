//! Divides a large line into parts that share no team, and so can be simulated one after another.
//!
//! Together, a country's elements and crews outgrow the processor's cache, and each event waits for memory. A part
//! stays within it.

use super::layout::Group;
use super::line::{ElementType, Line};

/// Of about this many groups.
const SMALL: usize = 300;
/// Each part resets the tables of the whole line, which takes as long as a failure for so many sectors and groups.
const RESETS_IN_A_FAILURE: f64 = 0.5;
/// Each fault leaves 24 bytes to be merged.
const MOST_FAILURES: f64 = 3e7;

#[derive(Debug)]
pub(super) struct Parts {
    pub(super) count: usize,
    pub(super) of_sector: Vec<u32>,
}

impl Parts {
    /// There are none if it is better simulated whole. `failures` is a rough count for one replication.
    pub(super) fn of(line: &Line, groups: &[Group], failures: f64) -> Option<Self> {
        let affordable =
            failures * RESETS_IN_A_FAILURE / (groups.len() + line.sectors.len()) as f64;
        let wanted = (groups.len() / SMALL).min(affordable as usize);
        if wanted < 2
            || failures > MOST_FAILURES
            || !line.storms.is_empty()
            || !line.types.iter().all(is_local)
        {
            return None;
        }
        let regions = regions(line);
        let mut sizes = vec![0; regions.len()];
        for group in groups {
            sizes[regions[group.sector]] += 1;
        }
        let mut count = 1;
        let mut filled = 0;
        let part_of = sizes.iter().map(|&size| {
            if size > 0 && filled * wanted >= groups.len() {
                count += 1;
                filled = 0;
            }
            filled += size;
            count as u32 - 1
        });
        let part_of = Vec::from_iter(part_of);
        let of_sector = regions.iter().map(|&region| part_of[region]).collect();
        (count > 1).then_some(Self { count, of_sector })
    }
}

/// A store and the stream of false alarms are the whole line's. A bounded life may end at the same instant in two
/// parts, and the order would then be lost.
fn is_local(kind: &ElementType) -> bool {
    let lives = [
        &kind.shock_failure,
        &kind.partial_failure,
        &kind.failure_when_passive,
        &kind.failure_when_active,
    ];
    kind.spares.is_none()
        && kind.false_alarms.is_none()
        && lives
            .into_iter()
            .flatten()
            .all(|law| law.longest().is_infinite())
}

/// For each sector, the first of those that territories join it to.
fn regions(line: &Line) -> Vec<usize> {
    fn first(earlier: &mut [usize], mut sector: usize) -> usize {
        while earlier[sector] != sector {
            earlier[sector] = earlier[earlier[sector]];
            sector = earlier[sector];
        }
        sector
    }
    let mut earlier = Vec::from_iter(0..line.sectors.len());
    for pair in line.teams().flat_map(|team| team.territory.windows(2)) {
        let [one, other] = [pair[0], pair[1]].map(|sector| first(&mut earlier, sector));
        earlier[one.max(other)] = one.min(other);
    }
    (0..earlier.len())
        .map(|sector| first(&mut earlier, sector))
        .collect()
}
