//! The weight or the rate of a plain transition, in a form that takes no branch to work out.
//!
//! Whether a transition is enabled is close to a coin toss, which a processor guesses badly.

use std::hint::select_unpredictable;

use super::net::{Amount, Bound, MOST_TOKENS, Transition};

/// With more, the product could overflow.
const MOST_COUNTS: usize = 8;

type Inputs = Box<[(usize, u32)]>;

/// A constant times a factor for each of some places. It is zero if the transition is not enabled.
pub(super) struct Product {
    scale: f64,
    factors: Box<[Factor]>,
    /// If several servers are at work and no one factor counts them: the most there are, and what
    /// each takes from which place.
    servers: Option<(u32, Inputs)>,
}

/// Zero outside its bounds, and within them the count, clamped.
#[derive(Clone, Copy)]
struct Factor {
    place: u32,
    least: u32,
    range: u32,
    floor: u32,
    ceiling: u32,
}

impl Product {
    pub(super) fn of(transition: &Transition) -> Option<Self> {
        let (mut scale, counted) = match transition.amount() {
            Amount::Fixed(amount) => (*amount, Vec::new()),
            Amount::Varying(formula) => formula.as_product().filter(|(scale, places)| {
                (1e-100..=1e100).contains(scale) && places.len() <= MOST_COUNTS
            })?,
        };
        let inscriptions = &transition.inscriptions;
        if !inscriptions.steps.is_empty()
            || inscriptions.guard.is_some()
            || !inscriptions.varying.is_empty()
            || !inscriptions.outputs.is_empty()
        {
            return None;
        }
        let bounds = &transition.bounds;
        if bounds.iter().any(|bound| bound.least > bound.most) {
            scale = 0.0;
        }
        let factor = |bound: &Bound| Factor {
            place: bound.place as u32,
            least: bound.least,
            range: bound.most.saturating_sub(bound.least),
            floor: 1,
            ceiling: 1,
        };
        let mut factors: Vec<Factor> = bounds.iter().map(factor).collect();
        let mut servers = Some(transition.servers()).filter(|&servers| servers > 1);
        if let [only] = Vec::from_iter((0..bounds.len()).filter(|&at| bounds[at].takes > 0))[..]
            && bounds[only].takes == 1
        {
            factors[only].ceiling = servers.take().unwrap_or(1);
        }
        for place in counted.into_iter().map(|place| place as u32) {
            match factors
                .iter_mut()
                .find(|factor| factor.place == place && factor.ceiling == 1)
            {
                Some(factor) => (factor.floor, factor.ceiling) = (0, MOST_TOKENS),
                None => factors.push(Factor {
                    place,
                    least: 0,
                    range: MOST_TOKENS,
                    floor: 0,
                    ceiling: MOST_TOKENS,
                }),
            }
        }
        let inputs = bounds
            .iter()
            .filter(|bound| bound.takes > 0)
            .map(|bound| (bound.place, bound.takes));
        Some(Self {
            scale,
            factors: factors.into(),
            servers: servers.map(|servers| (servers, inputs.collect())),
        })
    }

    #[inline(always)]
    pub(super) fn value(&self, counts: &[u32]) -> f64 {
        let mut value = self.scale;
        for factor in &self.factors {
            let count = counts[factor.place as usize];
            let within = count.wrapping_sub(factor.least) <= factor.range;
            value *= f64::from(select_unpredictable(
                within,
                count.max(factor.floor).min(factor.ceiling),
                0,
            ));
        }
        match &self.servers {
            None => value,
            Some((servers, inputs)) => {
                value
                    * f64::from(
                        inputs
                            .iter()
                            .map(|&(place, takes)| counts[place] / takes)
                            .min()
                            .unwrap_or(1)
                            .min(*servers),
                    )
            }
        }
    }
}
