//! The tables and charts of a railway's vulnerability.

mod charts;
mod tables;

use crate::report::html::Page;
use crate::report::{Account, Presenter, Subject};
use crate::store::VULNERABILITY;
use crate::study::Results;

pub(crate) struct Report;

impl Presenter for Report {
    fn account(&self, results: &Results) -> Account {
        Account {
            standing: charts::answer(results),
            before: tables::summary(results),
            sheets: vec![(VULNERABILITY, tables::file(results))],
            ..Account::default()
        }
    }

    fn illustrate(&self, page: &mut Page, results: &Results, _: Option<Subject<'_>>) {
        charts::add(page, results);
    }
}
