//! Which corrective and on-call teams cover each sector and trade.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::line::{Drive, Line};
use super::trades::Trades;
use crate::engine::{Calendar, Time};

/// A *district* is the posts that the same teams cover. Whoever may take one of its calls may take its oldest.
#[derive(Debug)]
pub(super) struct Cover {
    pub(super) trades: Trades,
    pub(super) posts: Vec<Post>,
    pub(super) districts: usize,
    /// For each team.
    pub(super) districts_of: Vec<Vec<usize>>,
    /// For each district, the waits after which some team backs it up.
    pub(super) back_ups: Vec<BTreeSet<Time>>,
    /// The minutes at which some team starts or stops taking calls.
    shift_changes: Calendar,
    /// Cut-offs that fall this much before the start of a minute.
    odd_cut_offs: Vec<(Calendar, Time)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Post {
    /// Shortest drive first, then in file order.
    pub(super) responders: Vec<Responder>,
    pub(super) district: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Responder {
    pub(super) team: usize,
    pub(super) drive: Drive,
}

impl Cover {
    pub(super) fn of(line: &Line) -> Self {
        let teams = line.repair_teams.iter().map(|team| &team.team);
        let trades = Trades::among(teams, line.types.len());
        let mut posts = vec![Post::default(); line.sectors.len() * trades.count];
        let mut shift_changes = Calendar::never();
        let mut odd_cut_offs = Vec::new();
        for (index, team) in line.repair_teams.iter().enumerate() {
            let hours = &team.call_hours;
            shift_changes.add(&hours.minutes.changes());
            if hours.odd_part > Time::ZERO {
                odd_cut_offs.push((hours.minutes.changes(), hours.odd_part));
            }
            let own_trades = trades.of_team(&team.team);
            let territory = &team.team.territory;
            for (&sector, drive) in territory
                .iter()
                .zip(team.drives_from_base(line.network(), territory))
            {
                for trade in &own_trades {
                    let post = &mut posts[sector * trades.count + trade];
                    post.responders.push(Responder { team: index, drive });
                }
            }
        }
        let mut districts = IndexSet::new();
        for post in &mut posts {
            let teams = Vec::from_iter(post.responders.iter().map(|responder| responder.team));
            post.district = districts.insert_full(teams).0;
            post.responders
                .sort_by_key(|responder| responder.drive.time);
        }
        let mut districts_of = vec![Vec::new(); line.repair_teams.len()];
        for (district, teams) in districts.iter().enumerate() {
            for &team in teams {
                districts_of[team].push(district);
            }
        }
        let back_ups = districts.iter().map(|teams| {
            teams
                .iter()
                .filter_map(|&team| line.repair_teams[team].backs_up_after)
                .collect()
        });
        Self {
            back_ups: back_ups.collect(),
            trades,
            posts,
            districts: districts.len(),
            districts_of,
            shift_changes,
            odd_cut_offs,
        }
    }

    /// When some team may next start or stop taking calls.
    pub(super) fn next_change_after(&self, now: Time) -> Time {
        let odd = self.odd_cut_offs.iter();
        odd.map(|(minutes, before)| minutes.next_minute_after(now + *before) - *before)
            .fold(self.shift_changes.next_minute_after(now), Time::min)
    }
}
