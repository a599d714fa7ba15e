//! What is worked out once, so that a firing touches only what it affects.

use super::metrics::{self, Row};
use crate::error::{Error, Result};
use crate::petri::language::Formula;
use crate::petri::net::{ArcKind, Net, Transition};
use crate::study::model::Headline;

/// The most entries in all the lists of what a firing affects.
const MOST_LINKS: usize = 40_000_000;

pub(in crate::petri) struct Plan {
    /// For each transition.
    pub(super) wakes: Vec<Wake>,
    /// The places whose tokens may have to wait, each with the transitions that wait for them.
    pub(super) timed_places: Vec<(usize, Vec<u32>)>,
    /// For each place, its number among those. It is also the number of its timer.
    pub(super) timer_of_place: Vec<Option<usize>>,
    pub(super) rows: Vec<Row>,
}

/// What to look at again after a transition has fired.
#[derive(Default)]
pub(super) struct Wake {
    /// Itself among them.
    pub(super) transitions: Vec<u32>,
    /// The measures, and after them the events.
    pub(super) gauges: Vec<u32>,
    /// With whether this firing is itself an occurrence.
    pub(super) monitors: Vec<(u32, bool)>,
}

impl Plan {
    pub(in crate::petri) fn of(net: &Net) -> Result<Self> {
        let questions = &net.questions;
        let relied_on = |formulas: Vec<&Formula>| {
            Vec::from_iter(
                formulas
                    .into_iter()
                    .flat_map(|formula| formula.reliance.places.iter().copied()),
            )
        };
        let examined = |transition: &Transition| {
            let is_tested = |arc: &&crate::petri::net::Arc| {
                arc.kind != ArcKind::Output || net.places[arc.place].capacity.is_some()
            };
            [
                relied_on(transition.formulas()),
                transition
                    .arcs
                    .iter()
                    .filter(is_tested)
                    .map(|arc| arc.place)
                    .collect(),
            ]
            .concat()
        };
        let transitions = by_place(net, net.transitions.iter().map(examined));
        let gauges = by_place(
            net,
            questions
                .measures
                .iter()
                .chain(&questions.events)
                .map(|measure| relied_on(vec![&measure.formula])),
        );
        let monitors = by_place(
            net,
            questions
                .watched()
                .map(|monitor| relied_on(monitor.conditions.iter().collect())),
        );

        let (mut wakes, mut links) = (Vec::new(), 0);
        for (index, transition) in (0..)
            .zip(&net.transitions)
            .filter(|_| net.window.is_some() && !net.is_untimed)
        {
            let changed = changed_places(net, transition);
            let mut affected = |readers: &[Vec<u32>], own: Option<u32>| {
                links += changed
                    .iter()
                    .map(|&place| readers[place].len())
                    .sum::<usize>();
                if links > MOST_LINKS {
                    return Err(Error::input(
                        "too many transitions share places for the net to be simulated",
                    )
                    .at(&transition.span)
                    .remedy("use fewer copies, or colours in their place"));
                }
                Ok(sorted(
                    changed
                        .iter()
                        .flat_map(|&place| &readers[place])
                        .copied()
                        .chain(own),
                ))
            };
            wakes.push(Wake {
                transitions: affected(&transitions, Some(index))?,
                gauges: affected(&gauges, None)?,
                monitors: affected(&monitors, None)?
                    .into_iter()
                    .map(|monitor| (monitor, false))
                    .collect(),
            });
        }
        for (number, monitor) in (0..).zip(questions.watched()) {
            for wake in monitor
                .transitions
                .iter()
                .filter(|&&transition| transition < wakes.len())
                .collect::<Vec<_>>()
            {
                let monitors = &mut wakes[*wake].monitors;
                match monitors.binary_search_by_key(&number, |entry| entry.0) {
                    Ok(at) => monitors[at].1 = true,
                    Err(at) => monitors.insert(at, (number, true)),
                }
            }
        }

        let outputs = net
            .transitions
            .iter()
            .flat_map(|transition| &transition.inscriptions.outputs);
        let at_start = (0..net.places.len()).filter(|&place| {
            net.places[place]
                .start
                .iter()
                .any(|(.., delay)| delay.is_some())
        });
        let timed = sorted(
            outputs
                .filter(|output| output.delay.is_some())
                .map(|output| output.place)
                .chain(at_start),
        );
        Ok(Self {
            wakes,
            timer_of_place: (0..net.places.len())
                .map(|place| timed.binary_search(&place).ok())
                .collect(),
            timed_places: timed
                .into_iter()
                .map(|place| (place, transitions[place].clone()))
                .collect(),
            rows: metrics::rows(net)?,
        })
    }

    pub(in crate::petri) fn headlines(&self) -> Vec<Headline> {
        let is_headline = |(number, row): &(usize, &Row)| {
            *number == 0 || !["place", "transition"].contains(&row.name.scope.as_str())
        };
        self.rows
            .iter()
            .enumerate()
            .filter(is_headline)
            .map(|(_, row)| row.name.clone())
            .collect()
    }
}

pub(super) fn changed_places(net: &Net, transition: &Transition) -> Vec<usize> {
    let moved = transition.arcs.iter().filter(|arc| {
        matches!(arc.kind, ArcKind::Input | ArcKind::Output)
            && net.places[arc.place].colour.is_some()
    });
    let varying = transition
        .inscriptions
        .varying
        .iter()
        .map(|(place, _)| *place);
    sorted(
        transition
            .changes
            .iter()
            .map(|&(place, _)| place)
            .chain(varying)
            .chain(moved.map(|arc| arc.place)),
    )
}

/// For each place, the numbers of the lists that have it.
fn by_place(net: &Net, lists: impl Iterator<Item = Vec<usize>>) -> Vec<Vec<u32>> {
    let mut readers = vec![Vec::new(); net.places.len()];
    for (number, places) in (0..).zip(lists) {
        sorted(places.into_iter())
            .into_iter()
            .for_each(|place| readers[place].push(number));
    }
    readers
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}
