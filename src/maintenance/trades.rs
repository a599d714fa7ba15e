//! Sorts the element types by which teams have the skill for them.

use indexmap::IndexSet;

use super::line::Team;

/// A trade is the types that the same teams work on. Without skills there is one.
///
/// A *post* is one trade in one sector. Calls and preventive work are kept by post, so that no crew has to look
/// through those of other trades.
#[derive(Debug)]
pub(super) struct Trades {
    of_type: Vec<usize>,
    pub(super) count: usize,
}

impl Trades {
    pub(super) fn among<'a>(teams: impl Iterator<Item = &'a Team> + Clone, types: usize) -> Self {
        let mut trades = IndexSet::new();
        let mut trade_of = |kind| {
            let skilled = Vec::from_iter(teams.clone().map(|team| team.has_skill(kind)));
            trades.insert_full(skilled).0
        };
        Self {
            of_type: (0..types).map(&mut trade_of).collect(),
            count: trades.len().max(1),
        }
    }

    pub(super) fn post(&self, sector: usize, kind: usize) -> usize {
        sector * self.count + self.of_type[kind]
    }

    pub(super) fn of_team(&self, team: &Team) -> Vec<usize> {
        let lacks = |trade: usize| {
            let kind = self.of_type.iter().position(|&of_type| of_type == trade);
            kind.is_some_and(|kind| !team.has_skill(kind))
        };
        (0..self.count).filter(|&trade| !lacks(trade)).collect()
    }
}
