//! Keeps what has been read from files, so that many versions of a scenario read each once.

use std::sync::{Arc, Mutex, PoisonError};

use indexmap::IndexMap;

use super::csv_table::TableText;
use super::{Data, Node};
use crate::error::Result;

/// A sweep of an inventory's own keys makes a new one at each point.
const MOST_INVENTORIES: usize = 8;
const MOST_TEXTS: usize = 200;

/// Its clones share what it holds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shelf {
    texts: Kept<Arc<TableText>>,
    inventories: Kept<(Node, Data)>,
}

/// Each under all that its reading depends on, the oldest first.
type Kept<T> = Arc<Mutex<IndexMap<String, T>>>;

impl Shelf {
    pub(super) fn text(
        &self,
        key: String,
        open: impl FnOnce() -> Result<Arc<TableText>>,
    ) -> Result<Arc<TableText>> {
        kept_or_read(&self.texts, MOST_TEXTS, key, open)
    }

    pub(super) fn inventory(
        &self,
        key: String,
        read: impl FnOnce() -> Result<(Node, Data)>,
    ) -> Result<(Node, Data)> {
        kept_or_read(&self.inventories, MOST_INVENTORIES, key, read)
    }
}

fn kept_or_read<T: Clone>(
    kept: &Kept<T>,
    most: usize,
    key: String,
    read: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(found) = kept.get(&key) {
        return Ok(found.clone());
    }
    let found = read()?;
    if kept.len() == most {
        kept.shift_remove_index(0);
    }
    kept.insert(key, found.clone());
    Ok(found)
}
