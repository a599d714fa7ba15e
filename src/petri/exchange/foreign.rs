//! The formats that cannot be read, so that a file in one is refused as what it is.

use super::xml::Element;
use crate::error::Error;
use crate::input::Span;

const EXPORT: &str = "export the net as PNML, or write it in TOML";
const REWRITE: &str = "write the model as a net in TOML; only PNML and PNPRO can be imported";

/// What a file is, and what to do with it.
type Format = (&'static str, &'static str);

/// For XML that is neither PNML nor PNPRO.
pub(super) fn refuse_xml(root: Element<'_>) -> Error {
    let (what, remedy): Format = match root.tag() {
        "workspaceElements" => (
            "a CPN Tools file",
            "write it in TOML, which has colours and timestamps, or export a place/transition net as PNML",
        ),
        "Snoopy" => ("a Snoopy file", EXPORT),
        "TPN" | "romeo-project" => ("a Roméo file", EXPORT),
        "tpn-editor" => ("an ORIS file", EXPORT),
        "net" if root.span().as_str().contains("TimeNET") => ("a TimeNET file", EXPORT),
        "model" if root.attribute("formalismUrl").is_some() => ("a GrML file", EXPORT),
        "nta" => ("an UPPAAL file", REWRITE),
        "definitions" if root.child("process").is_some() => ("a BPMN file", EXPORT),
        "opsa-mef" => ("an Open-PSA fault tree", REWRITE),
        other => {
            return root
                .error(format!(
                    "this is XML, but a net's file starts with <pnml> or <project>, not <{other}>"
                ))
                .remedy("export the net as PNML, or as a GreatSPN project (PNPRO)");
        }
    };
    refusal((what, remedy), &root.span())
}

/// The refusal of a text that is not TOML, if it is in a format that is known.
pub(super) fn refuse_text(name: &str, text: &str) -> Option<Error> {
    let file = Span::whole(name, text.trim_start_matches('\u{feff}'));
    let lines: Vec<&str> = (file.as_str().lines().map(str::trim))
        .filter(|line| !line.is_empty() && !line.starts_with(['#', '%']) && !line.starts_with("//"))
        .collect();
    Some(refusal(text_format(&lines)?, &file.locate(lines[0])?))
}

fn text_format(lines: &[&str]) -> Option<Format> {
    let first = *lines.first()?;
    // A key of a faulty scenario may have any of these names, but an equals sign follows it.
    let opens = |line: &str, words: &[&str]| {
        let mut parts = line.split_whitespace();
        parts.next().is_some_and(|word| words.contains(&word))
            && parts.next().is_none_or(|next| !next.starts_with('='))
    };
    let starts = |words: &[&str]| opens(first, words);
    let has = |words: &[&str]| lines.iter().any(|line| opens(line, words));
    Some(
        if first.starts_with('|') && first[1..].starts_with(|c: char| c.is_ascii_digit()) {
            (
                "in GreatSPN's older .net and .def format",
                "import it into the GreatSPN editor, and save the project as PNPRO",
            )
        } else if starts(&["net", "tr", "pl", "lb", "nt", "pr"]) && has(&["tr", "pl"]) {
            (
                "in TINA's .net format",
                "convert it to PNML with TINA's ndrio, or write it in TOML",
            )
        } else if starts(&["p", "t", "n"]) && has(&["e"]) {
            (
                "in TINA's .ndr format",
                "convert it to PNML with TINA's ndrio, or write it in TOML",
            )
        } else if has(&["PLACE"]) && has(&["MARKING"]) {
            ("in LoLA's format", EXPORT)
        } else if starts(&["PEP"]) {
            ("in PEP's format", EXPORT)
        } else if has(&["places:"]) && has(&["transitions:"]) && !first.contains([':', '=']) {
            ("in the ANDL format of Snoopy and Marcie", EXPORT)
        } else if has(&[".places"]) && has(&[".transitions"]) {
            ("in APT's format", EXPORT)
        } else if lines
            .iter()
            .take(3)
            .any(|line| line.starts_with("de.renew."))
        {
            ("a Renew drawing", EXPORT)
        } else if has(&["endmodule"]) && has(&["module"]) {
            ("a PRISM model", REWRITE)
        } else if first.starts_with('{')
            && lines.iter().any(|line| line.contains("\"jani-version\""))
        {
            ("a JANI model", REWRITE)
        } else if starts(&["toplevel"]) {
            ("a fault tree in Galileo's format", REWRITE)
        } else if starts(&["digraph"]) {
            ("a Graphviz drawing", EXPORT)
        } else {
            return None;
        },
    )
}

fn refusal((what, remedy): Format, at: &Span) -> Error {
    Error::input(format!("this is {what}, which cannot be read"))
        .at(at)
        .remedy(remedy)
}
