//! Projects of the GreatSPN editor.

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
    for node in within("nodes") {
        match node.tag() {
            "constant" => {
                document.constant(node.required("name")?, expression(&node.required("value")?))?
            }
            "template" => {
                document.constant(node.required("name")?, node.required("name")?.with(UNSET))?
            }
            "place" => document.place(node.required("name")?, place(node)?)?,
            "transition" => document.transition(node.required("name")?, transition(node)?)?,
            "text-box" => {}
            other => return Err(unsupported(node, &format!("<{other}>"))),
        }
    }
    for arc in within("edges") {
        let (head, tail) = (arc.required("head")?, arc.required("tail")?);
        let weight = arc
            .attribute("mult")
            .map_or_else(|| head.with("1"), |weight| expression(&weight));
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
            .map(|tokens| ("tokens", expression(&tokens))),
    ))
}

fn transition(transition: Element<'_>) -> Result<Keys> {
    let kind = transition.required("type")?;
    let given = |key, name| {
        transition
            .attribute(name)
            .map(|text| (key, expression(&text)))
    };
    let timing = match kind.text.as_str() {
        "IMM" => [given("weight", "weight"), given("priority", "priority")],
        "EXP" => {
            let servers = given("servers", "nservers")
                .filter(|(_, servers)| !servers.text.to_lowercase().starts_with("inf"));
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
            Some(("delay", general_delay(&transition.required("delay")?)?)),
            None,
        ],
        other => {
            return Err(unsupported(
                transition,
                &format!("a transition of type {other}"),
            ));
        }
    };
    Ok(timing
        .into_iter()
        .chain([given("guard", "guard")])
        .flatten()
        .collect())
}

fn general_delay(density: &Text) -> Result<Text> {
    let inside = |name| {
        density
            .text
            .strip_prefix(name)?
            .strip_suffix(']')
            .filter(|inside: &&str| !inside.contains('['))
    };
    match (
        inside("I[").or_else(|| inside("DiracDelta[")),
        inside("Uniform["),
    ) {
        (Some(delay), _) => Ok(expression(&density.with(delay))),
        (_, Some(bounds)) => Ok(expression(&density.with(format!("uniform({bounds})")))),
        _ => Err(density
            .error("this density is not one that can be read")
            .remedy("use I[delay] or Uniform[low, high], and give any other law with --set")),
    }
}

/// GreatSPN writes `#place`, `True` and `Min[a, b]`. Anything else that differs is refused later.
fn expression(written: &Text) -> Text {
    let (mut ours, mut rest) = (String::new(), written.text.as_str());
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
        match (first, word) {
            ('[', _) => ours.push('('),
            (']', _) => ours.push(')'),
            (_, "") => ours.push(first),
            ('#', _) => ours += &format!("`{word}`"),
            _ if after.starts_with('[') || ["True", "False"].contains(&word) => {
                ours += &word.to_lowercase()
            }
            _ => ours += word,
        }
    }
    written.with(ours)
}
