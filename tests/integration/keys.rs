//! Each key of the schema has a sample, and from there must show in `check` and in the workbench.

use std::fs;
use std::path::PathBuf;

use fettler::{Scenario, jobs};
use toml::{Table, Value};

use crate::editors::{paths, schema, variant};
use crate::support::{files_under, project};

pub(crate) fn samples() -> Vec<(PathBuf, Table)> {
    let files = files_under(&project().join("tests/samples/every-key"), "toml");
    let read = |file: PathBuf| {
        let table = fs::read_to_string(&file).unwrap().parse().unwrap();
        (file, table)
    };
    files.into_iter().map(read).collect()
}

/// The keys that lead to each value that is no table.
pub(crate) fn leaves(table: &Table) -> Vec<Vec<String>> {
    let below = |(key, value): (&String, &Value)| {
        let mut paths = value.as_table().map_or(vec![Vec::new()], leaves);
        paths
            .iter_mut()
            .for_each(|path| path.insert(0, key.clone()));
        paths
    };
    table.iter().flat_map(below).collect()
}

fn without(table: &Table, path: &[String]) -> Table {
    let mut table = table.clone();
    match (&mut table[&path[0]], &path[1..]) {
        (Value::Table(inner), rest @ [_, ..]) => *inner = without(inner, rest),
        _ => drop(table.remove(&path[0])),
    }
    table
}

#[test]
fn each_key_of_a_line_has_a_sample() {
    let given = Vec::from_iter(samples().iter().flat_map(|(_, table)| leaves(table)));
    // Strategies repeat the other keys, and the tests of registers cover how a table is read.
    let elsewhere = ["strategies", "inventory", "decimal"];
    let mut keys = paths(variant(&schema(), &"maintenance".into()), "");
    keys.retain(|path| !elsewhere.iter().any(|table| path.starts_with(table)));
    assert!(keys.len() > 70, "{keys:?}");
    for path in keys {
        let wanted = Vec::from_iter(path.split('.'));
        let has_it = |leaf: &Vec<String>| {
            leaf.len() >= wanted.len()
                && wanted
                    .iter()
                    .zip(leaf)
                    .all(|(&want, key)| want == "*" || want == key)
        };
        assert!(
            given.iter().any(has_it),
            "tests/samples/every-key lacks {path}"
        );
    }
}

#[test]
fn check_shows_each_key() {
    for (file, table) in samples() {
        let check = |table: &Table| {
            let scenario = Scenario::parse(file.to_str().unwrap(), &table.to_string())?;
            jobs::check(&scenario).map(|checked| checked.to_string())
        };
        let whole = check(&table).unwrap();
        for path in leaves(&table) {
            let is_same = check(&without(&table, &path)).is_ok_and(|text| text == whole);
            assert!(!is_same, "`check` does not show {}", path.join("."));
        }
    }
}
