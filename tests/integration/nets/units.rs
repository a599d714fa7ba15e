//! Rates in FIT, and rates that stand where times should.

use super::{analyse, assert_values, refusal};
use crate::support::assert_says;

fn relay(timing: &str) -> String {
    format!(
        "constants.lambda = '1250 FIT'\nplaces.up = 1\nmonitors.down = 'up == 0'
        transitions.fail = {{ from = 'up', {timing} }}"
    )
}

#[test]
fn a_fit_is_one_failure_in_a_billion_hours_in_any_unit_of_time() {
    for timing in [
        "rate = '2500 FIT'",
        "rate = '2 * lambda'",
        "rate = '500 fit + 2e-6 / h'",
        "rate = '5e3FIT / 2'",
        "delay = { law = 'exponential', rate = '2500 FIT' }",
        "delay = 'exponential(1 / 2500 FIT)'",
    ] {
        for (unit, hours) in [("time_unit=h", 1.0), ("time_unit=year", 8766.0)] {
            let found = analyse(&relay(timing), &[unit]);
            assert_values(&found, &[("monitor/down/mean_time", 400_000.0 / hours)]);
        }
    }
}

#[test]
fn a_rate_is_never_taken_for_a_time() {
    for (timing, says) in [
        ("delay = '2500 FIT'", "a rate, not a time"),
        ("delay = 'weibull(2, lambda)'", "a rate, not a time"),
        (
            "delay = { law = 'exponential', mean = 'lambda' }",
            "a rate, not a time",
        ),
        (
            "delay = { law = 'exponential', rate = '48 h' }",
            "a time, not a rate",
        ),
        ("rate = '1 / 2500 FIT'", "a time, not a rate"),
        ("rate = '2500 FIT / h'", "a rate already"),
    ] {
        assert_says(&refusal(&relay(timing)), &[says]);
    }
}
