//! Coloured nets: against their plain unfoldings and closed forms, and what they refuse.

use super::limits::net_refused;
use super::{HEADER, analyse, assert_values, exact, refusal, simulate};
use crate::support::{assert_agrees, assert_exact, assert_says, parse};

const COUNTS: [&str; 6] = [
    "markings",
    "edges",
    "dead_markings",
    "vanishing_markings",
    "components",
    "home_markings",
];

#[track_caller]
fn assert_same_graph(coloured: &fettler::Analysis, plain: &fettler::Analysis) {
    for path in COUNTS.map(|name| format!("graph//{name}")) {
        assert_eq!(exact(coloured, &path), exact(plain, &path), "{path}");
    }
}

#[test]
fn philosophers_match_their_unfolding() {
    let plain = "
        untimed = true
        constants.N = 1
        places.fork = { copies = 'N', tokens = 1 }
        instances.seat = { module = 'seat', copies = 'N', ports = { left = 'fork[index]', right = 'fork[index % N + 1]' } }
        [modules.seat]
        ports = ['left', 'right']
        places = { thinking = 1, waiting = 0, eating = 0 }
        transitions.take_left = { from = ['thinking', 'left'], to = 'waiting' }
        transitions.take_right = { from = ['waiting', 'right'], to = 'eating' }
        transitions.finish = { from = 'eating', to = ['thinking', 'left', 'right'] }";
    // The markings are the Pell-Lucas numbers.
    for (seats, markings) in [(2, 6.0), (4, 34.0), (9, 2786.0)] {
        let size = format!("constants.N={seats}");
        let coloured = parse(include_str!("../../../benches/philosophers.toml"), &[&size])
            .analyse(&fettler::AnalysisOptions::new())
            .unwrap();
        assert_same_graph(&coloured, &analyse(plain, &[&size]));
        assert_values(
            &coloured,
            &[("graph//markings", markings), ("graph//dead_markings", 1.0)],
        );
    }
}

/// Machines of two kinds fail, and queue for one crew, first come first served.
const WORKSHOP: &str = "
simulation = { horizon = '3000 h', warm_up = '50 h' }
colours = { Kind = ['pump', 'fan'], Job = { kind = 'Kind', urgent = 'bool' } }
variables = { k = 'Kind', u = 'bool', queue = 'list(Job)' }
places.running = { colour = 'Kind', tokens = ['pump', 'pump', 'fan'] }
places.jobs = { colour = 'list(Job)', tokens = '[]' }
places.mending = { colour = 'Job', capacity = 1 }
measures.pumps = 'sum([k == pump for k in tokens(running)])'
[transitions.fail]
from = { running = 'k', jobs = 'queue' }
choose.u = '[true, false]'
rate = 'sum([other == k for other in tokens(running)]) * (if u then 0.1 else 0.2)'
to.jobs = 'queue ++ [{kind = k, urgent = u}]'
[transitions.start]
from.jobs = '[{kind = k, urgent = u}] ++ queue'
to = { jobs = 'queue', mending = '{kind = k, urgent = u}' }
[transitions.mend]
from.mending = '{kind = k, urgent = u}'
rate = 'if u then 2 else 1'
to.running = 'k'
";

/// The queue becomes a place for each job at each position, and a firing for each length of queue.
fn unfolded_workshop() -> String {
    let jobs = [
        ("pump", "t", 0.1, 2),
        ("pump", "f", 0.2, 1),
        ("fan", "t", 0.1, 2),
        ("fan", "f", 0.2, 1),
    ];
    let mut text = String::from(
        "measures.pumps = 'pump'\nplaces.pump = 2\nplaces.fan = 1\nplaces.idle = 1\nplaces.length = 0\n",
    );
    let name = |job: usize| format!("{}_{}", jobs[job].0, jobs[job].1);
    for (job, (kind, _, fails, mends)) in jobs.into_iter().enumerate() {
        let own = name(job);
        text += &format!("places.{own}.copies = 2\nplaces.mending_{own} = 0\n");
        text += &format!(
            "transitions.fail_{own} = {{ copies = 2, from = '{kind}', guard = 'length == index - 1', to = ['{own}[index]', 'length'], rate = '{fails} * {kind}' }}\n"
        );
        text += &format!(
            "transitions.mend_{own} = {{ from = 'mending_{own}', to = ['{kind}', 'idle'], rate = {mends} }}\n"
        );
        let from = format!("'idle', 'length', '{own}[1]'");
        let to = format!("'mending_{own}'");
        text += &format!(
            "transitions.start_{own} = {{ from = [{from}], to = {to}, guard = 'length == 1' }}\n"
        );
        for next in (0..jobs.len()).map(name) {
            text += &format!(
                "transitions.start_{own}_before_{next} = {{ from = [{from}, '{next}[2]'], to = [{to}, '{next}[1]'] }}\n"
            );
        }
    }
    text
}

#[test]
fn a_queue_of_records_matches_its_unfolding_and_its_simulation() {
    let coloured = analyse(WORKSHOP, &[]);
    let plain = analyse(&unfolded_workshop(), &[]);
    assert_same_graph(&coloured, &plain);
    let pumps = exact(&plain, "measure/pumps/steady_state");
    assert_values(&coloured, &[("measure/pumps/steady_state", pumps)]);
    assert_agrees(&simulate(WORKSHOP, &[], 30), "measure/pumps/mean", pumps);
}

#[test]
fn a_binding_needs_all_its_tokens_at_once() {
    let net = "
        untimed = true
        variables = { x = 'int', y = 'int' }
        places.bag = { colour = 'int', tokens = [1, 1, 2] }
        transitions.pair = { read.bag = ['x', 'y'] }";
    // (1, 1), (1, 2) and (2, 1), but not (2, 2).
    assert_values(&analyse(net, &[]), &[("graph//edges", 3.0)]);
}

#[test]
fn each_binding_has_a_delay_of_its_own() {
    let net = "
        simulation.horizon = '20 h'
        variables.n = 'int'
        places = { jobs = { colour = 'int', tokens = [2, 5, 5] }, done = 0 }
        transitions.work = { from.jobs = 'n', to = 'done', delay = 'n * 1 h' }
        monitors = { two = 'done == 2', three = 'done == 3' }";
    let results = simulate(net, &[], 2);
    assert_exact(&results, "monitor/two/mean_time", 5.0);
    assert_exact(&results, "monitor/three/mean_time", 10.0);
    assert_exact(
        &simulate(net, &["transitions.work.servers=2"], 2),
        "monitor/three/mean_time",
        5.0,
    );
}

#[test]
fn a_token_counts_at_once_but_is_taken_only_when_it_is_ready() {
    let net = "
        simulation.horizon = '10 h'
        variables.sent = 'real'
        places.post = { colour = 'real', tokens = '0 @+ 1 h' }
        places.alarm = { colour = 'unit', tokens = '@+ 4 h' }
        places.log = { colour = 'real' }
        transitions.forward = { from.post = 'sent', to = { post = 'now() @+ 3 h', log = 'now() - sent' } }
        transitions.stop = { from = ['alarm', 'post'], priority = 2 }
        measures.logged = 'sum(tokens(log))'
        monitors.stopped = 'dead'";
    // Both tokens are ready at 4 h, and priority decides.
    let results = simulate(net, &[], 2);
    assert_exact(&results, "monitor/stopped/mean_time", 4.0);
    assert_exact(&results, "place/post/mean_tokens", 0.4);
    assert_exact(&results, "measure/logged/mean", 0.9);
    assert_says(&refusal(net), &["not Markovian", "timestamps"]);
}

#[test]
fn random_timestamps_give_an_infinite_server_queue() {
    let net = "
        simulation = { horizon = '5000 h', warm_up = '20 h' }
        places.busy.colour = 'bool'
        transitions.arrive = { rate = 2, to.busy = 'chance(0.25) @+ triangular(0 h, 1 h, 5 h) + discrete(0, 2)' }
        transitions.leave_true.from.busy = 'true'
        transitions.leave_false.from.busy = 'false'";
    let results = simulate(net, &[], 20);
    assert_agrees(&results, "place/busy/mean_tokens", 6.0);
    assert_agrees(&results, "transition/leave_true/throughput", 0.5);
}

#[test]
fn the_places_of_a_fusion_set_are_one() {
    let net = "
        instances.user = { module = 'user', copies = 3 }
        [modules.user]
        places = { idle = 1, busy = 0, tool = { tokens = 1, fusion = 'tool' } }
        transitions.take = { from = ['idle', 'tool'], to = 'busy', rate = 1 }
        transitions.give = { from = 'busy', to = ['idle', 'tool'], rate = 1 }";
    assert_values(&analyse(net, &[]), &[("graph//markings", 4.0)]);
    assert_says(
        &refusal(&net.replace("tokens = 1,", "tokens = 'index',")),
        &["the same place as `user[1].tool`"],
    );
}

const COUNTER: &str = "
colours.Aspect = ['red', 'green']
variables = { n = 'int', m = 'int', items = 'list(int)' }
functions.forever = { takes.k = 'int', gives = 'int', body = 'forever(k + 1)' }
functions.doubling = { takes.k = 'int', gives = 'int', body = 'if k > 90 then 0 else doubling(k + 1) + doubling(k + 1)' }
places = { counter = { colour = 'int', tokens = 3 }, small = { colour = '0..1' }, log = { colour = 'list(int)', tokens = '[]' } }
[transitions.step]
rate = '1 / min'
from = { counter = 'n', log = 'items' }
";

#[test]
fn mistakes_of_colour_are_found_when_the_file_is_read() {
    for (keys, said) in [
        (
            "to.counter = 'green'",
            "this is `Aspect`, but the place holds `int`",
        ),
        (
            "to.counter = 'n / 2'",
            "this is `real`, but the place holds `int`",
        ),
        ("to.counter = 'n + m'", "the variable `m` is not bound"),
        ("guard = 'm > 0'", "the variable `m` is not bound"),
        ("read.counter = 'm + 1'", "the variable `m` is not bound"),
        ("read.counter = '[m]'", "can never match"),
        ("to = 'counter'", "does not say which `int`"),
    ] {
        assert_says(
            &net_refused("check", &format!("{COUNTER}{keys}")),
            &[said, "net:13", "^"],
        );
    }
}

#[test]
fn what_goes_wrong_in_a_firing_is_named_by_both_methods() {
    for (outputs, said) in [
        (
            "counter = 'forever(n)', log = 'items'",
            &["recursion", "seems endless", "net:7"][..],
        ),
        ("counter = 'doubling(n)', log = 'items'", &["million steps"]),
        (
            "counter = 'n - 1', log = '[6 // n]'",
            &["division by zero", "step (n = 0, items = [6])"],
        ),
        (
            "counter = 'n', log = 'items ++ [n]'",
            &["a token for `log` has grown", "without end"],
        ),
        (
            "counter = 'n', log = 'items ++ items ++ [n]'",
            &["a token for `log` has grown"],
        ),
        ("small = 'n'", &["3 lies outside `0..1`"]),
    ] {
        for command in ["analyse", "run"] {
            assert_says(
                &net_refused(command, &format!("{COUNTER}to = {{ {outputs} }}")),
                said,
            );
        }
    }
    let hoard = format!("{COUNTER}to = {{ counter = ['n + 1', 'n'], log = 'items' }}");
    assert_says(
        &super::limits::refused("analyse --max-markings 500", &format!("{HEADER}{hoard}")),
        &["`counter` has reached", "may be unbounded"],
    );
}
