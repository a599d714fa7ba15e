//! The DC power flow of one island.

use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{SparseColMat, Triplet};
use faer::{Col, Mat, MatMut};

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
    pub(super) fn add_outflows(&self, flow: impl Fn(usize, &Line) -> f64, totals: &mut Col<f64>) {
        for (index, line) in self.lines.iter().enumerate() {
            let flow = flow(index, line);
            totals[line.ends[0]] += flow;
            totals[line.ends[1]] -= flow;
        }
    }
}

/// An island's equations, factorised. Negative reactances are allowed, so they need pivoting.
pub(super) enum Angles {
    Dense(PartialPivLu<f64>),
    Sparse(Box<Lu<usize, f64>>),
}

impl Angles {
    pub(super) fn of(island: &Island, sparse: bool) -> Option<Self> {
        let size = island.buses.len();
        let entries = island
            .laplacian(|_, line| line.susceptance)
            .filter(|&(row, column, _)| row > 0 && column > 0)
            .chain([(0, 0, 1.0)]);
        if sparse {
            let triplets: Vec<_> = entries
                .map(|(row, column, value)| Triplet::new(row, column, value))
                .collect();
            return Some(Self::Sparse(Box::new(
                SparseColMat::try_new_from_triplets(size, size, &triplets)
                    .ok()?
                    .sp_lu()
                    .ok()?,
            )));
        }
        let mut matrix = Mat::<f64>::zeros(size, size);
        entries.for_each(|(row, column, value)| matrix[(row, column)] += value);
        Some(Self::Dense(matrix.partial_piv_lu()))
    }

    /// Turns each column of injections into angles.
    pub(super) fn solve(&self, mut columns: MatMut<'_, f64>) {
        columns.as_mut().row_mut(0).fill(0.0);
        match self {
            Self::Dense(factors) => factors.solve_in_place(columns),
            Self::Sparse(factors) => factors.solve_in_place(columns),
        }
    }

    /// The flow in each line, for these net injections.
    pub(super) fn flows(&self, island: &Island, injections: &Col<f64>) -> Col<f64> {
        let mut angles = injections.clone();
        island.add_outflows(|_, line| line.susceptance * line.shift, &mut angles);
        self.solve(angles.as_mat_mut());
        Col::from_fn(island.lines.len(), |index| {
            let line = &island.lines[index];
            line.susceptance * (angles[line.ends[0]] - angles[line.ends[1]] - line.shift)
        })
    }
}
