//! A plain net as standard PNML, with its timing where only fettler looks for it.

use super::xml::escaped;
use crate::error::{Error, Result};
use crate::petri::net::{Amount, ArcKind, INFINITE_SERVERS, Net, Timing, Transition};

/// The file, and a warning if it cannot hold the timing.
pub(crate) fn pnml(net: &Net, name: &str) -> Result<(String, Option<String>)> {
    refuse_inscriptions(net)?;
    let timings: Option<Vec<String>> = net
        .transitions
        .iter()
        .map(|transition| timing(net, transition))
        .collect();
    let untimed = || {
        net.transitions
            .iter()
            .map(|transition| own(&format!("<priority>{}</priority>", transition.level())))
    };
    let warning = (timings.is_none() && !net.is_untimed).then(|| "the net has timing that PNML cannot hold, so it is written as an untimed net, with its priorities.".into());
    let timings = timings
        .filter(|_| !net.is_untimed)
        .unwrap_or_else(|| untimed().collect());

    let mut lines = Vec::new();
    let mut arcs = Vec::new();
    let mut add_place = |id: String, name: &str, tokens: u32| {
        lines.push(format!(
            "<place id=\"{id}\">{}{}</place>",
            label("name", name),
            label("initialMarking", &tokens.to_string())
        ))
    };
    for (index, place) in net.places.iter().enumerate() {
        add_place(format!("p{index}"), &place.name, place.tokens);
        // The standard has no capacities, but a place that counts the room left does the same.
        place.capacity.into_iter().for_each(|capacity| {
            add_place(
                format!("room{index}"),
                &format!("room in {}", place.name),
                capacity - place.tokens,
            )
        });
    }
    for ((index, transition), timing) in net.transitions.iter().enumerate().zip(timings) {
        let id = format!("t{index}");
        lines.push(format!(
            "<transition id=\"{id}\">{}{timing}</transition>",
            label("name", &transition.name)
        ));
        let mut add = |place: &str, is_input: bool, weight: u32, kind: &str| {
            let (source, target) = if is_input {
                (place, id.as_str())
            } else {
                (id.as_str(), place)
            };
            arcs.push(format!(
                "<arc id=\"a{}\" source=\"{source}\" target=\"{target}\">{}{kind}</arc>",
                arcs.len(),
                label("inscription", &weight.to_string())
            ));
        };
        let places: indexmap::IndexSet<usize> =
            transition.arcs.iter().map(|arc| arc.place).collect();
        for place in places {
            let weights = |kinds: &'static [ArcKind]| {
                transition
                    .arcs
                    .iter()
                    .filter(move |arc| arc.place == place && kinds.contains(&arc.kind))
                    .filter_map(|arc| arc.weight)
            };
            let [takes, gives] = [
                &[ArcKind::Input, ArcKind::Read],
                &[ArcKind::Output, ArcKind::Read],
            ]
            .map(|kinds| weights(kinds).sum::<u32>());
            [(true, takes), (false, gives)]
                .into_iter()
                .filter(|side| side.1 > 0)
                .for_each(|(is_input, weight)| add(&format!("p{place}"), is_input, weight, ""));
            weights(&[ArcKind::Inhibitor])
                .min()
                .into_iter()
                .for_each(|weight| {
                    add(
                        &format!("p{place}"),
                        true,
                        weight,
                        "<type value=\"inhibitor\"/>",
                    )
                });
            if net.places[place].capacity.is_some() && takes != gives {
                add(
                    &format!("room{place}"),
                    gives > takes,
                    gives.abs_diff(takes),
                    "",
                );
            }
        }
    }
    let page: String = lines
        .iter()
        .chain(&arcs)
        .map(|line| format!("      {line}\n"))
        .collect();
    let text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<pnml xmlns=\"http://www.pnml.org/version-2009/grammar/pnml\">\n  <net id=\"net\" type=\"http://www.pnml.org/version-2009/grammar/ptnet\">\n    {}\n    {}\n    <page id=\"page\">\n{page}    </page>\n  </net>\n</pnml>\n",
        label("name", name),
        own(&format!("<timeUnit>{}</timeUnit>", net.time_unit.1)),
    );
    Ok((text, warning))
}

fn label(tag: &str, text: &str) -> String {
    format!("<{tag}><text>{}</text></{tag}>", escaped(text))
}

fn own(labels: &str) -> String {
    format!("<toolspecific tool=\"fettler\" version=\"1\">{labels}</toolspecific>")
}

/// Leaving these out would change which markings can be reached.
fn refuse_inscriptions(net: &Net) -> Result<()> {
    let coloured = net
        .places
        .iter()
        .find(|place| place.colour.is_some())
        .map(|place| (&place.span, "a colour"));
    let inscribed = |transition: &'_ Transition| {
        transition.inscriptions.guard.is_some()
            || !transition.inscriptions.varying.is_empty()
            || !transition.inscriptions.steps.is_empty()
    };
    let never = |transition: &Transition| matches!(transition.amount(), Amount::Fixed(0.0));
    let guarded = net
        .transitions
        .iter()
        .find(|transition| inscribed(transition))
        .map(|transition| {
            (
                &transition.span,
                "a guard, a choice or an arc of varying weight",
            )
        });
    let idle = net.transitions.iter().find(|transition| {
        never(transition)
            && net
                .transitions
                .iter()
                .any(|other| timing(net, other).is_none())
    });
    match coloured
        .or(guarded)
        .or(idle.map(|transition| (&transition.span, "a rate of zero among other timing")))
    {
        Some((span, what)) => Err(Error::input(format!(
            "a place/transition net in PNML cannot hold {what}"
        ))
        .at(span)
        .remedy("use read and inhibitor arcs in its place, or export a drawing with --to dot")),
        None => Ok(()),
    }
}

/// The arcs that stand for a read arc or a capacity would limit how many servers work.
fn timing(net: &Net, transition: &Transition) -> Option<String> {
    let keeps_degree = transition
        .arcs
        .iter()
        .all(|arc| arc.kind != ArcKind::Read && net.places[arc.place].capacity.is_none());
    Some(own(&match transition.timing {
        Timing::Immediate {
            priority,
            weight: Amount::Fixed(weight),
        } if weight > 0.0 => {
            format!("<timed>false</timed><rate>{weight:?}</rate><priority>{priority}</priority>")
        }
        Timing::Exponential {
            rate: Amount::Fixed(rate),
            servers,
        } if servers == 1 || keeps_degree => {
            let servers = if servers == INFINITE_SERVERS {
                "infinite".into()
            } else {
                servers.to_string()
            };
            format!("<timed>true</timed><rate>{rate:?}</rate><servers>{servers}</servers>")
        }
        _ => return None,
    }))
}
