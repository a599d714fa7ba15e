//! `replications.csv`, which is made a piece at a time.

use std::io::BufRead;

use super::csv::{number, text};
use crate::error::{Error, Result};
use crate::store::Rows;
use crate::study::{Headlines, Study};

pub(crate) fn header(study: &Study) -> Vec<u8> {
    let labels = study
        .headlines
        .iter()
        .map(|headline| text(&headline.label()));
    in_memory(std::iter::once(
        ["replication".into(), "strategy".into()]
            .into_iter()
            .chain(labels),
    ))
}

pub(crate) fn rows(study: &Study, headlines: &[Headlines]) -> Vec<u8> {
    in_memory(headlines.iter().map(|row| {
        let names = [
            (row.replication + 1).to_string(),
            text(&study.strategies[row.strategy].name),
        ];
        names
            .into_iter()
            .chain(row.values.iter().copied().map(number))
    }))
}

fn in_memory(rows: impl Iterator<Item = impl Iterator<Item = String>>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut table = csv::Writer::from_writer(&mut bytes);
    for cells in rows {
        table
            .write_record(cells)
            .expect("rows of one length are written to memory");
    }
    drop(table);
    bytes
}

/// Deals the rows of every shard, in the order of the shards, back into one table.
///
/// Each replication has a line for each of so many `strategies`, since names hold no line break.
pub(crate) fn interleave(
    shards: &[Rows],
    strategies: usize,
    mut append: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let unreadable = |cause| {
        Error::system(format!("cannot read a shard's rows: {cause}"))
            .remedy("raise the limit on open files, or check the disk")
    };
    let mut readers = shards
        .iter()
        .map(Rows::read)
        .collect::<std::io::Result<Vec<_>>>()
        .map_err(unreadable)?;
    let mut piece = Vec::new();
    for reader in &mut readers {
        piece.clear();
        reader.read_until(b'\n', &mut piece).map_err(unreadable)?;
    }
    loop {
        let before = piece.len();
        for reader in &mut readers {
            for _ in 0..strategies {
                reader.read_until(b'\n', &mut piece).map_err(unreadable)?;
            }
        }
        if piece.len() == before {
            return append(&piece);
        }
        if piece.len() > 1 << 16 {
            append(&piece)?;
            piece.clear();
        }
    }
}
