//! The running rule as the manual states it, which settles every pass of every train.
//!
//! The tests hold the library's lazy version to it, and the benchmark times the two. Times are in microseconds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

pub(crate) const SECOND: i64 = 1_000_000;
pub(crate) const WEEK: i64 = 7 * 86_400 * SECOND;

/// One of week 0. They are in order of number.
pub(crate) struct Train {
    /// Each sector, with its planned time.
    pub(crate) passes: Vec<(usize, i64)>,
    /// The number of the train that it forms.
    pub(crate) forms: Option<i64>,
}

pub(crate) struct Rules {
    pub(crate) headway: i64,
    pub(crate) recovery_pct: i64,
    pub(crate) cancel_after: i64,
    pub(crate) turnaround: i64,
}

pub(crate) struct Spell {
    pub(crate) sector: usize,
    pub(crate) time: Range<i64>,
    /// Its delay and its headway, unless it stops the trains.
    pub(crate) caution: Option<[i64; 2]>,
    pub(crate) towards: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Fate {
    /// The spell that began its delay, and the sector where it was first delayed.
    pub(crate) first_delay: Option<(usize, usize)>,
    pub(crate) lateness: i64,
    pub(crate) cancelled_at: Option<usize>,
}

#[derive(Clone, Copy)]
struct Ahead {
    next_sector: usize,
    passed: i64,
    planned: i64,
    cause: Option<usize>,
}

/// The fate of each train of these weeks, in order. `spells` are in order of their starts.
pub(crate) fn run(
    week: &[Train],
    weeks: Range<i64>,
    rules: &Rules,
    spells: &[Spell],
    sectors: usize,
) -> Vec<Fate> {
    let weekly = week.len();
    let count = weekly * (weeks.end - weeks.start) as usize;
    let pass_of = |train: usize, pass: usize| {
        let &(sector, time) = week[train % weekly].passes.get(pass)?;
        Some((
            sector,
            time + WEEK * (weeks.start + (train / weekly) as i64),
        ))
    };
    let start = |train| pass_of(train, 0).unwrap();
    let formed_by = |train: usize| {
        let formed = week[train % weekly].forms? as usize + train / weekly * weekly;
        (formed < count).then_some(formed)
    };
    let mut is_formed = vec![false; count];
    (0..count)
        .filter_map(formed_by)
        .for_each(|formed| is_formed[formed] = true);
    let mut spells_at = vec![Vec::new(); sectors];
    for (index, spell) in spells.iter().enumerate() {
        spells_at[spell.sector].push((index, spell));
    }

    let mut fates = vec![Fate::default(); count];
    let mut last_to_leave = vec![Vec::<Ahead>::new(); sectors];
    let mut unformed = (0..count).filter(|&train| !is_formed[train]).peekable();
    let mut queue = BinaryHeap::<Reverse<(i64, i64, usize, usize)>>::new();
    loop {
        let next_ready = queue.peek().map_or(i64::MAX, |Reverse(first)| first.0);
        if let Some(train) = unformed.next_if(|&train| start(train).1 <= next_ready) {
            queue.push(Reverse((start(train).1, start(train).1, train, 0)));
            continue;
        }
        let Some(Reverse((ready, planned, train, pass))) = queue.pop() else {
            return fates;
        };
        let (sector, _) = pass_of(train, pass).unwrap();
        let next = pass_of(train, pass + 1);
        let next_sector = next.map(|(sector, _)| sector);
        let leavers = &mut last_to_leave[sector];
        let place = leavers
            .iter()
            .position(|ahead| Some(ahead.next_sector) == next_sector);
        let ahead = place.map(|place| leavers[place]);
        let fate = &mut fates[train];
        let mut blame = |spell| fate.first_delay = fate.first_delay.or(Some((spell, sector)));

        let mut time = ready;
        if let Some(ahead) = ahead {
            time = time.max(ahead.passed + rules.headway.min((planned - ahead.planned).abs()));
            ahead.cause.filter(|_| time > ready).map(&mut blame);
        }
        let under_way = |time: i64| {
            spells_at[sector].iter().filter(move |(_, spell)| {
                spell.time.contains(&time)
                    && (spell.towards.is_none() || spell.towards == next_sector)
            })
        };
        let release = |spell: &Spell| match spell.caution {
            None => spell.time.end,
            Some([_, headway]) => {
                ahead.map_or(i64::MIN, |ahead| spell.time.end.min(ahead.passed + headway))
            }
        };
        while let Some(&(index, spell)) = under_way(time).find(|(_, spell)| release(spell) > time) {
            time = release(spell);
            blame(index);
        }
        let delays =
            under_way(time).filter_map(|&(index, spell)| Some((spell.caution?[0], Reverse(index))));
        let worst = delays.filter(|&(delay, _)| delay > 0).max();
        let lost = worst.map_or(0, |(delay, Reverse(index))| {
            blame(index);
            delay
        });

        let cause = fate.first_delay.map(|(spell, _)| spell);
        let stock_is_free = if time - planned > rules.cancel_after {
            fate.cancelled_at = Some(sector);
            ready
        } else if let Some((next_sector, next_planned)) = next {
            place.map(|place| leavers.swap_remove(place));
            leavers.push(Ahead {
                next_sector,
                passed: time,
                planned,
                cause,
            });
            let running = next_planned - planned;
            let made_up = running / SECOND * rules.recovery_pct / 100 * SECOND;
            queue.push(Reverse((
                next_planned.max(time + lost + running - made_up),
                next_planned,
                train,
                pass + 1,
            )));
            continue;
        } else {
            fate.lateness = time + lost - planned;
            time + lost + rules.turnaround
        };
        if let Some(formed) = formed_by(train) {
            let (sector, planned) = start(formed);
            fates[formed].first_delay = cause
                .filter(|_| stock_is_free > planned)
                .map(|spell| (spell, sector));
            queue.push(Reverse((planned.max(stock_is_free), planned, formed, 0)));
        }
    }
}
