//! Keeps what has been read from files, so that many versions of a scenario read each once.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

use indexmap::IndexMap;

use super::Data;
use super::csv_table::TableText;
use crate::error::Result;

/// A sweep of an inventory's or a timetable's own keys makes a new one at each point.
const MOST_READINGS: usize = 12;
const MOST_TEXTS: usize = 200;

/// Its clones share what it holds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shelf {
    texts: Kept<Arc<TableText>>,
    readings: Kept<Reading>,
}

/// What was made of some files, with those files and their warnings.
pub(super) type Reading = (Arc<dyn Any + Send + Sync>, Data);

/// Each under all that its reading depends on, the longest unused first.
type Kept<T> = Arc<Mutex<IndexMap<String, T>>>;

impl Shelf {
    pub(super) fn text(
        &self,
        key: String,
        open: impl FnOnce() -> Result<Arc<TableText>>,
    ) -> Result<Arc<TableText>> {
        kept_or_read(&self.texts, MOST_TEXTS, key, open)
    }

    pub(super) fn reading(
        &self,
        key: String,
        read: impl FnOnce() -> Result<Reading>,
    ) -> Result<Reading> {
        kept_or_read(&self.readings, MOST_READINGS, key, read)
    }
}

/// It is not locked during `read`, which may need the shelf too.
fn kept_or_read<T: Clone>(
    kept: &Kept<T>,
    most: usize,
    key: String,
    read: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let lock = || kept.lock().unwrap_or_else(PoisonError::into_inner);
    let earlier = lock().shift_remove(&key);
    let found = earlier.map_or_else(read, Ok)?;
    let mut kept = lock();
    if kept.len() >= most {
        kept.shift_remove_index(0);
    }
    kept.insert(key, found.clone());
    Ok(found)
}
