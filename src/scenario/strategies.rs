//! The scenario as written, and each strategy's version of it.

use crate::error::{Error, Result};
use crate::input::{Field, Node, Table, closest, did_you_mean, differences};
use crate::study::model::Kind;
use crate::study::{CURRENT, Strategy};

const MOST_STRATEGIES: usize = 200;

/// `current`, then the strategies in `only`, or all if that is empty. All are checked either way.
pub(super) fn read<M>(
    root: &Table<'_>,
    kind: &Kind,
    only: &[String],
    mut read: impl FnMut(&Table<'_>) -> Result<M>,
) -> Result<Vec<Strategy<M>>> {
    let mut base = root.field.node().clone();
    base.remove("strategies");
    let mut strategies = vec![Strategy {
        name: CURRENT.into(),
        label: "Current".into(),
        changes: Vec::new(),
        model: read(root)?,
    }];

    let tables = root.named("strategies", MOST_STRATEGIES)?;
    tables
        .iter()
        .try_for_each(|table| check_overrides(table, &tables, root, kind))?;
    for table in &tables {
        let name = table.field.key;
        let mut document = base.clone();
        for part in parts(table, &tables)? {
            super::resolve::refuse_lost_ages(&document, part.field.node())?;
            apply(&mut document, part, kind);
        }
        let model = read(&Field::root(&document).open_table()?)
            .map_err(|error| error.note(format!("in the strategy `{name}`")))?;
        strategies.push(Strategy {
            name: name.into(),
            label: table.optional("label", Field::text)?.unwrap_or(name).into(),
            changes: differences(&base.json_beside(&document), &document.json_beside(&base)),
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

/// The strategies that this one combines, each once and after those that it combines in turn, and
/// last this one itself.
fn parts<'t, 'a>(table: &'t Table<'a>, all: &'t [Table<'a>]) -> Result<Vec<&'t Table<'a>>> {
    fn visit<'t, 'a>(
        table: &'t Table<'a>,
        all: &'t [Table<'a>],
        trail: &mut Vec<&'a str>,
        parts: &mut Vec<&'t Table<'a>>,
    ) -> Result<()> {
        trail.push(table.field.key);
        for item in table.get("combines").iter().flat_map(Field::items) {
            let part = &all[item.one_of("strategy", all.iter().map(|other| other.field.key))?];
            if trail.contains(&part.field.key) {
                return Err(item
                    .error("leads back to itself")
                    .note(format!("by way of {}", trail.join(", ")))
                    .remedy("remove one link of the loop"));
            }
            if parts.iter().all(|seen| seen.field.key != part.field.key) {
                visit(part, all, trail, parts)?;
            }
        }
        trail.pop();
        parts.push(table);
        Ok(())
    }
    let mut parts = Vec::new();
    visit(table, all, &mut Vec::new(), &mut parts).map(|()| parts)
}

/// A strategy's own keys are filed under its name, so that those of combined strategies add up.
fn apply(document: &mut Node, strategy: &Table<'_>, kind: &Kind) {
    let mut changes = strategy.field.node().clone();
    changes.remove("label");
    changes.remove("combines");
    for &(key, [table, list]) in kind.strategy_keys {
        if let Some(value) = changes.remove(key) {
            document.apply(&value.nested_in(&[table, list, strategy.field.key]));
        }
    }
    document.apply(&changes);
}

fn check_overrides(
    table: &Table<'_>,
    all: &[Table<'_>],
    root: &Table<'_>,
    kind: &Kind,
) -> Result<()> {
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
    let own = kind.strategy_keys.iter().map(|&(key, _)| key);
    table.allow_only(
        &kind
            .keys
            .iter()
            .copied()
            .chain(own)
            .chain(["label", "combines"])
            .collect::<Vec<_>>(),
    )?;
    for &(key, [needed, _]) in kind.strategy_keys {
        if let (Some(field), None) = (table.get(key), root.get(needed)) {
            return Err(field
                .error(&format!(
                    "needs a [{needed}] table, so that `current` can be compared"
                ))
                .remedy(format!("add one, even if it is empty: {needed} = {{}}")));
        }
    }
    let simulation = table.optional("simulation", Field::open_table)?;
    let mut shared = ["seed", "replications", "estimator"].into_iter();
    match shared.find_map(|key| simulation.as_ref()?.get(key)) {
        Some(field) => Err(field
            .error("cannot differ between strategies, which are compared on the same replications")
            .remedy("set it under [simulation]")),
        None => Ok(()),
    }
}
