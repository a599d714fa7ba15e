//! Keeps one run's checkpoint in its folder.

use super::journal::Journal;
use super::{CHECKPOINT, Checkpoint, Folder, Rows};
use crate::error::Result;
use crate::study::Run;

#[derive(Debug)]
pub(crate) struct Keeper<'a> {
    folder: &'a Folder,
    /// Whether the folder still holds another run. It stays there until this one has something
    /// to show, so a run that fails at once disturbs nothing.
    occupied: bool,
    journal: Option<Journal>,
}

impl<'a> Keeper<'a> {
    pub(crate) fn afresh(folder: &'a Folder) -> Self {
        Self {
            folder,
            occupied: true,
            journal: None,
        }
    }

    /// For a run that goes on from the folder's checkpoint, which has these rows.
    pub(crate) fn resuming(folder: &'a Folder, rows: Option<Rows>) -> Result<Self> {
        let journal = rows.map(Journal::after).transpose()?;
        Ok(Self {
            folder,
            occupied: false,
            journal,
        })
    }

    pub(crate) fn rows(&self) -> Option<&Rows> {
        self.journal.as_ref().map(|journal| &journal.rows)
    }

    pub(crate) fn append_rows(&mut self, bytes: &[u8]) -> Result<()> {
        self.move_in()?;
        match &mut self.journal {
            Some(journal) => journal,
            none => none.insert(Journal::after(Rows::none(self.folder.path()))?),
        }
        .append(bytes);
        Ok(())
    }

    /// Replaces the checkpoint. If that fails, the last one is as it was.
    pub(crate) fn save(&mut self, run: &Run) -> Result<()> {
        let rows = self.journal.as_mut().map(Journal::mark).transpose()?;
        let draft = self
            .folder
            .draft(CHECKPOINT, |out| Checkpoint { run, rows }.write(out))?;
        self.move_in()?;
        draft.publish()
    }

    fn move_in(&mut self) -> Result<()> {
        if self.occupied {
            self.folder.make_way()?;
            self.occupied = false;
        }
        Ok(())
    }
}
