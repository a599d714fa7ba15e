//! The one rule by which strategies and `--set` replace parts of a scenario.

use std::sync::Arc;

use indexmap::IndexMap;
use indexmap::map::Entry;
use toml::de::DeValue;

use super::Span;
use super::node::{Node, Value, syntax_error};
use crate::error::{Error, Result};

const DEEPEST_KEY: usize = 32;

impl Node {
    /// Merges two tables key by key. Any other value is replaced whole, and so is a law if the
    /// override names one.
    pub(crate) fn apply(&mut self, changes: &Self) {
        let (Value::Table(entries), Value::Table(changes)) = (&mut self.value, &changes.value)
        else {
            return *self = changes.clone();
        };
        let entries = Arc::make_mut(entries);
        for (key, change) in changes.iter() {
            match entries.entry(key.clone()) {
                Entry::Vacant(entry) => entry.insert(change.clone()).added = true,
                Entry::Occupied(entry) if change.names_a_law() => {
                    *entry.into_mut() = change.clone()
                }
                Entry::Occupied(entry) => entry.into_mut().apply(change),
            }
        }
    }

    /// A sector or a team may be called `law`, so the key must hold text to count.
    fn names_a_law(&self) -> bool {
        let is_text = |law: &Self| matches!(law.value, Value::Text(_));
        matches!(&self.value, Value::Table(entries) if entries.get("law").is_some_and(is_text))
    }
}

/// One dotted key with its new value.
#[derive(Clone, Debug)]
pub(crate) struct Override {
    text: Span,
    change: Node,
}

impl Override {
    /// Parses `KEY=VALUE`. A value that is not TOML is taken as text, so it needs no quotes.
    /// Errors say that it was given with `option`.
    pub(crate) fn parse(option: &str, assignment: &str) -> Result<Self> {
        let text = Span::whole(option, assignment);
        let malformed = |problem: &str| {
            Error::input(problem)
                .at(&text)
                .remedy("write a dotted key and a value, as in simulation.horizon=5years")
        };
        let equals = (unquoted(assignment, '=').next())
            .ok_or_else(|| malformed("this override has no `=`"))?;
        let mut ends: Vec<usize> = unquoted(&assignment[..equals], '.').collect();
        ends.push(equals);
        if ends.len() > DEEPEST_KEY {
            return Err(malformed("this key has too many parts"));
        }
        let mut change = value(&trimmed(&text.part(equals + 1..assignment.len())))?;
        for (index, &end) in ends.iter().enumerate().rev() {
            let start = if index == 0 { 0 } else { ends[index - 1] + 1 };
            change.key_span = trimmed(&text.part(start..end));
            let key = change
                .key_span
                .as_str()
                .trim_matches(['"', '\''])
                .to_owned();
            if key.is_empty() {
                return Err(malformed("a part of this key is empty"));
            }
            change = Node::new(Value::table(IndexMap::from([(key, change)])), text.clone());
        }
        Ok(Self { text, change })
    }

    pub(crate) fn change(&self) -> &Node {
        &self.change
    }

    /// The parts of its key, and then the first key of its value for as long as that is a table.
    pub(crate) fn path(&self) -> impl Iterator<Item = &str> {
        fn below(node: &Node) -> Option<(&String, &Node)> {
            match &node.value {
                Value::Table(entries) => entries.first(),
                _ => None,
            }
        }
        std::iter::successors(below(&self.change), move |(_, node)| below(node))
            .map(|(key, _)| key.as_str())
    }

    pub(crate) fn as_str(&self) -> &str {
        self.text.as_str()
    }
}

fn value(span: &Span) -> Result<Node> {
    let text = span.as_str();
    match DeValue::parse(text) {
        Ok(toml) => Node::from_toml(&toml, span),
        Err(error) if text.starts_with(['[', '{', '"', '\'']) => Err(syntax_error(&error, span)
            .remedy("put the whole override in single quotes, so that the shell keeps the double quotes inside it")),
        Err(_) => Ok(Node::new(Value::Text(text.into()), span.clone())),
    }
}

/// Where `wanted` stands outside the quotes of keys, which dots or commas part.
pub(crate) fn unquoted(text: &str, wanted: char) -> impl Iterator<Item = usize> {
    let mut open = None;
    let mut starts_key = true;
    text.char_indices().filter_map(move |(at, character)| {
        let outside = open.is_none();
        if open == Some(character) {
            open = None;
        } else if outside && starts_key && matches!(character, '"' | '\'') {
            open = Some(character);
        }
        starts_key = matches!(character, '.' | ',') || (starts_key && character == ' ');
        (outside && character == wanted).then_some(at)
    })
}

fn trimmed(span: &Span) -> Span {
    let text = span.as_str();
    let start = text.len() - text.trim_start().len();
    span.part(start..start + text.trim().len())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn after(assignment: &str) -> serde_json::Value {
        let file = "[a]\nlist = [1, 2]\nlife = { law = 'weibull', shape = 2, scale = '1 h' }";
        let mut node = Node::parse("file", file).unwrap();
        node.apply(Override::parse("--set", assignment).unwrap().change());
        node.to_json()["a"].take()
    }

    #[test]
    fn tables_merge_and_arrays_are_replaced() {
        let merged = after("a={ list = [3], life.shape = 4 }");
        let life = json!({ "law": "weibull", "shape": 4, "scale": "1 h" });
        assert_eq!(merged, json!({ "list": [3], "life": life }));
    }

    #[test]
    fn naming_a_law_replaces_it_whole() {
        let life = &after("a.life = { law = 'exponential', mean = '2 h' }")["life"];
        assert_eq!(*life, json!({ "law": "exponential", "mean": "2 h" }));
    }

    #[test]
    fn a_table_called_law_is_not_a_law() {
        assert_eq!(after("a.law.km=3")["list"], json!([1, 2]));
        assert_eq!(after("law=weibull")["list"], json!([1, 2]));
    }

    #[test]
    fn keys_and_values_need_no_quotes_but_may_have_them() {
        assert_eq!(after("a.life=5years")["life"], "5years");
        assert_eq!(after("a.Mon 06:00-09:00=2")["Mon 06:00-09:00"], 2);
        assert_eq!(after("a.\"St. X=Y\"=2.5")["St. X=Y"], 2.5);
        assert_eq!(after("a.l'Est=1")["l'Est"], 1);
    }
}
