//! Projects of the GreatSPN editor.

use indexmap::IndexSet;

use super::document::{Document, Keys};
use super::xml::{Element, Text};
use crate::error::Result;
use crate::input::Node;
use crate::petri::read::UNSET;

pub(super) fn read(project: Element<'_>) -> Result<Node> {
    let net = project.only_net("gspn")?;
    let mut document = Document::new(net.span());
    net.attribute("name")
        .into_iter()
        .for_each(|name| document.set("name", name));
    let within = |tag| net.child(tag).into_iter().flat_map(Element::children);
    let reals = within("nodes").filter(|node| {
        ["consttype", "type"]
            .into_iter()
            .any(|key| node.attribute(key).is_some_and(|kind| kind.text == "REAL"))
    });
    let reals: IndexSet<String> = reals
        .filter_map(|node| Some(node.attribute("name")?.text))
        .collect();
    for node in within("nodes") {
        match node.tag() {
            "constant" if !reals.contains(&node.required("name")?.text) => {
                document.constant(node.required("name")?, whole(&node.required("value")?))?
            }
            "constant" => {
                document.constant(node.required("name")?, expression(&node.required("value")?))?
            }
            "template" => {
                document.constant(node.required("name")?, node.required("name")?.with(UNSET))?
            }
            "place" => document.place(node.required("name")?, place(node)?)?,
            "transition" => {
                document.transition(node.required("name")?, transition(node, &reals)?)?
            }
            "text-box" => {}
            other => return Err(unsupported(node, &format!("<{other}>"))),
        }
    }
    for arc in within("edges") {
        let (head, tail) = (arc.required("head")?, arc.required("tail")?);
        let weight = arc
            .attribute("mult")
            .map_or_else(|| head.with("1"), |weight| whole(&weight));
        let kind = arc
            .attribute("kind")
            .map_or_else(|| arc.required("type"), Ok)?;
        match kind.text.as_str() {
            "INPUT" => document.arc(&head, "from", tail, weight)?,
            "INHIBITOR" => document.arc(&head, "inhibit", tail, weight)?,
            "OUTPUT" => document.arc(&tail, "to", head, weight)?,
            other => {
                return Err(kind
                    .error(format!("unknown kind of arc `{other}`"))
                    .remedy("use INPUT, OUTPUT or INHIBITOR"));
            }
        }
    }
    Ok(document.finish())
}

fn unsupported(node: Element<'_>, what: &str) -> crate::Error {
    node.error(format!("{what} cannot be read from a PNPRO file"))
        .remedy("only plain, discrete nets can; unfold this one in GreatSPN, or write it in TOML")
}

fn place(place: Element<'_>) -> Result<Keys> {
    if place.attribute("domain").is_some()
        || place
            .attribute("type")
            .is_some_and(|kind| kind.text != "DISCRETE")
    {
        return Err(unsupported(place, "a coloured or continuous place"));
    }
    Ok(Vec::from_iter(
        place
            .attribute("marking")
            .map(|tokens| ("tokens", whole(&tokens))),
    ))
}

fn transition(transition: Element<'_>, reals: &IndexSet<String>) -> Result<Keys> {
    let kind = transition.required("type")?;
    let given = |key, name| {
        transition
            .attribute(name)
            .map(|text| (key, expression(&text)))
    };
    let timing = match kind.text.as_str() {
        // Storm writes a weight of 0 for one that it does not have, and GreatSPN allows none.
        "IMM" => [
            given("weight", "weight").filter(|(_, weight)| weight.text.parse() != Ok(0.0)),
            given("priority", "priority"),
        ],
        "EXP" => {
            let servers = given("servers", "nservers").filter(|(_, servers)| {
                !["infinite", "inf"].contains(&servers.text.to_lowercase().as_str())
            });
            [
                given("rate", "delay").or(Some(("rate", kind.with("1")))),
                servers.or(Some(("servers", kind.with("infinite")))),
            ]
        }
        "DET" => [
            Some(("delay", expression(&transition.required("delay")?))),
            None,
        ],
        "GEN" => [
            Some(("delay", general_delay(&transition.required("delay")?))),
            None,
        ],
        other => {
            return Err(unsupported(
                transition,
                &format!("a transition of type {other}"),
            ));
        }
    };
    let is_real = |text: &str| {
        text.contains('.')
            || text
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .any(|word| reals.contains(word))
    };
    let guard = transition.attribute("guard").map(|guard| {
        (
            "guard",
            if is_real(&guard.text) {
                expression(&guard)
            } else {
                whole(&guard)
            },
        )
    });
    Ok(timing.into_iter().chain([guard]).flatten().collect())
}

/// Any other density is left for the user to set.
fn general_delay(density: &Text) -> Text {
    let is_one_call = |inside: &&str| {
        inside
            .find(']')
            .is_none_or(|close| inside[..close].contains('['))
    };
    let inside = |name| {
        density
            .text
            .strip_prefix(name)?
            .strip_suffix(']')
            .filter(is_one_call)
    };
    match (
        inside("I[").or_else(|| inside("DiracDelta[")),
        inside("Uniform["),
    ) {
        (Some(delay), _) => expression(&density.with(delay)),
        (_, Some(_)) => expression(density),
        _ => density.with(UNSET),
    }
}

/// Between integers, GreatSPN's division drops the remainder.
fn whole(written: &Text) -> Text {
    expression(&written.with(written.text.replace('/', "//")))
}

/// GreatSPN writes `#place`, `True`, `Min[a, b]` and `If[c, a, b]`. Anything else that differs is
/// refused later.
fn expression(written: &Text) -> Text {
    // How each such call starts, and what stands for each of its commas and then for its bracket.
    const CALLS: [(&str, &str, &[&str]); 3] = [
        ("If", "(if ", &[" then ", " else ", ")"]),
        ("Pow", "((", &[") ^ (", "))"]),
        ("Mod", "((", &[") % (", "))"]),
    ];
    let (mut ours, mut rest, mut open) =
        (String::new(), written.text.as_str(), Vec::<&[&str]>::new());
    while let Some(first) = rest.chars().next() {
        let name = rest.strip_prefix('#').unwrap_or(rest);
        let (word, after) = name.split_at(
            name.find(|c: char| !c.is_alphanumeric() && c != '_')
                .unwrap_or(name.len()),
        );
        rest = if word.is_empty() {
            &rest[first.len_utf8()..]
        } else {
            after
        };
        match (first, word, after.strip_prefix('[')) {
            (',', ..) => {
                ours += open
                    .last_mut()
                    .filter(|signs| signs.len() > 1)
                    .and_then(|signs| signs.split_off_first())
                    .unwrap_or(&",")
            }
            (']', ..) => ours += open.pop().and_then(<[_]>::last).unwrap_or(&")"),
            (_, "", _) => ours.push(first),
            ('#', ..) => ours += &format!("`{word}`"),
            (.., Some(inside)) => {
                let special = CALLS.iter().find(|(name, ..)| *name == word);
                ours += &special.map_or(format!("{}(", word.to_lowercase()), |&(_, start, _)| {
                    start.into()
                });
                open.push(special.map_or(&[], |&(.., signs)| signs));
                rest = inside;
            }
            (_, "True" | "False", _) => ours += &word.to_lowercase(),
            _ => ours += word,
        }
    }
    written.with(ours)
}
