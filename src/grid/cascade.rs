//! The three cascades: in the grid, from the grid to the railway, and in the railway.

use super::dispatch::{dispatch, has_headroom};
use super::flow::Island;
use super::network::{Damage, Grid, Railway, Station};

/// The barrier leaves every load a hair short of its demand, and a hair above nothing.
const THRESHOLD_MARGIN: f64 = 0.005;
const SOME_SUPPLY: f64 = 1e-4;
/// That share of a small load would be less than the hair. This is five hairs, in the grid's unit.
const LEAST_SUPPLY: f64 = 5e-6;

/// The grid after one dispatch.
#[derive(Clone)]
pub(super) struct Supply {
    /// For each bus.
    pub(super) served: Vec<f64>,
    /// For each bus, whether any power is generated in its island.
    pub(super) is_energised: Vec<bool>,
    pub(super) islands: usize,
    /// The branches that this dispatch overloads, each with its flow.
    pub(super) overloads: Vec<(usize, f64)>,
}

impl Grid {
    /// Dispatches, and trips every overloaded branch, until none is. An island that could serve its
    /// whole demand without an overload trips nothing.
    ///
    /// Each round is shown to `watch`. Gives nothing if a dispatch fails.
    pub(super) fn cascade(
        &self,
        mut damage: Damage,
        demands: &[f64],
        mut watch: impl FnMut(&Supply),
    ) -> Option<Supply> {
        let mut supply = Supply {
            served: vec![0.0; demands.len()],
            is_energised: vec![false; demands.len()],
            islands: 0,
            overloads: Vec::new(),
        };
        let mut is_disturbed = vec![true; demands.len()];
        loop {
            let islands = Island::all(&self.branches, &damage, |_| false);
            supply.islands = islands.len();
            // Every piece of an island that has lost a branch holds an end of one.
            for island in islands
                .iter()
                .filter(|island| island.buses.iter().any(|&bus| is_disturbed[bus]))
            {
                let (capacities, wanted): (Vec<f64>, Vec<f64>) = island
                    .buses
                    .iter()
                    .map(|&bus| (self.buses[bus].capacity, demands[bus]))
                    .unzip();
                let found = dispatch(island, &capacities, &wanted)?;
                let is_energised = found.generated.iter().any(|&generated| generated > 0.0);
                for (&bus, &served) in island.buses.iter().zip(&found.served) {
                    supply.served[bus] = served;
                    supply.is_energised[bus] = is_energised;
                }
                let flows = island
                    .branches
                    .iter()
                    .copied()
                    .zip(found.flows.iter().copied());
                let overloads = Vec::from_iter(flows.filter(|&(branch, flow)| {
                    flow.abs() >= self.trip_at * self.branches[branch].rating
                }));
                if !overloads.is_empty()
                    && !has_headroom(island, &capacities, &wanted, &found, self.trip_at)?
                {
                    supply.overloads.extend(overloads);
                }
            }
            watch(&supply);
            if supply.overloads.is_empty() {
                return Some(supply);
            }
            is_disturbed.fill(false);
            for (branch, _) in supply.overloads.drain(..) {
                damage.edges[branch] = true;
                self.branches[branch]
                    .ends
                    .into_iter()
                    .for_each(|bus| is_disturbed[bus] = true);
            }
        }
    }
}

impl Supply {
    /// The fraction of the demand that is not supplied.
    pub(super) fn fdns(&self, demands: &[f64]) -> f64 {
        let demand: f64 = demands.iter().sum();
        if demand > 0.0 {
            1.0 - self.served.iter().sum::<f64>() / demand
        } else {
            0.0
        }
    }
}

/// Why a station is lost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Loss {
    /// It was removed, or cut off, before the grid had any part in it.
    Railway,
    BusRemoved,
    LoadShed,
    /// It has power, but no neighbour that has.
    Disconnected,
}

/// What is left of the railway.
pub(super) struct Service {
    /// For each station.
    pub(super) losses: Vec<Option<Loss>>,
    /// The ordered pairs of stations that are still joined.
    pub(super) journeys: usize,
}

impl Railway {
    /// The cascade in the railway alone.
    pub(super) fn service(&self, damage: &Damage) -> Service {
        self.isolate(
            damage.clone(),
            damage
                .nodes
                .iter()
                .map(|&is_removed| is_removed.then_some(Loss::Railway))
                .collect(),
            Loss::Railway,
        )
    }

    /// The cascade from the grid, and then again in the railway. `before` is the service with
    /// `damage` alone, and `threshold` is for the stations without one of their own.
    pub(super) fn service_on(
        &self,
        supply: &Supply,
        demands: &[f64],
        grid_damage: &Damage,
        (damage, before): (&Damage, &Service),
        threshold: Option<f64>,
    ) -> Service {
        let loss = |(station, earlier): (&Station, &Option<Loss>)| {
            let served = supply.served[station.bus];
            let demand = demands[station.bus];
            let needed = demand * station.threshold.or(threshold).unwrap_or(1.0);
            let margin = THRESHOLD_MARGIN * demand;
            let least = LEAST_SUPPLY.min(margin).max(SOME_SUPPLY * demand);
            let works = served > least && served >= needed - margin;
            earlier.or((!works).then_some(if grid_damage.nodes[station.bus] {
                Loss::BusRemoved
            } else {
                Loss::LoadShed
            }))
        };
        let losses: Vec<_> = self.stations.iter().zip(&before.losses).map(loss).collect();
        self.isolate(
            Damage {
                nodes: losses.iter().map(Option::is_some).collect(),
                edges: damage.edges.clone(),
            },
            losses,
            Loss::Disconnected,
        )
    }

    /// A station that is left without a neighbour is lost too. It has no track to take with it.
    fn isolate(&self, damage: Damage, mut losses: Vec<Option<Loss>>, why: Loss) -> Service {
        let lowest = damage.islands(self.tracks.iter().copied());
        let mut sizes = vec![0_usize; losses.len()];
        lowest.iter().for_each(|&part| sizes[part] += 1);
        for (loss, &part) in losses.iter_mut().zip(&lowest) {
            *loss = loss.or((sizes[part] == 1).then_some(why));
        }
        Service {
            losses,
            journeys: sizes.iter().map(|size| size * size.saturating_sub(1)).sum(),
        }
    }

    /// Each load, in proportion to those of its stations that are left.
    pub(super) fn adjust(&self, demands: &[f64], service: &Service) -> Vec<f64> {
        let mut counts = vec![[0.0; 2]; demands.len()];
        for (station, loss) in self.stations.iter().zip(&service.losses) {
            counts[station.bus] = [
                counts[station.bus][0] + f64::from(loss.is_none()),
                counts[station.bus][1] + 1.0,
            ];
        }
        demands
            .iter()
            .zip(counts)
            .map(|(&demand, [left, all])| {
                if left < all {
                    demand * left / all
                } else {
                    demand
                }
            })
            .collect()
    }
}

impl Service {
    /// The share of the intact railway's accessibility that is gone.
    pub(super) fn accessibility_loss(&self, intact: &Self) -> f64 {
        1.0 - self.journeys as f64 / intact.journeys as f64
    }

    pub(super) fn lost(&self) -> usize {
        self.losses.iter().flatten().count()
    }
}
