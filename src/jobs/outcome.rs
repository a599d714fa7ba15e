//! What every job gives back.

use std::fmt;
use std::ops::Deref;
use std::path::Path;

use super::Observer;
use super::observer::warn_of;
use crate::error::{Error, Result};
use crate::store::Folder;

/// What a job found, which it dereferences to. It displays as the command prints it.
#[derive(Debug)]
pub struct Outcome<T> {
    found: T,
    text: String,
    warnings: Vec<String>,
    shortfall: Option<Error>,
}

impl<T> Outcome<T> {
    pub(super) fn new(found: T, text: String, warnings: Vec<String>) -> Self {
        Self {
            found,
            text,
            warnings,
            shortfall: None,
        }
    }

    pub(super) fn falling_short(self, shortfall: Option<Error>) -> Self {
        Self { shortfall, ..self }
    }

    /// If saving failed, the error keeps the text, which may be the only copy.
    pub(super) fn saved(self, saving: Result<()>, observer: &dyn Observer) -> Result<Self> {
        match saving {
            Ok(()) => Ok(self),
            Err(error) => {
                warn_of(&self.warnings, observer);
                Err(error.leaving_unsaved(self.text))
            }
        }
    }

    /// All that would mislead in it, each with its remedy. The wording may change.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What was found, or an error if a solver left a part of it unknown.
    pub fn into_whole(self) -> Result<T> {
        self.shortfall.map_or(Ok(self.found), Err)
    }

    /// What was found, whole or not.
    pub fn into_inner(self) -> T {
        self.found
    }
}

impl<T> Deref for Outcome<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.found
    }
}

impl<T> fmt::Display for Outcome<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Opens a job's folder, if it has one. That comes before the long work, so that a bad path costs nothing.
pub(super) fn open_folder(
    out: Option<&Path>,
    open: fn(&Path) -> Result<Folder>,
    observer: &dyn Observer,
) -> Result<Option<Folder>> {
    let folder = out.map(open).transpose()?;
    if let Some(warning) = folder.as_ref().and_then(Folder::warning) {
        observer.warning(&warning);
    }
    Ok(folder)
}

/// Takes the folder from any jobs that are queued for it.
pub(super) fn withdraw_submission(folder: Option<&Folder>, observer: &dyn Observer) {
    if folder.is_some_and(Folder::withdraw_submission) {
        observer.notice(
            "This replaces a submission to the folder, \
             whose jobs will do nothing if they are still queued.",
        );
    }
}
