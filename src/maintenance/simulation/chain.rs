//! First-in, first-out lists of elements, from which any one can leave in constant time.

use super::elements::Element;

const NONE: u32 = u32::MAX;

/// An element's neighbours in the one chain that it is in.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Links {
    before: u32,
    after: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Chain {
    first: u32,
    last: u32,
    len: u32,
}

fn some(link: u32) -> Option<usize> {
    (link != NONE).then_some(link as usize)
}

impl Chain {
    pub(super) const EMPTY: Self = Self {
        first: NONE,
        last: NONE,
        len: 0,
    };

    pub(super) fn len(&self) -> u32 {
        self.len
    }

    #[inline]
    pub(super) fn first(&self) -> Option<usize> {
        some(self.first)
    }

    #[inline]
    pub(super) fn after(elements: &[Element], id: usize) -> Option<usize> {
        some(elements[id].links.after)
    }

    #[inline]
    pub(super) fn push(&mut self, elements: &mut [Element], id: usize) {
        elements[id].links = Links {
            before: self.last,
            after: NONE,
        };
        match some(self.last) {
            Some(last) => elements[last].links.after = id as u32,
            None => self.first = id as u32,
        }
        self.last = id as u32;
        self.len += 1;
    }

    #[inline]
    pub(super) fn remove(&mut self, elements: &mut [Element], id: usize) {
        let Links { before, after } = elements[id].links;
        match some(before) {
            Some(before) => elements[before].links.after = after,
            None => self.first = after,
        }
        match some(after) {
            Some(after) => elements[after].links.before = before,
            None => self.last = before,
        }
        self.len -= 1;
    }
}
