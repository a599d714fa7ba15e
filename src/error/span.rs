//! Places in the text that a user wrote.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

#[derive(Debug)]
struct Source {
    name: String,
    text: String,
    /// The line of the file that the text starts on.
    first_line: usize,
}

/// A stretch of a file or of a command-line argument.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    source: Arc<Source>,
    range: Range<usize>,
}

impl Span {
    pub(crate) fn whole(name: &str, text: &str) -> Self {
        Self::excerpt(name, text, 1)
    }

    /// Some lines of a file that is not held whole.
    pub(crate) fn excerpt(name: &str, text: &str, first_line: usize) -> Self {
        let source = Arc::new(Source {
            name: name.into(),
            text: text.into(),
            first_line,
        });
        let range = 0..text.len();
        Self { source, range }
    }

    /// A whole file, with every kind of line ending made a line feed.
    pub(crate) fn of_lines(path: &Path, text: &str) -> Self {
        Self::whole(
            &path.display().to_string(),
            &text.replace("\r\n", "\n").replace('\r', "\n"),
        )
    }

    /// A part of this span, counted from its start.
    pub(crate) fn part(&self, range: Range<usize>) -> Self {
        let place = |offset: usize| {
            let mut at = (self.range.start + offset).min(self.range.end);
            while !self.source.text.is_char_boundary(at) {
                at -= 1;
            }
            at
        };
        Self {
            source: Arc::clone(&self.source),
            range: place(range.start)..place(range.end),
        }
    }

    /// The part of this span that spells `text`, if one does.
    pub(crate) fn locate(&self, text: &str) -> Option<Self> {
        let start = self.as_str().find(text)?;
        Some(self.part(start..start + text.len()))
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.source.text[self.range()]
    }

    pub(crate) fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The whole text that the span lies in.
    pub(crate) fn text(&self) -> &str {
        &self.source.text
    }

    /// The line that [`text`](Self::text) starts on.
    pub(crate) fn first_line(&self) -> usize {
        self.source.first_line
    }

    pub(crate) fn source_name(&self) -> &str {
        &self.source.name
    }

    pub(crate) fn shares_source(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.source, &other.source)
    }
}
