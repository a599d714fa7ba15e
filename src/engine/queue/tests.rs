//! The queue against a plain sorted set.

use std::collections::BTreeSet;

use super::*;
use crate::engine::{Key, MINUTES_IN_WEEK};

/// `true` marks a timer's event.
impl Phase for bool {
    fn number(self) -> u8 {
        self.into()
    }

    fn with_number(number: u8) -> Self {
        number == 1
    }
}

fn next_standing(queue: &mut EventQueue<'_>) -> Option<(Time, bool, usize)> {
    loop {
        let event = queue.next()?;
        if !event.phase::<bool>() || queue.confirm(event) {
            return Some((queue.now(), event.phase(), event.actor()));
        }
    }
}

#[test]
fn events_come_by_time_phase_and_sequence_whatever_the_crowd() {
    let levels: Vec<f64> = (0..MINUTES_IN_WEEK)
        .map(|minute| (minute / 360 % 3) as f64)
        .collect();
    let clock = WeeklyClock::from_levels(&levels);
    let end = Time::DAY * 300;
    // Bucket widths that suit the crowd, and widths that do not.
    for (run, (crowd, expected)) in [(3, 100.0), (400, 1.0), (3, 1e6), (40, 1e3), (60, 50.0)]
        .into_iter()
        .enumerate()
    {
        let mut queue = EventQueue::new(&clock, end, expected);
        queue.restart();
        queue.run_until(end);
        (0..crowd).for_each(|_| queue.add_timer());
        let mut plain = BTreeSet::new();
        let mut set_before = BTreeSet::new();
        let mut running: Vec<Option<(Time, bool, u64, usize)>> = vec![None; crowd];
        for step in 0.. {
            let key = Key::from_seed(run as u64).child(step);
            let below =
                |purpose, limit: usize| (key.child(purpose).uniform() * limit as f64) as usize;
            // Whole days make many ties.
            let actor = below(0, crowd);
            let delay = Time::DAY * below(1, 20) as i64;
            if plain.len() > crowd {
                let expected = plain
                    .pop_first()
                    .map(|(time, phase, _, actor)| (time, phase, actor));
                let found = next_standing(&mut queue);
                assert_eq!(found, expected.filter(|&(time, ..)| time < end));
                if found.is_none() {
                    break;
                }
            } else if below(2, 3) == 0 {
                let time = queue.now() + delay;
                queue.schedule(time, false, actor);
                plain.insert((time, false, step, actor));
            } else {
                let reading =
                    Time::DAY * (clock.reading_at(queue.now()).ticks() / Time::DAY.ticks()) + delay;
                let time = clock.time_of(reading).max(queue.now());
                if !set_before.insert((actor, time)) {
                    continue;
                }
                queue.cancel(actor);
                running[actor]
                    .replace((time, true, step, actor))
                    .map(|old| plain.remove(&old));
                queue.set(actor, reading, true);
                plain.insert((time, true, step, actor));
            }
        }
    }
}
