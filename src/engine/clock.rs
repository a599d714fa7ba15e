//! Clocks whose pace follows the week, such as traffic time and time on shift.

use super::{Calendar, MINUTES_IN_WEEK, Time};

/// A clock that reads zero at time zero, and runs at a pace set for each minute of the week.
///
/// It is read and inverted in constant time, however far ahead the reading lies.
#[derive(Clone, Debug)]
pub(crate) struct WeeklyClock {
    weekly_gain: Time,
    /// Whether it shows calendar time, as most do.
    is_even: bool,
    readings: Broken,
    instants: Broken,
}

impl WeeklyClock {
    /// Runs in proportion to each minute's level, and gains exactly a week in a week.
    pub(crate) fn from_levels(levels: &[f64]) -> Self {
        // Dividing by the peak first keeps the sum of huge levels finite.
        let peak = levels.iter().copied().fold(0.0, f64::max);
        let shares: Vec<f64> = levels.iter().map(|level| level / peak).collect();
        Self::new(&shares, Time::WEEK)
    }

    /// Runs during `calendar`, and stands still outside it.
    pub(crate) fn during(calendar: &Calendar) -> Self {
        let levels: Vec<f64> = (0..MINUTES_IN_WEEK)
            .map(|minute| f64::from(calendar.has_minute(minute)))
            .collect();
        Self::new(&levels, calendar.length())
    }

    fn new(levels: &[f64], weekly_gain: Time) -> Self {
        let stretches = || levels.chunk_by(|a, b| a == b);
        let weight = |stretch: &[f64]| stretch[0] * stretch.len() as f64;
        let total = stretches().map(weight).sum::<f64>().max(f64::MIN_POSITIVE);
        let mut minutes = 0;
        let mut passed = 0.0;
        let mut corners = vec![(Time::ZERO, Time::ZERO)];
        for stretch in stretches() {
            minutes += stretch.len() as i64;
            passed += weight(stretch);
            let reading = Time::nearest(passed / total * weekly_gain.as_f64());
            corners.push((Time::MINUTE * minutes, reading));
        }
        let mirrored: Vec<_> = corners.iter().map(|&(time, read)| (read, time)).collect();
        Self {
            weekly_gain,
            is_even: corners[1] == (Time::WEEK, Time::WEEK),
            readings: Broken::through(&corners),
            instants: Broken::through(&mirrored),
        }
    }

    #[inline]
    pub(crate) fn reading_at(&self, time: Time) -> Time {
        if self.is_even {
            return time;
        }
        let (weeks, into_week) = time.split_week();
        self.weekly_gain * weeks + self.readings.at(into_week)
    }

    /// When the clock will have gained `span`, which is above zero, unless the week ends first.
    /// Both `from` and the answer are counted from the start of the week.
    #[inline(always)]
    pub(crate) fn within_week(&self, from: Time, span: Time) -> Option<Time> {
        let reading = self.readings.at(from) + span;
        (reading <= self.weekly_gain).then(|| self.instants.at(reading))
    }

    /// The earliest instant at which a clock made [`from_levels`](Self::from_levels) shows `reading`.
    #[inline(always)]
    pub(crate) fn time_of(&self, reading: Time) -> Time {
        debug_assert_eq!(self.weekly_gain, Time::WEEK);
        if self.is_even || reading <= Time::ZERO {
            return reading.max(Time::ZERO);
        }
        // A week's last reading belongs to that week, not to the next Monday.
        let (_, into_week) = (reading - Time::TICK).split_week();
        let into_week = into_week + Time::TICK;
        reading - into_week + self.instants.at(into_week)
    }
}

/// A broken line over one week that never falls. Where it jumps, it takes the lower value.
#[derive(Clone, Debug)]
struct Broken {
    pieces: Vec<Piece>,
    /// For each bucket of abscissae, the first piece that reaches it.
    first_piece: Box<[u16; Self::BUCKETS]>,
}

/// `slope * x + intercept` up to `end`, in units of 2^-64 ticks and modulo 2^128.
#[derive(Clone, Copy, Debug)]
struct Piece {
    end: Time,
    slope: u128,
    intercept: u128,
}

impl Broken {
    /// Buckets of about nine minutes seldom hold a corner.
    const BUCKET_BITS: u32 = 29;
    const BUCKETS: usize = ((Time::WEEK.ticks() >> Self::BUCKET_BITS) as usize).next_power_of_two();

    fn through(corners: &[(Time, Time)]) -> Self {
        let wide = |time: Time| time.ticks() as u128;
        let piece = |ends: &[(Time, Time)]| {
            let ((start, base), (end, top)) = (ends[0], ends[1]);
            let slope = (wide(top - base) << 64).checked_div(wide(end - start))?;
            // Half a tick is added, so that cutting the fraction off rounds.
            let intercept =
                ((wide(base) << 64) + (1 << 63)).wrapping_sub(slope.wrapping_mul(wide(start)));
            Some(Piece {
                end,
                slope,
                intercept,
            })
        };
        let pieces: Vec<Piece> = corners.windows(2).filter_map(piece).collect();
        let first_piece = Box::new(std::array::from_fn(|bucket| {
            let start = Time::from_ticks((bucket as i64) << Self::BUCKET_BITS);
            pieces.partition_point(|piece| piece.end < start) as u16
        }));
        Self {
            pieces,
            first_piece,
        }
    }

    #[inline(always)]
    fn at(&self, x: Time) -> Time {
        let bucket = (x.ticks() >> Self::BUCKET_BITS) as usize % Self::BUCKETS;
        let mut piece = &self.pieces[usize::from(self.first_piece[bucket])];
        if piece.end < x {
            piece = self.piece_at(x);
        }
        let y = piece
            .slope
            .wrapping_mul((x.ticks() as u64).into())
            .wrapping_add(piece.intercept);
        Time::from_ticks((y >> 64) as i64)
    }

    #[cold]
    fn piece_at(&self, x: Time) -> &Piece {
        &self.pieces[self.pieces.partition_point(|piece| piece.end < x)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Key, MINUTES_IN_DAY};

    fn weekdays_8_to_16() -> Calendar {
        (0..5)
            .flat_map(|day| (480..960).map(move |minute| day * MINUTES_IN_DAY + minute))
            .collect()
    }

    #[test]
    fn work_that_fills_a_shift_ends_with_it() {
        let clock = WeeklyClock::during(&weekdays_8_to_16());
        let after = |from, work| clock.within_week(Time::HOUR * from, Time::HOUR * work);
        assert_eq!(after(0, 8), Some(Time::HOUR * 16));
        assert_eq!(after(15, 2), Some(Time::HOUR * 33));
        assert_eq!(after(0, 40), Some(Time::HOUR * 112));
        assert_eq!(after(9, 40), None);
        assert_eq!(clock.reading_at(Time::HOUR * 180), Time::HOUR * 44);
    }

    #[test]
    fn a_clock_that_never_runs_never_arrives() {
        let clock = WeeklyClock::during(&Calendar::never());
        assert_eq!(clock.reading_at(Time::YEAR), Time::ZERO);
        assert_eq!(clock.within_week(Time::ZERO, Time::TICK), None);
    }

    #[test]
    fn inversion_agrees_with_stepping_minute_by_minute() {
        let key = Key::from_seed(1);
        let levels: Vec<f64> = (0..MINUTES_IN_WEEK as u64)
            .map(|minute| (key.child(minute / 7).uniform() * 4.0).floor())
            .collect();
        let mean = levels.iter().sum::<f64>() / MINUTES_IN_WEEK as f64;
        let clock = WeeklyClock::from_levels(&levels);
        let mut stepped = 0.0;
        for minute in 0..3 * MINUTES_IN_WEEK {
            let level = levels[minute % MINUTES_IN_WEEK];
            stepped += level / mean * Time::MINUTE.as_f64();
            let end = Time::MINUTE * (minute as i64 + 1);
            let reading = clock.reading_at(end);
            assert!((reading.as_f64() - stepped).abs() < 3.0, "minute {minute}");
            if level > 0.0 {
                assert!((clock.time_of(reading) - end).ticks().abs() <= 2);
            }
        }
    }
}
