//! Shares out an island's power so as to serve the most load.
//!
//! That linear programme has many optima, and a vertex overloads lines that need not be. So this
//! finds their centre: it maximises the load served plus [`BARRIER`] times the logarithms of all
//! the slacks, which has one optimum. The method is Mehrotra's primal-dual interior point, stopped
//! on the central path. Power is in the grid's own [unit](super::scale).

mod headroom;
#[cfg(test)]
mod headroom_tests;
mod newton;
#[cfg(test)]
mod tests;

pub(super) use self::headroom::has_headroom;
use self::newton::{Dense, Newton, Sparse, Wishes};
use super::flow::Island;

/// It is also about how far each load is left short.
const BARRIER: f64 = 1e-6;
/// The barrier would swamp a smaller range than this, so there it shrinks in proportion.
pub(super) const SMALL_RANGE: f64 = 1e-3;
/// A supply with no limit gets this one, which is too far off to move the centre.
const MOST_CAPACITY: f64 = 1e7;
/// Newton's error after so short a step is far smaller.
const LAST_STEP: f64 = 1e-7;
const MOST_STEPS: usize = 100;
/// Steps are short until every flow is within its rating, and a small rating is reached late.
const MOST_STEPS_WITH_SMALL_RANGES: usize = 500;
/// Up to so many buses, dense equations are the quicker.
const LARGEST_DENSE: usize = 200;

/// For each bus of the island, and for each of its lines.
pub(super) struct Dispatch {
    pub(super) generated: Vec<f64>,
    pub(super) served: Vec<f64>,
    pub(super) flows: Vec<f64>,
}

/// Gives nothing if it does not converge. An island that lacks load or generation is dead.
pub(super) fn dispatch(island: &Island, capacities: &[f64], demands: &[f64]) -> Option<Dispatch> {
    dispatch_with(island, capacities, demands, BARRIER)
}

fn dispatch_with(
    island: &Island,
    capacities: &[f64],
    demands: &[f64],
    barrier: f64,
) -> Option<Dispatch> {
    let buses = island.buses.len();
    if [capacities, demands]
        .iter()
        .any(|limits| limits.iter().all(|&limit| limit == 0.0))
    {
        return Some(Dispatch {
            generated: vec![0.0; buses],
            served: vec![0.0; buses],
            flows: vec![0.0; island.lines.len()],
        });
    }
    let active = (0..buses)
        .filter(|&bus| capacities[bus] + demands[bus] > 0.0)
        .collect();
    let dense = (buses <= LARGEST_DENSE).then(|| {
        centre(
            island,
            capacities,
            demands,
            barrier,
            &mut Dense::new(island, active)?,
        )
    });
    dense.flatten().or_else(|| {
        centre(
            island,
            capacities,
            demands,
            barrier,
            &mut Sparse::new(island)?,
        )
    })
}

/// A generator, a load or a limited flow, between its two bounds.
#[derive(Clone, Copy)]
struct Variable {
    /// Its bus, or its line.
    place: usize,
    /// What it adds to its bus's injection: 1, -1, or 0 for a flow.
    sign: f64,
    /// The share of the barrier that its bounds get.
    weight: f64,
    /// To the lower bound and to the upper, with the dual value of each.
    slacks: [f64; 2],
    duals: [f64; 2],
    /// The step in hand, of the value and of the duals.
    step: f64,
    dual_steps: [f64; 2],
}

impl Variable {
    fn new(place: usize, sign: f64, range: f64) -> Self {
        let weight = (range / SMALL_RANGE).min(1.0);
        // From the middle of its range, a supply with no limit would take many steps to come down.
        let is_unlimited = sign > 0.0 && range == MOST_CAPACITY;
        let start = if is_unlimited { 1.0 } else { range / 2.0 };
        let slacks = [start, range - start];
        Self {
            place,
            sign,
            weight,
            slacks,
            duals: slacks.map(|slack| weight / (2.0 * slack)),
            step: 0.0,
            dual_steps: [0.0; 2],
        }
    }

    fn curvature(&self) -> f64 {
        self.duals[0] / self.slacks[0] + self.duals[1] / self.slacks[1]
    }

    fn flow(&self) -> f64 {
        (self.slacks[0] - self.slacks[1]) / 2.0
    }

    /// What each slack times its dual is to become, allowing for the last step's second-order term.
    fn targets(&self, target: f64) -> [f64; 2] {
        [
            self.weight * target - self.step * self.dual_steps[0],
            self.weight * target + self.step * self.dual_steps[1],
        ]
    }

    /// How much the objective gains if it rises.
    fn gradient(&self, target: f64) -> f64 {
        let targets = self.targets(target);
        f64::from(self.sign < 0.0) + targets[0] / self.slacks[0] - targets[1] / self.slacks[1]
    }

    fn set_step(&mut self, step: f64, target: f64) {
        let targets = self.targets(target);
        let changes = [step, -step];
        self.dual_steps = [0, 1].map(|side| {
            (targets[side] - self.duals[side] * changes[side]) / self.slacks[side]
                - self.duals[side]
        });
        self.step = step;
    }

    /// Whether the step in hand is too slight to matter.
    fn is_settled(&self) -> bool {
        let slack = self.slacks[0].min(self.slacks[1]);
        // A flow is the difference of its slacks, and so is rounded coarsely under a vast rating.
        let slight = LAST_STEP.max(1e-15 * slack).min(1e-3 * slack);
        self.step.abs() < slight
            && (0..2).all(|side| self.dual_steps[side].abs() < 1e-3 * self.duals[side])
    }

    /// Its slacks and duals, after these shares of their steps.
    fn moved(&self, [primal, dual]: [f64; 2]) -> ([f64; 2], [f64; 2]) {
        (
            [
                self.slacks[0] + primal * self.step,
                self.slacks[1] - primal * self.step,
            ],
            [0, 1].map(|side| self.duals[side] + dual * self.dual_steps[side]),
        )
    }
}

struct Iterate {
    /// The generators and loads, then the flows.
    variables: Vec<Variable>,
    units: usize,
    prices: Vec<f64>,
    injections: Vec<f64>,
    /// What the injections make flow, which the flow variables reach with the first full step.
    flows: Vec<f64>,
}

fn centre(
    island: &Island,
    capacities: &[f64],
    demands: &[f64],
    barrier: f64,
    newton: &mut impl Newton,
) -> Option<Dispatch> {
    let buses = island.buses.len();
    let lines = island.lines.len();
    let units = [(capacities, 1.0), (demands, -1.0)]
        .into_iter()
        .flat_map(|(limits, sign)| {
            (0..buses)
                .filter(|&bus| limits[bus] > 0.0)
                .map(move |bus| Variable::new(bus, sign, limits[bus].min(MOST_CAPACITY)))
        });
    let mut variables: Vec<Variable> = units.collect();
    let units = variables.len();
    variables.extend(
        island
            .lines
            .iter()
            .enumerate()
            .filter(|(_, line)| line.rating.is_finite())
            .map(|(index, line)| Variable::new(index, 0.0, 2.0 * line.rating)),
    );
    let mut iterate = Iterate {
        variables,
        units,
        prices: vec![0.5; buses],
        injections: vec![0.0; buses],
        flows: vec![0.0; lines],
    };
    let mut pliancy = vec![0.0; buses];
    let mut stiffness = vec![0.0; lines];
    let most_steps = if iterate
        .variables
        .iter()
        .any(|variable| variable.weight < 1.0)
    {
        MOST_STEPS_WITH_SMALL_RANGES
    } else {
        MOST_STEPS
    };
    for _ in 0..most_steps {
        iterate.take_stock(newton);
        pliancy.fill(0.0);
        iterate.variables[..units]
            .iter()
            .for_each(|unit| pliancy[unit.place] += unit.curvature().recip());
        iterate.variables[units..]
            .iter()
            .for_each(|flow| stiffness[flow.place] = flow.curvature());
        newton.factorise(&pliancy, &stiffness)?;

        let gap = iterate.gap([0.0; 2]);
        let mut target = barrier;
        if gap > 10.0 * barrier {
            iterate.find_step(0.0, &stiffness, newton);
            target = target.max(gap * (iterate.gap(iterate.reach(1.0)) / gap).powi(3));
        }
        let price_steps = iterate.find_step(target, &stiffness, newton);
        let reach = iterate.reach(0.995);
        let has_arrived =
            gap <= 10.0 * barrier && iterate.variables.iter().all(Variable::is_settled);
        for variable in &mut iterate.variables {
            (variable.slacks, variable.duals) = variable.moved(reach);
            (variable.step, variable.dual_steps) = (0.0, [0.0; 2]);
        }
        iterate
            .prices
            .iter_mut()
            .zip(price_steps.iter())
            .for_each(|(price, step)| *price += reach[1] * step);
        if has_arrived {
            iterate.take_stock(newton);
            return iterate.into_dispatch();
        }
    }
    None
}

impl Iterate {
    fn take_stock(&mut self, newton: &impl Newton) {
        self.injections.fill(0.0);
        self.variables[..self.units]
            .iter()
            .for_each(|unit| self.injections[unit.place] += unit.sign * unit.slacks[0]);
        self.flows = newton.flows(&self.injections);
    }

    /// Sets each variable's step towards the point of the central path at `target`. Gives the prices'.
    fn find_step(&mut self, target: f64, stiffness: &[f64], newton: &impl Newton) -> Vec<f64> {
        let (units, limited) = self.variables.split_at_mut(self.units);
        let mut wishes = vec![0.0; self.prices.len()];
        let mut pulls = vec![0.0; self.flows.len()];
        let wish = |unit: &Variable, price: f64| {
            (unit.gradient(target) + unit.sign * price) / unit.curvature()
        };
        units
            .iter()
            .for_each(|unit| wishes[unit.place] += unit.sign * wish(unit, self.prices[unit.place]));
        let lag = |flow: &Variable| self.flows[flow.place] - flow.flow();
        limited.iter().for_each(|flow| {
            pulls[flow.place] = flow.gradient(target) - stiffness[flow.place] * lag(flow)
        });
        let [price_steps, flow_steps] = newton.solve(&Wishes {
            wishes: &wishes,
            pulls: &pulls,
            prices: &self.prices,
            surplus: self.injections.iter().sum::<f64>(),
        });
        for unit in units {
            unit.set_step(
                wish(unit, self.prices[unit.place])
                    + unit.sign * price_steps[unit.place] / unit.curvature(),
                target,
            );
        }
        for flow in limited {
            flow.set_step(lag(flow) + flow_steps[flow.place], target);
        }
        price_steps
    }

    /// The shares of the primal and the dual step that go this `part` of the way to the first bound.
    fn reach(&self, part: f64) -> [f64; 2] {
        let worst = self.variables.iter().fold(
            [0.0_f64; 2],
            |worst,
             Variable {
                 slacks,
                 duals,
                 step,
                 dual_steps,
                 ..
             }| {
                [
                    worst[0].max(-step / slacks[0]).max(step / slacks[1]),
                    worst[1]
                        .max(-dual_steps[0] / duals[0])
                        .max(-dual_steps[1] / duals[1]),
                ]
            },
        );
        worst.map(|worst| if worst > part { part / worst } else { 1.0 })
    }

    /// The mean of the slacks times their duals, after these shares of the steps.
    fn gap(&self, reach: [f64; 2]) -> f64 {
        let products = self.variables.iter().map(|variable| {
            let (slacks, duals) = variable.moved(reach);
            (slacks[0] * duals[0] + slacks[1] * duals[1]) / variable.weight
        });
        products.sum::<f64>() / (2 * self.variables.len()) as f64
    }

    fn into_dispatch(self) -> Option<Dispatch> {
        let [mut generated, mut served] = [(); 2].map(|()| vec![0.0; self.prices.len()]);
        for unit in &self.variables[..self.units] {
            (if unit.sign > 0.0 {
                &mut generated
            } else {
                &mut served
            })[unit.place] = unit.slacks[0];
        }
        let is_sound = self.injections.iter().sum::<f64>().abs() < LAST_STEP
            && self.flows.iter().all(|flow| flow.is_finite());
        is_sound.then_some(Dispatch {
            generated,
            served,
            flows: self.flows,
        })
    }
}
