//! `run.json`, the record of how the results were made.

use std::io::{self, Write};

use serde_json::json;

use crate::study::{Results, Status};

const FORMAT: u32 = 1;

pub(super) fn run(results: &Results, files: &[String], out: &mut dyn Write) -> io::Result<()> {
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
        "status": results.status,
        "partial": results.status != Status::Complete,
        "shard": results.shard,
        "precision_pct": results.precision_pct,
        "events": results.events,
        "elapsed_s": results.elapsed_s,
        "warnings": results.warnings(),
        "files": files,
        "scenario": origin.scenario,
    });
    writeln!(out, "{record:#}")
}
