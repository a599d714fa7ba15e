//! The hours of the week at which incidents start.

use std::ops::Range;

use jiff::civil::Time;

use crate::input::log::Log;

const DAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
/// The log-likelihood that a further period must gain. Chance alone then seldom makes one.
const PRICE_OF_A_PERIOD: f64 = 5.0;

/// Periods that fill the week, each with its rate of incidents over the mean and its incidents.
///
/// The days are cut into runs, and each run's hours likewise, wherever the counts differ by more than chance. There are
/// none if the log has no times of day, or covers less than a week.
pub(crate) fn levels_of_the_week(log: &Log) -> Option<Vec<(String, f64, u64)>> {
    let midnights = log
        .incidents
        .iter()
        .filter(|incident| incident.start.time() == Time::midnight())
        .count();
    if 2 * midnights > log.incidents.len() || log.days() < 7.0 {
        return None;
    }
    let mut counts = [[0.0; 24]; 7];
    for incident in &log.incidents {
        counts[incident.start.weekday().to_monday_zero_offset() as usize]
            [incident.start.hour() as usize] += 1.0;
    }
    let first = log.period[0].weekday().to_monday_zero_offset() as usize;
    let times_met = |day: usize| ((log.days() - ((day + 7 - first) % 7) as f64) / 7.0).ceil();
    let tally = |days: &Range<usize>, hours: &Range<usize>| {
        let incidents: f64 = counts[days.clone()]
            .iter()
            .flat_map(|day| &day[hours.clone()])
            .sum();
        (
            incidents,
            days.clone().map(times_met).sum::<f64>() * hours.len() as f64,
        )
    };
    let hours_of = |days: &Range<usize>| {
        best_runs(24, |hours| {
            let (incidents, exposure) = tally(days, hours);
            incidents * (incidents.max(1.0) / exposure).ln() - PRICE_OF_A_PERIOD
        })
    };
    let mean = log.incidents.len() as f64 / (24.0 * log.days());
    let mut levels = Vec::new();
    for days in best_runs(7, |days| hours_of(days).0).1 {
        for hours in hours_of(&days).1 {
            let (incidents, exposure) = tally(&days, &hours);
            // A period without an incident is not immune.
            levels.push((
                name(&days, &hours),
                incidents.max(0.5) / exposure / mean,
                incidents as u64,
            ));
        }
    }
    Some(levels)
}

/// The runs into which `0..length` is best cut, by dynamic programming, after the sum of their `worth`.
fn best_runs(length: usize, worth: impl Fn(&Range<usize>) -> f64) -> (f64, Vec<Range<usize>>) {
    let mut best = vec![(0.0, Vec::new())];
    for end in 1..=length {
        let ways = (0..end).map(|start| (best[start].0 + worth(&(start..end)), start));
        let (sum, start) = ways.fold(
            (f64::MIN, 0),
            |most, way| if way.0 > most.0 { way } else { most },
        );
        let mut runs = best[start].1.clone();
        runs.push(start..end);
        best.push((sum, runs));
    }
    best.swap_remove(length)
}

fn name(days: &Range<usize>, hours: &Range<usize>) -> String {
    let days = match &DAYS[days.clone()] {
        [first, .., last] => format!("{first}-{last}"),
        one => one.concat(),
    };
    format!("{days} {:02}:00-{:02}:00", hours.start, hours.end)
}
