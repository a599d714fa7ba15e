//! Sorts places by the teams that work in them.

use indexmap::IndexSet;

/// A district is the places that the same teams have in their territories. What is kept by district can be searched
/// without looking at each place.
#[derive(Debug)]
pub(super) struct Districts {
    pub(super) of_place: Vec<usize>,
    pub(super) of_team: Vec<Vec<usize>>,
    /// For each district.
    pub(super) teams: IndexSet<Vec<usize>>,
}

impl Districts {
    /// From the teams of each place, in order.
    pub(super) fn of(places: impl Iterator<Item = Vec<usize>>, team_count: usize) -> Self {
        let mut teams = IndexSet::new();
        let of_place = places.map(|own| teams.insert_full(own).0).collect();
        let mut of_team = vec![Vec::new(); team_count];
        for (district, own) in teams.iter().enumerate() {
            for &team in own {
                of_team[team].push(district);
            }
        }
        Self {
            of_place,
            of_team,
            teams,
        }
    }

    #[inline]
    pub(super) fn count(&self) -> usize {
        self.teams.len()
    }
}
