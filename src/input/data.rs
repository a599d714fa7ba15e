//! The data files that a scenario names.

use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::csv_table::{CsvTable, Decimal};
use super::workbook::read_table;
use super::{Field, Span, Table};
use crate::error::Result;

/// A file that a model was read from.
#[derive(Clone, Debug)]
pub(crate) struct DataFile {
    /// As the scenario has it, which is relative to the scenario's own folder.
    pub(crate) written: String,
    pub(crate) text: Span,
}

impl DataFile {
    pub(crate) fn digest(&self) -> impl AsRef<[u8]> {
        Sha256::digest(self.text.as_str())
    }
}

/// Opens a scenario's files, and remembers them.
#[derive(Debug, Default)]
pub(crate) struct Data {
    folder: PathBuf,
    decimal: Option<Decimal>,
    pub(crate) files: Vec<DataFile>,
    /// What was guessed or ignored in them.
    pub(crate) warnings: Vec<String>,
}

impl Data {
    pub(crate) fn of(scenario: &Table<'_>) -> Result<Self> {
        Ok(Self {
            folder: Path::new(scenario.field.span().source_name())
                .parent()
                .unwrap_or(Path::new(""))
                .into(),
            decimal: scenario.optional("decimal", |field| {
                field.choice(&[("point", Decimal::Point), ("comma", Decimal::Comma)])
            })?,
            ..Self::default()
        })
    }

    pub(crate) fn text(&mut self, field: &Field<'_>) -> Result<Span> {
        self.open(field, &[])
    }

    fn open(&mut self, field: &Field<'_>, headings: &[&str]) -> Result<Span> {
        let path = self.folder.join(field.text()?);
        let decoded =
            read_table(&path, headings, self.decimal).map_err(|error| error.at(field.span()))?;
        let text = Span::of_lines(&path, &decoded.text);
        self.warnings.extend(decoded.warning);
        self.files.push(DataFile {
            written: field.text()?.into(),
            text: text.clone(),
        });
        Ok(text)
    }

    /// A table with some of the `known` columns, of which the first so many are `required`. The
    /// columns that are `numeric` settle its decimal mark.
    pub(crate) fn table(
        &mut self,
        field: &Field<'_>,
        known: &[&str],
        required: usize,
        numeric: &[&str],
    ) -> Result<CsvTable> {
        let mut table = CsvTable::of(self.open(field, known)?, known)?;
        if let Some(missing) = known[..required]
            .iter()
            .find(|name| table.column(name).is_none())
        {
            return Err(table
                .header_error(format!("this table has no `{missing}` column"))
                .remedy(format!(
                    "give it the columns {}",
                    super::list(known[..required].iter().copied())
                )));
        }
        table.mark = self.decimal.or_else(|| table.decimal(numeric));
        self.warnings.append(&mut table.warnings);
        Ok(table)
    }
}
