//! What each metric counts, with fixed delays and results worked out by hand.

use crate::support::{assert_exact, metric, simulate};

/// A is in fault during 10-14, 24-28 and 38-42, and B during 12-19 and 31-38.
const LINE: &str = "
    simulation.horizon = '40 h'
    sectors.A = { km = 0, a = 1 }
    sectors.B = { km = 0, b = 1 }
    sectors.empty = { km = 0 }
    elements.a = { shock_failure = '10 h', corrective_repair = '4 h' }
    elements.b = { shock_failure = '12 h', corrective_repair = '7 h' }
    teams.day = { role = 'corrective', count = 2, base_km = 0, speed_kmh = 60 }
";

#[test]
fn overlapping_faults_count_once_for_the_line() {
    let results = simulate(LINE, &["simulation.horizon=20 h"], 2);
    assert_exact(&results, "sector/A/unavailability_pct", 20.0);
    assert_exact(&results, "sector/B/unavailability_pct", 35.0);
    assert_exact(&results, "unavailability_pct", 45.0);
}

#[test]
fn a_fault_still_open_at_the_horizon_is_a_failure_without_a_failure_time() {
    let results = simulate(LINE, &[], 2);
    assert_exact(
        &results,
        "sector/A/unavailability_pct",
        100.0 * (4.0 + 4.0 + 2.0) / 40.0,
    );
    assert_exact(&results, "mtbf_h", 40.0 / 5.0);
    assert_exact(&results, "failures_per_year", 5.0 * 8766.0 / 40.0);
    assert_exact(&results, "mft_h", 22.0 / 4.0);
    assert_exact(&results, "element/a/failure_share_pct", 60.0);
    assert_exact(&results, "element/b/mtbf_h", 20.0);
}

#[test]
fn a_fault_from_the_warm_up_gives_its_whole_failure_time_but_is_not_counted() {
    let results = simulate(
        LINE,
        &["simulation={ warm_up = '13 h', horizon = '16 h' }"],
        2,
    );
    assert_exact(&results, "unavailability_pct", 100.0 * (6.0 + 4.0) / 16.0);
    assert_exact(&results, "mtbf_h", 16.0);
    assert_exact(&results, "mft_h", (4.0 + 7.0 + 4.0) / 3.0);
    assert_eq!(metric(&results, "tbf_variance_h2"), None);
}

#[test]
fn the_horizon_includes_its_start_and_not_its_end() {
    let results = simulate(
        LINE,
        &["simulation={ warm_up = '10 h', horizon = '14 h' }"],
        2,
    );
    assert_exact(&results, "sector/A/mtbf_h", 14.0);
}

#[test]
fn the_two_variances_are_those_of_single_times_from_all_replications() {
    // The gaps are 2, 12, 7 and 7, and the failure times 4, 7, 4 and 7.
    for replications in [1, 3] {
        let results = simulate(LINE, &[], replications);
        let n = replications as f64;
        assert_exact(&results, "tbf_variance_h2", 50.0 * n / (4.0 * n - 1.0));
        assert_exact(&results, "ft_variance_h2", 9.0 * n / (4.0 * n - 1.0));
        assert_exact(&results, "sector/A/tbf_variance_h2", 0.0);
        assert_exact(&results, "sector/B/ft_variance_h2", 0.0);
    }
}

#[test]
fn a_zero_denominator_gives_no_value() {
    let results = simulate(LINE, &[], 2);
    assert_exact(&results, "sector/empty/failures_per_year", 0.0);
    assert_eq!(metric(&results, "sector/empty/mtbf_h"), None);
    assert_eq!(metric(&results, "sector/empty/mft_h"), None);
    assert_eq!(
        metric(
            &simulate(LINE, &["simulation.horizon=5 h"], 2),
            "reduction_pct"
        ),
        None
    );
}
