//! The manual's commands run, and print what it shows.
//!
//! In a `console` block, each line that starts with `$ fettler` is run, page by page in an empty
//! folder, and the lines below it must be in what it prints. A `toml` block that starts with the
//! comment `# add to FILE` is appended to that file, and a `csv` or `toml` block that starts
//! with `# save as FILE` is saved as it. The rows of a `csv` block that starts with `# from FILE` must
//! be in that file.

use std::fs;

use crate::support::{Desk, assert_says, files_under, project};

fn follow(page: &str) -> usize {
    let desk = Desk::new();
    let page = page.replace("\\\n", "");
    let mut commands = 0;
    for block in page.split("```").skip(1).step_by(2) {
        if let Some((file, addition)) = block
            .strip_prefix("toml\n# add to ")
            .and_then(|rest| rest.split_once('\n'))
        {
            desk.write(file, desk.read(file) + addition);
        }
        if let Some((file, table)) = block
            .strip_prefix("csv\n# save as ")
            .or(block.strip_prefix("toml\n# save as "))
            .and_then(|rest| rest.split_once('\n'))
        {
            desk.write(file, table);
        }
        if let Some((file, rows)) = block
            .strip_prefix("csv\n# from ")
            .and_then(|rest| rest.split_once('\n'))
        {
            assert_says(&desk.read(file), &Vec::from_iter(rows.lines()));
        }
        for exchange in block
            .strip_prefix("console")
            .unwrap_or_default()
            .split("\n$ fettler ")
            .skip(1)
        {
            let (arguments, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
            let printed = match shown.starts_with("error") {
                true => desk.fails(2, arguments),
                false => desk.succeeds(arguments).out,
            };
            assert_says(
                &printed,
                &shown
                    .lines()
                    .filter(|&line| line != "...")
                    .collect::<Vec<_>>(),
            );
            commands += 1;
        }
    }
    commands
}

#[test]
#[ignore = "slow"]
fn every_page_does_what_it_says() {
    let commands: usize = files_under(&project().join("docs"), "md")
        .iter()
        .map(|path| follow(&fs::read_to_string(path).unwrap()))
        .sum();
    assert!(commands > 0);
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |line: &str| {
        let heading = line.strip_prefix('#')?.trim_start_matches('#').trim();
        let kept = heading.replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "");
        Some(kept.to_lowercase().replace(' ', "-"))
    };
    let mut pages = files_under(&project().join("docs"), "md");
    pages.push(project().join("README.md"));
    let mut links = 0;
    for page in pages {
        let text = fs::read_to_string(&page).unwrap();
        let targets = text
            .split("](")
            .skip(1)
            .filter_map(|rest| Some(rest.split_once(')')?.0));
        for target in targets.filter(|target| !target.starts_with("https://")) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            let has_heading = || {
                let text = fs::read_to_string(&file).unwrap();
                text.lines()
                    .filter_map(anchor)
                    .any(|found| found == heading)
            };
            assert!(
                file.exists() && (heading.is_empty() || has_heading()),
                "{page:?}: {target}"
            );
            links += 1;
        }
    }
    assert!(links > 0);
}
