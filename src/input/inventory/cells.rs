//! A register's cells, under the roles that every register has.

use super::Surroundings;
use super::register::Register;
use crate::input::csv_table::{Column, CsvTable, Row, is_missing};

#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    pub(super) table: &'a CsvTable,
    pub(super) register: &'a Register<'a>,
    /// The scenario's element types.
    pub(super) types: &'a [&'a str],
    pub(super) around: &'a Surroundings,
}

impl<'a> Cells<'a> {
    /// A column that counts an element type called `line` has not the role `line`.
    pub(super) fn column(&self, role: &str) -> Option<&'a Column> {
        let is_a_type = self.register.counted(self.types).contains(&role);
        self.table.column(role).filter(|_| !is_a_type)
    }

    pub(super) fn has_value(&self, row: &Row, role: &str) -> bool {
        let cell = self.column(role).map_or("", |column| row.cell(column));
        !cell.is_empty() && (self.register.is_plain || !is_missing(cell))
    }
}
