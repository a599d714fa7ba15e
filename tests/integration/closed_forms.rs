//! Simulated values against formulas, each within four standard errors.

use statrs::function::gamma::gamma;

use crate::support::{assert_agrees, metric, simulate};

const LINE: &str = "
    simulation = { warm_up = '1000 h', horizon = '20000 h' }
    sectors.A = { km = 0, a = 1 }
    elements.a.shock_failure = { law = 'exponential', mean = '50 h' }
    elements.a.corrective_repair = { law = 'exponential', mean = '10 h' }
    teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60 }
";
const WEIBULL_LIFE: &str =
    "elements.a.shock_failure={ law = 'weibull', shape = 2, scale = '50 h' }";
const LOGNORMAL_REPAIR: &str =
    "elements.a.corrective_repair={ law = 'lognormal', mean = '10 h', sd = '4 h' }";

#[test]
fn alternating_renewal() {
    let call = "monitoring.call_delay={ law = 'uniform', min = '1 h', max = '3 h' }";
    let results = simulate(LINE, &[WEIBULL_LIFE, LOGNORMAL_REPAIR, call], 2000);
    let life = 50.0 * gamma(1.5);
    let down = 12.0;
    assert_agrees(&results, "unavailability_pct", 100.0 * down / (life + down));
    assert_agrees(&results, "mtbf_h", life + down);
    assert_agrees(&results, "mft_h", down);
    assert_agrees(&results, "ft_variance_h2", 16.0 + 4.0 / 12.0);
    assert_agrees(
        &results,
        "tbf_variance_h2",
        2500.0 - life * life + 16.0 + 4.0 / 12.0,
    );
}

#[test]
fn an_element_that_is_nearly_always_in_fault() {
    let overrides = [
        "elements.a.shock_failure.mean=30 min",
        "elements.a.corrective_repair=10 h",
    ];
    assert_agrees(
        &simulate(LINE, &overrides, 200),
        "unavailability_pct",
        100.0 * 10.0 / 10.5,
    );
}

#[test]
fn the_machine_repair_model_with_several_crews() {
    for (machines, crews) in [(6_u32, 1_u32), (12, 3)] {
        let mut weights = vec![1.0];
        for broken in 1..=machines {
            let rate =
                f64::from(machines - broken + 1) / 50.0 / (f64::from(broken.min(crews)) / 10.0);
            weights.push(weights[weights.len() - 1] * rate);
        }
        let total: f64 = weights.iter().sum();
        let broken = (0..=machines)
            .zip(&weights)
            .map(|(n, weight)| f64::from(n) * weight)
            .sum::<f64>()
            / total;
        let throughput = (f64::from(machines) - broken) / 50.0;

        let sizes = [
            format!("sectors.A.a={machines}"),
            format!("teams.day.count={crews}"),
        ];
        let results = simulate(LINE, &[&sizes[0], &sizes[1]], 500);
        assert_agrees(&results, "unavailability_pct", 100.0 * (1.0 - 1.0 / total));
        assert_agrees(&results, "mtbf_h", 1.0 / throughput);
        assert_agrees(&results, "mft_h", broken / throughput);
    }
}

#[test]
fn three_out_of_five() {
    let overrides = [
        WEIBULL_LIFE,
        LOGNORMAL_REPAIR,
        "sectors.A.a=5",
        "teams.day.count=5",
        "elements.a.tolerated_faults=2",
    ];
    let q = 10.0 / (50.0 * gamma(1.5) + 10.0);
    let down = 10.0 * q.powi(3) * (1.0 - q).powi(2) + 5.0 * q.powi(4) * (1.0 - q) + q.powi(5);
    assert_agrees(
        &simulate(LINE, &overrides, 500),
        "unavailability_pct",
        100.0 * down,
    );
}

#[test]
fn the_four_state_markov_chain() {
    let overrides = [
        "elements.a.partial_failure={ law = 'exponential', mean = '20 h' }",
        "elements.a.failure_when_passive={ law = 'exponential', mean = '30 h' }",
        "elements.a.failure_when_active={ law = 'exponential', mean = '60 h' }",
        "elements.a.preventive_repair={ law = 'exponential', mean = '25 h' }",
        "elements.a.detection=0.4",
        "teams.care={ role = 'preventive', finds = 0 }",
    ];
    // The balance equations, with the intact state's weight set to 1.
    let passive = 0.6 / 20.0 * 30.0;
    let active = 0.4 / 20.0 / (1.0 / 60.0 + 1.0 / 25.0);
    let into_fault = 1.0 / 50.0 + passive / 30.0 + active / 60.0;
    let total = 1.0 + passive + active + into_fault * 10.0;
    let results = simulate(LINE, &overrides, 2000);
    assert_agrees(
        &results,
        "unavailability_pct",
        100.0 * into_fault * 10.0 / total,
    );
    assert_agrees(&results, "partial_faults", (passive + active) / total);
    assert_agrees(&results, "mtbf_h", total / into_fault);
}

#[test]
fn minimal_repair_under_a_weibull_law() {
    let overrides = [
        "simulation={ warm_up = '1 week', horizon = '9 weeks' }",
        "traffic={ 'Mon-Fri 06:00-20:00' = 3, 'Sun 00:00-24:00' = 0 }",
        "sectors.A.a=20",
        "elements.a={ initial_age = '2 weeks', corrective_repair = '0 h', corrective_restoration = 0 }",
        "elements.a.shock_failure={ law = 'weibull', shape = 2.5, scale = '4 weeks' }",
    ];
    // Faults are a Poisson process whose mean is the cumulative hazard from 3 to 12 weeks of age.
    let faults = 20.0 * (3_f64.powf(2.5) - 0.75_f64.powf(2.5));
    assert_agrees(
        &simulate(LINE, &overrides, 2000),
        "mtbf_h",
        9.0 * 168.0 / faults,
    );
}

#[test]
fn periodic_inspection_that_may_miss() {
    let overrides = [
        "elements.a={ shock_failure = '1000 years', preventive_repair = '0 h' }",
        "elements.a.partial_failure={ law = 'exponential', mean = '50 h' }",
        "inspections.coach={ every = '40 h', finds = 0.6 }",
        "teams.care={ role = 'preventive', finds = 0 }",
    ];
    // A cycle runs from a pass to the first pass after the partial fault, then through the misses.
    let cycle = 40.0 / (1.0 - f64::exp(-40.0 / 50.0)) + 40.0 * 0.4 / 0.6;
    assert_agrees(
        &simulate(LINE, &overrides, 2000),
        "partial_faults",
        1.0 - 50.0 / cycle,
    );
}

#[test]
fn failures_follow_the_traffic() {
    let overrides = [
        "simulation={ warm_up = '0 h', horizon = '100 weeks' }",
        "traffic={ 'Mon-Fri 08:00-16:00' = 4 }",
        "sectors.A.a=3",
        "elements.a.corrective_repair=0 h",
        "teams.day.shifts=['Mon-Fri 08:00-16:00']",
        "teams.standby={ role = 'on-call', base_km = 0, speed_kmh = 60 }",
    ];
    let results = simulate(LINE, &overrides, 1000);
    assert_agrees(
        &results,
        "team/day/attendance_share_pct",
        100.0 * 160.0 / (160.0 + 128.0),
    );
    assert_agrees(&results, "mtbf_h", 50.0 / 3.0);
}

/// Twelve types of one element each cannot share a pool, and a Weibull law of shape 1 is an
/// exponential one whose repaired elements do not rejoin theirs.
#[test]
fn pooled_and_one_by_one_sampling_agree() {
    let line = |types: usize, shock: &str, partial: &str| {
        let mut body = "
            simulation.horizon = '1500 h'
            sectors.A.km = 0
            teams.day = { role = 'corrective', base_km = 30, speed_kmh = 60 }
            teams.care = { role = 'preventive', finds = 0.5 }"
            .to_owned();
        for kind in 0..types {
            body += &format!(
                "\nsectors.A.t{kind} = {}\nelements.t{kind} = {{ initial_age = '300 h', shock_failure = {{ {shock} }}, \
                 partial_failure = {{ {partial} }}, failure_when_passive = '200 h', corrective_repair = '20 h', \
                 preventive_repair = '5 h', corrective_restoration = 0.5 }}",
                12 / types
            );
        }
        simulate(&body, &[], 20_000)
    };
    let wear = [
        "law = 'weibull', shape = 3, scale = '900 h'",
        "law = 'lognormal', mean = '800 h', sd = '400 h'",
    ];
    let exponential = [
        "law = 'exponential', mean = '900 h'",
        "law = 'exponential', mean = '300 h'",
    ];
    let shape_1 = [
        "law = 'weibull', shape = 1, scale = '900 h'",
        "law = 'weibull', shape = 1, scale = '300 h'",
    ];
    for (pooled, single) in [(wear, wear), (exponential, shape_1)] {
        let pooled = line(1, pooled[0], pooled[1]);
        let single = line(12, single[0], single[1]);
        for name in [
            "unavailability_pct",
            "mtbf_h",
            "mft_h",
            "partial_faults",
            "tbf_variance_h2",
        ] {
            let [a, b] = [&pooled, &single].map(|results| metric(results, name).unwrap());
            let error = a.standard_error.unwrap().hypot(b.standard_error.unwrap());
            assert!(
                (a.value - b.value).abs() < 4.0 * error,
                "{name}: {a:?} and {b:?}"
            );
        }
    }
}
