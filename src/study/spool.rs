//! The sums of a large study, packed in a temporary file so that one strategy's are in memory at a time.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::de::{self, SeqAccess, Visitor};
use serde::ser::{self, SerializeSeq};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::{Error, Result};
use crate::stats::Moments;

/// Its copies share the file, which has no name and goes with the last of them. It is stored as a text for each
/// strategy.
#[derive(Clone, Debug)]
pub(super) struct Spool {
    file: Arc<Mutex<File>>,
    /// Where each strategy's sums start, and where the last one's end.
    starts: Vec<u64>,
}

impl Spool {
    pub(super) fn new() -> Result<Self> {
        Self::open().map_err(failure)
    }

    fn open() -> io::Result<Self> {
        Ok(Self {
            file: Arc::new(Mutex::new(tempfile::tempfile()?)),
            starts: vec![0],
        })
    }

    pub(super) fn strategies(&self) -> usize {
        self.starts.len() - 1
    }

    /// Adds the next strategy's. It has no copy yet.
    pub(super) fn push(&mut self, series: &[Moments]) -> Result<()> {
        let mut bytes = Vec::new();
        series.iter().for_each(|moments| moments.pack(&mut bytes));
        self.push_bytes(&bytes).map_err(failure)
    }

    fn push_bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        let end = self.starts[self.strategies()];
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(end))?;
        file.write_all(bytes)?;
        self.starts.push(end + bytes.len() as u64);
        Ok(())
    }

    /// There are none if they were stored wrongly.
    pub(super) fn series(&self, strategy: usize) -> Option<Vec<Moments>> {
        let bytes = self.bytes(strategy).ok()?;
        let mut rest = &bytes[..];
        std::iter::from_fn(|| (!rest.is_empty()).then(|| Moments::unpack(&mut rest))).collect()
    }

    fn bytes(&self, strategy: usize) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; (self.starts[strategy + 1] - self.starts[strategy]) as usize];
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.starts[strategy]))?;
        file.read_exact(&mut bytes).map(|()| bytes)
    }
}

fn failure(cause: io::Error) -> Error {
    Error::system(format!(
        "cannot keep this large run's sums in {}: {cause}",
        std::env::temp_dir().display()
    ))
    .remedy("free some space there, or name another folder in the variable TMPDIR")
}

impl Serialize for Spool {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut texts = serializer.serialize_seq(Some(self.strategies()))?;
        for strategy in 0..self.strategies() {
            let bytes = self.bytes(strategy).map_err(ser::Error::custom)?;
            texts.serialize_element(&BASE64_STANDARD.encode(bytes))?;
        }
        texts.end()
    }
}

impl<'de> Deserialize<'de> for Spool {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_seq(Spooling)
    }
}

struct Spooling;

impl<'de> Visitor<'de> for Spooling {
    type Value = Spool;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a text for each strategy")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut texts: A) -> std::result::Result<Spool, A::Error> {
        let failed = |cause| de::Error::custom(failure(cause).in_a_line());
        let mut spool = Spool::open().map_err(failed)?;
        while let Some(text) = texts.next_element::<String>()? {
            let bytes = BASE64_STANDARD.decode(text).map_err(de::Error::custom)?;
            spool.push_bytes(&bytes).map_err(failed)?;
        }
        Ok(spool)
    }
}
