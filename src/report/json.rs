//! `run.json`, the record of how the results were made.

use std::io::{self, Write};

use serde_json::json;

use crate::study::Results;

const FORMAT: u32 = 1;

pub(super) fn run(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let origin = &results.origin;
    let record = json!({
        "format": FORMAT,
        "version": env!("CARGO_PKG_VERSION"),
        "kind": origin.kind,
        "name": origin.name,
        "scenario_file": origin.file,
        "scenario_hash": origin.scenario_hash(),
        "overrides": origin.overrides,
        "seed": origin.seed,
        "replications": results.replications(),
        "events": results.events,
        "elapsed_s": results.elapsed.as_secs_f64(),
        "warnings": results.warnings(),
        "scenario": origin.scenario,
    });
    writeln!(out, "{record:#}")
}
