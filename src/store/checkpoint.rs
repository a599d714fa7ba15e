//! `checkpoint.json`: a run, or a study of many, under a format version and a checksum.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, ErrorKind, IntoInnerError, Read, Seek, SeekFrom, Write};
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
        out.write_all(head().as_bytes())?;
        let mut contents = BufWriter::with_capacity(
            1 << 16,
            Hashing {
                out,
                hash: Sha256::new(),
            },
        );
        serde_json::to_writer(&mut contents, self)?;
        let Hashing { out, hash } = contents.into_inner().map_err(IntoInnerError::into_error)?;
        out.write_all(tail(hash).as_bytes())
    }
}

/// The checksum comes last, so that a large checkpoint is written and read without being held.
fn head() -> String {
    format!(r#"{{"format":{FORMAT},"contents":"#)
}

fn tail(hash: Sha256) -> String {
    format!(",\"sha256\":\"{}\"}}\n", hex(&hash.finalize()))
}

struct Hashing<W> {
    out: W,
    hash: Sha256,
}

impl<W: Write> Write for Hashing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.hash.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The contents of a file that is whole, and laid out as this release writes it.
fn streamed_contents(path: &Path) -> Option<impl Read + use<>> {
    let mut file = File::open(path).ok()?;
    let mut start = head().into_bytes();
    file.read_exact(&mut start).ok()?;
    let around = start.len() + tail(Sha256::new()).len();
    let length = file
        .metadata()
        .ok()?
        .len()
        .checked_sub(around as u64)
        .filter(|_| start == head().as_bytes())?;
    let mut hashing = Hashing {
        out: io::sink(),
        hash: Sha256::new(),
    };
    io::copy(&mut (&file).take(length), &mut hashing).ok()?;
    let is_whole = io::read_to_string(&file).ok()? == tail(hashing.hash);
    file.seek(SeekFrom::Start(start.len() as u64)).ok()?;
    is_whole.then(|| BufReader::new(file.take(length)))
}

impl<R: Stored> Checkpoint<R> {
    /// The folder's checkpoint, if it has one.
    pub(crate) fn find(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(R::FILES[0]);
        if let Some(contents) = streamed_contents(&path) {
            return Self::checked(serde_json::from_reader(contents), &path).map(Some);
        }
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
        Self::checked(serde_json::from_str(contents.get()), path)
    }

    fn checked(parsed: serde_json::Result<Self>, path: &Path) -> Result<Self> {
        let checkpoint = parsed.map_err(|cause| damaged(path, &cause.to_string()))?;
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
