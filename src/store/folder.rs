//! An output folder that this process alone is writing to.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::lock::Lock;
use super::{CHECKPOINT, Draft, RECORD, previous};
use crate::error::{Error, Result};

/// The file that names the submission to Slurm whose jobs may write to a folder.
pub(crate) const SUBMISSION: &str = ".fettler-submission";

#[derive(Debug)]
pub(crate) struct Folder {
    path: PathBuf,
    lock: Lock,
}

impl Folder {
    /// Makes the folder if need be, locks it, and proves that it can be written to.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        fs::create_dir_all(path).map_err(|cause| Error::cannot_write(path, &cause))?;
        let folder = Self {
            path: path.into(),
            lock: Lock::take(path)?,
        };
        folder.draft(RECORD, |out| out.write_all(b"\n"))?;
        previous::check(path)?;
        Ok(folder)
    }

    /// For results that are not a run's, and must not be taken for those of its checkpoint.
    pub(crate) fn open_without_run(path: &Path) -> Result<Self> {
        let folder = Self::open(path)?;
        Self::refuse_run(path).map(|()| folder)
    }

    pub(crate) fn refuse_run(path: &Path) -> Result<()> {
        if path.join(CHECKPOINT).exists() {
            return Err(
                Error::input(format!("{} holds a run and its checkpoint", path.display()))
                    .remedy("choose another folder with --out"),
            );
        }
        Ok(())
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// That other runs are not kept out, if so.
    pub(crate) fn warning(&self) -> Option<String> {
        let refusal = self.lock.refusal.as_ref()?;
        Some(format!(
            "{} cannot be locked: {refusal}. Take care that no other run writes to it at the same time.",
            self.path.display()
        ))
    }

    /// Whether it has a checkpoint, whole or not.
    pub(crate) fn has_checkpoint(&self) -> bool {
        self.path.join(CHECKPOINT).exists()
    }

    pub(crate) fn draft(
        &self,
        name: &str,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> Result<Draft> {
        Draft::write(&self.path.join(name), write)
    }

    /// Puts new results in the place of the earlier ones, which move to `previous/`.
    pub(crate) fn publish(&self, drafts: Vec<Draft>) -> Result<()> {
        let names: Vec<String> = drafts.iter().map(Draft::name).collect();
        previous::set_aside(
            &self.path,
            &names.iter().map(String::as_str).collect::<Vec<_>>(),
        )?;
        drafts.into_iter().try_for_each(Draft::publish)
    }

    /// Moves an earlier run's results and checkpoint to `previous/`.
    pub(crate) fn make_way(&self, checkpoint_files: [&str; 2]) -> Result<()> {
        previous::set_aside(&self.path, &checkpoint_files)
    }

    /// Takes the folder from any jobs that are queued for it, and tells whether there may be some.
    pub(crate) fn withdraw_submission(&self) -> bool {
        std::fs::remove_file(self.path().join(SUBMISSION)).is_ok()
    }
}
