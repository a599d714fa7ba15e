//! What a log calls the sectors and the types, and where along its lines the sectors lie.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;

use super::{place_key, type_key};
use crate::error::Result;
use crate::input::csv_table::{CsvTable, Holds, Mapping, Role, Row, Wording, folded};
use crate::input::{Data, Field, Span};

const MOST_ROWS: u64 = 1_000_000;
const ROLES: [Role<'static>; 6] = [
    Role::new("alias", Holds::Name).or_else(&["from", "place", "name", "log"]),
    Role::new("sector", Holds::Name).or_else(&["to"]),
    Role::new("type", Holds::Name),
    Role::new("line", Holds::Extra),
    Role::new("from_km", Holds::Number),
    Role::new("to_km", Holds::Number),
];

#[derive(Clone, Debug, Default)]
pub(crate) struct Aliases {
    /// Each under its alias as that is compared.
    pub(crate) sectors: IndexMap<String, Alias>,
    pub(crate) types: IndexMap<String, Alias>,
    pub(crate) reaches: Vec<Reach>,
}

#[derive(Clone, Debug)]
pub(crate) struct Alias {
    pub(crate) written: String,
    pub(crate) meant: String,
    pub(crate) span: Span,
}

/// The part of a line that a sector takes up.
#[derive(Clone, Debug)]
pub(crate) struct Reach {
    pub(crate) sector: String,
    /// As it is compared, and empty if there is only one.
    pub(crate) line: String,
    pub(crate) km: [f64; 2],
}

impl Aliases {
    pub(crate) fn of_key(field: &Field<'_>, data: &mut Data) -> Result<Arc<Self>> {
        data.shared(field.node().to_json().to_string(), |data| {
            Self::of_table(&data.table(field, &ROLES, 0)?)
        })
    }

    /// Adds those of a file, which win.
    pub(crate) fn with_file(mut self, path: Option<&Path>) -> Result<Self> {
        if let Some(path) = path {
            let header = CsvTable::header_of(path, &ROLES, Mapping::new(Wording::Flags))?;
            let more = Self::of_table(&CsvTable::new(header, &ROLES)?)?;
            self.sectors.extend(more.sectors);
            self.types.extend(more.types);
            self.reaches.extend(more.reaches);
        }
        Ok(self)
    }

    fn of_table(table: &CsvTable) -> Result<Self> {
        let has_any = |roles: [&str; 2]| roles.iter().any(|role| table.column(role).is_some());
        if !has_any(["alias", "from_km"]) || !has_any(["sector", "type"]) {
            return Err(table.header_error("this is no table of aliases").remedy(
                "head the log's own names `alias`, and what they stand for `sector` or `type`",
            ));
        } else if table.rows_kept > MOST_ROWS {
            return Err(table
                .header_error(format!("there are more than {MOST_ROWS} aliases"))
                .remedy("keep those that are needed"));
        }
        let mut aliases = Self::default();
        for row in table.rows() {
            aliases.add(table, &row?)?;
        }
        Ok(aliases)
    }

    /// A row that is not filled in yet says nothing.
    fn add(&mut self, table: &CsvTable, row: &Row) -> Result<()> {
        if let Some(from) = table.number(row, "from_km")? {
            let to = table.number(row, "to_km")?.unwrap_or(from);
            let sector = table.name(row, "sector")?.into();
            self.reaches.push(Reach {
                sector,
                line: folded(table.cell(row, "line")?),
                km: [from.min(to), from.max(to)],
            });
            return Ok(());
        }
        let sorts = [
            ("sector", &mut self.sectors, place_key as fn(&str) -> String),
            ("type", &mut self.types, type_key),
        ];
        for (role, known, key) in sorts {
            if table.cell(row, role)?.is_empty() {
                continue;
            }
            let written = table.name(row, "alias")?;
            let alias = Alias {
                written: written.into(),
                meant: table.name(row, role)?.into(),
                span: table.span(row),
            };
            let meant = key(&alias.meant);
            if let Some(earlier) = known
                .insert(key(written), alias)
                .filter(|earlier| key(&earlier.meant) != meant)
            {
                return Err(table
                    .error(
                        row,
                        format!("`{written:.60}` stands for another {role} in an earlier row"),
                    )
                    .at(&earlier.span)
                    .remedy("keep one of the two"));
            }
        }
        Ok(())
    }

    pub(crate) fn of_type<'a>(&'a self, value: &'a str) -> &'a str {
        self.types
            .get(&type_key(value))
            .map_or(value, |alias| &alias.meant)
    }

    /// For `check`, unless there are none.
    pub(crate) fn entries(&self) -> Option<[(&'static str, String); 3]> {
        let counts = [
            ("of sectors", self.sectors.len()),
            ("of types", self.types.len()),
            ("by km", self.reaches.len()),
        ];
        counts
            .iter()
            .any(|&(_, count)| count > 0)
            .then(|| counts.map(|(what, count)| (what, count.to_string())))
    }
}
