//! The firing rule and the passing of time, against hand calculations and closed forms.

use super::simulate;
use crate::support::{assert_agrees, assert_exact};

/// A job of 3 h, on a machine that is up for 2 h and then down for 1 h.
const INTERRUPTED: &str = "
simulation.horizon = '100 h'
places = { job = 1, done = 0, up = 1, down = 0 }
transitions.work = { from = 'job', read = 'up', to = 'done', delay = '3 h' }
transitions.fail = { from = 'up', to = 'down', delay = '2 h' }
transitions.mend = { from = 'down', to = 'up', delay = '1 h' }
monitors.done = 'done == 1'
";

#[test]
fn an_interrupted_delay_restarts_unless_it_is_to_resume() {
    assert_exact(&simulate(INTERRUPTED, &[], 2), "monitor/done/count", 0.0);
    assert_exact(
        &simulate(INTERRUPTED, &["transitions.work.memory=resume"], 2),
        "monitor/done/mean_time",
        4.0,
    );
}

#[test]
fn a_repeated_delay_keeps_its_first_draw() {
    // Only a job of under 2 h ever ends, and with fresh draws every job becomes one.
    let uniform = "transitions.work.delay={ law = 'uniform', min = '0 h', max = '4 h' }";
    assert_agrees(
        &simulate(
            INTERRUPTED,
            &[uniform, "transitions.work.memory=repeat"],
            20_000,
        ),
        "monitor/done/count",
        0.5,
    );
    assert_exact(
        &simulate(INTERRUPTED, &[uniform], 200),
        "monitor/done/count",
        1.0,
    );
}

#[test]
fn an_override_can_change_the_sort_of_timing() {
    let net = "simulation.horizon = '10.5 h'\nplaces.p = 1\ntransitions = { timed.rate = 9, at_once = { read = 'p', weight = 2 } }";
    let results = simulate(
        net,
        &[
            "transitions.timed.delay=1 h",
            "transitions.at_once.delay=2 h",
        ],
        2,
    );
    assert_exact(&results, "transition/timed/throughput", 10.0 / 10.5);
    assert_exact(&results, "transition/at_once/throughput", 5.0 / 10.5);
}

#[test]
fn each_server_times_its_own_token() {
    let net = "
        simulation.horizon = '10 h'
        places = { waiting = 7, served = 0 }
        transitions.serve = { from = { waiting = 2 }, to = 'served', delay = '1 h' }
        monitors.all = 'served == 3'";
    for (servers, hours) in [("1", 3.0), ("2", 2.0), ("infinite", 1.0)] {
        assert_exact(
            &simulate(net, &[&format!("transitions.serve.servers={servers}")], 2),
            "monitor/all/mean_time",
            hours,
        );
    }
}

#[test]
fn the_server_that_began_last_is_the_one_interrupted() {
    let net = "
        simulation.horizon = '20 h'
        places = { late = 1, thief = 1, queue = 1, served = 0 }
        transitions.arrive = { from = 'late', to = 'queue', delay = '1 h' }
        transitions.steal = { from = ['thief', 'queue'], delay = '2 h' }
        transitions.serve = { from = 'queue', to = 'served', delay = '5 h', servers = 'infinite' }
        monitors.first = 'served == 1'";
    assert_exact(&simulate(net, &[], 2), "monitor/first/mean_time", 5.0);
}

const QUEUE: &str = "
simulation = { horizon = '20000 h', warm_up = '200 h' }
constants.spread = '30 min'
places.queue = 0
transitions.arrive = { to = 'queue', rate = 0.5 }
transitions.serve = { from = 'queue', delay = { law = 'gamma', mean = '1 h', sd = 'spread' } }
";

#[test]
fn a_general_law_meets_the_formulas_of_queueing() {
    // Pollaczek and Khinchine, then Palm.
    assert_agrees(
        &simulate(QUEUE, &[], 20),
        "place/queue/mean_tokens",
        0.5 + 0.25 * 1.25 / (2.0 * 0.5),
    );
    assert_agrees(
        &simulate(QUEUE, &["transitions.serve.servers=infinite"], 20),
        "place/queue/mean_tokens",
        0.5,
    );
}

#[test]
fn a_full_place_blocks_what_would_add_to_it() {
    // Erlang's loss formula holds for any law of service.
    let results = simulate(
        QUEUE,
        &[
            "transitions.serve.servers=infinite",
            "places.queue={ capacity = 2 }",
            "transitions.arrive.rate=2",
        ],
        10,
    );
    assert_agrees(
        &results,
        "transition/arrive/throughput",
        2.0 * (1.0 - 2.0 / 5.0),
    );
}

#[test]
fn priority_comes_before_weight() {
    let net = "
        simulation.horizon = '5000 h'
        places = { idle = 1, choosing = 0 }
        transitions.start = { from = 'idle', to = 'choosing', rate = 1 }
        transitions.one = { from = 'choosing', to = 'idle', weight = 1, priority = 2 }
        transitions.three = { from = 'choosing', to = 'idle', weight = 3, priority = 2 }
        transitions.never = { from = 'choosing', to = 'idle', weight = 100 }";
    let results = simulate(net, &[], 20);
    assert_agrees(&results, "transition/three/throughput", 0.75);
    assert_exact(&results, "transition/never/throughput", 0.0);
}

#[test]
fn the_warm_up_is_left_out_of_every_mean() {
    let net = "
        simulation = { warm_up = '2.5 h', horizon = '2 h' }
        analysis.times = ['1 h']
        places.count = 0
        transitions.tick = { to = 'count', delay = '1 h' }
        measures.debt = '-count'";
    let results = simulate(net, &[], 2);
    for (path, value) in [
        ("place/count/mean_tokens", 3.0),
        ("transition/tick/throughput", 1.0),
        ("measure/debt/mean", -3.0),
        ("measure/debt/value_at_1h", -3.0),
        ("measure/debt/mean_over_1h", -2.5),
    ] {
        assert_exact(&results, path, value);
    }
}

#[test]
fn the_unit_of_time_is_that_of_bare_numbers_and_of_results() {
    let net = "
        time_unit = 'min'
        simulation.horizon = '601 min'
        places.count = 0
        transitions.tick = { to = 'count', delay = 30 }
        transitions.tock = { delay = '0.5 h' }
        monitors.first = 'count > 0'";
    let results = simulate(net, &[], 2);
    assert_exact(&results, "monitor/first/mean_time", 30.0);
    assert_exact(&results, "transition/tock/throughput", 20.0 / 601.0);
}
