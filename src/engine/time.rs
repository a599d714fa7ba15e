//! Simulated time.

use std::fmt;
use std::ops::{Add, Mul, Sub};

/// An instant or a span, in whole microseconds ("ticks").
///
/// Integer time makes "at the same instant" exact, however long the run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Time(i64);

impl Time {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const TICK: Self = Self(1);
    pub(crate) const SECOND: Self = Self(1_000_000);
    pub(crate) const MINUTE: Self = Self(60 * Self::SECOND.0);
    pub(crate) const HOUR: Self = Self(60 * Self::MINUTE.0);
    pub(crate) const DAY: Self = Self(24 * Self::HOUR.0);
    pub(crate) const WEEK: Self = Self(7 * Self::DAY.0);
    pub(crate) const YEAR: Self = Self(8766 * Self::HOUR.0);
    pub(crate) const MONTH: Self = Self(Self::YEAR.0 / 12);
    /// The most that a warm-up, a horizon or an initial age may last.
    pub(crate) const LONGEST: Self = Self(10_000 * Self::YEAR.0);
    /// Later than the end of any run, yet seven of them add up without overflow.
    pub(crate) const NEVER: Self = Self(1 << 60);

    pub(crate) const fn from_ticks(ticks: i64) -> Self {
        Self(ticks)
    }

    /// The nearest time to a non-negative number of ticks, and `NEVER` at most.
    #[inline]
    pub(crate) fn nearest(ticks: f64) -> Self {
        const FAR: f64 = Time::NEVER.0 as f64;
        let bounded = if ticks < FAR { ticks } else { FAR };
        Self((bounded + 0.5) as i64)
    }

    pub(crate) const fn ticks(self) -> i64 {
        self.0
    }

    pub(crate) const fn as_f64(self) -> f64 {
        self.0 as f64
    }

    pub(crate) fn hours(self) -> f64 {
        self.as_f64() / Self::HOUR.as_f64()
    }

    pub(crate) fn years(self) -> f64 {
        self.as_f64() / Self::YEAR.as_f64()
    }

    /// The whole weeks before this instant, and the time since the last of them ended.
    #[inline]
    pub(super) fn split_week(self) -> (i64, Self) {
        // Instants are never negative, and unsigned division is the cheaper.
        let weeks = (self.0 as u64 / Self::WEEK.0 as u64) as i64;
        (weeks, self - Self::WEEK * weeks)
    }
}

impl Add for Time {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Time {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Mul<i64> for Time {
    type Output = Self;
    fn mul(self, times: i64) -> Self {
        Self(self.0 * times)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Span(self.as_f64()).fmt(f)
    }
}

/// Any number of ticks, shown in the unit that a person would choose.
pub(super) struct Span(pub(super) f64);

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [
            (Time::YEAR, "year", "years"),
            (Time::DAY, "day", "days"),
            (Time::HOUR, "h", "h"),
            (Time::MINUTE, "min", "min"),
        ];
        let suits = |unit: Time| {
            let amount = self.0 / unit.as_f64();
            let tenths = amount * 10.0;
            let round = (tenths - tenths.round()).abs() < 1e-9 * tenths;
            amount >= 3.0 || (amount >= 1.0 && round)
        };
        let (unit, one, many) = units
            .into_iter()
            .find(|&(unit, ..)| suits(unit))
            .unwrap_or((Time::SECOND, "s", "s"));
        let amount = (self.0 / unit.as_f64() * 1e6).round() / 1e6;
        write!(f, "{amount} {}", if amount == 1.0 { one } else { many })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_are_shown_in_a_natural_unit() {
        assert_eq!((Time::MINUTE * 70).to_string(), "70 min");
        assert_eq!((Time::MINUTE * 90).to_string(), "1.5 h");
        assert_eq!((Time::DAY * 495).to_string(), "495 days");
        assert_eq!(Time::YEAR.to_string(), "1 year");
        assert_eq!(Time::ZERO.to_string(), "0 s");
    }

    #[test]
    fn endless_draws_stop_at_never() {
        assert_eq!(Time::nearest(f64::INFINITY), Time::NEVER);
        assert_eq!(Time::nearest(1.5), Time::from_ticks(2));
        assert!(Time::LONGEST * 3 < Time::NEVER);
    }
}
