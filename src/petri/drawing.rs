//! A net as the report draws it.

use super::net::{ArcKind, Net};
use crate::study::illustrations::{Arrow, Drawing, Head, Picture, Shape};

/// Places come first, then transitions.
pub(super) fn picture(net: &Net) -> Picture {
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
    Picture::Net(Drawing {
        nodes: places.chain(transitions).collect(),
        arrows,
        time_unit: net.time_unit.1,
    })
}
