//! The preventive crews' weeks: who goes where on Monday.

use super::job_lists::JobLists;
use super::preventive_work::Job;
use super::trace::Note;
use super::turns::Turns;
use super::{EventKind, Simulation};
use crate::engine::Time;
use crate::maintenance::layout::Layout;
use crate::maintenance::line::{Line, Policy, PreventiveTeam, Team};
use crate::maintenance::roster::Roster;

#[derive(Debug)]
pub(super) struct Rounds<'a> {
    /// For each trade of each sector.
    pub(super) posts: Vec<Standing>,
    pub(super) crews: Vec<Crew<'a>>,
    /// Only where territories are too large to scan.
    pub(super) turns: Option<Box<Turns<'a>>>,
    /// Counted from 1.
    week: u32,
    pub(super) monday: Time,
    jobs_arisen: u64,
    /// The active partial faults, in the order in which they became active. It is kept only with planning.
    pub(super) defects: JobLists,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Standing {
    pub(super) claim: Claim,
    /// The crew that has inspected the sector this week. It has a job, if there is any.
    pub(super) crew: Option<u32>,
}

/// How strongly a sector calls for a crew: by its active faults and overdue elements, then by how long ago it was
/// picked, then by file order. These lie in one number, so that choosing needs no branch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Claim(i64);

impl Claim {
    const PLACES: i64 = 1 << 17;
    const FAULT: i64 = Self::PLACES << 22;
    /// Makes a claim negative for as long as the Monday choice lasts.
    const TAKEN: i64 = i64::MIN;

    /// `week` is counted from 1, and is 0 for a sector that was never picked.
    fn new(faults: i64, week: u32, sector: usize) -> Self {
        Self((faults + 1) * Self::FAULT - 1 - i64::from(week) * Self::PLACES - sector as i64)
    }

    fn take(&mut self, week: u32) {
        self.0 = Self::new(self.faults(), week, self.sector()).0 | Self::TAKEN;
    }

    fn reopen(&mut self) {
        self.0 &= !Self::TAKEN;
    }

    /// Under rotation, faults do not count.
    pub(super) fn under(self, policy: Policy) -> Self {
        Self(
            self.0
                & if policy == Policy::MostFaults {
                    !0
                } else {
                    Self::TAKEN | (Self::FAULT - 1)
                },
        )
    }

    pub(super) fn add_faults(&mut self, faults: i64) {
        self.0 += faults * Self::FAULT;
    }

    pub(super) fn faults(self) -> i64 {
        (self.0 & !Self::TAKEN) / Self::FAULT
    }

    pub(super) fn is_taken(self) -> bool {
        self.0 < 0
    }

    pub(super) fn sector(self) -> usize {
        (!self.0 & (Self::PLACES - 1)) as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Crew<'a> {
    pub(super) team: &'a PreventiveTeam,
    pub(super) roster: &'a Roster,
    /// The sector that it picked last.
    pub(super) sector: usize,
    pub(super) job: Option<Job>,
    pub(super) team_index: usize,
    /// Whether it has carried a job over, and has yet to inspect.
    pub(super) stays: bool,
    /// Whether it will turn to a job when its next shift starts.
    pub(super) awaits_shift: bool,
    pub(super) has_possession: bool,
    /// When its working hours next change, if its possession is already waiting for that.
    pub(super) next_review: Time,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(line: &'a Line, layout: &'a Layout) -> Self {
        let mut rounds = Self {
            posts: vec![Standing::default(); line.sectors.len() * layout.trades.count],
            crews: Vec::new(),
            turns: layout
                .rounds
                .as_ref()
                .map(|districts| Box::new(Turns::new(districts))),
            week: 0,
            monday: Time::ZERO,
            jobs_arisen: 0,
            defects: JobLists::default(),
        };
        rounds.man(line, layout, |_| true);
        rounds
    }

    /// With the crews of the teams that `take_part`.
    pub(super) fn man(
        &mut self,
        line: &'a Line,
        layout: &'a Layout,
        take_part: impl Fn(&Team) -> bool,
    ) {
        self.crews.clear();
        let teams = line
            .preventive_teams
            .iter()
            .zip(&layout.rosters)
            .enumerate();
        for (team_index, (team, roster)) in teams.filter(|(_, (team, _))| take_part(&team.team)) {
            let crew = Crew {
                team,
                roster,
                sector: 0,
                job: None,
                team_index,
                stays: false,
                awaits_shift: false,
                has_possession: false,
                next_review: Time::ZERO,
            };
            self.crews
                .extend(std::iter::repeat_n(crew, team.team.crews));
        }
    }

    /// Numbers the jobs, so that those of different lists can be taken in the order in which they arose.
    #[inline]
    pub(super) fn next_place(&mut self) -> u64 {
        self.jobs_arisen += 1;
        self.jobs_arisen
    }

    /// The free sector with the best claim, and the first in file order among equals. There is one trade.
    #[inline(always)]
    fn choose(&self, policy: Policy, roster: &Roster) -> Option<usize> {
        let mut best = Claim(Claim::TAKEN);
        for stretch in &roster.stretches {
            for post in &self.posts[stretch.clone()] {
                best = best.max(post.claim.under(policy));
            }
        }
        (!best.is_taken()).then(|| best.sector())
    }
}

impl<'a, const EXTRAS: bool> Simulation<'a, EXTRAS> {
    pub(super) fn start_rounds(&mut self) {
        let sectors = self.rounds.posts.chunks_mut(self.layout.trades.count);
        for (sector, posts) in sectors.enumerate() {
            posts.fill(Standing {
                claim: Claim::new(0, 0, sector),
                crew: None,
            });
        }
        if self.layout.has_planning {
            self.rounds.defects.reset(self.rounds.posts.len());
        }
        self.rounds
            .turns
            .iter_mut()
            .for_each(|turns| turns.restart());
        self.rounds.week = 0;
        for crew in &mut self.rounds.crews {
            crew.job = None;
            crew.stays = false;
            crew.awaits_shift = false;
            crew.has_possession = false;
            crew.next_review = Time::ZERO;
        }
        if !self.rounds.crews.is_empty() {
            self.queue.schedule(Time::ZERO, EventKind::Monday, 0);
        }
    }

    #[inline(always)]
    pub(super) fn monday(&mut self) {
        let monday = self.now();
        if EXTRAS && monday == Time::ZERO {
            self.sort_first_backlogs();
        }
        (self.rounds.week, self.rounds.monday) = (self.rounds.week + 1, monday);
        self.queue
            .schedule(monday + Time::WEEK, EventKind::Monday, 0);
        if let Some(turns) = &mut self.rounds.turns {
            turns.open(&self.rounds.posts);
        }
        if EXTRAS && self.layout.has_planning {
            self.carry_jobs_over();
        }
        for crew in 0..self.rounds.crews.len() {
            if EXTRAS && self.rounds.crews[crew].stays {
                continue;
            }
            self.leave_sector(crew);
            let Crew {
                team,
                team_index,
                roster,
                ..
            } = self.rounds.crews[crew];
            let choice = if let Some(turns) = &mut self.rounds.turns {
                turns.choose(team_index, team.policy, &self.rounds.posts)
            } else if EXTRAS && self.layout.has_planning {
                self.choose_by_trades(team, roster)
            } else {
                self.rounds.choose(team.policy, roster)
            };
            if let Some(sector) = choice {
                self.pick(crew, sector);
            }
        }
        for crew in &self.rounds.crews {
            for post in self.posts_in(crew.sector, crew.roster) {
                self.rounds.posts[post].claim.reopen();
            }
        }
        if let Some(turns) = &mut self.rounds.turns {
            turns.close();
        }
    }

    #[inline(always)]
    fn leave_sector(&mut self, crew: usize) {
        for post in self.posts_of(crew) {
            // After a week off, its last sector may be another crew's.
            let standing = &mut self.rounds.posts[post];
            if !EXTRAS || standing.crew == Some(crew as u32) {
                standing.crew = None;
            }
        }
        if self.rounds.crews[crew].job.is_some() {
            self.drop_job(crew);
        }
    }

    #[inline(always)]
    pub(super) fn pick(&mut self, crew: usize, sector: usize) {
        self.rounds.crews[crew].sector = sector;
        let roster = self.rounds.crews[crew].roster;
        for post in self.posts_in(sector, roster) {
            self.rounds.posts[post].claim.take(self.rounds.week);
        }
        if let Some(turns) = &mut self.rounds.turns {
            turns.pick(sector);
        }
        self.note(Note::Picks { crew });
        if let Some(first_moment) = roster.first_moment {
            self.queue.schedule(
                self.rounds.monday + first_moment,
                EventKind::Inspection,
                crew,
            );
        }
    }

    /// A sector's claim on a crew adds up the jobs of its trades, and goes by the last pick of any of them.
    fn choose_by_trades(&self, team: &PreventiveTeam, roster: &Roster) -> Option<usize> {
        let claims = team.team.territory.iter().filter_map(|&sector| {
            let claims = self
                .posts_in(sector, roster)
                .map(|post| self.rounds.posts[post].claim);
            let turn = claims
                .clone()
                .map(|claim| claim.under(Policy::Rotation))
                .min()?;
            let defects = self
                .posts_in(sector, roster)
                .map(|post| self.rounds.defects.len(post));
            let (defects, jobs): (u32, i64) = match team.policy {
                Policy::Rotation => (0, 0),
                Policy::MostFaults if team.defects_first => {
                    (defects.sum(), claims.map(Claim::faults).sum())
                }
                Policy::MostFaults => (0, claims.map(Claim::faults).sum()),
            };
            (!turn.is_taken()).then_some((defects, jobs, turn))
        });
        claims.max().map(|(.., turn)| turn.sector())
    }

    /// Those of its trades, in the sector that it picked last.
    #[inline(always)]
    pub(super) fn posts_of(
        &self,
        crew: usize,
    ) -> impl Iterator<Item = usize> + Clone + use<'a, EXTRAS> {
        let Crew { sector, roster, .. } = self.rounds.crews[crew];
        self.posts_in(sector, roster)
    }

    #[inline(always)]
    fn posts_in<'r>(
        &self,
        sector: usize,
        roster: &'r Roster,
    ) -> impl Iterator<Item = usize> + Clone + use<'r, EXTRAS> {
        let first = if EXTRAS {
            sector * self.layout.trades.count
        } else {
            sector
        };
        let trades: &[usize] = if EXTRAS { &roster.trades } else { &[0] };
        trades.iter().map(move |trade| first + trade)
    }
}
