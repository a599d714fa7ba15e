//! A scenario with its inventory read in.

use super::Scenario;
use crate::error::Result;
use crate::input::{Data, Field, Node, Table, Value, inventory};

const SECTORS: &str = "sectors";

impl Scenario {
    /// The file with the overrides applied, and with a table of sectors in the place of the path of
    /// one. The data are that file and its warnings.
    pub(crate) fn resolved(&self) -> Result<(Node, Data)> {
        // The types and the decimal mark may come from any override, even a later one.
        let whole = self.document();
        let root = Field::root(&whole).open_table()?;
        let is_line = super::kind(&root)?.keys.contains(&SECTORS);
        let (mut document, mut data) = (self.written.clone(), Data::of(&root)?);
        for change in &self.overrides {
            if is_line && change.path().next() == Some(SECTORS) && change.path().nth(1).is_some() {
                read_in(&mut document, &root, &mut data)?;
            }
            refuse_lost_ages(&document, change.change())?;
            document.apply(change.change());
        }
        if is_line {
            read_in(&mut document, &root, &mut data)?;
        }
        Ok((document, data))
    }
}

fn read_in(document: &mut Node, scenario: &Table<'_>, data: &mut Data) -> Result<()> {
    let path = Field::root(document).open_table()?.get(SECTORS);
    if let Some(field) = path.filter(|field| matches!(field.value(), Value::Text(_))) {
        let types = scenario.optional("elements", Field::open_table)?;
        let types = Vec::from_iter(types.iter().flat_map(Table::keys));
        let (sectors, key) = (
            inventory::read(&field, &types, data)?,
            field.key_span().clone(),
        );
        document.insert(SECTORS, &key, sectors);
    }
    Ok(())
}

/// A bare count in the place of elements with ages would make them all young, and look like a gain.
pub(super) fn refuse_lost_ages(document: &Node, changes: &Node) -> Result<()> {
    let [before, after] = [document, changes].map(|node| {
        Field::root(node)
            .open_table()
            .ok()?
            .get(SECTORS)?
            .open_table()
            .ok()
    });
    let (Some(before), Some(after)) = (before, after) else {
        return Ok(());
    };
    for sector in after.fields() {
        let (Some(Ok(before)), Ok(after)) = (
            before.get(sector.key).map(|old| old.open_table()),
            sector.open_table(),
        ) else {
            continue;
        };
        let has_ages = |key| {
            before.get(key).iter().flat_map(Field::items).any(|item| {
                item.open_table()
                    .is_ok_and(|cohort| cohort.get("age").is_some())
            })
        };
        if let Some(count) = after
            .fields()
            .find(|count| matches!(count.value(), Value::Integer(1..)) && has_ages(count.key))
        {
            return Err(count.error("would take the place of elements that have ages of their own").remedy("list them all, as in [{ count = 6, age = \"20 years\" }, { count = 1 }]. Those without an age have their type's initial_age"));
        }
    }
    Ok(())
}
