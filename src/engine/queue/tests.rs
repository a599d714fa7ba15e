//! The queue against a plain sorted set.

use std::collections::BTreeSet;

use super::*;
use crate::engine::{Key, MINUTES_IN_WEEK};

/// `true` marks a timer's event.
impl Phase for bool {
    const ALL: &'static [Self] = &[false, true];
    fn rank(self) -> usize {
        usize::from(self)
    }
}

#[test]
fn events_come_by_time_phase_and_sequence_whatever_the_crowd() {
    let levels: Vec<f64> = (0..MINUTES_IN_WEEK)
        .map(|minute| (minute / 360 % 3) as f64)
        .collect();
    let (clock, end) = (WeeklyClock::from_levels(&levels), Time::DAY * 300);
    let mut queue = EventQueue::new(&clock, end);
    // Each crowd leaves the next a bucket width that does not suit it.
    for (run, crowd) in [3, 400, 3, 40].into_iter().enumerate() {
        queue.restart();
        (0..crowd).for_each(|_| queue.add_timer());
        let mut plain = BTreeSet::new();
        let mut running = vec![None; crowd];
        for step in 0.. {
            let key = Key::from_seed(run as u64).child(step);
            let below =
                |purpose, limit: usize| (key.child(purpose).uniform() * limit as f64) as usize;
            // Whole days make many ties.
            let (actor, delay) = (below(0, crowd), Time::DAY * below(1, 20) as i64);
            if plain.len() > crowd {
                let is_live = |queue: &EventQueue<'_>, event: Event| {
                    !event.phase::<bool>() || !queue.is_cancelled(event)
                };
                let found = loop {
                    match queue.next_before(end) {
                        Some(event) if !is_live(&queue, event) => {}
                        next => {
                            break next.map(|event| (event.time(), event.phase(), event.actor()));
                        }
                    }
                };
                let expected = plain
                    .pop_first()
                    .map(|(time, phase, _, actor)| (time, phase, actor));
                assert_eq!(found, expected.filter(|&(time, ..)| time < end));
                if found.is_none() {
                    break;
                }
            } else if below(2, 3) == 0 {
                queue.schedule(queue.now() + delay, false, actor);
                plain.insert((queue.now() + delay, false, step, actor));
            } else {
                let reading = clock.reading_at(queue.now()) + delay;
                let entry = (clock.time_of(reading).max(queue.now()), true, step, actor);
                queue.cancel(actor);
                running[actor]
                    .replace(entry)
                    .map(|cancelled| plain.remove(&cancelled));
                queue.set(actor, reading, true);
                plain.insert(entry);
            }
        }
    }
}
