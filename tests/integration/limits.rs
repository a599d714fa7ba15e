//! Past each stated limit there is a clear refusal, within 2 GB. Nets have limits of their own.

use crate::support::{Desk, STARTER, assert_says};

fn many(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

#[test]
fn a_scenario_past_a_limit_is_refused() {
    let entries = |table: &str, count: usize, keys: &str| {
        many(count, |number| format!("{table}.n{number} = {{ {keys} }}"))
    };
    for (more, says) in [
        ("#".repeat(17 << 20), "larger than 16 MB"),
        (format!("x = {}", "[".repeat(1_000_000)), "not valid TOML"),
        (format!("{}x = 1", "x.".repeat(1_000_000)), "not valid TOML"),
        (format!("x = [{}]", "1,".repeat(8_000_000)), "values"),
        (entries("sectors", 100_001, "km = 1"), "more than 100000"),
        (entries("elements", 201, ""), "more than 200"),
        (entries("teams", 10_001, ""), "more than 10000"),
        (entries("inspections", 101, ""), "more than 100"),
        (entries("strategies", 201, ""), "more than 200"),
        (
            "sectors.big = { km = 1, switch = 1_000_000_001 }".into(),
            "1000000000",
        ),
        (
            "sectors.big = { km = 1, switch = [{ count = 600_000_000 }, { count = 600_000_000 }] }"
                .into(),
            "400000000",
        ),
        ("simulation.warm_up = '10001 years'".into(), "10000 years"),
        (
            "teams.big = { role = 'preventive', count = 10_001 }".into(),
            "10000",
        ),
        (
            "elements.rail.spares = { stock = 1_000_001, lead_time = '1 h' }".into(),
            "1000000",
        ),
    ] {
        let line = "format = 1\nkind = 'maintenance'\nsimulation.horizon = '1 year'\nsectors.a.km = 0\nelements.switch = {}\n";
        assert_says(
            &Desk::with(&format!("{line}{more}")).fails_within_2_gb("run line.toml"),
            &[says, "help: "],
        );
    }
}

#[test]
fn a_run_or_a_sweep_past_a_limit_is_refused() {
    let desk = Desk::with(STARTER);
    let swarm = "--set sectors.big.km=0 --set sectors.big.switch=1000000000 --set elements.switch.shock_failure=1h --threads 1";
    let endless = "--set simulation.horizon=10000years --set elements.switch.shock_failure=1ms --set elements.switch.corrective_repair=1ms --set monitoring.call_delay=0s --set teams.near.role=corrective --set teams.near.base_km=0 --set teams.near.speed_kmh=1e12 --threads 1";
    for (arguments, says) in [
        (format!("run line.toml {swarm}"), "more than 5000000 elements"),
        (format!("run line.toml {endless}"), "events"),
        ("sweep line.toml --vary monitoring.detection=0..1:0.00001".into(), "10,000 steps"),
        ("sweep line.toml --vary monitoring.detection=0..1:0.001 --vary monitoring.call_delay=0h..1h:1min".into(), "10000"),
    ] {
        assert_says(&desk.fails_within_2_gb(&arguments), &[says, "help: "]);
    }
}

#[test]
#[ignore = "slow"]
fn a_register_past_its_limit_is_refused() {
    let desk = Desk::with(STARTER);
    let assets = many(5_000_001, |number| {
        format!("s{},0,switch,{}", number / 500, number % 500)
    });
    desk.write("assets.csv", format!("sector,km,type,age (h)\n{assets}"));
    let said = desk.fails(2, "check line.toml --set sectors=assets.csv");
    assert_says(&said, &["more than 5000000 combinations", "help: "]);
}
