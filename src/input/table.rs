//! Tables, whose keys are either known in advance or the user's own names.

use indexmap::IndexMap;

use super::node::{Node, Value};
use super::{Field, closest, did_you_mean};
use crate::error::{Error, Result};

#[derive(Clone, Debug)]
pub(crate) struct Table<'a> {
    pub(crate) field: Field<'a>,
    entries: &'a IndexMap<String, Node>,
}

impl<'a> Field<'a> {
    /// A table with any keys.
    pub(crate) fn open_table(&self) -> Result<Table<'a>> {
        match &self.node.value {
            Value::Table(entries) => Ok(Table {
                field: self.clone(),
                entries,
            }),
            _ => Err(self.error("must be a table").remedy(format!(
                "write its keys in braces, or under the heading [{}]",
                self.path
            ))),
        }
    }

    /// A table that has no keys but `known`.
    pub(crate) fn table(&self, known: &[&str]) -> Result<Table<'a>> {
        let table = self.open_table()?;
        table.allow_only(known)?;
        Ok(table)
    }
}

impl<'a> Table<'a> {
    pub(crate) fn allow_only(&self, known: &[&str]) -> Result<()> {
        match self.keys().find(|key| !known.contains(key)) {
            Some(key) => Err(self.unknown("key", key, known.iter().copied())),
            None => Ok(()),
        }
    }

    /// An error for an entry whose `key` should have been one of `known`.
    pub(crate) fn unknown<'k>(
        &self,
        noun: &str,
        key: &str,
        known: impl IntoIterator<Item = &'k str>,
    ) -> Error {
        let place = match self.field.path.as_str() {
            "" => String::new(),
            path => format!(" in `{path}`"),
        };
        Error::input(format!("unknown {noun} `{key}`{place}"))
            .at(&self.entries[key].key_span)
            .remedy(did_you_mean(key, known))
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        self.entries.keys().map(String::as_str)
    }

    /// Every entry, in file order.
    pub(crate) fn fields(&self) -> impl Iterator<Item = Field<'a>> {
        self.entries.iter().map(|(key, node)| self.child(key, node))
    }

    pub(crate) fn get(&self, key: &str) -> Option<Field<'a>> {
        self.entries
            .get_key_value(key)
            .map(|(key, node)| self.child(key, node))
    }

    pub(crate) fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Field<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// An option that is off unless it is given.
    pub(crate) fn flag(&self, key: &str) -> Result<bool> {
        Ok(self.optional(key, Field::flag)? == Some(true))
    }

    pub(crate) fn required(&self, key: &str, example: &str) -> Result<Field<'a>> {
        self.get(key).ok_or_else(|| self.missing(key, example))
    }

    pub(crate) fn missing(&self, key: &str, example: &str) -> Error {
        let owner = match self.field.path.as_str() {
            "" => "the scenario".into(),
            path => format!("`{path}`"),
        };
        Error::input(format!("{owner} has no `{key}`"))
            .at(self.field.key_span())
            .remedy(format!("add it, as in {key} = {example}"))
    }

    /// The user's own named tables under `key`, such as the teams, in file order.
    pub(crate) fn named(&self, key: &str, most: usize) -> Result<Vec<Table<'a>>> {
        self.entries(key, most)?
            .iter()
            .map(Field::open_table)
            .collect()
    }

    /// The user's own named values under `key`, in file order.
    pub(crate) fn entries(&self, key: &str, most: usize) -> Result<Vec<Field<'a>>> {
        let Some(parent) = self.optional(key, Field::open_table)? else {
            return Ok(Vec::new());
        };
        if parent.entries.len() > most {
            return Err(
                Error::input(format!("`{key}` has more than {most} entries"))
                    .at(parent.field.key_span())
                    .remedy("split the study into several scenarios"),
            );
        }
        let named = |field: Field<'a>| {
            if field.key.trim().is_empty() || field.key.contains(char::is_control) {
                return Err(Error::input(format!(
                    "a name in `{key}` is blank or has a control character"
                ))
                .at(field.key_span())
                .remedy("give it a name that can be printed"));
            }
            Ok(field)
        };
        parent.fields().map(named).collect()
    }

    /// Refuses a named table that an override added without the key that a new `noun` must have:
    /// it was meant to change one that exists.
    pub(crate) fn refuse_misspelt(tables: &[Self], noun: &str, essential: &str) -> Result<()> {
        let incomplete = |table: &&Self| {
            let attempted =
                table.get(essential).is_some() || closest(essential, table.keys()).is_some();
            table.field.is_added() && !attempted
        };
        match tables.iter().find(incomplete) {
            Some(table) => Err(table
                .misspelt(noun, tables)
                .note(format!("a new {noun} needs `{essential}`"))),
            None => Ok(()),
        }
    }

    /// An error for a named table that should have been one of its `siblings`.
    pub(crate) fn misspelt(&self, noun: &str, siblings: &[Self]) -> Error {
        let name = self.field.key;
        Error::input(format!("unknown {noun} `{name}`"))
            .at(self.field.key_span())
            .remedy(did_you_mean(
                name,
                siblings.iter().map(|table| table.field.key),
            ))
    }

    fn child(&self, key: &'a str, node: &'a Node) -> Field<'a> {
        let path = match self.field.path.as_str() {
            "" => key.into(),
            parent => format!("{parent}.{key}"),
        };
        Field { node, path, key }
    }
}
