//! `checkpoint.json`: a run, or a study of many, under a format version and a checksum.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use super::CHECKPOINT;
use super::journal::{Mark, Rows};
use crate::error::{Error, Result};
use crate::study::{Run, hex};

const FORMAT: u32 = 1;

/// What a checkpoint can hold.
pub(crate) trait Stored: Serialize + DeserializeOwned {
    /// The checkpoint's name, then its journal's. They are moved in that order, so that it is never left without that.
    const FILES: [&str; 2];

    fn is_consistent(&self) -> bool;
}

impl Stored for Run {
    const FILES: [&str; 2] = [CHECKPOINT, "checkpoint.rows"];

    fn is_consistent(&self) -> bool {
        Run::is_consistent(self)
    }
}

#[derive(Deserialize)]
struct Envelope<'a> {
    /// Of `contents`, byte for byte.
    sha256: &'a str,
    #[serde(borrow)]
    contents: &'a RawValue,
}

#[derive(Deserialize)]
struct Version {
    format: u32,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Checkpoint<R = Run> {
    pub(crate) run: R,
    /// How much of the journal belongs to it, if the run keeps a row for each replication.
    pub(super) rows: Option<Mark>,
}

impl<R: Stored> Checkpoint<&R> {
    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let contents = serde_json::to_string(self)?;
        let sha256 = hex(&Sha256::digest(&contents));
        writeln!(
            out,
            r#"{{"format":{FORMAT},"sha256":"{sha256}","contents":{contents}}}"#
        )
    }
}

impl<R: Stored> Checkpoint<R> {
    /// The folder's checkpoint, if it has one.
    pub(crate) fn find(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(R::FILES[0]);
        match fs::read(&path) {
            Ok(bytes) => Self::decode(&bytes, &path).map(Some),
            Err(cause)
                if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                Ok(None)
            }
            Err(cause) => Err(
                Error::system(format!("cannot read {}: {cause}", path.display()))
                    .remedy("check its permissions"),
            ),
        }
    }

    pub(crate) fn read(folder: &Path) -> Result<Self> {
        Self::find(folder)?.ok_or_else(|| {
            Error::input(format!("{} has no {}", folder.display(), R::FILES[0]))
                .remedy("name the output folder of a run")
        })
    }

    pub(crate) fn has_rows(&self) -> bool {
        self.rows.is_some()
    }

    /// Its row for each replication, if it keeps them, having checked that they are whole.
    pub(crate) fn rows(&self, folder: &Path) -> Result<Option<Rows>> {
        self.rows
            .as_ref()
            .map(|mark| Rows::open(folder.join(R::FILES[1]), mark))
            .transpose()
    }

    fn decode(bytes: &[u8], path: &Path) -> Result<Self> {
        let unreadable = |cause: serde_json::Error| damaged(path, &cause.to_string());
        let Version { format } = serde_json::from_slice(bytes).map_err(unreadable)?;
        if format != FORMAT {
            return Err(Error::input(format!(
                "{} has format {format}, and this version of fettler reads format {FORMAT}",
                path.display()
            ))
            .remedy("upgrade fettler"));
        }
        let Envelope { sha256, contents } = serde_json::from_slice(bytes).map_err(unreadable)?;
        if sha256 != hex(&Sha256::digest(contents.get())) {
            return Err(damaged(path, "its checksum does not match"));
        }
        let checkpoint: Self = serde_json::from_str(contents.get()).map_err(unreadable)?;
        if !checkpoint.run.is_consistent() {
            return Err(damaged(path, "its sums are not those of its metrics"));
        }
        Ok(checkpoint)
    }
}

pub(super) fn damaged(path: &Path, how: &str) -> Error {
    Error::input(format!("{} is damaged: {how}", path.display()))
        .remedy("restore it from a copy, or run afresh with --force, which moves it to previous/")
}
