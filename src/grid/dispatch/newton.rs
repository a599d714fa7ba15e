//! The linear equations of one Newton step of the dispatch, dense for a small island and sparse for a
//! large one.
//!
//! Each bus would change its injection by `wishes + pliancy * Δprice`. Each line pulls on its flow
//! with `pulls - stiffness * Δflow`. The step finds the changes of price at which the injections
//! balance, and at which prices differ between buses by just what the lines' pulls make them.

use faer::linalg::matmul::matmul;
use faer::linalg::solvers::{Llt, Solve};
use faer::sparse::linalg::solvers::{Lu, SymbolicLu};
use faer::sparse::{SparseColMat, Triplet};
use faer::{Accum, Col, Mat, Par, Side};

use crate::grid::flow::{Angles, Island};

pub(super) struct Wishes<'a> {
    pub(super) wishes: &'a Col<f64>,
    pub(super) pulls: &'a Col<f64>,
    pub(super) prices: &'a Col<f64>,
    /// The sum of the injections, which the step takes away.
    pub(super) surplus: f64,
}

/// The change of each bus's price, and that of each line's flow which the injections cause.
pub(super) type Step = [Col<f64>; 2];

pub(super) trait Newton {
    fn flows(&self, injections: &Col<f64>) -> Col<f64>;
    fn factorise(&mut self, pliancy: &Col<f64>, stiffness: &Col<f64>) -> Option<()>;
    fn solve(&self, wishes: &Wishes<'_>) -> Step;
}

/// In the injections of the buses that have any, through the shares of each that the lines carry.
pub(super) struct Dense {
    active: Vec<usize>,
    shares: Mat<f64>,
    /// The flows that the phase shifters drive by themselves.
    circulation: Col<f64>,
    weighted: Mat<f64>,
    matrix: Mat<f64>,
    pliancy: Col<f64>,
    /// With how the injections answer to a rise in every price.
    factors: Option<(Llt<f64>, Col<f64>)>,
}

impl Dense {
    pub(super) fn new(island: &Island, active: Vec<usize>) -> Option<Self> {
        let angles = Angles::of(island, false)?;
        let buses = island.buses.len();
        let mut unit = Mat::from_fn(buses, active.len(), |bus, column| {
            f64::from(bus == active[column])
        });
        angles.solve(unit.as_mut());
        let shares = Mat::from_fn(island.lines.len(), active.len(), |index, column| {
            let line = &island.lines[index];
            line.susceptance * (unit[(line.ends[0], column)] - unit[(line.ends[1], column)])
        });
        Some(Self {
            circulation: angles.flows(island, &Col::zeros(buses)),
            weighted: shares.clone(),
            matrix: Mat::zeros(active.len(), active.len()),
            pliancy: Col::zeros(0),
            factors: None,
            shares,
            active,
        })
    }

    fn of_active(&self, all: &Col<f64>) -> Col<f64> {
        Col::from_fn(self.active.len(), |place| all[self.active[place]])
    }
}

impl Newton for Dense {
    fn flows(&self, injections: &Col<f64>) -> Col<f64> {
        &self.shares * self.of_active(injections) + &self.circulation
    }

    fn factorise(&mut self, pliancy: &Col<f64>, stiffness: &Col<f64>) -> Option<()> {
        self.pliancy = self.of_active(pliancy);
        for column in 0..self.active.len() {
            let products = self
                .shares
                .col_as_slice(column)
                .iter()
                .zip(stiffness.iter());
            self.weighted
                .col_as_slice_mut(column)
                .iter_mut()
                .zip(products)
                .for_each(|(weighted, (share, stiffness))| *weighted = share * stiffness);
        }
        matmul(
            &mut self.matrix,
            Accum::Replace,
            self.shares.transpose(),
            &self.weighted,
            1.0,
            Par::Seq,
        );
        self.pliancy
            .iter()
            .enumerate()
            .for_each(|(place, pliancy)| self.matrix[(place, place)] += pliancy.recip());
        let factors = self.matrix.llt(Side::Lower).ok()?;
        let response = factors.solve(Col::<f64>::ones(self.active.len()));
        self.factors = Some((factors, response));
        Some(())
    }

    fn solve(
        &self,
        Wishes {
            wishes,
            pulls,
            prices,
            surplus,
        }: &Wishes<'_>,
    ) -> Step {
        let (factors, response) = self
            .factors
            .as_ref()
            .expect("the equations are factorised first");
        let mut changes = self.shares.transpose() * *pulls;
        // Prices are taken from one bus's, so that what is solved for vanishes at the optimum.
        let level = prices[self.active[0]] - changes[0];
        for (place, &bus) in self.active.iter().enumerate() {
            changes[place] += wishes[bus] / self.pliancy[place] - prices[bus] + level;
        }
        factors.solve_in_place(&mut changes);
        let rise = -(surplus + changes.sum()) / response.sum();
        changes
            .iter_mut()
            .zip(response.iter())
            .for_each(|(change, response)| *change += rise * response);
        let mut price_changes = Col::zeros(prices.nrows());
        for (place, &bus) in self.active.iter().enumerate() {
            price_changes[bus] = (changes[place] - wishes[bus]) / self.pliancy[place];
        }
        [price_changes, &self.shares * changes]
    }
}

/// As the barrier makes it within about 1e-4 units of a rating.
const STIFF: f64 = 100.0;

/// In the angles and the prices together. Pivoting also makes this the sturdier of the two.
pub(super) struct Sparse<'a> {
    island: &'a Island,
    angles: Angles,
    /// The lines so near their ratings that each has its pull as a further unknown. Summed with the
    /// other lines, their stiffness would round those away.
    stiff: Vec<usize>,
    pattern: Option<SymbolicLu<usize>>,
    factors: Option<Lu<usize, f64>>,
}

impl<'a> Sparse<'a> {
    pub(super) fn new(island: &'a Island) -> Option<Self> {
        Some(Self {
            island,
            angles: Angles::of(island, true)?,
            stiff: Vec::new(),
            pattern: None,
            factors: None,
        })
    }
}

impl Newton for Sparse<'_> {
    fn flows(&self, injections: &Col<f64>) -> Col<f64> {
        self.angles.flows(self.island, injections)
    }

    fn factorise(&mut self, pliancy: &Col<f64>, stiffness: &Col<f64>) -> Option<()> {
        let island = self.island;
        let buses = self.island.buses.len();
        let stiff = Vec::from_iter((0..island.lines.len()).filter(|&line| stiffness[line] > STIFF));
        if stiff != self.stiff {
            (self.stiff, self.pattern) = (stiff, None);
        }
        let bending = island.laplacian(|index, line| {
            if stiffness[index] > STIFF {
                0.0
            } else {
                stiffness[index] * line.susceptance * line.susceptance
            }
        });
        let holding = (2 * buses..)
            .zip(&self.stiff)
            .flat_map(|(unknown, &index)| {
                let line = &island.lines[index];
                let ends = [
                    (line.ends[0], line.susceptance),
                    (line.ends[1], -line.susceptance),
                ];
                let ends = ends
                    .into_iter()
                    .flat_map(move |(bus, value)| [(bus, unknown, value), (unknown, bus, value)]);
                ends.chain([(unknown, unknown, -stiffness[index].recip())])
            });
        let carrying =
            island
                .laplacian(|_, line| line.susceptance)
                .flat_map(|(row, column, value)| {
                    [(row, buses + column, value), (buses + row, column, value)]
                });
        let yielding = pliancy
            .iter()
            .enumerate()
            .map(|(bus, pliancy)| (buses + bus, buses + bus, -pliancy));
        // The reference's angle stays at zero.
        let entries = bending
            .chain(carrying)
            .chain(yielding)
            .chain(holding)
            .filter(|&(row, column, _)| row > 0 && column > 0)
            .chain([(0, 0, 1.0)]);
        let triplets: Vec<_> = entries
            .map(|(row, column, value)| Triplet::new(row, column, value))
            .collect();
        let size = 2 * buses + self.stiff.len();
        let matrix = SparseColMat::try_new_from_triplets(size, size, &triplets).ok()?;
        if self.pattern.is_none() {
            self.pattern = SymbolicLu::try_new(matrix.symbolic()).ok();
        }
        self.factors =
            Some(Lu::try_new_with_symbolic(self.pattern.clone()?, matrix.as_ref()).ok()?);
        Some(())
    }

    fn solve(
        &self,
        Wishes {
            wishes,
            pulls,
            prices,
            surplus,
        }: &Wishes<'_>,
    ) -> Step {
        let island = self.island;
        let buses = self.island.buses.len();
        let mut changes = Col::from_fn(2 * buses + self.stiff.len(), |row| {
            row.checked_sub(buses)
                .filter(|&bus| bus < buses)
                .map_or(0.0, |bus| wishes[bus])
        });
        island.add_outflows(
            |index, line| {
                line.susceptance * (pulls[index] - prices[line.ends[0]] + prices[line.ends[1]])
            },
            &mut changes,
        );
        changes[0] = 0.0;
        changes[buses] += surplus;
        self.factors
            .as_ref()
            .expect("the equations are factorised first")
            .solve_in_place(&mut changes);
        let flow = |index: usize| {
            let line = &island.lines[index];
            line.susceptance * (changes[line.ends[0]] - changes[line.ends[1]])
        };
        [
            changes.subrows(buses, buses).to_owned(),
            Col::from_fn(island.lines.len(), flow),
        ]
    }
}
