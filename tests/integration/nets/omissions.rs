//! What other tools write, and a net cannot hold.

use fettler::AnalysisOptions;

use super::limits::refused;
use crate::support::{Desk, assert_says, parse};

const NET: &str = "<pnml><net id='n'>
    <place id='p'><initialMarking><text>1</text></initialMarking></place>
    <transition id='t'></transition>
    <arc id='a' source='p' target='t'></arc>
    </net></pnml>";

fn warnings(text: &str) -> String {
    let found = parse(text, &[]).analyse(&AnalysisOptions::new()).unwrap();
    found.warnings().join("\n")
}

/// With something more at the end of an element.
fn with(tag: &str, more: &str) -> String {
    NET.replace(&format!("</{tag}>"), &format!("{more}</{tag}>"))
}

fn notes(tool: &str, inside: &str) -> String {
    format!("<toolspecific tool='{tool}' version='1'>{inside}</toolspecific>")
}

#[test]
fn what_is_left_out_of_a_pnml_file_is_named_with_its_line() {
    let timing = notes(
        "StochasticPetriNet",
        "<property key='distributionType'>EXPONENTIAL</property>",
    );
    let timed = |id, priority| {
        format!(
            "<transition id='{id}' timed='true' rate='1' priority='{priority}'/><arc source='p' target='{id}'/>"
        )
    };
    for (text, says) in [
        (with("transition", &timing), [":3:", "pm4py"]),
        (
            with("transition", &notes("WoPeD", "<time>5</time>")),
            [":3:", "service times"],
        ),
        (
            with("arc", &notes("WoPeD", "<probability>0.3</probability>")),
            [":4:", "probabilities"],
        ),
        (
            with("place", &notes("Yasper", "<store/>")),
            [":2:", "Yasper"],
        ),
        (
            with("transition", "<rate><value>2</value></rate>"),
            [":3:", "`rate`"],
        ),
        (
            with("place", "<holdingTime>2</holdingTime>"),
            [":2:", "`holdingTime`"],
        ),
        (with("pnml", "<query name='safe'/>"), [":5:", "`query`"]),
        (
            NET.replace("id='t'", "id='t' distribution='normal'"),
            [":3:", "`distribution`"],
        ),
        (
            NET.replace("id='t'", "id='t' player='1'"),
            [":3:", "`player`"],
        ),
        (
            NET.replace(
                "<transition id='t'></transition>",
                &(timed("t", 1) + &timed("u", 2)),
            ),
            [":3:", "priorities of timed"],
        ),
    ] {
        assert_says(&warnings(&text), &says);
    }
    for interval in ["(2,5]", "(0,inf)"] {
        let text = NET.replace(
            "id='a'",
            &format!("id='a' weight='1' inscription='{interval}'"),
        );
        assert_says(&refused("check", &text), &["a time constraint", "net:4"]);
    }
    assert_says(
        &refused("check", &with("pnml", "<net id='m'/>")),
        &["`n`, `m`"],
    );
}

#[test]
fn layout_and_settings_that_change_nothing_bring_no_warning() {
    for text in [
        with(
            "transition",
            &notes("WoPeD", "<time>0</time><timeUnit>1</timeUnit>"),
        ),
        with("arc", &notes("WoPeD", "<probability>1.0</probability>")),
        with(
            "arc",
            "<tagged><value>false</value></tagged><arcpath id='0'/>",
        ),
        with("transition", &notes("ProM", "")),
        NET.replace(
            "id='t'",
            "id='t' player='0' urgent='false' angle='0' positionX='1'",
        ),
    ] {
        assert_eq!(warnings(&text), "");
    }
}

#[test]
fn another_tools_file_is_refused_as_what_it_is() {
    for (text, says) in [
        (
            "<workspaceElements><cpnet/></workspaceElements>",
            ["CPN Tools", "PNML"],
        ),
        ("<Snoopy version='2'/>", ["Snoopy", "PNML"]),
        ("|0|\n|\nf 0 2 0 2 0 0 0\n", ["GreatSPN", "PNPRO"]),
        ("|256\n%\n|\n", ["GreatSPN", "PNPRO"]),
        (
            "# a gate\ntr lower [1,2] open -> closed\npl open (1)\n",
            ["TINA", "net:2"],
        ),
        (
            "p 10.0 10.0 open 1 n\nt 50.0 10.0 lower 0 w n\ne open lower 1 n\n",
            ["TINA", "PNML"],
        ),
        ("PLACE open, closed;\nMARKING open: 1;\n", ["LoLA", "PNML"]),
        ("ctmc\nmodule gate\nendmodule\n", ["PRISM", "TOML"]),
        ("{ \"jani-version\": 1 }", ["JANI", "TOML"]),
    ] {
        assert_says(&refused("analyse", text), &says);
    }
    assert!(!refused("check", "net = 1\ntr = \n").contains("TINA"));
}

#[test]
fn behaviour_is_not_lost_in_an_unusual_place() {
    let interval = with("transition", &notes("Tina", "<interval>[2,3]</interval>"));
    assert_says(&warnings(&interval), &[":3:", "notes of Tina"]);
    let heavy = Desk::with(&with("arc", "<weight><text>2</text></weight>"));
    assert_says(
        &heavy.succeeds("export line.toml --to toml").out,
        &["p = 2"],
    );
}
