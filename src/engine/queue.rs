//! The event queue.

use std::hint::select_unpredictable;
use std::marker::PhantomData;

use super::Time;

const TIMER_BITS: u32 = 24;
const SEQUENCE_BITS: u32 = 36;
const PHASE_SHIFT: u32 = TIMER_BITS + SEQUENCE_BITS;
pub(crate) const MOST_TIMERS: usize = 1 << TIMER_BITS;

/// What an event is, which also orders the events of one instant.
pub(crate) trait Phase: Copy + 'static {
    /// Every phase, 16 at most, earliest first.
    const ALL: &'static [Self];

    /// This phase's place in [`Phase::ALL`].
    fn rank(self) -> usize;
}

/// Time, phase, sequence number and timer in one integer, so that one comparison orders events.
type Packed = u128;
const UNSET: Packed = Packed::MAX >> 1;

/// Numbered timers, of which the earliest is always at hand: by time, then phase, then the order
/// in which they were set.
///
/// This is a tournament tree. Setting or cancelling a timer costs one branch-free pass from its
/// leaf to the root, and leaves no stale entry behind. The tree allocates only to admit a timer
/// number beyond any that it has seen.
#[derive(Clone, Debug)]
pub(crate) struct EventQueue<P> {
    /// Node 1 is the root, and node `n` holds the earlier of nodes `2n` and `2n + 1`.
    nodes: Vec<Packed>,
    sequence: u64,
    phases: PhantomData<P>,
}

impl<P: Phase> EventQueue<P> {
    pub(crate) fn new() -> Self {
        Self {
            nodes: vec![UNSET; 2],
            sequence: 0,
            phases: PhantomData,
        }
    }

    pub(crate) fn clear(&mut self) {
        self.nodes.fill(UNSET);
        self.sequence = 0;
    }

    /// The earliest event of two queues that share no phase.
    ///
    /// It stays there until its timer is set anew or cancelled, which saves a pass for the many
    /// events that set their own timer again.
    #[inline]
    pub(crate) fn first_of_both(&self, other: &Self) -> Event<P> {
        Event(earlier(self.nodes[1], other.nodes[1]), PhantomData)
    }

    /// Sets `timer`, which is below [`MOST_TIMERS`], replacing whatever it was set for.
    #[inline]
    pub(crate) fn set(&mut self, timer: usize, time: Time, phase: P) {
        debug_assert!(timer < MOST_TIMERS && time >= Time::ZERO);
        self.sequence = (self.sequence + 1) % (1 << SEQUENCE_BITS);
        let order = (phase.rank() as u64) << PHASE_SHIFT | self.sequence << TIMER_BITS;
        let packed = (time.ticks() as Packed) << 64 | Packed::from(order | timer as u64);
        self.replay(timer, packed);
    }

    #[inline]
    pub(crate) fn cancel(&mut self, timer: usize) {
        self.replay(timer, UNSET);
    }

    #[inline]
    fn replay(&mut self, timer: usize, mut winner: Packed) {
        if timer >= self.nodes.len() / 2 {
            self.grow(timer);
        }
        let nodes = self.nodes.as_mut_slice();
        let mut node = nodes.len() / 2 + timer;
        while node > 1 {
            nodes[node] = winner;
            winner = earlier(winner, nodes[node ^ 1]);
            node /= 2;
        }
        nodes[1] = winner;
    }

    #[cold]
    fn grow(&mut self, timer: usize) {
        let (old, new) = (self.nodes.len() / 2, (timer + 1).next_power_of_two());
        let mut nodes = vec![UNSET; 2 * new];
        nodes[new..new + old].copy_from_slice(&self.nodes[old..]);
        for node in (1..new).rev() {
            nodes[node] = nodes[2 * node].min(nodes[2 * node + 1]);
        }
        self.nodes = nodes;
    }
}

#[inline]
fn earlier(a: Packed, b: Packed) -> Packed {
    select_unpredictable(a < b, a, b)
}

/// The head of a queue. An empty queue's head lies beyond [`Time::NEVER`], and has only a time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Event<P>(Packed, PhantomData<P>);

impl<P: Phase> Event<P> {
    #[inline]
    pub(crate) fn time(self) -> Time {
        Time::from_ticks((self.0 >> 64) as i64)
    }

    #[inline]
    pub(crate) fn phase(self) -> P {
        P::ALL[(self.0 as u64 >> PHASE_SHIFT) as usize]
    }

    #[inline]
    pub(crate) fn timer(self) -> usize {
        self.0 as usize % MOST_TIMERS
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::engine::Key;

    impl Phase for bool {
        const ALL: &'static [Self] = &[false, true];
        fn rank(self) -> usize {
            usize::from(self)
        }
    }

    #[test]
    fn the_first_event_is_the_least_by_time_phase_and_sequence() {
        let mut queue = EventQueue::<bool>::new();
        let mut plain = BTreeMap::new();
        for step in 0..20_000 {
            let key = Key::from_seed(1).child(step);
            let below = |purpose, limit: f64| (key.child(purpose).uniform() * limit) as usize;
            let timer = below(0, 1.0 + step as f64 / 200.0);
            if below(1, 3.0) == 0 {
                queue.cancel(timer);
                plain.remove(&timer);
            } else {
                let (time, phase) = (Time::HOUR * below(2, 5.0) as i64, below(3, 2.0) == 1);
                queue.set(timer, time, phase);
                plain.insert(timer, (time, phase, step, timer));
            }
            let first = queue.first_of_both(&EventQueue::new());
            match plain.values().min() {
                Some(&(time, phase, _, timer)) => {
                    assert_eq!(
                        (first.time(), first.phase(), first.timer()),
                        (time, phase, timer)
                    );
                }
                None => assert!(first.time() > Time::NEVER),
            }
        }
    }
}
