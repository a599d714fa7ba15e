//! The scenario as written, and each strategy's version of it.

use crate::error::{Error, Result};
use crate::input::{Field, Table, closest, did_you_mean, differences};
use crate::study::model::Kind;
use crate::study::{CURRENT, Strategy};

const MOST_STRATEGIES: usize = 200;

/// `current`, then the strategies in `only`, or all if that is empty. All are checked either way.
pub(super) fn read(root: &Table<'_>, kind: &Kind, only: &[String]) -> Result<Vec<Strategy>> {
    let mut base = root.field.node().clone();
    base.remove("strategies");
    let base_json = base.to_json();
    let mut strategies = vec![Strategy {
        name: CURRENT.into(),
        label: "Current".into(),
        changes: Vec::new(),
        model: (kind.read)(root)?,
    }];

    let tables = root.named("strategies", MOST_STRATEGIES)?;
    for table in &tables {
        check_overrides(table, &tables, kind)?;
        let name = table.field.key;
        let mut changes = table.field.node().clone();
        changes.remove("label");
        let mut document = base.clone();
        document.apply(&changes);
        let model = (kind.read)(&Field::root(&document).open_table()?)
            .map_err(|error| error.note(format!("in the strategy `{name}`")))?;
        strategies.push(Strategy {
            name: name.into(),
            label: table.optional("label", Field::text)?.unwrap_or(name).into(),
            changes: differences(&base_json, &document.to_json()),
            model,
        });
    }

    let names = || strategies.iter().map(|strategy| strategy.name.as_str());
    if let Some(unknown) = only
        .iter()
        .find(|&wanted| names().all(|name| name != wanted))
    {
        return Err(Error::input(format!("unknown strategy `{unknown}`"))
            .remedy(did_you_mean(unknown, names())));
    }
    strategies.retain(|strategy| {
        only.is_empty() || strategy.name == CURRENT || only.contains(&strategy.name)
    });
    Ok(strategies)
}

fn check_overrides(table: &Table<'_>, all: &[Table<'_>], kind: &Kind) -> Result<()> {
    let name = table.field.key;
    if name == CURRENT {
        return Err(Error::input(
            "`current` is the scenario as written, so no strategy can have that name",
        )
        .at(table.field.key_span())
        .remedy("rename the strategy, or change the scenario's own keys"));
    }
    let written = all
        .iter()
        .filter(|other| !other.field.is_added())
        .map(|other| other.field.key);
    if table.field.is_added() && table.get("label").is_none() && closest(name, written).is_some() {
        return Err(table
            .misspelt("strategy", all)
            .note("to add a strategy of this name, set its `label` too"));
    }
    table.allow_only(&[kind.keys, &["label"]].concat())?;
    let simulation = table.optional("simulation", Field::open_table)?;
    match simulation.and_then(|table| table.get("seed").or_else(|| table.get("replications"))) {
        Some(field) => Err(field
            .error("cannot differ between strategies, which are compared on the same replications")
            .remedy("set it under [simulation]")),
        None => Ok(()),
    }
}
