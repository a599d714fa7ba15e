//! The set of markings, each packed into as few bits as its places have needed so far.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::Set;
use crate::petri::language::Value;

type StoredBag = Box<[(Value, u32)]>;

/// A marking is a number for each place: its tokens, or for a coloured place its bag's number.
pub(super) struct Store {
    fields: Vec<Field>,
    /// The words of one marking.
    width: usize,
    words: Vec<u64>,
    index: HashTable<u32>,
    /// For each coloured place, every bag that it has held.
    pub(super) bags: Vec<Set<StoredBag>>,
    pub(super) bag_bytes: usize,
    /// The marking that is being put together.
    draft: Vec<u64>,
    costly_repackings: u32,
}

#[derive(Clone, Copy)]
struct Field {
    word: usize,
    shift: u32,
    mask: u64,
}

impl Field {
    #[inline]
    fn get(self, words: &[u64]) -> u32 {
        (words[self.word] >> self.shift & self.mask) as u32
    }

    #[inline]
    fn set(self, words: &mut [u64], value: u32) {
        words[self.word] =
            words[self.word] & !(self.mask << self.shift) | u64::from(value) << self.shift;
    }
}

/// No field crosses a word.
fn lay_out(widths: impl Iterator<Item = u32>) -> (Vec<Field>, usize) {
    let mut word = 0;
    let mut used = 0;
    let field = |bits: u32| {
        if used + bits > u64::BITS {
            (word, used) = (word + 1, 0);
        }
        used += bits;
        Field {
            word,
            shift: used - bits,
            mask: (1 << bits) - 1,
        }
    };
    (widths.map(field).collect(), word + 1)
}

fn bits(value: u32) -> u32 {
    (u32::BITS - value.leading_zeros()).max(1)
}

#[inline]
fn hash(words: &[u64]) -> u64 {
    let mut hasher = FixedState::default().build_hasher();
    words.iter().for_each(|&word| hasher.write_u64(word));
    hasher.finish()
}

impl Store {
    /// `likely` is a first guess at the largest number of each place.
    pub(super) fn new(likely: &[u32]) -> Self {
        let (fields, width) = lay_out(likely.iter().map(|&most| bits(most)));
        Self {
            fields,
            width,
            words: Vec::new(),
            index: HashTable::new(),
            bags: vec![Set::default(); likely.len()],
            bag_bytes: 0,
            draft: Vec::new(),
            costly_repackings: 0,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        8 * self.words.len() + 5 * self.index.capacity() + self.bag_bytes
    }

    /// Once every marking is in, none is looked for again.
    pub(super) fn close(&mut self) {
        self.index = HashTable::new();
    }

    pub(super) fn numbers(&self, marking: usize) -> impl Iterator<Item = u32> {
        let words = &self.words[marking * self.width..][..self.width];
        self.fields.iter().map(move |field| field.get(words))
    }

    pub(super) fn bag_number(&mut self, place: usize, tokens: &[(Value, u32)]) -> u32 {
        let bags = &mut self.bags[place];
        bags.get_index_of(tokens).unwrap_or_else(|| {
            self.bag_bytes += 64
                + tokens
                    .iter()
                    .map(|(token, _)| 8 + size_of::<Value>() * token.size())
                    .sum::<usize>();
            bags.insert_full(tokens.into()).0
        }) as u32
    }

    /// The number of the marking that is `base`, or else all zeros, with some places changed. If
    /// that is new, it gets the next number.
    #[inline]
    pub(super) fn find_or_add(&mut self, base: Option<usize>, changes: &[(usize, u32)]) -> u32 {
        for &(place, number) in changes {
            if u64::from(number) > self.fields[place].mask {
                self.widen(place, number);
            }
        }
        let Self {
            fields,
            width,
            words,
            index,
            draft,
            ..
        } = self;
        let width = *width;
        draft.resize(width, 0);
        match base {
            Some(base) => draft
                .iter_mut()
                .zip(&words[base * width..])
                .for_each(|(word, &kept)| *word = kept),
            None => draft.fill(0),
        }
        changes
            .iter()
            .for_each(|&(place, number)| fields[place].set(draft, number));
        let hashed = hash(draft);
        let of = |marking: u32| &words[marking as usize * width..][..width];
        if let Some(&known) = index.find(hashed, |&other| of(other).iter().eq(draft.iter())) {
            return known;
        }
        let number = index.len() as u32;
        index.insert_unique(hashed, number, |&other| hash(of(other)));
        words.extend_from_slice(draft);
        number
    }

    /// Repacks every marking. If that keeps happening to many, all places are widened at once.
    #[cold]
    fn widen(&mut self, place: usize, number: u32) {
        let markings = self.index.len();
        self.costly_repackings += u32::from(markings * self.fields.len() > 1 << 18);
        let least = self.costly_repackings / 4;
        let wanted = |(other, field): (usize, &Field)| {
            (if other == place {
                bits(number) + 1
            } else {
                field.mask.count_ones()
            })
            .max(least)
            .min(u32::BITS)
        };
        let (fields, width) = lay_out(self.fields.iter().enumerate().map(wanted));
        let mut words = vec![0; markings * width];
        for (marking, packed) in words.chunks_exact_mut(width).enumerate() {
            fields
                .iter()
                .zip(self.numbers(marking))
                .for_each(|(field, number)| field.set(packed, number));
        }
        self.index.clear();
        for (marking, packed) in (0..).zip(words.chunks_exact(width)) {
            self.index.insert_unique(hash(packed), marking, |&other| {
                hash(&words[other as usize * width..][..width])
            });
        }
        (self.fields, self.width, self.words) = (fields, width, words);
    }
}
