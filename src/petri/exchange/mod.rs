//! Nets in other tools' formats.
//!
//! One that is read becomes the document that a user could have written in TOML, each value still
//! pointing at its place in the XML. So overrides, checks and checkpoints need nothing of their own.

mod document;
mod dot;
mod pnml;
mod pnml_labels;
mod pnml_writer;
mod pnpro;
mod xml;

use encoding_rs::{Encoding, WINDOWS_1252};

pub(crate) use self::dot::dot;
pub(crate) use self::pnml_writer::pnml;
use self::xml::Element;
use crate::error::Result;
use crate::input::{Node, Span};

/// No TOML file starts as XML does.
pub(crate) fn is_xml(text: &str) -> bool {
    text.trim_start_matches('\u{feff}')
        .trim_start()
        .starts_with('<')
}

/// Whether it is XML that says it is in Latin-1 or Windows-1252, so that reading it so is no guess.
pub(crate) fn declares_latin(text: &str) -> bool {
    let declaration = text
        .strip_prefix("<?xml")
        .and_then(|rest| rest.split_once("?>"));
    declaration.is_some_and(|(inside, _)| {
        inside
            .split(['"', '\''])
            .any(|word| Encoding::for_label(word.as_bytes()) == Some(WINDOWS_1252))
    })
}

/// Reads a PNML or PNPRO file, which errors will call `name`.
pub(crate) fn import(name: &str, text: &str) -> Result<Node> {
    let file = Span::whole(name, text.trim_start_matches('\u{feff}'));
    let tree = xml::parse(&file)?;
    let root = Element::root(&tree, &file);
    match root.tag() {
        "pnml" => pnml::read(root),
        "project" => pnpro::read(root),
        other => Err(root
            .error(format!(
                "this is XML, but a net's file starts with <pnml> or <project>, not <{other}>"
            ))
            .remedy("export the net as PNML, or as a GreatSPN project")),
    }
}
