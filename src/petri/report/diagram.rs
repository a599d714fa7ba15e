//! A small net in layers, from its marked places downwards.

use maud::{Markup, html};

use super::drawing::{Arrow, Drawing, Head, Shape};
use crate::report::chart::{Chart, INK, LETTER, at, clipped, text, width_of};

/// More would be a tangle. Graphviz does better.
const MOST_NODES: usize = 60;
const LAYER: f64 = 78.0;
const RADIUS: f64 = 13.0;

pub(super) fn diagram(drawing: &Drawing) -> Option<Chart> {
    if drawing.nodes.len() > MOST_NODES {
        return None;
    }
    let names: Vec<String> = drawing
        .nodes
        .iter()
        .map(|(name, _)| clipped(name, 32.0 * LETTER))
        .collect();
    let room = |node: usize| (width_of(&names[node]) + 3.0 * RADIUS + 12.0).max(96.0);
    let mut layers = layers(drawing);
    let width = layers
        .iter()
        .map(|layer| layer.iter().copied().map(room).sum())
        .fold(0.0, f64::max)
        + 20.0;
    let mut places = vec![[0.0; 2]; names.len()];
    // Each pass sets the nodes of a layer in the order of where their neighbours lie.
    for _ in 0..6 {
        for (depth, layer) in layers.iter_mut().enumerate() {
            layer.sort_by_cached_key(|&node| {
                let others = Vec::from_iter(
                    drawing
                        .arrows
                        .iter()
                        .filter(|arrow| arrow.ends.contains(&node))
                        .map(|arrow| places[arrow.ends[0] + arrow.ends[1] - node][0]),
                );
                (others.iter().sum::<f64>() / others.len() as f64) as i64
            });
            let gap =
                (width - layer.iter().copied().map(room).sum::<f64>()) / (layer.len() + 1) as f64;
            let mut x = RADIUS + 8.0;
            for &node in layer.iter() {
                places[node] = [x + gap, 30.0 + LAYER * depth as f64];
                x += gap + room(node);
            }
        }
    }
    let body = html! {
        @for arrow in &drawing.arrows { (draw(arrow, arrow.ends.map(|node| places[node]))) }
        @for (((_, shape), name), &[x, y]) in drawing.nodes.iter().zip(&names).zip(&places) {
            @match *shape {
                Shape::Place(tokens) => {
                    circle cx=(at(x)) cy=(at(y)) r=(RADIUS) fill="white" stroke=(INK) stroke-width="1.5" {}
                    @if tokens == 1 { circle cx=(at(x)) cy=(at(y)) r="4" {} }
                    @if tokens > 1 { (text([x, y + 4.0], "middle", &if tokens < 100 { tokens.to_string() } else { "…".into() })) }
                }
                _ => rect x=(at(x - RADIUS)) y=(at(y - 6.0)) width=(2.0 * RADIUS) height="12" fill=(if *shape == Shape::Timed { "white" } else { INK }) stroke=(INK) stroke-width="1.5" {}
            }
            text x=(at(x + RADIUS + 5.0)) y=(at(y + 4.0)) stroke="white" stroke-width="5" paint-order="stroke" { (name) }
        }
    };
    Some(Chart {
        width,
        height: LAYER * layers.len() as f64 - 18.0,
        body,
    })
}

/// Breadth first, along the arcs that move tokens, from each marked place that is not yet reached.
fn layers(drawing: &Drawing) -> Vec<Vec<usize>> {
    let (mut layers, mut is_placed): (Vec<Vec<usize>>, _) =
        (Vec::new(), vec![false; drawing.nodes.len()]);
    let marked =
        (0..is_placed.len()).filter(|&node| matches!(drawing.nodes[node].1, Shape::Place(1..)));
    for mut front in [marked.collect()]
        .into_iter()
        .chain((0..is_placed.len()).map(|node| vec![node]))
    {
        for depth in 0.. {
            front.retain(|&node| !std::mem::replace(&mut is_placed[node], true));
            if front.is_empty() {
                break;
            }
            layers.resize(layers.len().max(depth + 1), Vec::new());
            layers[depth].extend(&front);
            front = drawing
                .arrows
                .iter()
                .filter(|arrow| arrow.head == Head::Moves && front.contains(&arrow.ends[0]))
                .map(|arrow| arrow.ends[1])
                .collect();
        }
    }
    layers
}

/// It bows to its own left, so that the two arcs of a loop do not lie on one another.
fn draw(arrow: &Arrow, [from, to]: [[f64; 2]; 2]) -> Markup {
    let bow = if to[1] > from[1] && to[1] - from[1] < 1.5 * LAYER {
        0.04
    } else {
        0.16
    };
    let bend = [
        (from[0] + to[0]) / 2.0 + bow * (to[1] - from[1]),
        (from[1] + to[1]) / 2.0 - bow * (to[0] - from[0]),
    ];
    let towards_bend = |end: [f64; 2], along: f64, aside: f64| {
        let [dx, dy] = [bend[0] - end[0], bend[1] - end[1]];
        let length = dx.hypot(dy).max(1.0);
        [
            end[0] + (along * dx - aside * dy) / length,
            end[1] + (along * dy + aside * dx) / length,
        ]
        .map(at)
    };
    let colour = if to[1] > from[1] {
        "#465564"
    } else {
        "#8fa0b0"
    };
    let reach = RADIUS + 1.0;
    html! {
        path d={ "M" (towards_bend(from, reach - 4.0, 0.0).join(" ")) "Q" (bend.map(at).join(" ")) " " (towards_bend(to, reach, 0.0).join(" ")) }
            fill="none" stroke=(colour) stroke-dasharray=[(arrow.head == Head::Reads).then_some("4 3")] {}
        @let [x, y] = towards_bend(to, reach + 2.0, 0.0);
        @if arrow.head == Head::Inhibits { circle cx=(x) cy=(y) r="3.5" fill="white" stroke=(colour) {} }
        @if arrow.head == Head::Moves {
            path d={ "M" ([(0.0, 0.0), (8.0, 3.5), (8.0, -3.5)].map(|(along, aside)| towards_bend(to, reach + along, aside).join(" ")).join("L")) "z" } fill=(colour) {}
        }
        @if arrow.weight > 1 { (text([bend[0] + 4.0, bend[1]], "start", &arrow.weight.to_string())) }
    }
}
