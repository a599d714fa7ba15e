//! Traffic time, in which elements fail.

use indexmap::IndexMap;

use super::time::{Period, WEEK, cut_week};

pub(super) struct Traffic {
    steps: Vec<Step>,
}

/// A stretch of the week at one level.
struct Step {
    start: f64,
    /// Traffic time from Monday 00:00 to `start`.
    elapsed: f64,
    level: f64,
}

impl Traffic {
    pub(super) fn new(mut table: IndexMap<String, f64>) -> Result<Traffic, String> {
        if !table
            .values()
            .all(|&level| level > 0.0 && level.is_finite())
        {
            return Err("only positive traffic levels are supported".into());
        }
        let otherwise = table.shift_remove("otherwise").unwrap_or(1.0);
        let mut periods = Vec::new();
        for (text, level) in table {
            periods.push((Period::try_from(text)?, level));
        }

        let mut steps = Vec::new();
        let mut elapsed = 0.0;
        for span in cut_week(periods.iter().map(|(period, _)| period)) {
            let mut covering = periods.iter().filter(|(p, _)| p.contains(span.start));
            let level = covering.next().map_or(otherwise, |&(_, level)| level);
            if covering.next().is_some() {
                return Err("traffic periods overlap".into());
            }
            steps.push(Step {
                start: span.start,
                elapsed,
                level,
            });
            elapsed += level * (span.end - span.start);
        }
        let mean = elapsed / WEEK;
        for step in &mut steps {
            step.elapsed /= mean;
            step.level /= mean;
        }
        Ok(Traffic { steps })
    }

    /// The calendar time at which `delay` of traffic time has passed since `now`.
    pub(super) fn after(&self, now: f64, delay: f64) -> f64 {
        self.calendar_time(self.traffic_time(now) + delay).max(now)
    }

    fn traffic_time(&self, calendar_time: f64) -> f64 {
        let (monday, hour) = split_week(calendar_time);
        let step = &self.steps[self.steps[1..].partition_point(|step| step.start <= hour)];
        monday + step.elapsed + (hour - step.start) * step.level
    }

    fn calendar_time(&self, traffic_time: f64) -> f64 {
        let (monday, hour) = split_week(traffic_time);
        let step = &self.steps[self.steps[1..].partition_point(|step| step.elapsed <= hour)];
        monday + step.start + (hour - step.elapsed) / step.level
    }
}

fn split_week(time: f64) -> (f64, f64) {
    let monday = (time / WEEK).floor() * WEEK;
    (monday, time - monday)
}
