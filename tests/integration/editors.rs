//! The schema, the completions and the help.

use std::fs;
use std::path::Path;

use fettler::Scenario;
use serde_json::Value;

use crate::support::{Desk, assert_says, files_under, project};

pub(crate) fn schema() -> Value {
    serde_json::from_str(&Desk::new().succeeds("schema").out).unwrap()
}

pub(crate) fn variant<'a>(schema: &'a Value, kind: &Value) -> &'a Value {
    schema["anyOf"]
        .as_array()
        .unwrap()
        .iter()
        .find(|variant| variant["title"] == *kind)
        .unwrap()
}

fn assert_allows(node: &Value, value: &Value, law: &Value, path: &str) {
    let node = if node.get("allOf").is_some() {
        law
    } else {
        node
    };
    for (key, inner) in value.as_object().into_iter().flatten() {
        let child = node["properties"]
            .get(key)
            .unwrap_or(&node["additionalProperties"]);
        assert_ne!(*child, false, "the schema lacks {path}.{key}");
        assert_allows(child, inner, law, &format!("{path}.{key}"));
    }
}

/// Each with `*` for a name of the user's own.
pub(crate) fn paths(node: &Value, within: &str) -> Vec<String> {
    let named = node["properties"]
        .as_object()
        .into_iter()
        .flatten()
        .map(|(key, child)| (key.as_str(), child));
    let children = named.chain(
        node.get("additionalProperties")
            .filter(|others| others.is_object())
            .map(|others| ("*", others)),
    );
    children
        .flat_map(|(key, child)| {
            [
                vec![format!("{within}{key}")],
                paths(child, &format!("{within}{key}.")),
            ]
            .concat()
        })
        .collect()
}

fn complaint(file: &Path, key: &str) -> String {
    let mut scenario = Scenario::load(file).unwrap();
    scenario.set(key, "1").unwrap();
    scenario
        .check()
        .err()
        .map_or(String::new(), |error| error.to_string())
}

/// That the schema has the keys which a reader offers in place of an unknown one. Gives their number.
fn assert_offers_only(complaint: &str, known: &Value, path: &str) -> usize {
    let offer = complaint.split_once("choose from ");
    let Some((_, offer)) = offer.filter(|_| complaint.contains("unknown key")) else {
        return 0;
    };
    let listed = Vec::from_iter(offer.split('`').skip(1).step_by(2));
    for key in &listed {
        assert!(
            known.get(key).is_some(),
            "the schema lacks {key} beside {path}"
        );
    }
    let unlisted = offer
        .split_whitespace()
        .find_map(|word| word.parse::<usize>().ok());
    let offered = listed.len() + unlisted.unwrap_or(0);
    assert!(
        offered <= known.as_object().unwrap().len(),
        "the schema lacks a key beside {path}"
    );
    offered
}

#[test]
fn the_manual_has_every_key() {
    let pages = files_under(&project().join("docs"), "md");
    let manual = String::from_iter(pages.iter().map(|page| fs::read_to_string(page).unwrap()));
    let code = manual.split('`').skip(1).step_by(2);
    let words = Vec::from_iter(
        code.flat_map(|code| code.split(|c: char| !c.is_alphanumeric() && c != '_')),
    );
    for variant in schema()["anyOf"].as_array().unwrap() {
        for path in paths(variant, "") {
            let key = path.rsplit('.').next().unwrap();
            assert!(key == "*" || words.contains(&key), "{path}");
        }
    }
}

#[test]
fn the_schema_and_the_readers_know_the_same_keys() {
    let schema = schema();
    let mut tried = 0;
    let mut offered = 0;
    let files = fs::read_dir(project().join("scenarios"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    for file in files.filter(|file| file.is_file()) {
        let values: Value = toml::from_str(&fs::read_to_string(&file).unwrap()).unwrap();
        let variant = variant(&schema, &values["kind"]);
        assert_allows(variant, &values, &schema["definitions"]["law"], "");
        if !["high-speed-line", "block-sections", "rail-power"]
            .iter()
            .any(|name| file.file_stem().unwrap() == *name)
        {
            continue;
        }
        for path in paths(variant, "")
            .iter()
            .filter(|path| !path.ends_with('*') && !path.starts_with("strategies."))
        {
            let mut within = &values;
            let mut node = variant;
            let mut siblings = &node["properties"];
            let keys = path.split('.').map(|key| {
                let first = within.as_object().and_then(|table| table.keys().next());
                let key = if key == "*" {
                    first.map_or("new", String::as_str)
                } else {
                    key
                };
                within = &within[key];
                siblings = &node["properties"];
                node = siblings.get(key).unwrap_or(&node["additionalProperties"]);
                format!("\"{key}\"")
            });
            let key = Vec::from_iter(keys).join(".");
            let said = complaint(&file, &key);
            assert!(!said.contains("unknown key"), "{path}: {said}");
            // Another error may come first. The key was looked at only if a slip in it would be seen.
            let slip = format!("{}_x\"", key.trim_end_matches('"'));
            tried += usize::from(complaint(&file, &slip).contains("unknown key"));
            let table = key
                .rsplit_once('.')
                .map_or(String::new(), |(table, _)| format!("{table}."));
            offered += assert_offers_only(
                &complaint(&file, &format!("{table}zzzzzzzz")),
                siblings,
                path,
            );
        }
    }
    assert!(tried > 150 && offered > 1000, "{tried} {offered}");
}

#[test]
fn every_command_has_an_example_and_is_completed_in_every_shell() {
    let desk = Desk::new();
    let help = desk.succeeds("--help").out;
    let listed = help
        .split_once("Commands:\n")
        .unwrap()
        .1
        .lines()
        .take_while(|line| !line.is_empty());
    let commands = Vec::from_iter(
        listed
            .filter_map(|line| line[2..].split(' ').next())
            .filter(|name| !["", "help"].contains(name)),
    );
    assert!(commands.len() >= 16, "{commands:?}");
    for command in &commands {
        assert_says(
            desk.succeeds(&format!("{command} --help"))
                .out
                .split_once("Example")
                .unwrap()
                .1,
            &[&format!("fettler {command}")],
        );
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert_says(
            &desk.succeeds(&format!("completions {shell}")).out,
            &commands,
        );
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    for command in ["schema", "completions bash", "example", "--help"] {
        let desk = Desk::new();
        assert!(!desk.succeeds(command).out.is_empty(), "{command}");
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = desk.command(command).stdout(writer).output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{command}"
        );
    }
}
