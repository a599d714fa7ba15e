//! Files that appear whole or not at all.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// A whole file that does not yet have its name. It is removed if it is dropped.
#[derive(Debug)]
pub(crate) struct Draft {
    temporary: PathBuf,
    target: PathBuf,
}

impl Draft {
    /// Writes a file for the user to keep, which must not take the place of another.
    pub(crate) fn create(path: &Path, text: &str) -> Result<()> {
        Self::refuse_existing(path)?;
        Self::write(path, |out| out.write_all(text.as_bytes()))?.publish()
    }

    pub(crate) fn refuse_existing(path: &Path) -> Result<()> {
        match path.symlink_metadata() {
            Ok(_) => Err(Error::input(format!("{} already exists", path.display()))
                .remedy("rename it, or write somewhere else")),
            Err(_) => Ok(()),
        }
    }

    /// The temporary name is always the same, so a killed run's leftover is reused by the next.
    pub(crate) fn write(
        target: &Path,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> Result<Self> {
        let mut name = OsString::from(".fettler-draft-");
        name.push(target.file_name().unwrap_or_default());
        let draft = Self {
            temporary: target.with_file_name(name),
            target: target.into(),
        };
        let written = File::create(&draft.temporary).and_then(|file| {
            let mut out = BufWriter::new(file);
            write(&mut out)?;
            out.into_inner()?.sync_all()
        });
        written.map_err(|cause| Error::cannot_write(target, &cause))?;
        Ok(draft)
    }

    pub(crate) fn with_permissions(self, permissions: fs::Permissions) -> Result<Self> {
        fs::set_permissions(&self.temporary, permissions)
            .map_err(|cause| Error::cannot_write(&self.target, &cause))?;
        Ok(self)
    }

    pub(crate) fn name(&self) -> String {
        self.target
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into()
    }

    pub(crate) fn publish(self) -> Result<()> {
        fs::rename(&self.temporary, &self.target)
            .map_err(|cause| Error::cannot_write(&self.target, &cause))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // It is already gone if it was published.
        let _ = fs::remove_file(&self.temporary);
    }
}
