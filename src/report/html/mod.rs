//! `report.html`: one file that needs nothing else, and its charts as files of their own.

mod fit;
mod run;

use maud::{DOCTYPE, Markup, PreEscaped, html};

pub(crate) use self::fit::fit;
pub(super) use self::run::run;
pub(crate) use self::run::{by_item, by_strategy};
use super::Sheet;
use super::chart::{Bar, Bars, Chart, Scale};
use crate::error::{Result, printable};
use crate::store::{Draft, Folder, REPORT, chart_file};
use crate::study::model::Listing;

pub(crate) const STYLE: &str = include_str!("report.css");
const MOST_ROWS: usize = 300;

#[derive(Default)]
pub(crate) struct Page {
    title: String,
    /// In a sentence or two.
    answer: String,
    /// How the results were made.
    method: String,
    warnings: Vec<String>,
    /// Each heading, with its figures and tables.
    sections: Vec<(String, Vec<Markup>)>,
    /// The name of each chart's file, and its text.
    charts: Vec<(String, String)>,
}

impl Page {
    pub(crate) fn answering(answer: String) -> Self {
        Self {
            answer,
            sections: vec![Default::default()],
            ..Self::default()
        }
    }

    pub(crate) fn about(self, title: &str, method: String, warnings: &[String]) -> Self {
        Self {
            title: title.into(),
            method,
            warnings: warnings.into(),
            ..self
        }
    }

    /// One that stays empty is left out.
    pub(crate) fn section(&mut self, heading: &str) {
        self.sections.push((heading.into(), Vec::new()));
    }

    pub(crate) fn add(&mut self, block: Markup) {
        self.sections
            .last_mut()
            .expect("a page starts with a section")
            .1
            .push(block);
    }

    /// `name` is that of its file. A second of the same name is numbered.
    pub(crate) fn figure(&mut self, name: &str, title: &str, note: &str, chart: Option<Chart>) {
        let Some(chart) = chart else { return };
        let names =
            std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{name}-{number}")));
        let file = names
            .map(|name| chart_file(&name))
            .find(|file| self.charts.iter().all(|(other, _)| other != file))
            .unwrap_or_default();
        let svg = chart.svg(title);
        let is_wide = chart.width > 450.0;
        self.add(html! {
            figure.wide[is_wide] {
                figcaption { h3 { (printable(title)) } @if !note.is_empty() { p { (printable(note)) } } }
                @if is_wide { div.scroll tabindex="0" role="group" aria-label=(title) { (svg) } } @else { (svg) }
            }
        });
        self.charts.push((file, svg.into_string() + "\n"));
    }

    pub(crate) fn bars(&mut self, name: &str, title: &str, bars: Vec<Bar>, axis: &str) {
        self.figure(
            name,
            title,
            "",
            Bars {
                bars,
                axis: axis.into(),
                scale: Scale::FromZero,
            }
            .chart(),
        );
    }

    pub(crate) fn table(&mut self, title: &str, sheet: &Sheet) {
        let (rows, numeric) = sheet.shown();
        self.rows(title, &rows, &numeric);
    }

    /// The first row holds the headings.
    pub(crate) fn rows(&mut self, title: &str, rows: &[Vec<String>], numeric: &[usize]) {
        if rows.len() > 1 {
            self.add(html! { figure.wide { figcaption { h3 { (printable(title)) } } (table(title, Some(&rows[0]), &rows[1..], numeric)) } });
        }
    }

    pub(crate) fn listings(&mut self, heading: &str, listings: &[Listing]) {
        self.section(heading);
        for Listing { title, rows } in listings {
            self.add(html! { figure.wide[rows.iter().any(|row| row.iter().map(String::len).sum::<usize>() > 90)] { figcaption { h3 { (printable(title)) } } (table(title, None, rows, &[])) } });
        }
    }

    pub(crate) fn drafts(&self, folder: &Folder) -> Result<Vec<Draft>> {
        let page = self.render().into_string();
        let files = [(REPORT, &page)]
            .into_iter()
            .chain(self.charts.iter().map(|(name, text)| (name.as_str(), text)));
        files
            .map(|(name, text)| folder.draft(name, |out| out.write_all(text.as_bytes())))
            .collect()
    }

    fn render(&self) -> Markup {
        html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";
                    link rel="icon" href="data:,";
                    title { (printable(&self.title)) }
                    style { (PreEscaped(STYLE)) }
                }
                body {
                    header {
                        h1 { (printable(&self.title)) }
                        p #answer { (printable(&self.answer)) }
                        p.note { (printable(&self.method)) }
                        @for warning in self.warnings.iter().take(MOST_ROWS) { p.warning { "Warning: " (printable(warning)) } }
                    }
                    main {
                        @for (heading, blocks) in self.sections.iter().filter(|(_, blocks)| !blocks.is_empty()) {
                            section { @if !heading.is_empty() { h2 { (heading) } } div.cards { @for block in blocks { (block) } } }
                        }
                    }
                    footer.note { "Made by fettler " (env!("CARGO_PKG_VERSION")) ". The CSV files beside this page hold every number in full." }
                }
            }
        }
    }
}

fn table(
    title: &str,
    headings: Option<&Vec<String>>,
    rows: &[Vec<String>],
    numeric: &[usize],
) -> Markup {
    html! {
        div.scroll tabindex="0" role="group" aria-label=(printable(title)) {
            table {
                @if let Some(headings) = headings { thead { tr { @for (column, cell) in headings.iter().enumerate() { th.number[numeric.contains(&column)] scope="col" { (printable(cell)) } } } } }
                tbody { @for row in rows.iter().take(MOST_ROWS) { tr { @for (column, cell) in row.iter().enumerate() { td.number[numeric.contains(&column)] { (format!("{:.400}", printable(cell))) } } } } }
            }
        }
        @if rows.len() > MOST_ROWS { p.note { "And " (rows.len() - MOST_ROWS) " more rows." } }
    }
}
