//! A pace that follows the months, on top of a weekly clock.

use super::{Time, WeeklyClock};

/// Turns a weekly clock's readings into time that also runs at each month's level, and back.
///
/// The run starts on 1 January, and each month is a twelfth of a year.
#[derive(Clone, Debug)]
pub(crate) struct Seasons {
    /// From January, with a mean of 1.
    pub(crate) levels: [f64; 12],
    /// The weekly clock's reading and the seasonal one, at the start of each month of the run.
    months: Vec<(Time, Time)>,
}

impl Seasons {
    /// Some level is above zero.
    pub(crate) fn new(levels: [f64; 12], clock: &WeeklyClock, end: Time) -> Self {
        let peak = levels.into_iter().fold(0.0, f64::max);
        let mean = levels.iter().map(|level| level / peak).sum::<f64>() / 12.0;
        let levels = levels.map(|level| level / peak / mean);
        let mut months = vec![(Time::ZERO, Time::ZERO)];
        for month in 0..=end.ticks() / Time::MONTH.ticks() + 1 {
            let (weekly, seasonal) = months[month as usize];
            let next = clock.reading_at(Time::MONTH * (month + 1));
            let gain = Time::nearest((next - weekly).as_f64() * levels[month as usize % 12]);
            months.push((next, seasonal + gain));
        }
        Self { levels, months }
    }

    pub(crate) fn seasonal(&self, weekly: Time) -> Time {
        let month = self.months.partition_point(|start| start.0 <= weekly) - 1;
        let (weekly_start, start) = self.months[month];
        start + Time::nearest((weekly - weekly_start).as_f64() * self.levels[month % 12])
    }

    /// The earliest weekly reading at which the seasonal one is reached, or `NEVER` after the run.
    pub(crate) fn weekly(&self, seasonal: Time) -> Time {
        match self.months.partition_point(|start| start.1 < seasonal) {
            0 => Time::ZERO,
            next if next == self.months.len() => Time::NEVER,
            next => {
                let (weekly_start, start) = self.months[next - 1];
                weekly_start
                    + Time::nearest((seasonal - start).as_f64() / self.levels[(next - 1) % 12])
            }
        }
    }
}
