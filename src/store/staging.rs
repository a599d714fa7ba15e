//! Files that belong together, and are tried out before any of them takes its name.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use indexmap::IndexSet;

use super::Draft;
use super::lock::Lock;
use crate::error::{Error, Result};

/// A hidden folder within the one that they are for. It is removed when this is dropped.
pub(crate) struct Staging {
    target: PathBuf,
    hidden: PathBuf,
    files: IndexSet<String>,
    _lock: Lock,
}

impl Staging {
    /// Its name is always the same, so what a killed command left is cleared by the next.
    pub(crate) fn open(target: &Path) -> Result<Self> {
        let cannot = |cause| Error::cannot_write(target, &cause);
        fs::create_dir_all(target).map_err(cannot)?;
        let lock = Lock::take(target)?;
        let hidden = target.join(".fettler-staging");
        let _ = fs::remove_dir_all(&hidden);
        fs::create_dir(&hidden).map_err(cannot)?;
        Ok(Self {
            target: target.into(),
            hidden,
            files: IndexSet::new(),
            _lock: lock,
        })
    }

    /// Where a file is for now.
    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.hidden.join(name)
    }

    pub(crate) fn write(
        &mut self,
        name: &str,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> Result<()> {
        let path = self.path(name);
        make_folder_of(&path)?;
        self.files.insert(name.into());
        Draft::write(&path, write)?.publish()
    }

    /// Moves the files into place, in the order in which they were first written, and gives their paths.
    ///
    /// None takes the place of another unless that `may_replace`, and never that of one of the `inputs`.
    pub(crate) fn publish(self, may_replace: bool, inputs: &[&Path]) -> Result<Vec<PathBuf>> {
        let mut moves = Vec::new();
        for name in &self.files {
            let [staged, target] = [&self.hidden, &self.target].map(|folder| folder.join(name));
            let is_input = inputs
                .iter()
                .any(|input| same_file::is_same_file(input, &target).unwrap_or(false));
            if is_input && fs::read(&target).ok() == fs::read(&staged).ok() {
                continue;
            } else if is_input {
                return Err(Error::input(format!(
                    "{} is an input, and would be written over",
                    target.display()
                ))
                .remedy("rename it, or choose another folder with --out"));
            } else if !may_replace {
                Self::refuse_existing(&target)?;
            }
            moves.push((staged, target));
        }
        for (staged, target) in &moves {
            make_folder_of(target)?;
            fs::rename(staged, target).map_err(|cause| Error::cannot_write(target, &cause))?;
        }
        Ok(moves.into_iter().map(|(_, target)| target).collect())
    }

    pub(crate) fn refuse_existing(path: &Path) -> Result<()> {
        Draft::refuse_existing(path).map_err(|error| {
            error.remedy("choose another folder with --out, or replace it with --force")
        })
    }
}

fn make_folder_of(path: &Path) -> Result<()> {
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .map_err(|cause| Error::cannot_write(path, &cause))
}

impl Drop for Staging {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.hidden);
    }
}
