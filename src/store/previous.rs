//! Keeps the results of earlier runs.
//!
//! `previous/` holds the last run's files. Those that it held before move on to `previous/1/`,
//! `previous/2/` and so forth, the oldest having the lowest number.

use std::path::Path;
use std::{fs, io};

use indexmap::IndexSet;

use super::{METRICS, RANKING, RECORD, STUDY_FILES, Stored, is_optional};
use crate::error::{Error, Result};
use crate::study::Run;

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

/// Moves the folder's results into `previous/`, and with them whichever of `also` it holds.
pub(super) fn set_aside(folder: &Path, also: &[&str]) -> Result<()> {
    let previous = folder.join(PREVIOUS);
    let leaving = ours(folder, also);
    let shift = || {
        let older = ours(
            &previous,
            &Vec::from_iter(
                Run::FILES
                    .into_iter()
                    .chain(STUDY_FILES)
                    .chain(leaving.iter().map(String::as_str)),
            ),
        );
        if !older.is_empty() {
            move_all(
                &older,
                &previous,
                &previous.join(next_number(&previous)?.to_string()),
            )?;
        }
        move_all(&leaving, folder, &previous)
    };
    if !leaving.is_empty() {
        shift().map_err(|cause| Error::cannot_write(&previous, &cause))?;
    }
    Ok(())
}

/// The result files in a folder, and those of `also`. A file that not every run writes may be the
/// user's own, so it counts only if the record lists it.
fn ours(folder: &Path, also: &[&str]) -> Vec<String> {
    let record = fs::read(folder.join(RECORD))
        .ok()
        .and_then(|bytes| serde_json::from_slice(&bytes).ok());
    let record: serde_json::Value = record.unwrap_or_default();
    let listed = record["files"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(|file| file.as_str());
    let names = also
        .iter()
        .copied()
        .chain(listed.filter(|file| is_optional(file)));
    let names: IndexSet<&str> = names.chain([RANKING, METRICS, RECORD]).collect();
    names
        .into_iter()
        .filter(|name| folder.join(name).exists())
        .map(String::from)
        .collect()
}

fn next_number(previous: &Path) -> io::Result<u64> {
    let numbers = fs::read_dir(previous)?
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse::<u32>().ok());
    Ok(numbers.max().map_or(1, |highest| u64::from(highest) + 1))
}

fn move_all(names: &[String], from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    names
        .iter()
        .try_for_each(|name| fs::rename(from.join(name), to.join(name)))
}
