//! How many elements of which types a row stands for.

use indexmap::{IndexMap, IndexSet};

use super::cells::Cells;
use super::hazards;
use super::register::{COUNT, TYPE, Types};
use crate::error::Result;
use crate::input::csv_table::{Row, Spare, folded, letters, near_misses};
use crate::input::{closest, did_you_mean};

/// The values of a `type` column that are remembered, to say what was left out.
const MOST_OTHERS: usize = 200;

pub(super) struct Counts<'a> {
    cells: Cells<'a>,
    /// The types that have a column of their own, in a table with a row for each sector.
    columns: Vec<usize>,
    /// The listed values that some row has.
    met: IndexSet<usize>,
    /// The values that are not listed, each with its rows.
    pub(super) others: IndexMap<String, u64>,
}

impl<'a> Counts<'a> {
    pub(super) fn new(cells: Cells<'a>) -> Result<Self> {
        let table = cells.table;
        let counted = cells.register.counted(cells.types);
        let columns = Vec::from_iter(
            (0..counted.len()).filter(|&kind| table.column(counted[kind]).is_some()),
        );
        let has_types =
            cells.column(TYPE).is_some() || matches!(cells.register.types, Types::All(_));
        let refuse = |problem| {
            let remedy =
                "give it a column for each element type, or else `type` and if need be `count`";
            Err(table.header_error(problem).remedy(remedy))
        };
        match (has_types, columns.is_empty()) {
            (false, true) if hazards::columns(cells).next().is_some() => {}
            (false, true) => {
                let note = "no column of this table is an element type of the scenario. If every row is of one type, \
                            name it under [inventory], as in type = \"switch\"";
                return Err(table.missing(&[TYPE]).note(note));
            }
            (true, false) => {
                return refuse("this table has both a `type` column and a column for one type");
            }
            (false, false) if cells.column(COUNT).is_some() => {
                return refuse("this table has a `count`, but no `type` that it counts");
            }
            (true, true) => table.refuse_lookalike(COUNT, Spare::looks_like_counts)?,
            (false, false) => {}
        }
        let units = counted
            .iter()
            .chain(&[COUNT])
            .filter_map(|role| table.column(role)?.heading.unit.as_deref());
        if let Some(unit) = units
            .into_iter()
            .find(|unit| unit.starts_with("per ") || unit.contains(['/', '%']))
        {
            return Err(table
                .header_error(format!("a heading has the unit `{unit}`"))
                .remedy("give counts as plain numbers of elements"));
        }
        Ok(Self {
            cells,
            columns,
            met: IndexSet::new(),
            others: IndexMap::new(),
        })
    }

    pub(super) fn has_a_row_for_each_sector(&self) -> bool {
        !self.columns.is_empty()
    }

    /// Whether the table only gives sectors their hazards.
    pub(super) fn has_none(&self) -> bool {
        let has_types =
            self.cells.column(TYPE).is_some() || matches!(self.cells.register.types, Types::All(_));
        !has_types && self.columns.is_empty()
    }

    /// Each type with its count. There are none in a row of a type that is left out.
    pub(super) fn of(&mut self, row: &Row) -> Result<Vec<(usize, f64)>> {
        if self.has_a_row_for_each_sector() || self.has_none() {
            let count = |&kind: &usize| {
                Ok((
                    kind,
                    self.count(row, self.cells.types[kind])?.unwrap_or(0.0),
                ))
            };
            return self.columns.iter().map(count).collect();
        }
        let Some(kind) = self.kind(row)? else {
            return Ok(Vec::new());
        };
        let count = match self.cells.column(COUNT) {
            Some(_) => self
                .cells
                .table
                .given(row, COUNT, self.count(row, COUNT)?)?,
            None => 1.0,
        };
        Ok(vec![(kind, count)])
    }

    fn kind(&mut self, row: &Row) -> Result<Option<usize>> {
        let listed = match &self.cells.register.types {
            Types::All(kind) => return Ok(Some(*kind)),
            Types::AsNamed => return self.named_kind(row).map(Some),
            Types::Listed(listed) => listed,
        };
        // A value whose accents are lost can be passed over only if no listed one has any.
        let cell = match self.cells.column(TYPE) {
            Some(column) if listed.keys().all(|value| value.is_ascii()) => row.cell(column),
            _ => self.cells.table.cell(row, TYPE)?,
        };
        if let Some((place, _, &(kind, _))) = listed.get_full(&folded(cell)) {
            self.met.insert(place);
            return Ok(Some(kind));
        }
        if let Some(rows) = self.others.get_mut(cell) {
            *rows += 1;
        } else if self.others.len() < MOST_OTHERS {
            self.others.insert(cell.into(), 1);
        }
        Ok(None)
    }

    /// The table may spell a type with spaces or capitals.
    fn named_kind(&self, row: &Row) -> Result<usize> {
        let Cells { table, types, .. } = self.cells;
        let name = table.name(row, TYPE)?;
        let exact = types.iter().position(|kind| *kind == name);
        let found = exact.or_else(|| {
            let name = letters(name);
            types.iter().position(|kind| letters(kind) == name)
        });
        found.ok_or_else(|| {
            let translation = format!("types = {{ \"{name:.60}\" = \"NAME\" }}");
            table.error(row, format!("unknown element type `{name:.60}`"))
                .note("each type needs its own [elements.NAME], which stays empty if the type never fails")
                .note(format!("{translation} under [inventory] translates some, and leaves out the rest"))
                .remedy(did_you_mean(&name.to_lowercase(), types.iter().copied()))
        })
    }

    fn count(&self, row: &Row, role: &str) -> Result<Option<f64>> {
        let table = self.cells.table;
        match table.number(row, role)? {
            Some(count) if count < 0.0 || count.fract() != 0.0 => Err(table
                .error(row, format!("`{role}` is {count}, which is not a number of elements"))
                .remedy(
                    "write a whole number. If its mark stands for thousands, name the other at the top of the \
                     scenario: decimal = \"point\" or \"comma\"",
                )),
            count => Ok(count),
        }
    }

    /// For each listed value that no row has, and each other spelling of one.
    pub(super) fn warnings(&self) -> Vec<String> {
        let Types::Listed(listed) = &self.cells.register.types else {
            return Vec::new();
        };
        let unmet = listed
            .values()
            .enumerate()
            .filter(|(place, _)| !self.met.contains(place));
        let warning = |(_, (_, value)): (usize, &(usize, String))| {
            let meant = closest(value, self.others.keys().map(String::as_str));
            let remedy = meant.map_or(".".into(), |meant| format!(": did you mean `{meant}`?"));
            format!(
                "no row that is kept of {} has the type `{value}`{remedy}",
                self.cells.table.file()
            )
        };
        let near_misses = near_misses(listed, self.others.keys())
            .map(|other| {
                format!(
                    "rows of {} with the type `{other:.60}` are left out, though that is nearly one of `types`. \
                     List it too, if it is meant.",
                    self.cells.table.file()
                )
            });
        unmet.map(warning).chain(near_misses).collect()
    }
}
