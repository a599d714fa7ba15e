//! The findings that need only the graph.

use indicatif::HumanCount;

use super::findings::{Findings, Sequence};
use super::reduction::Goal;
use crate::error::{Error, Result};
use crate::input::list;
use crate::petri::net::Monitor;
use crate::petri::space::{Cursor, Graph, Properties};

/// What the values need to know of the graph.
pub(super) struct Survey {
    /// For each event, the share of all markings in which it holds.
    pub(super) impacts: Vec<f64>,
    /// For each watched monitor, whether it can have an occurrence.
    pub(super) is_reachable: Vec<bool>,
}

pub(super) fn report(
    graph: &Graph<'_>,
    properties: &Properties,
    findings: &mut Findings,
) -> Result<Survey> {
    let net = graph.net;
    let questions = &graph.net.questions;
    let mut cursor = Cursor::new(net);
    let mut invalid = Vec::new();
    for (valid_end, &marking) in questions.valid_end.iter().flat_map(|valid| {
        properties
            .dead_markings
            .iter()
            .map(move |marking| (valid, marking))
    }) {
        let Cursor {
            rule,
            marking: tokens,
            ..
        } = cursor.load(graph, marking);
        if !rule.any_holds(std::slice::from_ref(valid_end), tokens)? {
            invalid.push(marking);
        }
    }
    count(
        graph,
        properties,
        questions.valid_end.as_ref().map(|_| invalid.len()),
        findings,
    );
    describe(graph, properties, findings);

    let way_to = |what, marking: Option<&usize>| {
        marking
            .map(|&marking| sequence(graph, what, graph.path_to(marking)))
            .transpose()
    };
    // What is surely wrong comes first, since only the first few are printed.
    findings
        .sequences
        .extend(way_to("an invalid dead marking", invalid.first())?);

    let mut is_reachable = Vec::new();
    for (number, monitor) in questions.watched().enumerate() {
        let path = shortest_way(graph, &goal(graph, monitor)?);
        is_reachable.push(path.is_some());
        match number < questions.monitors.len() {
            true => findings.add(
                ["monitor", &monitor.name, "reachable"],
                Some(path.is_some().into()),
            ),
            false => findings.add(["net", "", "hazard_reachable"], Some(path.is_some().into())),
        }
        match path {
            Some(path) if number < questions.monitors.len() => {
                findings
                    .sequences
                    .push(sequence(graph, &monitor.name, path)?)
            }
            Some(path) => findings
                .sequences
                .insert(0, sequence(graph, &monitor.name, path)?),
            None => findings
                .facts
                .push(("unreachable".into(), monitor.name.clone())),
        }
    }

    findings
        .sequences
        .extend(way_to("a dead marking", properties.dead_markings.first())?);
    findings
        .sequences
        .extend(way_to("a livelock", properties.livelocks.first())?);

    let mut holds = vec![0_usize; questions.events.len()];
    for marking in (0..graph.markings()).take_while(|_| !questions.events.is_empty()) {
        let Cursor {
            rule,
            marking: tokens,
            ..
        } = cursor.load(graph, marking);
        for (count, event) in holds.iter_mut().zip(&questions.events) {
            *count += usize::from(rule.measure(event, tokens)? != 0.0);
        }
    }
    let impacts: Vec<f64> = holds
        .into_iter()
        .map(|count| count as f64 / graph.markings() as f64)
        .collect();
    questions
        .events
        .iter()
        .zip(&impacts)
        .for_each(|(event, &impact)| findings.add(["event", &event.name, "impact"], Some(impact)));
    Ok(Survey {
        impacts,
        is_reachable,
    })
}

fn count(
    graph: &Graph<'_>,
    properties: &Properties,
    invalid: Option<usize>,
    findings: &mut Findings,
) {
    let how_many = |flags: &[bool]| flags.iter().filter(|&&flag| flag).count();
    let impartial = properties
        .is_impartial
        .clone()
        .unwrap_or_else(|| vec![false; properties.fires.len()]);
    let counts = [
        ("markings", Some(graph.markings())),
        ("edges", Some(graph.edge_count())),
        ("vanishing_markings", Some(how_many(&graph.is_vanishing))),
        ("dead_markings", Some(properties.dead_markings.len())),
        ("invalid_dead_markings", invalid),
        ("home_markings", Some(properties.home_markings)),
        ("components", Some(properties.components)),
        ("closed_components", Some(properties.closed_components)),
        ("livelocks", Some(properties.livelocks.len())),
        (
            "self_loop_terminals",
            Some(properties.self_loop_terminals.len()),
        ),
        (
            "dead_transitions",
            Some(properties.fires.len() - how_many(&properties.fires)),
        ),
        ("live_transitions", Some(how_many(&properties.is_live))),
        ("impartial_transitions", Some(how_many(&impartial))),
    ];
    for (name, count) in counts
        .into_iter()
        .filter_map(|(name, count)| Some((name, count?)))
    {
        findings.add(["graph", "", name], Some(count as f64));
        if !name.ends_with("_transitions") {
            findings
                .facts
                .push((name.replace('_', " "), HumanCount(count as u64).to_string()));
        }
    }
    for (place, &bound) in graph.net.places.iter().zip(&graph.bounds) {
        findings.add(["place", &place.name, "bound"], Some(bound.into()));
    }
    for (index, transition) in graph.net.transitions.iter().enumerate() {
        for (name, flag) in [
            ("dead", !properties.fires[index]),
            ("live", properties.is_live[index]),
            ("impartial", impartial[index]),
        ] {
            findings.add(["transition", &transition.name, name], Some(flag.into()));
        }
    }
}

fn describe(graph: &Graph<'_>, properties: &Properties, findings: &mut Findings) {
    let those = |flags: &[bool], wanted: bool| {
        let named = graph
            .net
            .transitions
            .iter()
            .zip(flags)
            .filter(|&(_, &flag)| flag == wanted);
        match Vec::from_iter(named.map(|(transition, _)| transition.name.as_str())) {
            names if names.is_empty() => "none".into(),
            names if names.len() == flags.len() => "all".into(),
            names => list(names),
        }
    };
    let facts = [
        (
            "can always start over",
            String::from(if properties.is_reversible {
                "yes"
            } else {
                "no"
            }),
        ),
        (
            "most tokens in a place",
            graph.bounds.iter().max().unwrap_or(&0).to_string(),
        ),
        ("dead transitions", those(&properties.fires, false)),
        ("live transitions", those(&properties.is_live, true)),
        (
            "impartial transitions",
            properties
                .is_impartial
                .as_ref()
                .map_or("none: every firing sequence ends".into(), |flags| {
                    those(flags, true)
                }),
        ),
    ];
    findings
        .facts
        .extend(facts.map(|(what, answer)| (what.into(), answer)));
}

pub(super) fn goal(graph: &Graph<'_>, monitor: &Monitor) -> Result<Goal> {
    let mut goal = Goal {
        markings: vec![false; graph.markings()],
        transitions: vec![false; graph.net.transitions.len()],
    };
    monitor
        .transitions
        .iter()
        .for_each(|&transition| goal.transitions[transition] = true);
    let mut cursor = Cursor::new(graph.net);
    for (marking, holds) in goal
        .markings
        .iter_mut()
        .enumerate()
        .take_while(|_| !monitor.conditions.is_empty())
    {
        let Cursor {
            rule,
            marking: tokens,
            ..
        } = cursor.load(graph, marking);
        *holds = rule.any_holds(&monitor.conditions, tokens)?;
    }
    Ok(goal)
}

/// Markings are numbered by their distance, so the first with an edge that arrives is the nearest.
fn shortest_way(graph: &Graph<'_>, goal: &Goal) -> Option<Vec<(usize, usize)>> {
    if goal.markings[0] {
        return Some(Vec::new());
    }
    (0..graph.markings()).find_map(|marking| {
        let last = graph.edges(marking).iter().position(|&edge| {
            goal.markings[edge.target as usize] || goal.transitions[graph.transition(edge)]
        })?;
        Some([graph.path_to(marking), vec![(marking, last)]].concat())
    })
}

fn sequence(graph: &Graph<'_>, leads_to: &str, path: Vec<(usize, usize)>) -> Result<Sequence> {
    let end = path.last().map_or(0, |&(marking, edge)| {
        graph.edges(marking)[edge].target as usize
    });
    Ok(Sequence {
        leads_to: leads_to.into(),
        firings: graph.show_path(&path)?,
        marking: Cursor::new(graph.net)
            .load(graph, end)
            .marking
            .show(graph.net),
    })
}

pub(super) fn refuse_timeless_trap(graph: &Graph<'_>, properties: &Properties) -> Result<()> {
    let Some(first) = properties.timeless_trap else {
        return Ok(());
    };
    let mut marking = first;
    let mut looping = indexmap::IndexSet::new();
    for step in 0..1000 {
        let edges = graph.edges(marking);
        let edge = edges[step % edges.len()];
        looping.insert(graph.transition(edge));
        marking = edge.target as usize;
    }
    let lead = graph.show_path(&graph.path_to(first))?;
    let lead = if lead.is_empty() {
        "from the start".into()
    } else {
        format!("after {}", list(lead.iter().map(String::as_str)))
    };
    Err(Error::input("a timeless loop: immediate transitions can fire for ever without any time passing")
        .at(&graph.net.transitions[looping[0]].span)
        .note(format!("{lead}, the loop runs through {}", list(looping.iter().map(|&index| graph.net.transitions[index].name.as_str()))))
        .remedy("give one of its transitions a rate, or a way out; if the net is meant to have no time, set untimed = true"))
}
