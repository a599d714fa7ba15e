//! Intact elements of one sector, type and age, which share a single timer.
//!
//! Where age matters, the pool holds the elements that nothing has happened to yet, and each of
//! its failures is the first among those left. Where it does not, repaired elements rejoin the
//! pool. Its failures are then drawn as if every member were intact, and thinned: their instants
//! do not depend on the repairs, so all strategies share them.

use super::draws::{self, Ending};
use super::{Happening, Simulation};
use crate::engine::{Halt, Key, Time};

/// A pool with no intact member sleeps after so many vain draws. Sleeping at once would put it
/// out of step with the other strategies for little gain.
const PATIENCE: u32 = 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pool {
    /// The life that its next failure ends.
    life: Key,
    next: Ending,
    intact: u32,
    vain_draws: u32,
    /// The group's elements that are in fault.
    pub(super) faults: u32,
}

impl Simulation<'_> {
    pub(super) fn start_pools(&mut self, replication: Key) {
        self.pools.clear();
        for (index, group) in self.layout.groups.iter().enumerate() {
            let age = self.line.types[group.kind].initial_age.as_f64();
            self.pools.push(Pool {
                life: replication.child(group.names[0]).child(group.names[1]),
                next: Ending {
                    age,
                    by_shock: false,
                },
                intact: group.count,
                vain_draws: 0,
                faults: 0,
            });
            self.draw_pool_failure(index);
        }
    }

    pub(super) fn pool_fails(&mut self, index: usize) -> Result<(), Halt> {
        loop {
            self.strike_a_member(index)?;
            // Members that fail together raise their calls before the next pool's do.
            if self.draw_pool_failure(index) > self.now || self.layout.groups[index].memoryless {
                return Ok(());
            }
        }
    }

    #[inline]
    fn strike_a_member(&mut self, index: usize) -> Result<(), Halt> {
        let group = &self.layout.groups[index];
        let initial_age = self.line.types[group.kind].initial_age;
        let pool = &mut self.pools[index];
        let (life, Ending { age, by_shock }) = (pool.life, pool.next);
        let share_intact = f64::from(pool.intact) / f64::from(group.count);
        let strikes = !group.memoryless || draws::happens(share_intact, life, draws::THINNING);
        if strikes {
            pool.intact -= 1;
            let id = self.follow(index, life, Time::nearest(age) - initial_age, initial_age)?;
            if by_shock {
                self.fault(id)
            } else {
                self.partial_failure(id)
            }
        } else if pool.intact == 0 {
            pool.vain_draws += 1;
        }
        Ok(())
    }

    pub(super) fn rejoin_pool(&mut self, index: usize) {
        let pool = &mut self.pools[index];
        pool.intact += 1;
        if std::mem::take(&mut pool.vain_draws) == PATIENCE {
            let initial_age = self.line.types[self.layout.groups[index].kind].initial_age;
            self.pools[index].next.age = (initial_age + self.traffic_time()).as_f64();
            self.draw_pool_failure(index);
        }
    }

    /// Sets the pool's timer, and tells for when.
    #[inline]
    fn draw_pool_failure(&mut self, index: usize) -> Time {
        let (group, pool) = (&self.layout.groups[index], &mut self.pools[index]);
        let members = if group.memoryless {
            group.count
        } else {
            pool.intact
        };
        if members == 0 || pool.vain_draws == PATIENCE {
            self.failures.cancel(index);
            return Time::NEVER;
        }
        let kind = &self.line.types[group.kind];
        pool.life = pool.life.child(draws::NEXT_IN_POOL);
        pool.next = draws::first_failure(kind, members, pool.next.age, pool.life);
        let reading = Time::nearest(pool.next.age) - kind.initial_age;
        let time = self.when(reading);
        self.failures.set(index, time, Happening::PoolFailure);
        time
    }
}
