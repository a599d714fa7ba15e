//! The output folder.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::Draft;
use crate::error::{Error, Result};

#[derive(Debug)]
pub(crate) struct Folder {
    path: PathBuf,
}

impl Folder {
    /// Makes the folder if need be, and proves that it can be written to.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        fs::create_dir_all(path).map_err(|cause| Error::cannot_write(path, &cause))?;
        let folder = Self { path: path.into() };
        folder.draft(super::RUN, |out| out.write_all(b"\n"))?;
        super::previous::check(path)?;
        Ok(folder)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn draft(
        &self,
        name: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Draft> {
        Draft::write(&self.path.join(name), write)
    }
}
