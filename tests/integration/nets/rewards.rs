//! Measures that count firings.

use super::{analyse, assert_values, refusal, simulate};
use crate::support::{assert_agrees, assert_says};

/// A cycle takes 10 days, of which 2 are down.
const COSTS: &str = "
time_unit = 'day'
simulation.horizon = '100 years'
analysis.times = [1]
places = { up = 1, called = 0, down = 0 }
transitions.fail = { from = 'up', to = 'called', rate = '1 / 8' }
transitions.call = { from = 'called', to = 'down' }
transitions.mend = { from = 'down', to = 'up', rate = '1 / 2' }
measures.cost = { value = '100 * down', per_firing = { call = 30, mend = '2 * 25' } }
";

#[test]
fn a_measure_adds_a_reward_for_each_firing() {
    let daily = (2.0 * 100.0 + 30.0 + 50.0) / 10.0;
    let found = analyse(COSTS, &[]);
    assert_values(&found, &[("measure/cost/steady_state", daily)]);
    assert_eq!(
        found.metric("current", "measure", "cost", "value_at_1d"),
        None
    );
    assert_agrees(&simulate(COSTS, &[], 20), "measure/cost/mean", daily);
    assert_says(
        &refusal(&COSTS.replace("call = 30", "cal = 30")),
        &["`cal`", "`call`"],
    );
}
