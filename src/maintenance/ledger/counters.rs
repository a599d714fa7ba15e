//! Counts, times and levels that are cheap to keep up.

use crate::engine::Time;

/// The number, sum and sum of squares of single times, in ticks.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Singles {
    pub(crate) count: u64,
    pub(crate) sum: f64,
    pub(crate) squares: f64,
}

impl Singles {
    #[inline]
    pub(crate) fn add(&mut self, time: Time) {
        self.count += 1;
        self.sum += time.as_f64();
        self.squares += time.as_f64() * time.as_f64();
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            sum: self.sum + other.sum,
            squares: self.squares + other.squares,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Faults {
    latest: Option<Time>,
    pub(crate) gaps: Singles,
}

impl Faults {
    #[inline]
    pub(crate) fn add(&mut self, now: Time) {
        if let Some(previous) = self.latest.replace(now) {
            self.gaps.add(now - previous);
        }
    }

    pub(crate) fn count(&self) -> u64 {
        self.gaps.count + u64::from(self.latest.is_some())
    }
}

/// A number that rises and falls by one, and its integral over time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Level {
    height: u32,
    /// The sum of the instants of its falls, less that of its rises.
    balance: i128,
}

impl Level {
    /// As it stands at time zero.
    pub(crate) fn at(height: u32) -> Self {
        Self { height, balance: 0 }
    }

    #[inline]
    pub(crate) fn rise(&mut self, now: Time) {
        self.height += 1;
        self.balance -= i128::from(now.ticks());
    }

    #[inline]
    pub(crate) fn fall(&mut self, now: Time) {
        self.height -= 1;
        self.balance += i128::from(now.ticks());
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.height += other.height;
        self.balance += other.balance;
    }

    pub(crate) fn height(&self) -> u32 {
        self.height
    }

    /// The integral so far, in ticks.
    pub(crate) fn area(&self, now: Time) -> f64 {
        (self.balance + i128::from(self.height) * i128::from(now.ticks())) as f64
    }

    pub(crate) fn restart(&mut self, now: Time) {
        self.balance = -i128::from(self.height) * i128::from(now.ticks());
    }
}

/// Time down, in which overlapping causes count once.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Down {
    causes: u32,
    /// The sum of the instants at which its outages ended, less that of those at which they began.
    balance: Time,
    /// The outages that began in the horizon.
    pub(crate) outages: u64,
}

impl Down {
    /// Tells whether this begins an outage.
    #[inline]
    pub(crate) fn add_cause(&mut self, now: Time) -> bool {
        self.causes += 1;
        if self.causes == 1 {
            self.balance = self.balance - now;
            self.outages += 1;
        }
        self.causes == 1
    }

    /// Tells whether this ends an outage.
    #[inline]
    pub(crate) fn remove_cause(&mut self, now: Time) -> bool {
        self.causes -= 1;
        if self.causes == 0 {
            self.balance = self.balance + now;
        }
        self.causes == 0
    }

    /// So far, in ticks.
    pub(crate) fn time(&self, now: Time) -> f64 {
        (self.balance + now * i64::from(self.causes > 0)).as_f64()
    }

    pub(crate) fn restart(&mut self, now: Time) {
        self.balance = now * -i64::from(self.causes > 0);
        self.outages = 0;
    }
}
