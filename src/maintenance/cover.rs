//! Which corrective and on-call teams cover each sector and trade.

use std::collections::BTreeSet;

use super::districts::Districts;
use super::line::{Drive, Line};
use super::trades::Trades;
use crate::engine::{Calendar, Time};

#[derive(Debug)]
pub(super) struct Cover {
    pub(super) trades: Trades,
    /// Those of each post in turn, with the place of each post's first, and of the end.
    responders: Vec<Responder>,
    firsts: Vec<u32>,
    /// Of the posts. Whoever may take one of a district's calls may take its oldest.
    pub(super) districts: Districts,
    /// For each district, the waits after which some team backs it up.
    pub(super) back_ups: Vec<BTreeSet<Time>>,
    /// The minutes at which some team starts or stops taking calls.
    shift_changes: Calendar,
    /// Cut-offs that fall this much before the start of a minute.
    odd_cut_offs: Vec<(Calendar, Time)>,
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
        let mut posts = vec![Vec::new(); line.sectors.len() * trades.count];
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
                    post.push(Responder { team: index, drive });
                }
            }
        }
        let teams_of =
            |post: &Vec<Responder>| post.iter().map(|responder| responder.team).collect();
        let districts = Districts::of(posts.iter().map(teams_of), line.repair_teams.len());
        let mut responders = Vec::with_capacity(posts.iter().map(Vec::len).sum());
        let mut firsts = vec![0];
        for mut post in posts {
            post.sort_by_key(|responder| responder.drive.time);
            responders.append(&mut post);
            firsts.push(responders.len() as u32);
        }
        let back_ups = districts.teams.iter().map(|teams| {
            teams
                .iter()
                .filter_map(|&team| line.repair_teams[team].backs_up_after)
                .collect()
        });
        Self {
            back_ups: back_ups.collect(),
            trades,
            responders,
            firsts,
            districts,
            shift_changes,
            odd_cut_offs,
        }
    }

    /// Shortest drive first, then in file order.
    #[inline(always)]
    pub(super) fn responders(&self, post: usize) -> &[Responder] {
        let ends = &self.firsts[post..post + 2];
        &self.responders[ends[0] as usize..ends[1] as usize]
    }

    /// When some team may next start or stop taking calls.
    pub(super) fn next_change_after(&self, now: Time) -> Time {
        let odd = self.odd_cut_offs.iter();
        odd.map(|(minutes, before)| minutes.next_minute_after(now + *before) - *before)
            .fold(self.shift_changes.next_minute_after(now), Time::min)
    }
}
