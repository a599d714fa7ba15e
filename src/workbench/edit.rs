//! One change to a TOML text, which leaves its comments, order and spacing as they are.

use serde::Deserialize;
use serde_json::Value as Json;
use toml_edit::{Document, InlineTable, Item, Table, TableLike, Value};

use crate::error::{Error, Result};

const DEEPEST: usize = 12;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Edit {
    pub(super) path: Vec<String>,
    /// Null removes the key.
    value: Json,
}

impl Edit {
    pub(super) fn apply(&self, text: &str) -> Result<String> {
        let refusal = || {
            Error::input(format!(
                "`{}` cannot be given this value",
                self.path.join(".")
            ))
            .remedy("edit the file, and then revert to it")
        };
        let document = Document::parse(text)
            .ok()
            .filter(|_| self.path.len() <= DEEPEST)
            .ok_or_else(refusal)?;
        let value = (!self.value.is_null())
            .then(|| to_toml(&self.value).ok_or_else(refusal))
            .transpose()?;
        let written = self
            .path
            .iter()
            .try_fold(document.as_item(), |item, key| item.get(key))
            .and_then(Item::as_value);
        // Putting the new text in the place of the old touches no other byte.
        if let (Some(value), Some(span)) = (
            &value,
            written
                .filter(|old| !old.as_inline_table().is_some_and(InlineTable::is_dotted))
                .and_then(Value::span),
        ) {
            return Ok(format!(
                "{}{value}{}",
                &text[..span.start],
                &text[span.end..]
            ));
        }

        let mut document = document.into_mut();
        let (last, parents) = self.path.split_last().ok_or_else(refusal)?;
        let mut table: &mut dyn TableLike = document.as_table_mut();
        for (depth, key) in parents.iter().enumerate() {
            if value.is_none() && !table.contains_key(key) {
                return Ok(text.into());
            }
            let mut dotted = InlineTable::new();
            dotted.set_dotted(true);
            let fresh = if depth == 0 {
                Item::Table(Table::new())
            } else {
                Item::Value(dotted.into())
            };
            table = table
                .entry(key)
                .or_insert(fresh)
                .as_table_like_mut()
                .ok_or_else(refusal)?;
        }
        match value {
            Some(value) => table.insert(last, Item::Value(value)),
            None => table.remove(last),
        };
        let edited = document.to_string();
        Ok(if text.contains("\r\n") {
            edited.replace("\r\n", "\n").replace('\n', "\r\n")
        } else {
            edited
        })
    }
}

fn to_toml(json: &Json) -> Option<Value> {
    Some(match json {
        Json::Null => return None,
        Json::Bool(truth) => (*truth).into(),
        Json::Number(number) => number
            .as_i64()
            .map(Value::from)
            .or(number.as_f64().map(Value::from))?,
        Json::String(text) => text.into(),
        Json::Array(items) => Value::Array(items.iter().map(to_toml).collect::<Option<_>>()?),
        Json::Object(entries) => Value::InlineTable(
            entries
                .iter()
                .map(|(key, value)| Some((key.as_str(), to_toml(value)?)))
                .collect::<Option<_>>()?,
        ),
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    const TEXT: &str = "# top\r\n[teams.day]   # heading\r\ncount = 1  # why\r\na.x = 1\r\nlaw = {  mean='2 h' }\r\n";

    fn edited(path: &str, value: Json) -> String {
        Edit {
            path: path.split('/').map(String::from).collect(),
            value,
        }
        .apply(TEXT)
        .unwrap()
    }

    #[test]
    fn a_value_is_replaced_where_it_stands() {
        assert_eq!(
            edited("teams/day/count", json!(2.5)),
            TEXT.replace("count = 1", "count = 2.5")
        );
        assert_eq!(
            edited("teams/day/law/mean", json!("3 h")),
            TEXT.replace("'2 h'", "\"3 h\"")
        );
    }

    #[test]
    fn a_key_is_added_or_removed_among_the_comments() {
        assert_eq!(
            edited("teams/day/costs/km", json!(1)),
            format!("{TEXT}costs.km = 1\r\n")
        );
        assert_eq!(
            edited("teams/day/law", Json::Null),
            TEXT.replace("law = {  mean='2 h' }\r\n", "")
        );
        assert_eq!(edited("monitoring/detection", Json::Null), TEXT);
    }
}
