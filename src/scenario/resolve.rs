//! A scenario with its inventory read in.

use super::Scenario;
use crate::error::Result;
use crate::input::{Data, Field, Node, Table, Value};
use crate::trains;

const SECTORS: &str = "sectors";
const INVENTORY: &str = "inventory";

impl Scenario {
    /// The file with the overrides applied, and with a table of sectors in the place of any
    /// inventory. The data are its files and their warnings.
    pub(crate) fn resolved(&self) -> Result<(Node, Data)> {
        // The inventory's keys, the types and the decimal mark may come from any override, even a later one.
        let whole = self.document();
        let root = Field::root(&whole).open_table()?;
        let is_line = super::kind(&root)?.keys.contains(&SECTORS);
        let mut document = self.written.clone();
        let mut data = Data::of(&root, &self.shelf())?;
        if let Some(inventory) = root.get(INVENTORY) {
            refuse_a_second_form(&Field::root(&document).open_table()?, &inventory)?;
            refuse_a_second_form(&root, &inventory)?;
            let written = document.remove(SECTORS);
            document.insert(
                SECTORS,
                inventory.key_span(),
                sectors_of(&inventory, &root, &mut data)?,
            );
            if let Some(written) = written {
                apply(&mut document, &written.nested_in(&[SECTORS]))?;
            }
        }
        for change in &self.overrides {
            if is_line && change.path().next() == Some(SECTORS) && change.path().nth(1).is_some() {
                read_in(&mut document, &root, &mut data)?;
            }
            apply(&mut document, change.change())?;
        }
        if is_line {
            read_in(&mut document, &root, &mut data)?;
        }
        document.remove(INVENTORY);
        Ok((document, data))
    }
}

fn is_path(field: &Field<'_>) -> bool {
    matches!(field.value(), Value::Text(_))
}

fn refuse_a_second_form(scenario: &Table<'_>, inventory: &Field<'_>) -> Result<()> {
    match scenario.get(SECTORS).filter(is_path) {
        Some(path) => Err(path
            .error("names a file, and so does `inventory`, which is its long form")
            .at(inventory.key_span())
            .remedy("keep `inventory` alone. For several files, give each its own [[inventory]]")),
        None => Ok(()),
    }
}

fn apply(document: &mut Node, changes: &Node) -> Result<()> {
    refuse_lost_ages(document, changes)?;
    document.apply(changes);
    Ok(())
}

/// Puts a table in the place of `sectors = "FILE"`.
fn read_in(document: &mut Node, scenario: &Table<'_>, data: &mut Data) -> Result<()> {
    if let Some(path) = Field::root(document)
        .open_table()?
        .get(SECTORS)
        .filter(is_path)
    {
        let key = path.key_span().clone();
        let sectors = sectors_of(&path, scenario, data)?;
        document.insert(SECTORS, &key, sectors);
    }
    Ok(())
}

fn sectors_of(inventory: &Field<'_>, scenario: &Table<'_>, data: &mut Data) -> Result<Node> {
    let types = scenario.optional("elements", Field::open_table)?;
    let types = Vec::from_iter(types.iter().flat_map(Table::keys));
    let around = trains::surroundings(scenario, &mut data.clone())?;
    data.sectors(inventory, &types, &around)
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
            return Err(count.error("would take the place of elements that have ages of their own").remedy(
                "list them all, as in [{ count = 6, age = \"20 years\" }, { count = 1 }]. Those without an age have \
                 their type's initial_age",
            ));
        }
    }
    Ok(())
}
