//! Causes that seem to have been renamed while a log was kept.

use jiff::civil::DateTime;

use crate::input::log::Log;

/// A silence is no chance if so many incidents would have come in it.
const MISSED: f64 = 8.0;
/// The share of the period within which one cause must take over from the other.
const HANDOVER: f64 = 0.15;

/// The first start of a type, its last, and their number.
#[derive(Clone, Copy)]
struct Life {
    ends: [DateTime; 2],
    incidents: f64,
}

/// A warning for each type that stops as another begins.
pub(crate) fn renamings(log: &Log) -> Vec<String> {
    let mut lives: Vec<Option<Life>> = vec![None; log.types.len()];
    for incident in &log.incidents {
        let life = lives[incident.kind].get_or_insert(Life {
            ends: [incident.start; 2],
            incidents: 0.0,
        });
        life.ends = [
            life.ends[0].min(incident.start),
            life.ends[1].max(incident.start),
        ];
        life.incidents += 1.0;
    }
    let day = |time: DateTime| time.duration_since(log.period[0].into()).as_secs_f64() / 86_400.0;
    let is_silent_for = |life: &Life, days: f64| {
        let active = day(life.ends[1]) - day(life.ends[0]);
        life.incidents * (days / active.max(1.0)).ln_1p() > MISSED && active > HANDOVER * log.days()
    };
    let named = || {
        log.types
            .values()
            .zip(&lives)
            .filter_map(|(name, life)| Some((name, (*life)?)))
    };
    let stopping = named().filter(|(_, life)| is_silent_for(life, log.days() - day(life.ends[1])));
    let warning = |(old, before): (&String, Life)| {
        let starting =
            named().filter(|(name, life)| *name != old && is_silent_for(life, day(life.ends[0])));
        let apart = |life: &Life| (day(life.ends[0]) - day(before.ends[1])).abs();
        let (new, after) = starting.min_by(|a, b| apart(&a.1).total_cmp(&apart(&b.1)))?;
        (apart(&after) < HANDOVER * log.days()).then(|| {
            format!(
                "`{old}` stops on {} after {} incidents, and `{new}` starts on {} and has {}. If that is one cause \
                 renamed, join them with --aliases, in a table with the columns alias,type.",
                before.ends[1].date(),
                before.incidents,
                after.ends[0].date(),
                after.incidents
            )
        })
    };
    stopping.filter_map(warning).collect()
}
