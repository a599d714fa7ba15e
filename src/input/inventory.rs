//! A line's inventory, as the `[sectors]` table that a scenario could have held.
//!
//! From there on it is like any other table: overrides merge into it, and the record of a run holds it.

use indexmap::IndexMap;

use super::csv_table::{CsvTable, Row, letters, split_number};
use super::units::{misread, parse_duration};
use super::{Data, Field, Node, Span, Value, did_you_mean};
use crate::error::Result;

const SECTOR: [&str; 2] = ["sector", "name"];
const KM: [&str; 2] = ["km", "position_km"];
const TYPE: [&str; 3] = ["type", "element", "asset_type"];
const COUNT: [&str; 3] = ["count", "quantity", "qty"];
const AGE: [&str; 3] = ["age", "asset_age", "age_in"];
/// It names a row, and is known only so that it is not taken for a slip.
const ASSET: [&str; 1] = ["asset"];
/// Each costs about 3 kB by the time that it is recorded.
const MOST_COHORTS: usize = 100_000;

struct Sector {
    span: Span,
    /// The least and the greatest that its rows give.
    kms: Option<[f64; 2]>,
    /// For each type, how many there are of each age, and the first row that has one.
    cohorts: IndexMap<usize, IndexMap<Option<String>, (f64, Span)>>,
}

struct Reader<'a> {
    table: CsvTable,
    types: &'a [&'a str],
    sectors: IndexMap<String, Sector>,
}

/// `types` are the scenario's element types, which the table may spell with spaces or capitals.
pub(crate) fn read(field: &Field<'_>, types: &[&str], data: &mut Data) -> Result<Node> {
    let known = [types, &SECTOR, &KM, &TYPE, &COUNT, &AGE, &ASSET].concat();
    let table = data.table(field, &known, 0, &[types, &KM, &COUNT, &AGE].concat())?;
    let mut reader = Reader {
        table,
        types,
        sectors: IndexMap::new(),
    };
    reader.check_headings()?;
    reader.read_rows()?;
    let spread = reader
        .sectors
        .iter()
        .find(|(_, sector)| sector.kms.is_some_and(|[least, most]| least < most));
    data.warnings.extend(spread.map(|(name, _)| format!("the assets of `{name}`, and perhaps of other sectors, differ in km. A sector is placed halfway between its first and its last.")));
    let sectors = reader
        .sectors
        .into_iter()
        .map(|(name, sector)| (name, sector.into_node(types)));
    Ok(Node::new(
        Value::Table(sectors.collect()),
        field.span().clone(),
    ))
}

impl Reader<'_> {
    /// Those of some names for one column that the table has.
    fn present<'n>(&self, names: &[&'n str]) -> Vec<&'n str> {
        Vec::from_iter(
            names
                .iter()
                .copied()
                .filter(|name| !self.types.contains(name) && self.table.column(name).is_some()),
        )
    }

    fn first_of<'n>(&self, names: &[&'n str]) -> Option<&'n str> {
        self.present(names).first().copied()
    }

    /// Beside `sector`, a `name` is that of the asset, and so no rival.
    fn check_headings(&self) -> Result<()> {
        for names in [&KM[..], &TYPE, &COUNT, &AGE] {
            if let [one, other, ..] = self.present(names)[..] {
                return Err(self
                    .table
                    .header_error(format!("the columns `{one}` and `{other}` mean the same"))
                    .remedy("remove or rename the one that is not to be read"));
            }
        }
        let unit_of = |name: &str| self.table.column(name)?.unit.as_deref();
        let per = self
            .types
            .iter()
            .chain(&COUNT)
            .filter_map(|name| unit_of(name))
            .find(|unit| unit.starts_with("per ") || unit.contains(['/', '%']));
        match unit_of(KM[0]).filter(|&unit| unit != "km").or(per) {
            Some(unit) => Err(self
                .table
                .header_error(format!("a heading has the unit `{unit}`"))
                .remedy("give positions in km, and counts as plain numbers of elements")),
            None => Ok(()),
        }
    }

    fn read_rows(&mut self) -> Result<()> {
        let refuse = |problem| {
            Err(self.table.header_error(problem).remedy("give it `sector`, `km` and a column for each element type; or `sector`, `km`, `type` and if need be `age` and `count`"))
        };
        let [Some(name), Some(km)] = [&SECTOR, &KM].map(|names| self.first_of(names)) else {
            return refuse("this table has no `sector` column, or no `km` column");
        };
        let (of_assets, count) = (self.first_of(&TYPE), self.first_of(&COUNT));
        let aged = self.first_of(&AGE);
        let counted = Vec::from_iter(
            (0..self.types.len()).filter(|&kind| self.table.column(self.types[kind]).is_some()),
        );
        match (of_assets, counted.is_empty()) {
            (None, true) => {
                return refuse(
                    "no column of this table is an element type of the scenario, or `type`",
                );
            }
            (Some(_), false) => {
                return refuse("this table has both a `type` column and a column for one type");
            }
            (None, false) if count.is_some() => {
                return refuse("this table has a `count`, but no `type` that it counts");
            }
            _ => {}
        }
        let (mut sectors, mut cohorts) = (IndexMap::<String, Sector>::new(), 0);
        self.table.refuse_other_spellings(name)?;
        for row in self.table.rows() {
            let (name, span) = (self.table.name(&row, name)?, self.table.span(&row));
            if let (None, Some(first)) = (of_assets, sectors.get(name)) {
                return Err(self
                    .table
                    .error(&row, format!("the sector `{name}` has a row already"))
                    .at(&first.span)
                    .remedy("give each sector one row, unless the rows are assets with a `type`"));
            }
            let sector = sectors.entry(name.into()).or_insert_with(|| Sector {
                span: span.clone(),
                kms: None,
                cohorts: IndexMap::new(),
            });
            if let Some(km) = self.table.number(&row, km)? {
                sector.kms = Some(
                    sector
                        .kms
                        .map_or([km; 2], |[least, most]| [least.min(km), most.max(km)]),
                );
            }
            let found = match of_assets {
                Some(column) => vec![(
                    self.kind(&row, column)?,
                    count.map_or(Ok(1.0), |count| {
                        self.table.given(&row, count, self.count(&row, count)?)
                    })?,
                )],
                None => counted
                    .iter()
                    .map(|&kind| Ok((kind, self.count(&row, self.types[kind])?.unwrap_or(0.0))))
                    .collect::<Result<_>>()?,
            };
            let age = aged.map_or(Ok(None), |column| self.age(&row, column))?;
            for (kind, count) in found {
                let ages = sector.cohorts.entry(kind).or_default();
                cohorts += usize::from(!ages.contains_key(&age));
                ages.entry(age.clone()).or_insert((0.0, span.clone())).0 += count;
            }
            if cohorts > MOST_COHORTS {
                return Err(self.table.error(&row, format!("the table has more than {MOST_COHORTS} combinations of sector, type and age")).remedy("round the ages, or split the line"));
            }
        }
        if sectors.is_empty() {
            return Err(self
                .table
                .header_error("this table has no rows")
                .remedy("add a row for each sector, or for each asset"));
        }
        self.sectors = sectors;
        Ok(())
    }

    fn kind(&self, row: &Row, column: &str) -> Result<usize> {
        let name = self.table.name(row, column)?;
        let exact = self.types.iter().position(|kind| *kind == name);
        exact.or_else(|| { let name = letters(name); self.types.iter().position(|kind| letters(kind) == name) }).ok_or_else(|| {
            self.table.error(row, format!("unknown element type `{name:.60}`")).note("each type needs its own [elements.NAME], which stays empty if the type never fails").remedy(did_you_mean(&name.to_lowercase(), self.types.iter().copied()))
        })
    }

    fn count(&self, row: &Row, column: &str) -> Result<Option<f64>> {
        match self.table.number(row, column)? {
            Some(count) if count < 0.0 || count.fract() != 0.0 => Err(self.table.error(row, format!("`{column}` is {count}, which is not a number of elements")).remedy("write a whole number. If its mark stands for thousands, name the other at the top of the scenario: decimal = \"point\" or \"comma\"")),
            count => Ok(count),
        }
    }

    /// As a scenario would spell it.
    fn age(&self, row: &Row, column: &str) -> Result<Option<String>> {
        self.table.parse(row, column, |cell| {
            let (size, unit) =
                split_number(cell, self.table.mark).map_err(super::csv_table::in_a_scenario)?;
            match Some(unit).filter(|unit| !unit.is_empty()).or(self
                .table
                .column(column)
                .and_then(|column| column.unit.as_deref()))
            {
                Some(unit) if unit.starts_with(['y', 'Y']) && size > 1000.0 => misread(
                    "looks like a date",
                    "give the age, which is the time since then",
                ),
                Some(unit) => {
                    parse_duration(&format!("{size} {unit}")).map(|_| format!("{size} {unit}"))
                }
                None => misread("has no unit", "put one in the heading, as in `age (years)`"),
            }
        })
    }
}

impl Sector {
    fn into_node(self, types: &[&str]) -> Node {
        let whole =
            |count: f64, span: &Span| Node::new(Value::Integer(count as i128), span.clone());
        let cohort = |(age, (count, span)): (Option<String>, (f64, Span))| {
            let age = age.map(|age| (AGE[0].into(), Node::new(Value::Text(age), span.clone())));
            Node::new(
                Value::Table(
                    [("count".into(), whole(count, &span))]
                        .into_iter()
                        .chain(age)
                        .collect(),
                ),
                span,
            )
        };
        let km = self.kms.map(|[least, most]| {
            (
                "km".into(),
                Node::new(Value::Float(least.midpoint(most)), self.span.clone()),
            )
        });
        let counts = self.cohorts.into_iter().map(|(kind, ages)| {
            let node = match ages.get(&None) {
                Some((count, span)) if ages.len() == 1 => whole(*count, span),
                _ => Node::new(
                    Value::Array(ages.into_iter().map(cohort).collect()),
                    self.span.clone(),
                ),
            };
            (types[kind].into(), node)
        });
        Node::new(
            Value::Table(km.into_iter().chain(counts).collect()),
            self.span.clone(),
        )
    }
}
