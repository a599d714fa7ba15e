//! How maintenance is organised: skills, hours, fixes, services and storms. Hour 0 is Monday 00:00.

mod calls;
mod fixes;
mod mixes;
mod planned_work;
mod planner;
mod servicing;
mod storms;

use fettler::Results;

use crate::corrective_rules::assert_failure_times;
use crate::support::{HEADER, firing_at, parse};

const YEAR_H: f64 = 8766.0;

/// Three sectors whose one element each fails at an hour set by the test, and only once.
const LINE: &str = "
    simulation.horizon = '400 h'
    sectors.A = { km = 0, a = 1 }
    sectors.B = { km = 0, b = 1 }
    sectors.C = { km = 0, c = 1 }
    elements.a = { initial_age = '1000 h', corrective_repair = '2 h' }
    elements.b = { initial_age = '1000 h', corrective_repair = '2 h' }
    elements.c = { initial_age = '1000 h', corrective_repair = '2 h' }
    teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60 }
";

fn faults_at(hours: &[f64], overrides: &[&str]) -> Results {
    firing_at(LINE, "shock_failure", hours, overrides)
}

/// What `check` says of a scenario that it refuses.
#[track_caller]
fn refusal(body: &str, overrides: &[&str]) -> String {
    let scenario = parse(&format!("{HEADER}{body}"), overrides);
    fettler::jobs::check(&scenario).err().unwrap().to_string()
}
