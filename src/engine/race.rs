//! A fixed set of timers, of which the earliest is always at hand.

use super::Time;

/// For a model whose timers are few and are moved at nearly every event, where the buckets of an
/// [`EventQueue`](super::EventQueue) would only fill with cancelled ones.
///
/// It is a tournament: setting a timer replays one match for each doubling of their number, with
/// no branch that depends on the times. Of two timers set for one instant, the lower number wins.
#[derive(Clone, Debug)]
pub(crate) struct Race {
    /// The winner is node 1, and node `n` is the earlier of `2n` and `2n + 1`.
    nodes: Vec<Entry>,
}

/// A time above a timer's number, so that one comparison orders two.
type Entry = u128;

const IDLE: Entry = (Time::NEVER.ticks() as Entry) << 64;

impl Race {
    pub(crate) fn new(timers: usize) -> Self {
        Self {
            nodes: vec![IDLE; 2 * timers.next_power_of_two()],
        }
    }

    pub(crate) fn clear(&mut self) {
        self.nodes.fill(IDLE);
    }

    /// [`Time::NEVER`] stops the timer.
    #[inline]
    pub(crate) fn set(&mut self, timer: usize, time: Time) {
        let mut node = self.nodes.len() / 2 + timer;
        let mut winner = Entry::from(time.ticks() as u64) << 64 | timer as Entry;
        while node > 1 {
            self.nodes[node] = winner;
            let rival = self.nodes[node ^ 1];
            winner = std::hint::select_unpredictable(rival < winner, rival, winner);
            node /= 2;
        }
        self.nodes[1] = winner;
    }

    /// The earliest time, which is [`Time::NEVER`] if no timer is running, and its timer.
    #[inline]
    pub(crate) fn first(&self) -> (Time, usize) {
        (
            Time::from_ticks((self.nodes[1] >> 64) as i64),
            self.nodes[1] as usize,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Key;

    #[test]
    fn the_first_is_the_least_of_a_plain_list() {
        for timers in [1, 2, 5, 16] {
            let mut race = Race::new(timers);
            let mut plain = vec![Time::NEVER; timers];
            for step in 0..500 {
                let key = Key::from_seed(step);
                let timer = key.below(timers as u64) as usize;
                let time = key.child(0).below(6);
                plain[timer] = if time == 0 {
                    Time::NEVER
                } else {
                    Time::HOUR * time as i64
                };
                race.set(timer, plain[timer]);
                let least = plain.iter().copied().zip(0..).min().unwrap();
                assert!(
                    race.first() == least
                        || (race.first().0, least.0) == (Time::NEVER, Time::NEVER)
                );
            }
        }
    }
}
