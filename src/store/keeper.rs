//! Keeps one job's checkpoint in its folder.

use std::io::ErrorKind;
use std::marker::PhantomData;

use super::journal::Journal;
use super::{Checkpoint, Folder, Rows, Stored};
use crate::error::Result;
use crate::study::Run;

#[derive(Debug)]
pub(crate) struct Keeper<'a, R = Run> {
    folder: &'a Folder,
    /// Whether the folder still holds another run. It stays there until this one has something
    /// to show, so a run that fails at once disturbs nothing.
    occupied: bool,
    journal: Option<Journal>,
    stored: PhantomData<R>,
}

impl<'a, R: Stored> Keeper<'a, R> {
    pub(crate) fn afresh(folder: &'a Folder) -> Self {
        Self {
            folder,
            occupied: true,
            journal: None,
            stored: PhantomData,
        }
    }

    /// For a run that goes on from the folder's checkpoint, which has these rows.
    pub(crate) fn resuming(folder: &'a Folder, rows: Option<Rows>) -> Result<Self> {
        let journal = rows.map(Journal::after).transpose()?;
        Ok(Self {
            folder,
            occupied: false,
            journal,
            stored: PhantomData,
        })
    }

    pub(crate) fn rows(&self) -> Option<&Rows> {
        self.journal.as_ref().map(|journal| &journal.rows)
    }

    pub(crate) fn append_rows(&mut self, bytes: &[u8]) -> Result<()> {
        self.move_in()?;
        match &mut self.journal {
            Some(journal) => journal,
            none => none.insert(Journal::after(Rows::none(
                self.folder.path().join(R::FILES[1]),
            ))?),
        }
        .append(bytes);
        Ok(())
    }

    /// Replaces the checkpoint. If that fails, the last one is as it was.
    pub(crate) fn save(&mut self, run: &R) -> Result<()> {
        let rows = self.journal.as_mut().map(Journal::mark).transpose()?;
        let draft = self
            .folder
            .draft(R::FILES[0], |out| Checkpoint { run, rows }.write(out))?;
        self.move_in()?;
        draft.publish()
    }

    /// Before the results of a job that has not saved, so that they do not stand beside another job's checkpoint.
    pub(crate) fn set_aside_other(&mut self) -> Result<()> {
        let has_files = R::FILES
            .iter()
            .any(|name| self.folder.path().join(name).exists());
        if has_files { self.move_in() } else { Ok(()) }
    }

    /// For a job whose results are in place, and have no use for it.
    pub(crate) fn discard(self) {
        if !self.occupied {
            // One that stays behind is only resumed to the same results.
            let _ = R::FILES.iter().try_for_each(|name| {
                match std::fs::remove_file(self.folder.path().join(name)) {
                    Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(()),
                    removed => removed,
                }
            });
        }
    }

    fn move_in(&mut self) -> Result<()> {
        if self.occupied {
            self.folder.make_way(R::FILES)?;
            self.occupied = false;
        }
        Ok(())
    }
}
