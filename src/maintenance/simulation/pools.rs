//! Intact elements of one sector, type and age, which share a single timer.
//!
//! Where age matters, the pool holds the elements that nothing has happened to yet, and each of
//! its failures is the first among those left. Where it does not, repaired elements rejoin the
//! pool. Its failures are then drawn as if every member were intact, and thinned: their instants
//! do not depend on the repairs, so all strategies share them.

use super::controls::Change;
use super::draws::{self, Ending};
use super::elements::State;
use super::trace::Note;
use super::{EventKind, Simulation};
use crate::engine::{Halt, Key, Time};
use crate::maintenance::layout::{Group, Layout};
use crate::maintenance::line::{ElementType, Line};

/// A pool with no intact member sleeps after so many vain draws. Sleeping at once would put it
/// out of step with the other strategies for little gain.
const PATIENCE: u32 = 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pool<'a> {
    pub(super) group: &'a Group,
    pub(super) kind: &'a ElementType,
    /// The life that its next failure ends.
    pub(super) life: Key,
    pub(super) next: Ending,
    /// The wear time of that failure.
    pub(super) due: Time,
    /// Whether its members reach their age of replacement first.
    reaches_age_limit: bool,
    /// See [`draws::first_failure_among_ties`].
    values_left: Option<[f64; 2]>,
    pub(super) intact: u32,
    vain_draws: u32,
    /// If its group is a leader, the elements of that sector and type that are in fault.
    pub(super) faults: u32,
}

/// A rough count of a replication's failures, from a few lives of each type.
pub(super) fn failures_expected(line: &Line, layout: &Layout) -> f64 {
    const LIVES: u64 = 64;
    let per_element = |kind: &ElementType| {
        let lives = (0..LIVES)
            .map(|life| draws::first_failure(kind, 1, 1.0, 0.0, Key::from_seed(life)).age);
        let lives = lives.map(|life| {
            kind.replace_at_age
                .map_or(life, |limit| life.min(limit.as_f64()))
        });
        line.window.end().as_f64() * LIVES as f64 / lives.sum::<f64>().max(1.0)
    };
    let per_element: Vec<f64> = line.types.iter().map(per_element).collect();
    layout
        .groups
        .iter()
        .map(|group| f64::from(group.count) * group.hazard * per_element[group.kind])
        .sum()
}

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    pub(super) fn start_pools(&mut self, replication: Key) {
        self.pools.clear();
        for (index, group) in self.layout.groups.iter().enumerate() {
            let kind = &self.line.types[group.kind];
            let is_in_part = self.is_in_part(group.sector);
            self.pools.push(Pool {
                group,
                kind,
                life: group.key(replication),
                next: Ending {
                    age: group.initial_age.as_f64(),
                    ..Ending::default()
                },
                due: Time::ZERO,
                reaches_age_limit: false,
                values_left: None,
                intact: if is_in_part { group.count } else { 0 },
                vain_draws: 0,
                faults: 0,
            });
            self.queue.add_timer();
            if is_in_part && (group.memoryless || kind.service.is_none()) {
                self.set_pool_going(index);
            }
        }
    }

    /// Follows one more member of a serviced group. Where age matters, it takes the pool's next failure with it.
    pub(super) fn follow_from_the_start(&mut self, index: usize) -> Result<usize, Halt> {
        let pool = &mut self.pools[index];
        if pool.group.memoryless {
            return self.enrol(index);
        }
        pool.draw_failure(EXTRAS);
        pool.intact -= 1;
        let ending = pool.next;
        let id = self.enrol(index)?;
        self.await_ending(id, Time::nearest(ending.age), ending.by_shock);
        Ok(id)
    }

    /// Follows a member, and enters it in its group's roll if there is one.
    #[inline(always)]
    fn enrol(&mut self, index: usize) -> Result<usize, Halt> {
        let id = self.follow(index)?;
        if EXTRAS && self.layout.groups[index].has_roll {
            self.rolls.enter(index, id);
        }
        self.note(Note::LeavesPool { id });
        Ok(id)
    }

    #[inline(always)]
    pub(super) fn pool_fails(&mut self, index: usize) -> Result<(), Halt> {
        loop {
            self.strike_a_member(index)?;
            let pool = &mut self.pools[index];
            let due = pool.due;
            if !pool.draw_failure(EXTRAS) {
                return Ok(());
            }
            // Members that fail together do so in one event, so that their calls keep file order.
            if pool.due != due || pool.group.memoryless {
                let kind = pool.kind;
                let due = pool.due;
                self.set_timer(index, kind, due, EventKind::PoolFailure);
                return Ok(());
            }
        }
    }

    #[inline(always)]
    fn strike_a_member(&mut self, index: usize) -> Result<(), Halt> {
        let pool = &mut self.pools[index];
        let member = pool
            .life
            .child(draws::THINNING)
            .below(pool.group.count.into());
        // The members of a serviced group keep their numbers, since each has its date.
        let serviced = match EXTRAS && pool.kind.service.is_some() {
            true => self.rolls.member(index, pool.group.count, member),
            false => None,
        };
        let is_intact = match serviced {
            Some(id) => self.elements[id].state == State::Intact,
            None => !pool.group.memoryless || member < pool.intact.into(),
        };
        if !is_intact {
            pool.vain_draws += u32::from(pool.intact == 0);
            return Ok(());
        }
        pool.intact -= 1;
        let by_shock = pool.next.by_shock;
        let overdue = EXTRAS && pool.reaches_age_limit;
        let id = match serviced {
            Some(id) => {
                self.elements[id] = pool.next_member(index);
                id
            }
            None => self.enrol(index)?,
        };
        if overdue {
            self.become_overdue(id)
        } else if by_shock {
            self.fault(id)
        } else {
            self.partial_failure(id)
        }
        Ok(())
    }

    /// Follows a member that fails out of its turn. The first is the one whose failure was next.
    pub(super) fn take_from_pool(&mut self, index: usize, member: u64) -> Result<usize, Halt> {
        let id = self.enrol(index)?;
        let pool = &mut self.pools[index];
        pool.intact -= 1;
        if member == 0 && !pool.group.memoryless {
            // The others would have outlived that failure, so their next is drawn from there.
            self.queue.cancel(index);
            self.set_pool_going(index);
        }
        Ok(id)
    }

    /// The same for an element that is followed already.
    pub(super) fn single_out(&mut self, id: usize) {
        self.queue.cancel(self.timer_of(id));
        let element = &self.elements[id];
        // Only a serviced one is followed while it counts as one of its pool.
        if element.memoryless && element.state == State::Intact {
            self.pools[element.pool].intact -= 1;
        }
    }

    /// For an element whose age does not matter, and that is intact again.
    #[inline(always)]
    pub(super) fn rejoin_pool(&mut self, id: usize) {
        let index = self.elements[id].pool;
        self.elements[id].state = State::Intact;
        self.control(Change::Enters { id });
        let pool = &mut self.pools[index];
        if !EXTRAS || pool.kind.service.is_none() {
            self.vacant.push(id);
            if EXTRAS && pool.group.has_roll {
                self.rolls.strike_off(index, id);
            }
        }
        pool.intact += 1;
        if std::mem::take(&mut pool.vain_draws) == PATIENCE {
            self.wake_pool(index);
        }
    }

    #[cold]
    fn wake_pool(&mut self, index: usize) {
        let age = self.pools[index].group.initial_age + self.wear_time(self.pools[index].kind);
        self.pools[index].next.age = age.as_f64();
        self.set_pool_going(index);
    }

    #[cold]
    fn set_pool_going(&mut self, index: usize) {
        if self.pools[index].draw_failure(EXTRAS) {
            self.set_timer(
                index,
                self.pools[index].kind,
                self.pools[index].due,
                EventKind::PoolFailure,
            );
        }
    }
}

impl Pool<'_> {
    /// Tells whether there is a next failure.
    #[inline(always)]
    fn draw_failure(&mut self, has_options: bool) -> bool {
        let members = if self.group.memoryless {
            self.group.count
        } else {
            self.intact
        };
        let awake = members > 0 && self.vain_draws < PATIENCE;
        if awake {
            self.life = self.life.child(draws::NEXT_IN_POOL);
            let age = self.next.age;
            let factor = if has_options { self.group.hazard } else { 1.0 };
            self.next = if has_options && self.group.has_empirical_life {
                draws::first_failure_among_ties(
                    self.kind,
                    members,
                    factor,
                    age,
                    &mut self.values_left,
                    self.life,
                )
            } else {
                draws::first_failure(self.kind, members, factor, age, self.life)
            };
            // A serviced element watches its own age.
            if has_options
                && let Some(limit) = self.kind.replace_at_age
                && self.kind.service.is_none()
            {
                let limit = limit.as_f64().max(age);
                self.reaches_age_limit = limit < self.next.age;
                self.next.age = self.next.age.min(limit);
                if self.reaches_age_limit {
                    self.values_left = None;
                }
            }
            self.due = Time::nearest(self.next.age) - self.group.initial_age;
        }
        awake
    }
}
