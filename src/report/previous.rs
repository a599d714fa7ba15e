//! Keeps the results of earlier runs.
//!
//! `previous/` holds the last run's files. Those that it held before move on to `previous/1/`,
//! `previous/2/` and so forth, the oldest having the lowest number.

use std::path::Path;
use std::{fs, io};

use crate::error::{Error, Result};

const PREVIOUS: &str = "previous";

/// Finds out before a long run whether its results could be put in place.
pub(super) fn check(folder: &Path) -> Result<()> {
    let previous = folder.join(PREVIOUS);
    if previous.exists() && !previous.is_dir() {
        return Err(Error::system(format!(
            "{} is in the way of the folder for earlier results",
            previous.display()
        ))
        .remedy("rename it, or choose another folder with --out"));
    }
    Ok(())
}

/// Moves whichever of `names` the folder holds into `previous/`.
pub(super) fn set_aside(folder: &Path, names: &[&str]) -> Result<()> {
    let previous = folder.join(PREVIOUS);
    let holds_any = |folder: &Path| names.iter().any(|name| folder.join(name).exists());
    let shift = || {
        if holds_any(&previous) {
            move_all(
                names,
                &previous,
                &previous.join(next_number(&previous)?.to_string()),
            )?;
        }
        move_all(names, folder, &previous)
    };
    if holds_any(folder) {
        shift().map_err(|cause| Error::cannot_write(&previous, &cause))?;
    }
    Ok(())
}

fn next_number(previous: &Path) -> io::Result<u64> {
    let numbers = fs::read_dir(previous)?
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse::<u32>().ok());
    Ok(numbers.max().map_or(1, |highest| u64::from(highest) + 1))
}

fn move_all(names: &[&str], from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    (names.iter().filter(|name| from.join(name).exists()))
        .try_for_each(|name| fs::rename(from.join(name), to.join(name)))
}
