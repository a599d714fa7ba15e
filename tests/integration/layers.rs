//! A folder of `src/` imports only from those below it, so none is in a circle.

use std::fs;

use crate::support::{files_under, project};

/// From the top. The folders of one layer do not import one another either.
const LAYERS: [&[&str]; 14] = [
    &["cli"],
    &["workbench"],
    &["jobs"],
    &["explore"],
    &["scenario"],
    &["maintenance", "petri", "grid"],
    &["trains", "records"],
    &["report"],
    &["store"],
    &["study"],
    &["input"],
    &["stats"],
    &["engine"],
    &["error"],
];

/// What follows each `crate::` outside a comment: a name, or those in braces.
fn imports(source: &str) -> Vec<String> {
    let code = String::from_iter(
        source
            .lines()
            .filter(|line| !line.trim_start().starts_with("//")),
    );
    let first_name = |path: &str| {
        String::from_iter(
            path.trim_start()
                .chars()
                .take_while(|&c| c.is_alphanumeric() || c == '_'),
        )
    };
    let paths = code
        .split("crate::")
        .skip(1)
        .flat_map(|rest| match rest.strip_prefix('{') {
            Some(group) => Vec::from_iter(group.split('}').next().unwrap().split(',')),
            None => vec![rest],
        });
    paths
        .map(first_name)
        .filter(|name| !name.is_empty())
        .collect()
}

fn layer_of(folder: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&folder))
}

#[test]
fn imports_go_downwards() {
    let source = project().join("src");
    let mut seen = 0;
    for file in files_under(&source, "rs") {
        let path = file.strip_prefix(&source).unwrap();
        let folder = path.iter().next().unwrap().to_str().unwrap();
        if ["lib.rs", "main.rs"].contains(&folder) {
            continue;
        }
        let own = layer_of(folder).unwrap_or_else(|| panic!("{folder} has no layer"));
        for import in imports(&fs::read_to_string(&file).unwrap()) {
            // A name that the crate's root exports has no layer, and would hide where it comes from.
            assert!(
                import == folder || layer_of(&import) > Some(own),
                "{} imports {import}",
                path.display()
            );
            seen += 1;
        }
    }
    assert!(seen > 500, "{seen}");
}

#[test]
fn imports_are_found_in_each_form() {
    let source = "// crate::cli\nuse crate::{grid, petri::Net};\nfn f(_: crate::study::Run) {}";
    assert_eq!(imports(source), ["grid", "petri", "study"]);
}
