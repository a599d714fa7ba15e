//! The linear equations of one Newton step of the dispatch, dense for a small island and sparse for a
//! large one.
//!
//! Each bus would change its injection by `wishes + pliancy * Δprice`. Each line pulls on its flow
//! with `pulls - stiffness * Δflow`. The step finds the changes of price at which the injections
//! balance, and at which prices differ between buses by just what the lines' pulls make them.

use crate::grid::flow::{Angles, Island, Line};
use crate::grid::linear::{Cholesky, Lu, add_times, dot};

pub(super) struct Wishes<'a> {
    pub(super) wishes: &'a [f64],
    pub(super) pulls: &'a [f64],
    pub(super) prices: &'a [f64],
    /// The sum of the injections, which the step takes away.
    pub(super) surplus: f64,
}

/// The change of each bus's price, and that of each line's flow which the injections cause.
pub(super) type Step = [Vec<f64>; 2];

pub(super) trait Newton {
    fn flows(&self, injections: &[f64]) -> Vec<f64>;
    fn factorise(&mut self, pliancy: &[f64], stiffness: &[f64]) -> Option<()>;
    fn solve(&self, wishes: &Wishes<'_>) -> Step;
}

/// In the injections of the buses that have any, through the shares of each that the lines carry.
pub(super) struct Dense {
    active: Vec<usize>,
    /// For each of those buses, for each line.
    shares: Vec<Vec<f64>>,
    /// The flows that the phase shifters drive by themselves.
    circulation: Vec<f64>,
    /// The shares times the lines' stiffness.
    weighted: Vec<Vec<f64>>,
    pliancy: Vec<f64>,
    /// With how the injections answer to a rise in every price.
    factors: Option<(Cholesky, Vec<f64>)>,
}

impl Dense {
    pub(super) fn new(island: &Island, active: Vec<usize>) -> Option<Self> {
        let angles = Angles::of(island)?;
        let nothing = vec![0.0; island.buses.len()];
        let shares_of = |&bus: &usize| {
            let mut unit = nothing.clone();
            unit[bus] = 1.0;
            angles.solve(&mut unit);
            carried(island, &unit)
        };
        let shares = Vec::from_iter(active.iter().map(shares_of));
        Some(Self {
            circulation: angles.flows(island, &nothing),
            weighted: shares.clone(),
            pliancy: Vec::new(),
            factors: None,
            shares,
            active,
        })
    }

    fn of_active(&self, all: &[f64]) -> Vec<f64> {
        self.active.iter().map(|&bus| all[bus]).collect()
    }

    /// Adds to `flows` what these injections of the active buses cause.
    fn with_flows_of(&self, injections: &[f64], mut flows: Vec<f64>) -> Vec<f64> {
        for (shares, &injection) in self.shares.iter().zip(injections) {
            add_times(&mut flows, injection, shares);
        }
        flows
    }
}

/// What these angles make each line carry, without its phase shift.
fn carried(island: &Island, angles: &[f64]) -> Vec<f64> {
    let flow = |line: &Line| line.susceptance * (angles[line.ends[0]] - angles[line.ends[1]]);
    island.lines.iter().map(flow).collect()
}

impl Newton for Dense {
    fn flows(&self, injections: &[f64]) -> Vec<f64> {
        self.with_flows_of(&self.of_active(injections), self.circulation.clone())
    }

    fn factorise(&mut self, pliancy: &[f64], stiffness: &[f64]) -> Option<()> {
        self.pliancy = self.of_active(pliancy);
        for (weighted, shares) in self.weighted.iter_mut().zip(&self.shares) {
            for (weighted, (share, stiffness)) in
                weighted.iter_mut().zip(shares.iter().zip(stiffness))
            {
                *weighted = share * stiffness;
            }
        }
        let factors = Cholesky::of(self.active.len(), |row, column| {
            let own = if row == column {
                self.pliancy[row].recip()
            } else {
                0.0
            };
            dot(&self.shares[row], &self.weighted[column]) + own
        })?;
        let mut response = vec![1.0; self.active.len()];
        factors.solve(&mut response);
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
        let mut changes = Vec::from_iter(self.shares.iter().map(|shares| dot(shares, pulls)));
        // Prices are taken from one bus's, so that what is solved for vanishes at the optimum.
        let level = prices[self.active[0]] - changes[0];
        for (place, &bus) in self.active.iter().enumerate() {
            changes[place] += wishes[bus] / self.pliancy[place] - prices[bus] + level;
        }
        factors.solve(&mut changes);
        let rise = -(surplus + changes.iter().sum::<f64>()) / response.iter().sum::<f64>();
        add_times(&mut changes, rise, response);
        let mut price_changes = vec![0.0; prices.len()];
        for (place, &bus) in self.active.iter().enumerate() {
            price_changes[bus] = (changes[place] - wishes[bus]) / self.pliancy[place];
        }
        [
            price_changes,
            self.with_flows_of(&changes, vec![0.0; pulls.len()]),
        ]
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
    factors: Option<Lu>,
}

impl<'a> Sparse<'a> {
    pub(super) fn new(island: &'a Island) -> Option<Self> {
        Some(Self {
            island,
            angles: Angles::of(island)?,
            stiff: Vec::new(),
            factors: None,
        })
    }
}

impl Newton for Sparse<'_> {
    fn flows(&self, injections: &[f64]) -> Vec<f64> {
        self.angles.flows(self.island, injections)
    }

    fn factorise(&mut self, pliancy: &[f64], stiffness: &[f64]) -> Option<()> {
        let island = self.island;
        let buses = self.island.buses.len();
        let stiff = Vec::from_iter((0..island.lines.len()).filter(|&line| stiffness[line] > STIFF));
        let same_pattern = self.factors.take().filter(|_| stiff == self.stiff);
        self.stiff = stiff;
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
        self.factors = Some(Lu::of(2 * buses + self.stiff.len(), entries, same_pattern)?);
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
        let mut changes = vec![0.0; 2 * buses + self.stiff.len()];
        changes[buses..2 * buses].copy_from_slice(wishes);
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
            .solve(&mut changes);
        [
            changes[buses..2 * buses].to_vec(),
            carried(island, &changes),
        ]
    }
}
