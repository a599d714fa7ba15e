//! Sets of minutes that repeat every week.

use std::fmt;

use super::Time;

pub(crate) const MINUTES_IN_DAY: usize = 24 * 60;
pub(crate) const MINUTES_IN_WEEK: usize = 7 * MINUTES_IN_DAY;
const WORDS: usize = MINUTES_IN_WEEK.div_ceil(64);

/// Some minutes of the week, counted from Monday 00:00. A look-up costs one bit test.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Calendar([u64; WORDS]);

impl Calendar {
    pub(crate) const DAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

    pub(crate) fn never() -> Self {
        Self([0; WORDS])
    }

    pub(crate) fn always() -> Self {
        (0..MINUTES_IN_WEEK).collect()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub(crate) fn add(&mut self, other: &Self) {
        for (word, more) in self.0.iter_mut().zip(other.0) {
            *word |= more;
        }
    }

    /// The minutes that are in both.
    pub(crate) fn meet(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    /// With each unbroken stretch ending so many minutes sooner. One that has no end stays whole.
    pub(crate) fn cut_short(&self, minutes: usize) -> Self {
        // Going back through two weeks counts the stretch across Sunday night in full.
        let mut left = 0;
        let kept = (0..2 * MINUTES_IN_WEEK).rev().filter(|&minute| {
            let is_on = self.has_minute(minute % MINUTES_IN_WEEK);
            left = if is_on { left + 1 } else { 0 };
            minute < MINUTES_IN_WEEK && left > minutes.min(MINUTES_IN_WEEK)
        });
        kept.collect()
    }

    /// In one week.
    pub(crate) fn length(&self) -> Time {
        Time::MINUTE
            * self
                .0
                .iter()
                .map(|word| i64::from(word.count_ones()))
                .sum::<i64>()
    }

    pub(crate) fn minutes(&self) -> impl Iterator<Item = usize> {
        (0..MINUTES_IN_WEEK).filter(|&minute| self.has_minute(minute))
    }

    #[inline]
    pub(crate) fn has_minute(&self, minute: usize) -> bool {
        self.0[minute / 64] >> (minute % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn minute_of(time: Time) -> usize {
        (time.ticks() as u64 / Time::MINUTE.ticks() as u64) as usize % MINUTES_IN_WEEK
    }

    /// The minutes at whose start a stretch of this calendar begins or ends.
    pub(crate) fn changes(&self) -> Self {
        let mut before = u64::from(self.has_minute(MINUTES_IN_WEEK - 1));
        let mut changes = self
            .0
            .map(|word| word ^ (word << 1 | std::mem::replace(&mut before, word >> 63)));
        // The last word reaches beyond the week.
        changes[WORDS - 1] &= (1 << (MINUTES_IN_WEEK % 64)) - 1;
        Self(changes)
    }

    /// The first instant in the calendar, `from` included.
    pub(crate) fn next_from(&self, from: Time) -> Time {
        let minute = Self::minute_of(from);
        if self.has_minute(minute) {
            return from;
        }
        let next = self
            .first_minute_from(minute)
            .or_else(|| Some(self.first_minute_from(0)? + MINUTES_IN_WEEK));
        let monday = from - from.split_week().1;
        next.map_or(Time::NEVER, |next| monday + Time::MINUTE * next as i64)
    }

    /// The start of the first of its minutes that begins after `now`.
    pub(crate) fn next_minute_after(&self, now: Time) -> Time {
        self.next_from(Time::MINUTE * (now.ticks() / Time::MINUTE.ticks() + 1))
    }

    fn first_minute_from(&self, minute: usize) -> Option<usize> {
        let mut index = minute / 64;
        let mut word = self.0[index] & (u64::MAX << (minute % 64));
        while word == 0 {
            index += 1;
            word = *self.0.get(index)?;
        }
        Some(index * 64 + word.trailing_zeros() as usize)
    }

    /// A minute of the week, as in `Tue 08:30`.
    pub(crate) fn name_minute(minute: usize) -> String {
        let day = Self::DAYS[minute / MINUTES_IN_DAY];
        format!("{day} {}", time_of_day(minute % MINUTES_IN_DAY))
    }

    fn hours_on(&self, day: usize) -> Vec<String> {
        let on = |minute| minute < MINUTES_IN_DAY && self.has_minute(day * MINUTES_IN_DAY + minute);
        let edges: Vec<usize> = (0..=MINUTES_IN_DAY)
            .filter(|&minute| on(minute) != (minute > 0 && on(minute - 1)))
            .collect();
        edges
            .chunks(2)
            .map(|ends| format!("{}-{}", time_of_day(ends[0]), time_of_day(ends[1])))
            .collect()
    }
}

fn time_of_day(minute: usize) -> String {
    format!("{:02}:{:02}", minute / 60, minute % 60)
}

/// Minutes past the end of the week wrap into its start.
impl FromIterator<usize> for Calendar {
    fn from_iter<I: IntoIterator<Item = usize>>(minutes: I) -> Self {
        let mut calendar = Self::never();
        for minute in minutes.into_iter().map(|minute| minute % MINUTES_IN_WEEK) {
            calendar.0[minute / 64] |= 1 << (minute % 64);
        }
        calendar
    }
}

impl fmt::Display for Calendar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("never");
        }
        if *self == Self::always() {
            return f.write_str("always");
        }
        let days: Vec<_> = (0..7)
            .map(|day| (Self::DAYS[day], self.hours_on(day)))
            .collect();
        let parts: Vec<String> = days
            .chunk_by(|a, b| a.1 == b.1)
            .filter(|alike| !alike[0].1.is_empty())
            .map(|alike| match alike {
                [(first, hours), .., (last, _)] => format!("{first}-{last} {}", hours.join(" ")),
                _ => format!("{} {}", alike[0].0, alike[0].1.join(" ")),
            })
            .collect();
        f.write_str(&parts.join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sunday_night() -> Calendar {
        (MINUTES_IN_WEEK - 120..MINUTES_IN_WEEK + 300).collect()
    }

    #[test]
    fn sunday_night_runs_into_monday() {
        assert_eq!(
            sunday_night().to_string(),
            "Mon 00:00-05:00, Sun 22:00-24:00"
        );
        assert_eq!(sunday_night().changes().minutes().count(), 2);
    }

    #[test]
    fn a_stretch_is_cut_short_at_its_end_only() {
        let cut = |minutes| sunday_night().cut_short(minutes).to_string();
        assert_eq!(cut(0), sunday_night().to_string());
        assert_eq!(cut(330), "Sun 22:00-23:30");
        assert_eq!(cut(420), "never");
        assert_eq!(Calendar::always().cut_short(usize::MAX), Calendar::always());
    }

    #[test]
    fn the_start_is_included_and_the_end_is_not() {
        let night = sunday_night();
        let end = Time::HOUR * 5;
        assert_eq!(night.next_from(end - Time::TICK), end - Time::TICK);
        assert_eq!(night.next_from(end), Time::HOUR * 166);
        assert_eq!(Calendar::never().next_from(end), Time::NEVER);
    }

    #[test]
    fn the_next_change_is_strictly_later_and_may_be_next_week() {
        let changes = sunday_night().changes();
        assert_eq!(
            changes.next_minute_after(Time::HOUR * 166),
            Time::HOUR * 173
        );
    }
}
