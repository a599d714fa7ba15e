//! A line's asset registers, as the `[sectors]` table that a scenario could have held.
//!
//! From there on it is like any other table: overrides merge into it, and the record of a run holds it.

mod ages;
mod cells;
mod census;
mod counts;
mod hazards;
mod holdings;
mod lines;
mod namesakes;
mod nearest;
mod position;
mod register;
mod rows;
mod stock;
mod stretch;

use self::cells::Cells;
pub(crate) use self::census::Census;
pub(crate) use self::holdings::{Holding, Holdings, RegisterOptions};
use self::lines::Lines;
use self::namesakes::Namesakes;
pub(crate) use self::nearest::Surroundings;
pub(super) use self::position::{Notation, km_unit_named};
use self::register::Register;
use self::rows::RowReader;
use self::stock::{Sector, Stock};
use super::csv_table::{CsvTable, Holds, Role};
use super::{Data, Field, Node, Value, list};
use crate::error::Result;

const MOST_REGISTERS: usize = 100;

/// `field` is a path, or the long form: a table of keys, or several. `types` are the scenario's
/// element types.
pub(super) fn read(
    field: &Field<'_>,
    types: &[&str],
    around: &Surroundings,
    data: &mut Data,
) -> Result<Node> {
    let stock = take_stock(&registers(field, types)?, types, around, data)?;
    let mut cohorts = Default::default();
    let sectors = stock
        .sectors
        .into_iter()
        .map(|(name, sector)| (name, sector.into_node(types, &mut cohorts)));
    Ok(Node::new(
        Value::table(sectors.collect()),
        field.span().clone(),
    ))
}

fn open(register: &Register<'_>, types: &[&str], data: &mut Data) -> Result<CsvTable> {
    let mut roles = register.roles(types);
    let known = [&roles[..], &hazards::USUAL].concat();
    let header = data.header(&register.file, &known, register.mapping.clone())?;
    let hazards = hazards::roles(&header);
    roles.extend(hazards.iter().map(|name| Role::new(name, Holds::Number)));
    CsvTable::new(header, &roles)
}

fn take_stock(
    registers: &[Register<'_>],
    types: &[&str],
    around: &Surroundings,
    data: &mut Data,
) -> Result<Stock> {
    let tables: Vec<CsvTable> = registers
        .iter()
        .map(|register| open(register, types, data))
        .collect::<Result<_>>()?;
    let mut readers = Vec::new();
    for (place, (register, table)) in registers.iter().zip(&tables).enumerate() {
        let cells = Cells {
            table,
            register,
            types,
            around,
        };
        readers.push(RowReader::new(cells, place, registers.len() == 1)?);
        if table.rows_read == 0 {
            return Err(table
                .header_error("this table has no rows")
                .remedy("add a row for each sector, or for each asset"));
        }
    }
    let mut namesakes = Namesakes::default();
    // A feed's station is one sector, however many lines meet there.
    if around.has_tracks && !around.has_feed {
        readers
            .iter()
            .for_each(|reader| reader.note_lines(&mut namesakes));
        namesakes.settle(registers[0].is_plain);
    }
    let mut stock = Stock::default();
    let mut lines = Lines::default();
    let mut censuses = Vec::new();
    for (mut reader, table) in readers.into_iter().zip(&tables) {
        for row in table.rows() {
            reader.add(&row?, &mut stock, &mut lines, &namesakes)?;
        }
        data.warnings.extend(table.warnings.iter().cloned());
        censuses.push(reader.finish(&mut data.warnings));
    }
    if !around.is_network() {
        data.warnings.extend(lines.review(&stock)?);
        data.warnings.extend(spread(&stock));
        // A plain table's sector may get its km from an override.
        let is_any_placed = stock.sectors.values().any(|sector| sector.extent.is_some());
        if !registers[0].is_plain && (around.needs_places || is_any_placed) {
            data.warnings
                .extend(leave_out_unplaced(&mut stock, &mut censuses));
        }
    }
    if let Some(place) = censuses.iter().position(|census| census.kept() == 0) {
        return Err(registers[place]
            .file
            .error("has no row that is kept")
            .note(format!("left out: {}", censuses[place].reasons()))
            .remedy("check `types`, `where` and the column of positions"));
    }
    data.censuses.append(&mut censuses);
    if registers
        .iter()
        .all(|register| register.stretches.is_some())
    {
        let km = |sector: &Sector| sector.extent.map_or(0.0, |extent| extent.middle());
        stock.sectors.sort_by(|_, a, _, b| km(a).total_cmp(&km(b)));
    }
    Ok(stock)
}

fn registers<'a>(field: &Field<'a>, types: &[&str]) -> Result<Vec<Register<'a>>> {
    if field.key == "sectors" {
        return Ok(vec![Register::plain(field)]);
    }
    let items = field.items();
    if !(1..=MOST_REGISTERS).contains(&items.len()) {
        return Err(field
            .error(&format!("must name 1 to {MOST_REGISTERS} files"))
            .remedy("give each its own [[inventory]]"));
    }
    let registers = items
        .iter()
        .map(|item| Register::read(item, types))
        .collect::<Result<Vec<_>>>()?;
    let length = registers.iter().find_map(|register| register.stretches);
    match registers
        .iter()
        .find(|register| register.stretches.is_some() && register.stretches != length)
    {
        Some(other) => Err(other
            .file
            .error("has another sector_km than an earlier file, so their sectors would overlap")
            .remedy("give them all the same")),
        None => Ok(registers),
    }
}

fn spread(stock: &Stock) -> Option<String> {
    let is_spread = |sector: &Sector| sector.extent.is_some_and(|extent| !extent.is_a_point());
    let (name, _) = stock.sectors.iter().find(|(_, sector)| is_spread(sector))?;
    Some(format!(
        "the assets of `{name}`, and perhaps of other sectors, differ in km. A sector is placed halfway between its \
         first and its last."
    ))
}

/// Takes out the sectors to which no row gave a km, and gives a warning if there are any.
fn leave_out_unplaced(stock: &mut Stock, censuses: &mut [Census]) -> Option<String> {
    let unplaced = Vec::from_iter(
        stock
            .sectors
            .extract_if(.., |_, sector| sector.extent.is_none()),
    );
    let mut left_out = 0;
    for (&register, &rows) in unplaced.iter().flat_map(|(_, sector)| &sector.rows) {
        censuses[register].without_position += rows;
        left_out += rows;
    }
    let names = list(unplaced.iter().map(|(name, _)| name.as_str()));
    let rows = if left_out == 1 { "row" } else { "rows" };
    (left_out > 0)
        .then(|| format!("there is no position for {names}, which leaves out {left_out} {rows}."))
}
