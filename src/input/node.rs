//! A TOML document in which every value remembers where it was written.

use std::sync::Arc;

use indexmap::IndexMap;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Span;
use crate::error::{Error, Result};

const MOST_MARKS: usize = 1_500_000;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(super) value: Value,
    pub(super) span: Span,
    /// Where its key stands, or the value itself if it has none.
    pub(super) key_span: Span,
    /// Whether an override brought in its key, which may then be a misspelling of another.
    pub(super) added: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Text(String),
    Integer(i128),
    Float(f64),
    Boolean(bool),
    Date(String),
    /// Copies share these until they change them, so a strategy costs only what it changes.
    Array(Arc<[Node]>),
    Table(Arc<IndexMap<String, Node>>),
}

impl Value {
    pub(crate) fn table(entries: IndexMap<String, Node>) -> Self {
        Self::Table(Arc::new(entries))
    }
}

impl Node {
    /// Parses a whole file, which errors will call `name`.
    pub(crate) fn parse(name: &str, text: &str) -> Result<Self> {
        let whole = Span::whole(name, text.strip_prefix('\u{feff}').unwrap_or(text));
        // A parsed value takes hundreds of times the memory of its text, so they are counted first.
        if text.bytes().filter(|byte| b",=[{.".contains(byte)).count() > MOST_MARKS {
            return Err(Error::input(format!(
                "{name} has too many keys and values: over {MOST_MARKS} of the marks , = [ {{ and ."
            ))
            .remedy("keep a long list of sectors in a CSV file, or make a net of modules"));
        }
        let table = DeTable::parse(whole.as_str()).map_err(|error| syntax_error(&error, &whole))?;
        let root = Spanned::new(0..0, DeValue::Table(table.into_inner()));
        Self::from_toml(&root, &whole)
    }

    pub(crate) fn new(value: Value, span: Span) -> Self {
        Self {
            value,
            key_span: span.clone(),
            span,
            added: false,
        }
    }

    pub(super) fn from_toml(toml: &Spanned<DeValue<'_>>, parsed: &Span) -> Result<Self> {
        let span = parsed.part(toml.span());
        let too_large = || {
            Error::input("this number is too large")
                .at(&span)
                .remedy("check its digits")
        };
        let value = match toml.get_ref() {
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Integer(digits) => Value::Integer(
                i128::from_str_radix(digits.as_str(), digits.radix()).map_err(|_| too_large())?,
            ),
            DeValue::Float(digits) => {
                Value::Float(digits.as_str().parse().map_err(|_| too_large())?)
            }
            DeValue::Boolean(truth) => Value::Boolean(*truth),
            DeValue::Datetime(date) => Value::Date(date.to_string()),
            DeValue::Array(items) => Value::Array(
                (items.iter().map(|item| Self::from_toml(item, parsed))).collect::<Result<_>>()?,
            ),
            DeValue::Table(table) => {
                let mut entries = IndexMap::with_capacity(table.len());
                for (key, value) in table {
                    let mut node = Self::from_toml(value, parsed)?;
                    node.key_span = parsed.part(key.span());
                    entries.insert(key.get_ref().to_string(), node);
                }
                Value::table(entries)
            }
        };
        Ok(Self::new(value, span))
    }

    /// This value, under a path of keys.
    pub(crate) fn nested_in(self, keys: &[&str]) -> Self {
        keys.iter().rev().fold(self, |node, &key| {
            let span = node.key_span.clone();
            Self::new(Value::table(IndexMap::from([(key.into(), node)])), span)
        })
    }

    /// Puts an entry in a table, with the place where its key stands. Gives back any that it had.
    pub(crate) fn insert(&mut self, key: &str, key_span: &Span, node: Self) -> Option<Self> {
        match &mut self.value {
            Value::Table(entries) => Arc::make_mut(entries).insert(
                key.into(),
                Self {
                    key_span: key_span.clone(),
                    ..node
                },
            ),
            _ => None,
        }
    }

    /// Takes an entry out of a table.
    pub(crate) fn remove(&mut self, key: &str) -> Option<Self> {
        match &mut self.value {
            Value::Table(entries) => Arc::make_mut(entries).shift_remove(key),
            _ => None,
        }
    }

    /// The keys that lead to the innermost value that is written at `span`, or else none.
    pub(crate) fn path_to(&self, span: &Span) -> Vec<String> {
        let Value::Table(entries) = &self.value else {
            return Vec::new();
        };
        let holds =
            |outer: &Span| outer.shares_source(span) && outer.range().contains(&span.range().start);
        let within = entries
            .iter()
            .map(|(key, node)| (key, node, node.path_to(span)));
        let found = within
            .filter(|(_, node, rest)| {
                !rest.is_empty() || holds(&node.span) || holds(&node.key_span)
            })
            .max_by_key(|(.., rest)| rest.len());
        found.map_or(Vec::new(), |(key, _, rest)| {
            [vec![key.clone()], rest].concat()
        })
    }

    /// Without the entries that it shares with `other`, which cannot differ.
    pub(crate) fn json_beside(&self, other: &Self) -> serde_json::Value {
        let (Value::Table(ours), Value::Table(theirs)) = (&self.value, &other.value) else {
            return self.to_json();
        };
        let own = ours.iter().filter_map(|(key, node)| {
            let json = match theirs
                .get(key)
                .map(|theirs| (&node.value, &theirs.value, theirs))
            {
                Some((Value::Table(one), Value::Table(other), _)) if Arc::ptr_eq(one, other) => {
                    return None;
                }
                Some((.., theirs)) => node.json_beside(theirs),
                None => node.to_json(),
            };
            Some((key.as_str(), json))
        });
        own.collect()
    }

    pub(crate) fn to_json(&self) -> serde_json::Value {
        match &self.value {
            Value::Text(text) | Value::Date(text) => text.as_str().into(),
            Value::Integer(number) => serde_json::Number::from_i128(*number)
                .map_or_else(|| (*number as f64).into(), Into::into),
            Value::Float(number) => (*number).into(),
            Value::Boolean(truth) => (*truth).into(),
            Value::Array(items) => items.iter().map(Self::to_json).collect(),
            Value::Table(entries) => (entries.iter())
                .map(|(key, node)| (key.as_str(), node.to_json()))
                .collect(),
        }
    }
}

pub(super) fn syntax_error(error: &toml::de::Error, parsed: &Span) -> Error {
    let span = parsed.part(error.span().unwrap_or(0..0));
    let line = span.text()[..span.range().start]
        .rfind('\n')
        .map_or(0, |at| at + 1);
    let line = span.text()[line..].lines().next().unwrap_or_default();
    let remedy = if error.message().contains("duplicate") {
        "give each key and each table once"
    } else if error.message().contains("recurs") {
        "nest keys, lists and tables less than 80 deep"
    } else if line.contains('\u{a0}') {
        "replace the no-break space on this line with an ordinary one"
    } else if error.message().contains("carriage return") {
        "save the file with Unix or Windows line endings"
    } else if line.contains(['“', '”', '‘', '’']) {
        "use straight quotes, as in \"2 h\""
    } else {
        "write `key = value`, with a point for decimals, and quotes round text and durations, as in \"2 h\""
    };
    Error::input(format!("this is not valid TOML: {}", error.message()))
        .at(&span)
        .remedy(remedy)
}
