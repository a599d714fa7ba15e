//! What the metrics mean, as their kind defines them.

use std::collections::BTreeSet;

use super::{Cell, Sheet};
use crate::study::{Better, Definition, Results};

/// Of the metrics that these results have.
pub(super) fn of_results(results: &Results) -> Sheet {
    let definitions = &results.kind.metrics;
    let names = BTreeSet::from_iter(
        results
            .main_metrics()
            .iter()
            .map(|metric| metric.name.as_str()),
    );
    let used = BTreeSet::from_iter(
        names
            .into_iter()
            .filter_map(|name| definitions.name_for(name)),
    );
    let mut sheet = Sheet::new(["Metric", "Unit", "Better", "Meaning"]);
    for (name, definition) in definitions.all().filter(|(name, _)| used.contains(name)) {
        let meaning = definition.meaning.replace('`', "");
        sheet.push([name, &definition.unit, better(definition), &meaning].map(Cell::text));
    }
    sheet
}

pub(crate) fn better(definition: &Definition) -> &'static str {
    match definition.better {
        Some(Better::Lower) => "lower",
        Some(Better::Higher) => "higher",
        None => "",
    }
}
