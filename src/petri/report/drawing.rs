//! A net as the report draws it.

use crate::petri::net::{ArcKind, Net};

#[derive(Clone, Debug)]
pub(in crate::petri) struct Drawing {
    pub(super) nodes: Vec<(String, Shape)>,
    pub(super) arrows: Vec<Arrow>,
    /// What the net's times are counted in.
    pub(super) time_unit: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    /// With its first tokens.
    Place(u32),
    Immediate,
    Timed,
}

#[derive(Clone, Debug)]
pub(super) struct Arrow {
    pub(super) ends: [usize; 2],
    pub(super) head: Head,
    pub(super) weight: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Head {
    Moves,
    Reads,
    Inhibits,
}

/// Places come first, then transitions.
pub(in crate::petri) fn drawing(net: &Net) -> Drawing {
    let places = net
        .places
        .iter()
        .map(|place| (place.name.clone(), Shape::Place(place.tokens)));
    let transitions = net.transitions.iter().map(|transition| {
        (
            transition.name.clone(),
            if transition.level() > 0 && !net.is_untimed {
                Shape::Immediate
            } else {
                Shape::Timed
            },
        )
    });
    let mut arrows = Vec::new();
    for (node, transition) in (net.places.len()..).zip(&net.transitions) {
        arrows.extend(transition.arcs.iter().map(|arc| Arrow {
            ends: if arc.kind == ArcKind::Output {
                [node, arc.place]
            } else {
                [arc.place, node]
            },
            head: match arc.kind {
                ArcKind::Input | ArcKind::Output => Head::Moves,
                ArcKind::Read => Head::Reads,
                ArcKind::Inhibitor => Head::Inhibits,
            },
            weight: arc.weight.unwrap_or(1),
        }));
    }
    Drawing {
        nodes: places.chain(transitions).collect(),
        arrows,
        time_unit: net.time_unit.1,
    }
}
