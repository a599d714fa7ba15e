//! Step 3 of the running rule: how long the spells at a sector hold a train.

use crate::engine::Time;
use crate::trains::{Effect, Spell};

/// Finds the spells that can still matter at each sector, as time goes on.
pub(super) struct Spells {
    /// For each sector, the first of its spells that may not have ended. The others follow through `later`.
    first: Vec<Option<usize>>,
    later: Vec<Option<usize>>,
}

/// A train that would pass at `time`, and has come at `ready`.
#[derive(Clone, Copy)]
pub(super) struct Approach {
    pub(super) sector: usize,
    pub(super) exit: usize,
    pub(super) ready: Time,
    pub(super) time: Time,
    /// When the train ahead passed.
    pub(super) ahead: Option<Time>,
    /// If it is held beyond this, it is cancelled, and how much further makes no difference.
    pub(super) latest: Time,
}

pub(super) struct Passage {
    pub(super) time: Time,
    pub(super) lost: Time,
    /// The first spell to delay it.
    pub(super) cause: Option<usize>,
}

impl Spells {
    pub(super) fn new(sectors: usize) -> Self {
        Self {
            first: vec![None; sectors],
            later: Vec::new(),
        }
    }

    /// `spells` are in order of their starts.
    pub(super) fn file(&mut self, spells: &[Spell]) {
        self.first.fill(None);
        self.later.resize(spells.len(), None);
        for (index, spell) in spells.iter().enumerate().rev() {
            self.later[index] = self.first[spell.sector].replace(index);
        }
    }

    /// Trains must come in order of `ready`.
    #[inline]
    pub(super) fn passage(&mut self, spells: &[Spell], approach: Approach) -> Passage {
        self.forget_ended(spells, approach.sector, approach.ready);
        let under_way = |time: Time| {
            std::iter::successors(self.first[approach.sector], |&index| self.later[index])
                .map(|index| (index, &spells[index]))
                .take_while(move |(_, spell)| spell.start <= time)
                .filter(move |(_, spell)| {
                    time < spell.end && spell.exit.is_none_or(|exit| exit == approach.exit)
                })
        };
        let holds_until = |spell: &Spell| match spell.effect {
            Effect::Stop => Some(spell.end),
            Effect::Caution { headway, .. } => Some(spell.end.min(approach.ahead? + headway)),
        };
        let mut passage = Passage {
            time: approach.time,
            lost: Time::ZERO,
            cause: None,
        };
        while passage.time <= approach.latest {
            let mut holds = under_way(passage.time)
                .filter_map(|(index, spell)| Some((index, holds_until(spell)?)));
            let Some((index, until)) = holds.find(|&(_, until)| until > passage.time) else {
                break;
            };
            passage.time = until;
            passage.cause.get_or_insert(index);
        }
        let was_held = passage.cause.is_some();
        for (index, spell) in under_way(passage.time.min(approach.latest)) {
            if let Effect::Caution { delay, .. } = spell.effect
                && delay > passage.lost
            {
                passage.lost = delay;
                passage.cause = passage.cause.filter(|_| was_held).or(Some(index));
            }
        }
        passage
    }

    #[inline]
    fn forget_ended(&mut self, spells: &[Spell], sector: usize, now: Time) {
        let mut kept: Option<usize> = None;
        let mut next = self.first[sector];
        while let Some(index) = next.filter(|&index| spells[index].start <= now) {
            next = self.later[index];
            match kept {
                _ if spells[index].end > now => kept = Some(index),
                Some(kept) => self.later[kept] = next,
                None => self.first[sector] = next,
            }
        }
    }
}
