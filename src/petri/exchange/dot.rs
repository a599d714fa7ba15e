//! A net as a Graphviz drawing.

use crate::error::printable;
use crate::petri::describe::timing;
use crate::petri::marking::Marking;
use crate::petri::net::{ArcKind, Net};

pub(crate) fn dot(net: &Net, name: &str) -> String {
    let start = Marking::initial(net);
    let mut lines = vec![
        format!(
            "label={}; labelloc=t; rankdir=LR; fontname=Helvetica;",
            quoted([name])
        ),
        "node [fontname=Helvetica, fontsize=11]; edge [fontname=Helvetica, fontsize=9];".into(),
    ];
    for (index, place) in net.places.iter().enumerate() {
        let tokens = match place.tokens {
            0 => String::new(),
            few @ 1..=3 if place.colour.is_none() => "●".repeat(few as usize),
            _ => format!("{:.60}", start.show_place(index, place)),
        };
        let capacity = place
            .capacity
            .map_or(String::new(), |capacity| format!("at most {capacity}"));
        lines.push(format!(
            "p{index} [shape=ellipse, label={}];",
            quoted([&place.name, &tokens, &capacity].map(String::as_str))
        ));
    }
    for (index, transition) in net.transitions.iter().enumerate() {
        let guard = transition
            .inscriptions
            .guard
            .as_ref()
            .map_or(String::new(), |guard| format!("if {}", guard.text()));
        let fill = if transition.level() > 0 && !net.is_untimed {
            ", style=filled, fillcolor=gray80"
        } else {
            ""
        };
        lines.push(format!(
            "t{index} [shape=box{fill}, label={}];",
            quoted([&transition.name, &timing(net, transition), &guard].map(String::as_str))
        ));
        for arc in &transition.arcs {
            let ends = if arc.kind == ArcKind::Output {
                format!("t{index} -> p{}", arc.place)
            } else {
                format!("p{} -> t{index}", arc.place)
            };
            let head = match arc.kind {
                ArcKind::Read => "none, style=dashed",
                ArcKind::Inhibitor => "odot",
                _ => "normal",
            };
            lines.push(format!(
                "{ends} [arrowhead={head}, label={}];",
                quoted([if arc.weight == Some(1) { "" } else { &arc.text }])
            ));
        }
    }
    format!("digraph net {{\n  {}\n}}\n", lines.join("\n  "))
}

/// One label of several lines. Graphviz gives a meaning to backslashes and to entities in it.
fn quoted<const N: usize>(lines: [&str; N]) -> String {
    let escape = |line: &str| {
        printable(line)
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
    };
    let lines: Vec<String> = lines
        .into_iter()
        .filter(|line| !line.is_empty())
        .map(escape)
        .collect();
    format!("\"{}\"", lines.join("\\n"))
}
