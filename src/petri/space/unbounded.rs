//! Proves a net unbounded, by a firing sequence that can be repeated for ever and adds tokens.
//!
//! This is Karp and Miller's test, narrowed so that it stays sound with inhibitors and priorities:
//! the places that grow must be past making any difference. It can miss, and then the limit on the
//! graph's size applies.

use super::Graph;
use crate::error::{Error, Result};
use crate::input::list;
use crate::petri::net::{MOST_TOKENS, Net};

const LONGEST_SEQUENCE: usize = 10_000;
/// The places looked at in all, after which only a few more markings are tried.
const EFFORT: usize = 50_000_000;

pub(super) struct Pump {
    /// For each place, the count from which more tokens disable nothing, if there is one.
    saturation: Vec<Option<u32>>,
    spent: usize,
}

impl Pump {
    pub(super) fn of(net: &Net) -> Self {
        let mut saturation: Vec<_> = net
            .places
            .iter()
            .map(|place| (place.colour.is_none() && place.capacity.is_none()).then_some(0))
            .collect();
        let lowest = net
            .transitions
            .iter()
            .map(|transition| transition.level())
            .min();
        for transition in &net.transitions {
            for bound in &transition.bounds {
                let pre_empts_from = if Some(transition.level()) > lowest {
                    bound.least
                } else {
                    0
                };
                let inhibits_from = if bound.most < MOST_TOKENS {
                    bound.most + 1
                } else {
                    0
                };
                saturation[bound.place] = saturation[bound.place]
                    .map(|count| count.max(pre_empts_from).max(inhibits_from));
            }
            let relied_on = transition
                .formulas()
                .into_iter()
                .flat_map(|formula| &formula.reliance.places);
            relied_on
                .chain(
                    transition
                        .inscriptions
                        .varying
                        .iter()
                        .map(|(place, _)| place),
                )
                .for_each(|&place| saturation[place] = None);
        }
        Self {
            saturation,
            spent: 0,
        }
    }

    /// Compares a marking with each one on the way to it.
    pub(super) fn refuse_if_unbounded(&mut self, graph: &Graph<'_>, last: usize) -> Result<()> {
        if self.spent > EFFORT && !last.is_power_of_two() {
            return Ok(());
        }
        let end: Vec<u32> = graph.store.numbers(last).collect();
        let mut lowest = end.clone();
        let mut marking = last;
        for length in (1..=LONGEST_SEQUENCE).take(EFFORT / 10 / end.len().max(1)) {
            if marking == 0 {
                break;
            }
            marking = graph.parents[marking] as usize;
            self.spent += end.len();
            let mut repeats = true;
            for (place, count) in graph.store.numbers(marking).enumerate() {
                lowest[place] = lowest[place].min(count);
                repeats &= count == end[place]
                    || (count < end[place]
                        && self.saturation[place].is_some_and(|from| lowest[place] >= from));
            }
            if repeats {
                let grown = graph
                    .store
                    .numbers(marking)
                    .zip(&end)
                    .position(|(before, &after)| before < after);
                return Err(unbounded(
                    graph,
                    last,
                    length,
                    grown.expect("two markings differ"),
                ));
            }
        }
        Ok(())
    }
}

fn unbounded(graph: &Graph<'_>, last: usize, length: usize, place: usize) -> Error {
    let path = graph.path_to(last);
    let place = &graph.net.places[place];
    let (before, cycle) = path.split_at(path.len() - length);
    let show = |part: &[(usize, usize)]| {
        let names = part.iter().map(|&(marking, edge)| {
            graph.net.transitions[graph.transition(graph.edges(marking)[edge])]
                .name
                .as_str()
        });
        list(names)
    };
    let lead = if before.is_empty() {
        "from the start".into()
    } else {
        format!("after {}", show(before))
    };
    Error::input(format!(
        "the net is unbounded: `{}` can gain tokens without end",
        place.name
    ))
    .at(&place.span)
    .note(format!(
        "{lead}, the sequence {} can be repeated for ever",
        show(cycle)
    ))
    .remedy("give the place a capacity, or simulate the net with `fettler run`")
}
