//! What an importer has to say of a file, beside the net in it.

use indexmap::IndexMap;

use crate::input::Span;
use crate::study::Correction;

/// The most different warnings about one file.
const MOST_WARNINGS: usize = 30;

#[derive(Clone, Debug, Default)]
pub(crate) struct Remarks {
    /// Under each warning, where it first applies, and how often in all.
    warnings: IndexMap<String, (Span, usize)>,
    corrections: Vec<Correction>,
}

impl Remarks {
    /// A warning that applies in many places is given once.
    pub(super) fn warn(&mut self, at: &Span, problem: &str, remedy: &str) {
        let warning = format!("{problem}. {remedy}.");
        self.warnings.entry(warning).or_insert((at.clone(), 0)).1 += 1;
    }

    pub(super) fn correct(&mut self, correction: Correction) {
        let is_known = |known: &Correction| known.name == correction.name;
        if !self.corrections.iter().any(is_known) {
            self.corrections.push(correction);
        }
    }

    /// The corrected rules by which the file is read otherwise than it once was.
    pub(crate) fn corrections(&self) -> &[Correction] {
        &self.corrections
    }

    /// What was left out or could be read in two ways, each with its line and its remedy.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let located = |(warning, (span, count)): (&String, &(Span, usize))| {
            let line = 1 + span.text()[..span.range().start].matches('\n').count();
            let others = match count - 1 {
                0 => String::new(),
                more => format!(" (and {more} more)"),
            };
            format!("{}:{line}{others}: {warning}", span.source_name())
        };
        let mut warnings = Vec::from_iter(self.warnings.iter().take(MOST_WARNINGS).map(located));
        if let more @ 1.. = self.warnings.len() - warnings.len() {
            warnings.push(format!(
                "there are {more} more warnings about this file. Mend those above to see them."
            ));
        }
        warnings
    }
}
