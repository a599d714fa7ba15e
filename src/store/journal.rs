//! A checkpoint's journal: a row for each replication of a run, or each step of a study, appended as they go.
//!
//! The checkpoint marks how much of it counts. Whatever a killed run wrote beyond is cut off.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::checkpoint::damaged;
use crate::error::{Error, Result};
use crate::study::hex;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Mark {
    bytes: u64,
    sha256: String,
}

/// The first so many bytes of a journal.
#[derive(Clone, Debug)]
pub(crate) struct Rows {
    path: PathBuf,
    bytes: u64,
    hash: Sha256,
    /// Those that [`Rows::next_row`] has given.
    taken: u64,
}

impl Rows {
    pub(super) fn none(path: PathBuf) -> Self {
        Self {
            path,
            bytes: 0,
            hash: Sha256::new(),
            taken: 0,
        }
    }

    pub(super) fn open(path: PathBuf, mark: &Mark) -> Result<Self> {
        let mut rows = Self::none(path);
        let read = File::open(&rows.path).and_then(|file| {
            let mut file = BufReader::new(file.take(mark.bytes));
            loop {
                let chunk = file.fill_buf()?;
                rows.count(chunk);
                match chunk.len() {
                    0 => return Ok(()),
                    length => file.consume(length),
                }
            }
        });
        match read {
            Err(cause) => Err(damaged(&rows.path, &cause.to_string())),
            Ok(()) if rows.mark() != *mark => {
                Err(damaged(&rows.path, "it does not match its checkpoint"))
            }
            Ok(()) => Ok(rows),
        }
    }

    pub(crate) fn read(&self) -> io::Result<impl BufRead + use<>> {
        Ok(BufReader::new(File::open(&self.path)?.take(self.bytes)))
    }

    /// Takes off its first row, if it has one left. No file stays open, so thousands can be read in turn.
    pub(crate) fn next_row(&mut self) -> Result<Option<Vec<u8>>> {
        let mut row = Vec::new();
        let read = File::open(&self.path).and_then(|mut file| {
            file.seek(SeekFrom::Start(self.taken))?;
            BufReader::new(file.take(self.bytes - self.taken)).read_until(b'\n', &mut row)
        });
        self.taken += read.map_err(|cause| self.damaged(&cause.to_string()))? as u64;
        Ok(Some(row).filter(|row| !row.is_empty()))
    }

    pub(crate) fn damaged(&self, how: &str) -> Error {
        damaged(&self.path, how)
    }

    fn count(&mut self, bytes: &[u8]) {
        self.bytes += bytes.len() as u64;
        self.hash.update(bytes);
    }

    fn mark(&self) -> Mark {
        Mark {
            bytes: self.bytes,
            sha256: hex(&self.hash.clone().finalize()),
        }
    }
}

#[derive(Debug)]
pub(super) struct Journal {
    pub(super) rows: Rows,
    file: File,
    /// What a failing disk has not taken yet. It belongs after `rows`.
    unwritten: Vec<u8>,
}

impl Journal {
    /// Goes on after `rows`.
    pub(super) fn after(rows: Rows) -> Result<Self> {
        let opened = File::options()
            .write(true)
            .create(true)
            .truncate(false)
            .open(&rows.path);
        let file = (opened.and_then(|file| file.set_len(rows.bytes).map(|()| file)))
            .map_err(|cause| Error::cannot_write(&rows.path, &cause))?;
        Ok(Self {
            rows,
            file,
            unwritten: Vec::new(),
        })
    }

    /// If the disk fails, the rows wait in memory, and the next [`Journal::mark`] tries again.
    pub(super) fn append(&mut self, bytes: &[u8]) {
        self.unwritten.extend_from_slice(bytes);
        let _ = self.catch_up();
    }

    /// Makes all that was appended durable, so that a checkpoint may count on it.
    pub(super) fn mark(&mut self) -> Result<Mark> {
        (self.catch_up().and_then(|()| self.file.sync_data()))
            .map_err(|cause| Error::cannot_write(&self.rows.path, &cause))?;
        Ok(self.rows.mark())
    }

    fn catch_up(&mut self) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(self.rows.bytes))?;
        self.file.write_all(&self.unwritten)?;
        self.rows.count(&self.unwritten);
        self.unwritten.clear();
        Ok(())
    }
}
