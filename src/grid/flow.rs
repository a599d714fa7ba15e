//! The DC power flow of one island.

use super::linear::Lu;
use super::network::{Branch, Damage};

/// Some buses that are joined, and the branches in service between them.
#[derive(Clone)]
pub(super) struct Island {
    /// The first is the reference, whose angle is zero and which makes up any imbalance.
    pub(super) buses: Vec<usize>,
    pub(super) branches: Vec<usize>,
    /// For each branch, with its ends numbered within the island.
    pub(super) lines: Vec<Line>,
}

#[derive(Clone, Copy)]
pub(super) struct Line {
    pub(super) ends: [usize; 2],
    pub(super) susceptance: f64,
    pub(super) shift: f64,
    pub(super) rating: f64,
}

impl Island {
    /// Of the buses that are not damaged. `is_reference` picks a bus to come first, if it can.
    pub(super) fn all(
        branches: &[Branch],
        damage: &Damage,
        is_reference: impl Fn(usize) -> bool,
    ) -> Vec<Self> {
        let lowest = damage.islands(branches.iter().map(|branch| branch.ends));
        let mut buses: Vec<usize> = (0..lowest.len())
            .filter(|&bus| !damage.nodes[bus])
            .collect();
        buses.sort_by_key(|&bus| (lowest[bus], !is_reference(bus)));
        let mut islands = Vec::new();
        let mut places = vec![(0, 0); lowest.len()];
        for members in buses.chunk_by(|&a, &b| lowest[a] == lowest[b]) {
            members
                .iter()
                .enumerate()
                .for_each(|(place, &bus)| places[bus] = (islands.len(), place));
            islands.push(Self {
                buses: members.into(),
                branches: Vec::new(),
                lines: Vec::new(),
            });
        }
        for (index, branch) in branches
            .iter()
            .enumerate()
            .filter(|(index, branch)| damage.spares(*index, branch.ends))
        {
            let island = &mut islands[places[branch.ends[0]].0];
            island.branches.push(index);
            island.lines.push(Line {
                ends: branch.ends.map(|bus| places[bus].1),
                susceptance: branch.susceptance,
                shift: branch.shift,
                rating: branch.rating,
            });
        }
        islands
    }

    /// The entries of the Laplacian in which each line has this weight. Entries that repeat add up.
    pub(super) fn laplacian(
        &self,
        weight: impl Fn(usize, &Line) -> f64,
    ) -> impl Iterator<Item = (usize, usize, f64)> {
        self.lines
            .iter()
            .enumerate()
            .flat_map(move |(index, line)| {
                let ([from, to], weight) = (line.ends, weight(index, line));
                [
                    (from, from, weight),
                    (to, to, weight),
                    (from, to, -weight),
                    (to, from, -weight),
                ]
            })
    }

    /// Adds to each bus what flows out of it along the lines.
    pub(super) fn add_outflows(&self, flow: impl Fn(usize, &Line) -> f64, totals: &mut [f64]) {
        for (index, line) in self.lines.iter().enumerate() {
            let flow = flow(index, line);
            totals[line.ends[0]] += flow;
            totals[line.ends[1]] -= flow;
        }
    }
}

/// An island's equations, factorised. Negative reactances are allowed, so they need pivoting.
pub(super) struct Angles(Lu);

impl Angles {
    pub(super) fn of(island: &Island) -> Option<Self> {
        let entries = island
            .laplacian(|_, line| line.susceptance)
            .filter(|&(row, column, _)| row > 0 && column > 0)
            .chain([(0, 0, 1.0)]);
        Lu::of(island.buses.len(), entries, None).map(Self)
    }

    /// Turns injections into angles.
    pub(super) fn solve(&self, values: &mut [f64]) {
        values[0] = 0.0;
        self.0.solve(values);
    }

    /// The flow in each line, for these net injections.
    pub(super) fn flows(&self, island: &Island, injections: &[f64]) -> Vec<f64> {
        let mut angles = injections.to_vec();
        island.add_outflows(|_, line| line.susceptance * line.shift, &mut angles);
        self.solve(&mut angles);
        let flow = |line: &Line| {
            line.susceptance * (angles[line.ends[0]] - angles[line.ends[1]] - line.shift)
        };
        island.lines.iter().map(flow).collect()
    }
}
