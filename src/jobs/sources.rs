//! A railway's own files, and how each is to be read.

use std::path::PathBuf;

use crate::input::RegisterOptions;
use crate::input::csv_table::{DateOrder, Decimal, Mapping, Wording};
use crate::input::log::LogOptions;

/// A CSV or xlsx table with a row for each incident, for [`NewScenario`](super::NewScenario) and
/// [`Backtest`](super::Backtest).
///
/// Its roles are `start`, `end` or `duration`, `type`, `sector` and `asset`. `start_time`, `end_time`, `line`, `km` and
/// `delay` are read only if they are given a [column](Self::column).
#[derive(Clone, Debug)]
#[must_use]
pub struct IncidentLog(pub(crate) LogOptions);

impl IncidentLog {
    /// By the known headings, over all its days.
    pub fn new(file: impl Into<PathBuf>) -> Self {
        Self(LogOptions {
            file: file.into(),
            mapping: Mapping::new(Wording::Flags),
            unit: None,
            km_unit: None,
            separator: None,
            from: None,
            until: None,
        })
    }

    /// The column with this heading plays this role. Columns without a role are then passed over.
    pub fn column(mut self, role: impl Into<String>, heading: impl Into<String>) -> Self {
        self.0.mapping.columns.insert(role.into(), heading.into());
        self
    }

    /// Keeps only these rows. Values of one heading are alternatives, and all headings must match.
    pub fn filter(mut self, heading: &str, value: impl Into<String>) -> Self {
        self.0.mapping.filter(heading, value.into());
        self
    }

    /// Passes this column over.
    pub fn ignore(mut self, heading: impl Into<String>) -> Self {
        self.0.mapping.ignored.push(heading.into());
        self
    }

    /// That of the durations that have none, such as `min`.
    pub fn unit(mut self, unit: impl Into<String>) -> Self {
        self.0.unit = Some(unit.into());
        self
    }

    /// That of the positions that are plain numbers: `km`, `m` or `miles`.
    pub fn km_unit(mut self, unit: impl Into<String>) -> Self {
        self.0.km_unit = Some(unit.into());
        self
    }

    /// What parts several sectors in one cell. The incident counts for an equal share of each.
    pub fn separator(mut self, mark: impl Into<String>) -> Self {
        self.0.separator = Some(mark.into());
        self
    }

    /// The first day of the period.
    pub fn from(mut self, date: impl Into<String>) -> Self {
        self.0.from = Some(date.into());
        self
    }

    /// Its last day, which is included.
    pub fn until(mut self, date: impl Into<String>) -> Self {
        self.0.until = Some(date.into());
        self
    }

    /// For a file whose dates do not show it.
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.0.mapping.date_order = Some(order);
        self
    }

    /// For a file whose numbers do not show it.
    pub fn decimal(mut self, mark: Decimal) -> Self {
        self.0.mapping.decimal = Some(mark);
        self
    }
}

/// A CSV or xlsx table of assets, for [`NewScenario`](super::NewScenario). Its roles are those of a scenario's
/// `[inventory]`.
#[derive(Clone, Debug)]
#[must_use]
pub struct AssetRegister(pub(crate) RegisterOptions);

impl AssetRegister {
    /// By the known headings. Each value of its `type` column is an element type.
    pub fn new(file: impl Into<PathBuf>) -> Self {
        Self(RegisterOptions {
            file: file.into(),
            mapping: Mapping::new(Wording::AssetFlags),
            kind: None,
            sector_km: None,
            km_unit: None,
            as_of: None,
        })
    }

    /// The column with this heading plays this role. Columns without a role are then passed over.
    pub fn column(mut self, role: impl Into<String>, heading: impl Into<String>) -> Self {
        self.0.mapping.columns.insert(role.into(), heading.into());
        self
    }

    /// Keeps only these rows. Values of one heading are alternatives, and all headings must match.
    pub fn filter(mut self, heading: &str, value: impl Into<String>) -> Self {
        self.0.mapping.filter(heading, value.into());
        self
    }

    /// Passes this column over.
    pub fn ignore(mut self, heading: impl Into<String>) -> Self {
        self.0.mapping.ignored.push(heading.into());
        self
    }

    /// Every row is of this element type.
    pub fn element_type(mut self, name: impl Into<String>) -> Self {
        self.0.kind = Some(name.into());
        self
    }

    /// Makes the sectors stretches of this length.
    pub fn sector_km(mut self, km: f64) -> Self {
        self.0.sector_km = Some(km);
        self
    }

    /// That of the positions that are plain numbers: `km`, `m` or `miles`.
    pub fn km_unit(mut self, unit: impl Into<String>) -> Self {
        self.0.km_unit = Some(unit.into());
        self
    }

    /// The day to which ages count from `installed`. If that role is given a column, it is today by default.
    pub fn as_of(mut self, date: impl Into<String>) -> Self {
        self.0.as_of = Some(date.into());
        self
    }

    /// For a file whose dates do not show it.
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.0.mapping.date_order = Some(order);
        self
    }

    /// For a file whose numbers do not show it.
    pub fn decimal(mut self, mark: Decimal) -> Self {
        self.0.mapping.decimal = Some(mark);
        self
    }
}
