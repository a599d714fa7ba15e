//! Keeps what has been read from files, so that many versions of a scenario read each once.

use std::any::{Any, type_name};
use std::sync::{Arc, Mutex, PoisonError};

use indexmap::IndexMap;

use super::Data;
use super::csv_table::TableText;
use crate::engine::Key;
use crate::error::Result;

/// A sweep of an inventory's or a timetable's own keys makes a new one at each point.
const MOST_READINGS: usize = 12;
const MOST_TEXTS: usize = 200;
/// Each law of each type may have a table of its own.
const MOST_SAMPLES: usize = 2000;

/// Its clones share what it holds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shelf {
    texts: Kept<Arc<TableText>>,
    readings: Kept<Reading>,
    samples: Kept<Reading>,
    /// The first list of each type that was shared.
    lists: Kept<Arc<dyn Any + Send + Sync>>,
    /// The draw of the uncertain inputs that this clone's scenario is read with. Nothing that is kept depends on it.
    pub(crate) draw: Option<Key>,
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

    /// The first such list if this one equals it, so that strategies share what they do not change.
    pub(crate) fn share<T: PartialEq + Send + Sync + 'static>(&self, list: Vec<T>) -> Arc<[T]> {
        let list: Arc<[T]> = list.into();
        let mut kept = self.lists.lock().unwrap_or_else(PoisonError::into_inner);
        let first = kept
            .entry(type_name::<T>().into())
            .or_insert_with(|| Arc::new(Arc::clone(&list)));
        first
            .downcast_ref::<Arc<[T]>>()
            .filter(|&first| *first == list)
            .map_or(list.clone(), Arc::clone)
    }

    pub(super) fn reading(
        &self,
        sort: Sort,
        key: String,
        read: impl FnOnce() -> Result<Reading>,
    ) -> Result<Reading> {
        match sort {
            Sort::Large => kept_or_read(&self.readings, MOST_READINGS, key, read),
            Sort::Sample => kept_or_read(&self.samples, MOST_SAMPLES, key, read),
        }
    }
}

/// They are kept apart, so that many samples do not push out a feed.
pub(super) enum Sort {
    Large,
    Sample,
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
