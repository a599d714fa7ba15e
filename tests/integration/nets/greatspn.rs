//! What GreatSPN means by its rates, expressions, densities and measures.

use fettler::{Analysis, AnalysisOptions};

use super::limits::refused;
use super::{assert_values, exact};
use crate::support::{Desk, assert_agrees, assert_says, parse, run};

/// Three units that fail at 1 each, and one crew that mends them at 2.
const PUMPS: &str = "<project name='pumps'><gspn name='Pumps'><nodes>
    <constant name='N' consttype='INTEGER' value='5'/><constant name='half' consttype='REAL' value='0.5'/>
    <constant name='Debt' consttype='INTEGER' value='Less - 9'/><constant name='Less' consttype='INTEGER' value='2'/>
    <place name='Up' marking='3'/><place name='Down'/>
    <transition name='fail' type='EXP' delay='1.0'/>
    <transition name='mend' type='EXP' nservers='1' delay='2.0'/>
    </nodes><edges><arc head='fail' tail='Up' kind='INPUT'/><arc head='Down' tail='fail' kind='OUTPUT'/>
    <arc head='mend' tail='Down' kind='INPUT'/><arc head='Up' tail='mend' kind='OUTPUT'/></edges></gspn></project>";
/// The chances of 0 to 3 units down are 4, 6, 6 and 3 in 19.
const MEAN_DOWN: f64 = 27.0 / 19.0;

fn solved(text: &str) -> Analysis {
    parse(text, &[]).analyse(&AnalysisOptions::new()).unwrap()
}

fn escaped(expression: &str) -> String {
    expression.replace('&', "&amp;").replace('<', "&lt;")
}

/// With a transition that changes nothing, and so fires at its rate whenever its guard holds.
fn with_probe(attributes: &str) -> String {
    let probe = format!(
        "<transition name='probe' type='EXP' {}/></nodes>",
        escaped(attributes)
    );
    PUMPS.replace("</nodes>", &probe)
}

fn with_measures(formulas: &[&str]) -> String {
    let formula = |text: &&str| {
        format!(
            "<formula language='PERFORMANCE_INDEX' expr='{}'/>",
            escaped(text)
        )
    };
    let formulas: String = formulas.iter().map(formula).collect();
    let page = format!(
        "<measures gspn-name='Pumps'><formulas><formula language='ALL'/>{formulas}</formulas></measures>"
    );
    PUMPS.replace("</project>", &format!("{page}</project>"))
}

#[test]
fn a_rate_that_depends_on_the_marking_is_the_whole_rate() {
    for (before, after) in [
        ("delay='1.0'", "delay='1.0'"),
        ("delay='1.0'", "delay='#Up'"),
        ("delay='1.0'", "delay='2 * half * #Up' nservers='2'"),
        (
            "delay='1.0'",
            "delay='when #Up > 1 : #Up; ever 1;' nservers='Infinite'",
        ),
        ("nservers='1' delay='2.0'", "delay='If[#Down > 0, 2, 7]'"),
    ] {
        let found = solved(&PUMPS.replace(before, after));
        assert_values(&found, &[("place/Down/mean_tokens", MEAN_DOWN)]);
        assert!(found.warnings().is_empty(), "{:?}", found.warnings());
    }
    let formula = solved(&PUMPS.replace("delay='1.0'", "delay='2 * half'"));
    assert_values(&formula, &[("place/Down/mean_tokens", MEAN_DOWN)]);
    assert_says(
        &formula.warnings()[0],
        &["test.toml:5", "rate of each server", "servers=1"],
    );
}

#[test]
fn a_rate_is_worked_out_in_reals() {
    for (rate, expected) in [
        ("N / 2", 2.5),
        ("Fract[N, 1 + 1] * .5", 1.25),
        ("If[N / 2 == 2, 3 / 2, 9]", 1.5),
        ("If[N / 2 == 2.5, 3, 9]", 3.0),
        ("3 + Mod[Debt, 3]", 2.0),
        ("3 + Mod[-2.5, 2]", 2.5),
        ("9 + Round[-2.5] + Round[2.5]", 10.0),
        ("Pow[2, -1] + Abs[Debt / 2]", 4.0),
        ("Factorial[N] / Binomial[N, 2]", 12.0),
        ("Log[Exp[2]] + Log[8, 2] + Sqrt[N - 1]", 7.0),
        ("Sin[Asin[half]] + Cos[Acos[half]] + Tan[Atan[3]]", 4.0),
        ("Sin[1] + 2 * Cos[1]", 1.922_075_596_544),
        ("when N > 9 : 1; when N > 4 : 2; ever 3;", 2.0),
    ] {
        let found = exact(
            &solved(&with_probe(&format!("delay='{rate}'"))),
            "transition/probe/throughput",
        );
        assert!((found - expected).abs() < 1e-9, "{rate} is {found}");
    }
}

#[test]
fn a_count_is_worked_out_in_integers() {
    for (count, expected) in [
        ("N / 2", 2.0),
        ("Fract[N, 2]", 2.0),
        ("Ceil[N / 2]", 3.0),
        ("Floor[N * half] + N / 3", 3.0),
        ("5 + Debt / 2", 2.0),
        ("Pow[2, 3] / 3", 2.0),
        ("1 + Pow[2, -1]", 1.0),
        ("If[half / 2 > 0.2, N / 2, 0]", 2.0),
    ] {
        let text = PUMPS.replace("marking='3'", &format!("marking='{count}'"));
        assert_eq!(exact(&solved(&text), "place/Up/bound"), expected, "{count}");
    }
    // The crew mends half of those that are down, rounded up, so the chances are 2, 3, 2 and 1 in 8.
    let batch = "mult='Max[1, Ceil[#Down / 2]]'";
    let text = PUMPS
        .replace("tail='Down'", &format!("tail='Down' {batch}"))
        .replace("tail='mend'", &format!("tail='mend' {batch}"));
    assert_values(&solved(&text), &[("place/Down/mean_tokens", 10.0 / 8.0)]);
}

#[test]
fn each_comparison_is_of_integers_or_of_reals_by_itself() {
    for (guard, nineteenths) in [
        ("#Down / 2 == 1", 9.0),
        ("#Down / 2 == 1.0", 6.0),
        ("#Down / 2 == 1 && half / 2 < 0.3", 9.0),
        ("(#Down - 1) / 2 == 0", 16.0),
        ("#Down > 0 -> #Down > 2", 7.0),
        ("#Down > 0 <-> #Up > 0", 12.0),
        ("!(#Down > 0) || #Up == 0 && True", 7.0),
    ] {
        let found = exact(
            &solved(&with_probe(&format!("guard='{guard}'"))),
            "transition/probe/throughput",
        );
        assert!(
            (19.0 * found - nineteenths).abs() < 1e-9,
            "{guard} holds {found} of the time"
        );
    }
    assert_says(
        &refused("check", &with_probe("guard='#Up >'")),
        &["cannot be read", "net:7"],
    );
    assert_says(
        &refused("check", &with_probe("delay='Card[#Up]'")),
        &["unknown function"],
    );
    let deep = format!("delay='{}1'", "(".repeat(5000));
    assert_says(&refused("check", &with_probe(&deep)), &["nested"]);
}

const CHOICE: &str = "<project name='choice'><gspn><nodes><place name='Start' marking='1'/><place name='Won'/>
    <transition name='win' type='IMM' weight='0'/><transition name='lose' type='IMM' weight='3'/>
    </nodes><edges><arc head='win' tail='Start' kind='INPUT'/><arc head='lose' tail='Start' kind='INPUT'/>
    <arc head='Won' tail='win' kind='OUTPUT'/></edges></gspn></project>";

#[test]
fn a_weight_of_zero_is_never_to_greatspn_and_none_to_storm() {
    let never = solved(CHOICE);
    assert_values(&never, &[("place/Won/mean_tokens", 0.0)]);
    assert_says(&never.warnings()[0], &["weight 0 never fires"]);
    let varying = solved(&CHOICE.replace("weight='0'", "weight='#Start / 2'"));
    assert_values(&varying, &[("place/Won/mean_tokens", 1.0 / 7.0)]);

    let storm = CHOICE.replace("'choice'", "'storm-export'");
    assert_says(
        &refused("analyse", &storm),
        &["--set transitions.win.weight="],
    );
    let open = solved(&storm.replace("weight='3'", "weight='0'"));
    assert_values(&open, &[("place/Won/mean_tokens", 0.5)]);
    assert_says(&open.warnings()[0], &["Storm", "taken as 1"]);
}

#[test]
fn a_density_beats_an_exponential_by_its_laplace_transform() {
    let race = |density: &str| {
        CHOICE
            .replace(
                "type='IMM' weight='0'",
                &format!("type='GEN' delay='{density}'"),
            )
            .replace("type='IMM' weight='3'", "type='EXP' delay='0.25'")
    };
    let decay = |time: f64| (-0.25 * time).exp();
    let uniform = |from: f64, to: f64| (decay(from) - decay(to)) / (0.25 * (to - from));
    for (density, chance) in [
        ("Erlang[0.75, 3]", 0.75_f64.powi(3)),
        ("Triangular[1, 9]", uniform(0.5, 4.5).powi(2)),
        ("TruncatedExp[0.25, 2]", 0.5 + 0.5 * decay(4.0)),
        // 2 E₃(1/2), from the tables of the exponential integral.
        ("Pareto[2, 2]", 2.0 * 0.221_604_364),
        (
            "0.2 * I[1] + (3 / 10) * Uniform[2, 4] + R[6, 8] / 4",
            0.2 * decay(1.0) + 0.3 * uniform(2.0, 4.0) + 0.5 * uniform(6.0, 8.0),
        ),
    ] {
        let results = run(
            &race(density),
            &["simulation.horizon=500h", "monitors.won=Won == 1"],
            40_000,
        );
        assert_agrees(&results, "monitor/won/probability_in_horizon", chance);
    }
    for density in [
        "2 * Exp[-2 * x]",
        "0.5 * I[1]",
        "R[0, 2]",
        "I[x]",
        "2 * I[1] - I[2]",
    ] {
        assert_says(
            &refused("check", &race(density)),
            &["--set transitions.win.delay="],
        );
    }
}

#[test]
fn performance_indices_are_measures() {
    let indices = [
        ("P{ #Up >= 2 }", 10.0),
        (
            "10 E{#Down} - half P{#Up == 0} + N P{True}",
            270.0 - 1.5 + 95.0,
        ),
        ("E{ #Down / 2 }", 9.0),
        ("E{ #Down / #Up > 0 }", 18.0),
        ("X{mend}", 30.0),
        ("E{#Down} + 3 X{mend} - half X{ fail }", 27.0 + 90.0 - 15.0),
    ];
    let text = with_measures(&indices.map(|(index, _)| index));
    let found = solved(&text);
    let simulated = run(
        &text,
        &["simulation={ horizon = '2000 h', warm_up = '20 h' }"],
        50,
    );
    for (number, (_, nineteenths)) in (1..).zip(indices) {
        let path = format!("measure/measure_{number}");
        assert_values(
            &found,
            &[(&format!("{path}/steady_state"), nineteenths / 19.0)],
        );
        assert_agrees(&simulated, &format!("{path}/mean"), nineteenths / 19.0);
    }
    assert!(found.warnings().is_empty());
}

#[test]
fn what_is_left_out_of_a_project_is_named() {
    let text = with_measures(&[
        "X{mend / #Up > 0}",
        "P{#Gone > 0}",
        "E{#Down} * 2",
        "E{#Down}",
    ])
    .replace(
        "<formulas>",
        "<greatspn mode='TRANSIENT'/><formulas><formula language='CTL' expr='EF deadlock'/>",
    )
    .replace("</project>", "<dta name='Deadline'/></project>")
    .replace("name='Down'", "name='Down' capacity='2'");
    let found = solved(&text);
    assert_values(&found, &[("measure/measure_4/steady_state", MEAN_DOWN)]);
    let expected = [
        "X{mend / #Up > 0}",
        "#Gone",
        "* 2",
        "EF deadlock",
        "analysis.times",
        "`Deadline`",
        "`capacity`",
    ];
    assert_says(&found.warnings().join("\n"), &expected);
    let desk = Desk::with(&text);
    for command in ["check line.toml", "export line.toml --to toml"] {
        assert_says(&desk.succeeds(command).err, &expected);
    }
    let two = PUMPS.replace("</project>", "<gspn name='Valves'/></project>");
    assert_says(
        &refused("analyse", &two),
        &["more than one net: `Pumps`, `Valves`"],
    );
}

/// A checkpoint holds the imported net, so a change of spelling would keep it from resuming.
#[test]
fn only_a_file_that_was_misread_follows_a_corrected_rule() {
    let origin = |text: &str| {
        let desk = Desk::with(text);
        desk.succeeds("run line.toml --set simulation.horizon=1h --replications 2 --out out");
        desk.json("out/checkpoint.json")["contents"]["run"]["origin"].clone()
    };
    let untouched = origin(&with_probe(
        "delay='If[#Up>1 , Pow[half,2], Mod[N, 2]/ Min[ 4,N ]]' guard='#Up / 2 == 1'",
    ));
    assert!(untouched["corrections"].is_null());
    assert_eq!(
        untouched["scenario"]["transitions"]["probe"],
        serde_json::json!({
            "rate": "(if `Up`>1  then  ((half) ^ (2)) else  ((N) % ( 2))/ min( 4,N ))",
            "servers": "infinite",
            "guard": "`Up` // 2 == 1",
        })
    );
    for (text, rule) in [
        (
            PUMPS.replace("delay='1.0'", "delay='#Up'"),
            "pnpro_whole_rate",
        ),
        (with_probe("guard='(#Up - 2) / 2 == 0'"), "pnpro_arithmetic"),
        (
            with_probe("delay='If[#Up / 2 == 1, 1, 2]'"),
            "pnpro_arithmetic",
        ),
        (CHOICE.into(), "pnpro_weight_zero"),
        (with_measures(&["E{#Up}"]), "pnpro_measures"),
    ] {
        let origin = origin(&text);
        assert_eq!(
            Vec::from_iter(origin["corrections"].as_object().unwrap().keys()),
            [rule]
        );
    }
}

#[test]
fn an_unsound_measure_does_not_keep_the_net_from_running() {
    for formula in [
        "P{#Up > 0 / #Down > 0}",
        "P{#Up == True}",
        "P{1 < #Up < 3}",
        "P{#Down && #Up}",
        "E{Max[#Up]}",
        "E{If[#Up, 1, 0]}",
        "E{Mod[#Up]}",
        "E{#Up / #Down}",
        "P{#Up / #Down > 1}",
        "E{Log[#Down]}",
        "E{Sqrt[#Up - 2]}",
    ] {
        let found = solved(&with_measures(&[formula, "E{#Down}"]));
        assert_values(&found, &[("measure/measure_2/steady_state", MEAN_DOWN)]);
        assert_says(&found.warnings().join("\n"), &[formula, "left out"]);
    }
    let guarded = [
        "E{6 / (#Down + 1)}",
        "E{If[#Down > 0, 6 / #Down, 0]}",
        "E{(6 / #Down) / #Down > 0}",
    ];
    assert_values(
        &solved(&with_measures(&guarded)),
        &[
            ("measure/measure_1/steady_state", 57.0 / 19.0),
            ("measure/measure_2/steady_state", 60.0 / 19.0),
            ("measure/measure_3/steady_state", 60.0 / 19.0),
        ],
    );
}

#[test]
fn unknown_parts_of_a_net_are_named() {
    let text = PUMPS
        .replace("name='Down'/>", "name='Down'><bound/></place>")
        .replace("type='EXP' nservers='1'", "type='DET' nservers='2'")
        .replace("</gspn>", "<edges/></gspn>");
    assert_says(
        &Desk::with(&text).succeeds("check line.toml").err,
        &["<bound> in a <place>", "`nservers`", "<edges> in a <gspn>"],
    );
}
