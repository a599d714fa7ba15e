//! How two scenarios differ, key by key.

use serde_json::Value;

/// A dotted key with its two values, which are `absent` where the key is.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Difference {
    pub(crate) key: String,
    pub(crate) before: String,
    pub(crate) after: String,
}

pub(crate) fn differences(before: &Value, after: &Value) -> Vec<Difference> {
    let mut found = Vec::new();
    compare("", Some(before), Some(after), &mut found);
    found
}

fn compare(path: &str, before: Option<&Value>, after: Option<&Value>, found: &mut Vec<Difference>) {
    let is_table_or_absent = |value: Option<&Value>| value.is_none_or(Value::is_object);
    if is_table_or_absent(before) && is_table_or_absent(after) {
        let old = before.and_then(Value::as_object);
        let new = after.and_then(Value::as_object);
        let kept = |key: &&String| new.is_some_and(|new| new.contains_key(*key));
        let dropped = old
            .into_iter()
            .flat_map(|old| old.keys())
            .filter(|key| !kept(key));
        for key in new.into_iter().flat_map(|new| new.keys()).chain(dropped) {
            let path = if path.is_empty() {
                key.clone()
            } else {
                format!("{path}.{key}")
            };
            compare(
                &path,
                old.and_then(|old| old.get(key)),
                new.and_then(|new| new.get(key)),
                found,
            );
        }
    } else if before != after {
        let show = |value: Option<&Value>| value.map_or("absent".into(), Value::to_string);
        found.push(Difference {
            key: path.into(),
            before: show(before),
            after: show(after),
        });
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn changed_added_and_dropped_keys_are_all_named() {
        let before = json!({ "a": { "same": 1, "changed": "2 h", "dropped": [1] } });
        let after = json!({ "a": { "same": 1, "changed": "3 h" }, "b": { "added": true } });
        let found: Vec<String> = (differences(&before, &after).iter())
            .map(|found| format!("{} {} {}", found.key, found.before, found.after))
            .collect();
        assert_eq!(
            found,
            [
                "a.changed \"2 h\" \"3 h\"",
                "a.dropped [1] absent",
                "b.added absent true"
            ]
        );
    }
}
