//! What the user says of a table: which column is which, which rows count, and how it is spelt.

use indexmap::IndexMap;

use super::{DateOrder, Decimal, Holds, Role};
use crate::error::{Error, Result};
use crate::input::{Field, Span, Table, Value};

/// The keys of any table's long form.
pub(crate) const MAPPING_KEYS: [&str; 5] = ["file", "columns", "where", "ignore", "decimal"];

#[derive(Clone, Debug)]
pub(crate) struct Mapping {
    /// Each role, with the heading that plays it.
    pub(crate) columns: IndexMap<String, String>,
    /// Each heading, with the values whose rows are kept.
    pub(crate) filters: IndexMap<String, Vec<String>>,
    pub(crate) ignored: Vec<String>,
    pub(crate) decimal: Option<Decimal>,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) wording: Wording,
    /// Where a scenario says all this.
    pub(super) span: Option<Span>,
}

/// How a remedy tells the user to say more.
#[derive(Clone, Debug)]
pub(crate) enum Wording {
    Flags,
    /// Those of a register that is read beside a log.
    AssetFlags,
    /// With words that say where the keys go.
    Keys(String),
}

impl Mapping {
    pub(crate) fn new(wording: Wording) -> Self {
        Self {
            columns: IndexMap::new(),
            filters: IndexMap::new(),
            ignored: Vec::new(),
            decimal: None,
            date_order: None,
            wording,
            span: None,
        }
    }

    /// From the values of `--column`, `--where` and `--ignore`, as the `wording` calls them.
    pub(crate) fn of_flags(
        wording: Wording,
        columns: &[String],
        filters: &[String],
        ignored: &[String],
    ) -> Result<Self> {
        let [column, filter] = ["column", "where"].map(|name| wording.flag(name));
        let pair = |flag: &str, text: &str, example: &str| match text.split_once('=') {
            Some((left, right)) if !left.trim().is_empty() => {
                Ok((left.trim().to_owned(), right.trim().to_owned()))
            }
            _ => Err(Error::input(format!("cannot read {flag} {text}"))
                .remedy(format!("write {flag} {example}"))),
        };
        let mut mapping = Self::new(wording);
        for text in columns {
            let (role, heading) = pair(&column, text, "ROLE=HEADING")?;
            if mapping.columns.insert(role.clone(), heading).is_some() {
                return Err(Error::input(format!("{column} {role} is given twice"))
                    .remedy("give each role one column"));
            }
        }
        for text in filters {
            let (heading, value) = pair(&filter, text, "HEADING=VALUE")?;
            mapping.filter(&heading, value);
        }
        mapping.ignored = ignored.into();
        Ok(mapping)
    }

    /// From the long form of a table's path.
    pub(crate) fn of_keys(table: &Table<'_>, wording: Wording) -> Result<Self> {
        let mut mapping = Self::new(wording);
        for field in table.entries("columns", usize::MAX)? {
            mapping.columns.insert(field.key.into(), as_cell(&field)?);
        }
        for field in table.entries("where", usize::MAX)? {
            if field.items().is_empty() {
                return Err(field
                    .error("has no value, so it keeps no row")
                    .remedy("list the values to keep"));
            }
            for item in field.items() {
                mapping.filter(field.key, as_cell(&item)?);
            }
        }
        for item in table.get("ignore").iter().flat_map(Field::items) {
            mapping.ignored.push(as_cell(&item)?);
        }
        mapping.decimal = table.optional("decimal", Decimal::of)?;
        mapping.date_order = table.optional("date_order", |field| {
            field.choice(&[("dmy", DateOrder::Dmy), ("mdy", DateOrder::Mdy)])
        })?;
        mapping.span = table.get("file").map(|file| file.span().clone());
        Ok(mapping)
    }

    pub(crate) fn filter(&mut self, heading: &str, value: String) {
        let same = self
            .filters
            .keys()
            .position(|other| other.eq_ignore_ascii_case(heading));
        match same {
            Some(place) => self.filters[place].push(value),
            None => drop(self.filters.insert(heading.into(), vec![value])),
        }
    }

    /// Gives a role to a column that a flag of its own names. This does not make the mapping
    /// [explicit](Self::is_explicit).
    pub(crate) fn single_out(&mut self, flag: &str, heading: &str) {
        self.columns.insert(flag.into(), heading.into());
    }

    /// Whether the user has said what the columns are, so that the rest need no warning.
    pub(crate) fn is_explicit(&self) -> bool {
        self.columns.keys().any(|role| !role.starts_with("--"))
    }

    pub(crate) fn maps(&self, role: &str) -> bool {
        self.columns.contains_key(role)
    }

    /// The headings by which a table's header can be told from its other rows.
    pub(crate) fn headings<'a>(&'a self, roles: &[Role<'a>]) -> Known<'a> {
        let named = (self.columns.values().chain(self.filters.keys()))
            .map(String::as_str)
            .filter(|heading| !heading.is_empty());
        let needed = roles.iter().filter(|role| role.holds != Holds::Extra);
        Known {
            telling: named.clone().chain(needed.flat_map(Role::names)).collect(),
            all: named.chain(roles.iter().flat_map(Role::headings)).collect(),
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Known<'a> {
    /// Without those, such as `time` and `line`, that a sheet of notes may have too.
    pub(super) telling: Vec<&'a str>,
    pub(super) all: Vec<&'a str>,
}

/// A scenario's value, as a cell would spell it.
pub(crate) fn as_cell(field: &Field<'_>) -> Result<String> {
    match field.value() {
        Value::Integer(_) | Value::Float(_) | Value::Boolean(_) | Value::Date(_) => {
            Ok(field.span().as_str().into())
        }
        _ => field.text().map(|text| text.trim().into()),
    }
}

impl Wording {
    fn flag(&self, name: &str) -> String {
        match self {
            Self::AssetFlags => format!("--asset-{name}"),
            _ => format!("--{name}"),
        }
    }

    pub(crate) fn column(&self, role: &str, heading: &str) -> String {
        match self {
            Self::Keys(place) => format!("columns = {{ {role} = {heading:?} }} {place}"),
            _ => format!(
                "{} {}",
                self.flag("column"),
                quoted(&format!("{role}={heading}"))
            ),
        }
    }

    pub(crate) fn filter(&self, heading: &str, value: &str) -> String {
        match self {
            Self::Keys(place) => format!("where = {{ {heading:?} = {value:?} }} {place}"),
            _ => format!(
                "{} {}",
                self.flag("where"),
                quoted(&format!("{heading}={value}"))
            ),
        }
    }

    pub(crate) fn ignore(&self, heading: &str) -> String {
        match self {
            Self::Keys(_) => format!("ignore = [{heading:?}]"),
            _ => format!("{} {}", self.flag("ignore"), quoted(heading)),
        }
    }

    pub(crate) fn unit(&self) -> &'static str {
        match self {
            Self::Flags => "--unit days",
            _ => "unit = \"days\"",
        }
    }

    pub(super) fn decimal(&self) -> &'static str {
        match self {
            Self::Flags | Self::AssetFlags => "--decimal point or --decimal comma",
            Self::Keys(_) => "decimal = \"point\" or \"comma\", at the top of the scenario",
        }
    }

    pub(super) fn date_order(&self) -> String {
        match self {
            Self::Flags | Self::AssetFlags => "--date-order dmy or --date-order mdy".into(),
            Self::Keys(place) => format!("date_order = \"dmy\" or \"mdy\" {place}"),
        }
    }
}

/// As it would be typed in a shell.
pub(crate) fn quoted(argument: &str) -> String {
    if argument
        .chars()
        .all(|c| c.is_alphanumeric() || "=_-.".contains(c))
    {
        argument.into()
    } else {
        format!("{argument:?}")
    }
}
