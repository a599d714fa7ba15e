//! What may and may not change the results.

use fettler::{Metric, Results, RunOptions};

use crate::support::{CASE_STUDY, Desk, URBAN_LINE, parse, run};

fn rows_of<'a>(results: &'a Results, strategy: &str) -> Vec<&'a Metric> {
    let rows: Vec<_> = results
        .metrics()
        .iter()
        .filter(|row| row.strategy == strategy)
        .collect();
    assert!(!rows.is_empty());
    rows
}

#[test]
fn the_thread_count_changes_no_byte_but_the_seed_does() {
    for text in [CASE_STUDY, URBAN_LINE] {
        let desk = Desk::with(text);
        let tables = |options: &str| {
            desk.succeeds(&format!(
                "run line.toml --replications 61 --out out {options}"
            ));
            desk.tables("out")
        };
        let one = tables("--threads 1");
        assert_eq!(one, tables("--threads 2"));
        assert_eq!(one, tables("--threads 7"));
        assert_ne!(one, tables("--seed 2"));
    }
}

#[test]
fn adding_reordering_or_leaving_out_strategies_changes_no_others_results() {
    let (base, strategies) = URBAN_LINE.split_at(URBAN_LINE.find("[strategies.").unwrap());
    let reversed: String = (strategies
        .rsplit("[strategies.")
        .filter(|rest| !rest.is_empty()))
    .flat_map(|rest| ["[strategies.", rest])
    .collect();
    let shuffled = run(
        &format!("{base}[strategies.new]\nteams.day.count = 2\n{reversed}"),
        &[],
        40,
    );
    let alone = RunOptions::new().replications(40).only("airport_crew");
    let alone = parse(URBAN_LINE, &[]).run(&alone).unwrap();
    let written = run(URBAN_LINE, &[], 40);
    for rank in written.ranking() {
        assert_eq!(
            rows_of(&written, &rank.strategy),
            rows_of(&shuffled, &rank.strategy)
        );
    }
    assert_eq!(alone.ranking().len(), 2);
    assert_eq!(
        rows_of(&written, "airport_crew"),
        rows_of(&alone, "airport_crew")
    );
}
