//! Projects of the GreatSPN editor.

mod corrections;
mod density;
mod measures;
mod names;
mod soundness;
mod syntax;
mod timing;
mod translate;

use self::names::{Names, is_declared_real};
use self::timing::Context;
use self::translate::{Numbers, Translator};
use super::document::{Document, Keys};
use super::remarks::Remarks;
use super::xml::{Element, Text};
use crate::error::{Error, Result};
use crate::input::Node;
use crate::petri::read::UNSET;

/// The attributes that are read, or that serve only the editor. So do those of a label's position.
const KNOWN_ATTRIBUTES: [&str; 26] = [
    "name",
    "type",
    "consttype",
    "value",
    "marking",
    "delay",
    "nservers",
    "weight",
    "priority",
    "guard",
    "head",
    "tail",
    "kind",
    "mult",
    "x",
    "y",
    "rotation",
    "magnets",
    "head-magnet",
    "tail-magnet",
    "broken",
    "last-binding",
    "superposition-tags",
    "partition",
    "alt-name-fn",
    "domain",
];

pub(super) fn read(project: Element<'_>, remarks: &mut Remarks) -> Result<Node> {
    let net = project.only_net("gspn")?;
    warn_of_what_is_left_out(project, net, remarks);
    let mut document = Document::new(net.span());
    if let Some(name) = net.attribute("name") {
        document.set("name", name);
    }
    within(net, "nodes").try_for_each(refuse_colours_and_fluids)?;
    let names = Names::of(within(net, "nodes"));
    let context = Context::of(project, net);
    let mut translator = Translator::new(&names, remarks);
    for node in within(net, "nodes").filter(|node| node.tag() != "text-box") {
        let name = node.required("name")?;
        match node.tag() {
            "constant" => document.constant(name, constant(node, &mut translator)?)?,
            "template" => document.constant(name.clone(), name.with(UNSET))?,
            "place" => {
                let tokens = node
                    .attribute("marking")
                    .map(|tokens| translator.count(&tokens));
                document.place(
                    name,
                    Keys::from_iter(tokens.transpose()?.map(|tokens| ("tokens", tokens))),
                )?;
            }
            _ => {
                let mut keys = context.timing(node, &mut translator)?;
                if let Some(guard) = node.attribute("guard") {
                    keys.push(("guard", translator.guard(&guard)?));
                }
                document.transition(name, keys)?;
            }
        }
    }
    for edge in within(net, "edges") {
        arc(edge, &mut translator, &mut document)?;
    }
    let pages = project.children().filter(|&page| is_of_measures(page, net));
    measures::read(pages, &mut translator, &mut document)?;
    Ok(document.finish())
}

fn within<'a>(net: Element<'a>, tag: &str) -> impl Iterator<Item = Element<'a>> + use<'a> {
    net.child(tag).into_iter().flat_map(Element::children)
}

fn is_of_measures(page: Element<'_>, net: Element<'_>) -> bool {
    let own = net.attribute("name").map(|name| name.text);
    page.tag() == "measures"
        && page
            .attribute("gspn-name")
            .is_none_or(|name| Some(name.text) == own)
}

fn constant(constant: Element<'_>, translator: &mut Translator<'_>) -> Result<Text> {
    let numbers = if is_declared_real(constant) {
        Numbers::Reals
    } else {
        Numbers::Integers
    };
    translator.expression(&constant.required("value")?, numbers)
}

fn arc(arc: Element<'_>, translator: &mut Translator<'_>, document: &mut Document) -> Result<()> {
    let head = arc.required("head")?;
    let tail = arc.required("tail")?;
    let weight = match arc.attribute("mult") {
        Some(weight) => translator.count(&weight)?,
        None => head.with("1"),
    };
    let kind = arc
        .attribute("kind")
        .map_or_else(|| arc.required("type"), Ok)?;
    match kind.text.as_str() {
        "INPUT" => document.arc(&head, "from", tail, weight),
        "INHIBITOR" => document.arc(&head, "inhibit", tail, weight),
        "OUTPUT" => document.arc(&tail, "to", head, weight),
        other => Err(kind
            .error(format!("unknown kind of arc `{other}`"))
            .remedy("use INPUT, OUTPUT or INHIBITOR")),
    }
}

fn refuse_colours_and_fluids(node: Element<'_>) -> Result<()> {
    let is_fluid = node
        .attribute("type")
        .is_some_and(|kind| kind.text != "DISCRETE");
    let is_coloured = node.attribute("domain").is_some();
    match node.tag() {
        "place" if is_fluid || is_coloured => {
            Err(unsupported(node, "a coloured or continuous place"))
        }
        "constant" if is_coloured => Err(unsupported(node, "a coloured constant")),
        "place" | "transition" | "constant" | "template" | "text-box" => Ok(()),
        other => Err(unsupported(node, &format!("<{other}>"))),
    }
}

fn unsupported(node: Element<'_>, what: &str) -> Error {
    node.error(format!("{what} cannot be read from a PNPRO file"))
        .remedy("only plain, discrete nets can; unfold this one in GreatSPN, or write it in TOML")
}

fn warn_of_what_is_left_out(project: Element<'_>, net: Element<'_>, remarks: &mut Remarks) {
    for page in project.children() {
        if !["gspn", "resource-list"].contains(&page.tag()) && !is_of_measures(page, net) {
            let name = page
                .attribute("name")
                .map_or(String::new(), |name| format!(" `{}`", name.text));
            remarks.warn(
                &page.span(),
                &format!("the <{}> page{name} is left out", page.tag()),
                "If it makes the net that you want, save that net from GreatSPN in a project of its own",
            );
        }
    }
    let parts = within(net, "nodes").chain(within(net, "edges"));
    for part in parts.filter(|part| part.tag() != "text-box") {
        for (name, span) in part.attributes() {
            let is_position = ["-x", "-y", "-k"].iter().any(|end| name.ends_with(end));
            if !is_position && !KNOWN_ATTRIBUTES.contains(&name) {
                let problem = format!("`{name}` in a <{}> is left out", part.tag());
                remarks.warn(&span, &problem, "If it matters, add it with --set");
            }
        }
        for child in part.children() {
            if !["point", "bindings"].contains(&child.tag()) {
                warn_of(child, part, remarks);
            }
        }
    }
    let mut met = Vec::new();
    for child in net.children() {
        if ["nodes", "edges"].contains(&child.tag()) && !met.contains(&child.tag()) {
            met.push(child.tag());
        } else {
            warn_of(child, net, remarks);
        }
    }
}

fn warn_of(child: Element<'_>, parent: Element<'_>, remarks: &mut Remarks) {
    let problem = format!("this <{}> in a <{}> is left out", child.tag(), parent.tag());
    remarks.warn(&child.span(), &problem, "If it matters, add it with --set");
}
