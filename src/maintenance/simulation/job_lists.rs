//! A further list of jobs at each post, which an element can be in beside that of its repairs.

use crate::engine::Chains;

/// Each job has its place in the order in which they arose, so that those of different lists can be compared.
#[derive(Debug, Default)]
pub(super) struct JobLists {
    chains: Chains,
    /// For each element that was ever listed: its place, or zero.
    places: Vec<u64>,
    lengths: Vec<u32>,
}

impl JobLists {
    pub(super) fn reset(&mut self, posts: usize) {
        self.chains.reset(posts);
        self.places.clear();
        self.lengths.clear();
        self.lengths.resize(posts, 0);
    }

    pub(super) fn push(&mut self, post: usize, id: usize, place: u64) {
        while self.places.len() <= id {
            self.places.push(0);
            self.chains.add_member();
        }
        self.places[id] = place;
        self.chains.push(post, id);
        self.lengths[post] += 1;
    }

    pub(super) fn has(&self, id: usize) -> bool {
        self.places.get(id).is_some_and(|&place| place > 0)
    }

    #[inline]
    pub(super) fn remove(&mut self, post: usize, id: usize) {
        if self.has(id) {
            self.places[id] = 0;
            self.chains.remove(id);
            self.lengths[post] -= 1;
        }
    }

    pub(super) fn len(&self, post: usize) -> u32 {
        self.lengths[post]
    }

    /// Their places and their elements, in order.
    pub(super) fn at(&self, post: usize) -> impl Iterator<Item = (u64, usize)> {
        self.chains.members(post).map(|id| (self.places[id], id))
    }
}
