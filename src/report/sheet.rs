//! A table that is both a CSV file and a few lines for the terminal.

use std::io::{self, Write};

use super::columns::align;
use super::csv::{number, text};
use super::number::decimals;
use crate::study::Interval;

#[derive(Clone, Debug)]
pub(crate) enum Cell {
    Text(String),
    Number(Option<f64>),
}

impl Cell {
    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    pub(crate) fn of(value: f64) -> Self {
        Self::Number(Some(value))
    }

    /// The value and its two bounds.
    pub(crate) fn interval(estimate: Option<Interval>) -> [Self; 3] {
        estimate
            .map_or([None; 3], |found| {
                [Some(found.value), found.low, found.high]
            })
            .map(Self::Number)
    }

    pub(crate) fn for_csv(&self) -> String {
        match self {
            Self::Text(words) => text(words),
            Self::Number(value) => number(*value),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Sheet {
    rows: Vec<Vec<Cell>>,
}

impl Sheet {
    pub(crate) fn new(headings: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            rows: vec![headings.into_iter().map(Cell::text).collect()],
        }
    }

    pub(crate) fn push(&mut self, row: impl IntoIterator<Item = Cell>) {
        self.rows.push(row.into_iter().collect());
    }

    pub(crate) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut table = csv::Writer::from_writer(out);
        self.rows
            .iter()
            .try_for_each(|row| table.write_record(row.iter().map(Cell::for_csv)))?;
        table.flush()
    }

    pub(crate) fn to_csv(&self) -> String {
        let mut bytes = Vec::new();
        self.write_csv(&mut bytes)
            .expect("rows of one length are written to memory");
        String::from_utf8_lossy(&bytes).into()
    }

    pub(crate) fn to_text(&self) -> String {
        let (rows, numeric) = self.shown();
        align(&rows, "", &numeric)
    }

    /// The rows, and the columns that hold numbers.
    ///
    /// Each column of numbers shows four digits of its largest, or none after the point if all are whole.
    pub(super) fn shown(&self) -> (Vec<Vec<String>>, Vec<usize>) {
        let numbers = |column: usize| {
            self.rows.iter().filter_map(move |row| {
                if let Cell::Number(value) = row[column] {
                    value
                } else {
                    None
                }
            })
        };
        let columns = 0..self.rows[0].len();
        let places = |column| match numbers(column).all(|value| value.fract() == 0.0) {
            true => 0,
            false => decimals(numbers(column).map(f64::abs).fold(0.0, f64::max), 4),
        };
        let places: Vec<usize> = columns.clone().map(places).collect();
        let show = |(cell, &places): (&Cell, &usize)| match cell {
            Cell::Text(words) => words.clone(),
            Cell::Number(value) => {
                value.map_or("-".into(), |value| format!("{:.places$}", value + 0.0))
            }
        };
        let rows: Vec<Vec<String>> = self
            .rows
            .iter()
            .map(|row| row.iter().zip(&places).map(show).collect())
            .collect();
        (
            rows,
            columns
                .filter(|&column| numbers(column).next().is_some())
                .collect(),
        )
    }
}
