//! Holds the manual's page of metrics to the kinds' own definitions.

use super::KINDS;
use crate::report::glossary::better;

#[test]
fn the_manual_has_each_metric_as_its_kind_defines_it() {
    let page = include_str!("../../docs/reference/metrics.md");
    for kind in KINDS {
        let mut table = String::from(
            "| metric | scopes | unit | better | meaning | needs |\n|---|---|---|---|---|---|\n",
        );
        for (name, definition) in kind.metrics.all() {
            let cells = [
                &format!("`{name}`"),
                &definition.scopes.join(", "),
                &definition.unit,
                better(definition),
                &definition.meaning,
                definition.needs.as_deref().unwrap_or_default(),
            ];
            table += &format!("| {} |\n", cells.join(" | "));
        }
        let section = format!("## `{}`\n\n{table}\n", kind.name);
        assert!(
            format!("{page}\n").contains(&section),
            "docs/reference/metrics.md should have:\n\n{section}"
        );
    }
}
