//! The one error type, which shows the line at fault and the remedy.

mod span;

use std::path::Path;
use std::{fmt, io};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

pub(crate) use self::span::Span;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a scenario could not be read or run.
///
/// Its text is meant for a person: it says what is wrong, shows the line where there is one, and
/// gives a remedy. The wording may change between releases.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    cause: Cause,
    problem: String,
    spans: Vec<Span>,
    notes: Vec<String>,
    remedy: Option<String>,
    unsaved: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Cause {
    BadInput,
    System,
    Cancelled,
}

impl Error {
    /// Whether the scenario or an option is at fault, rather than the machine.
    pub fn is_bad_input(&self) -> bool {
        self.0.cause == Cause::BadInput
    }

    /// Whether the job was cancelled, or met its time limit, before it had anything to show.
    pub fn is_cancelled(&self) -> bool {
        self.0.cause == Cause::Cancelled
    }

    /// The results as text, if a job found them but could not save them.
    pub fn unsaved_results(&self) -> Option<&str> {
        self.0.unsaved.as_deref()
    }

    pub(crate) fn leaving_unsaved(mut self, results: String) -> Self {
        self.0.unsaved = Some(results);
        self
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(Cause::Cancelled, "the job was cancelled".into())
    }

    /// Cancelled, or out of time, with what there is to say of that.
    pub(crate) fn stopped(news: String) -> Self {
        Self::new(Cause::Cancelled, news)
    }

    pub(crate) fn input(problem: impl Into<String>) -> Self {
        Self::new(Cause::BadInput, problem.into())
    }

    pub(crate) fn system(problem: impl Into<String>) -> Self {
        Self::new(Cause::System, problem.into())
    }

    pub(crate) fn cannot_write(path: &Path, cause: &io::Error) -> Self {
        Self::system(format!("cannot write {}: {cause}", path.display())).remedy(
            match cause.kind() {
                io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => "free some disk space",
                _ => "choose a folder that you can write to",
            },
        )
    }

    fn new(cause: Cause, problem: String) -> Self {
        Self(Box::new(Details {
            cause,
            problem,
            spans: Vec::new(),
            notes: Vec::new(),
            remedy: None,
            unsaved: None,
        }))
    }

    /// Points at a place in the input. The first such place is the main one.
    pub(crate) fn at(mut self, span: &Span) -> Self {
        self.0.spans.push(span.clone());
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    /// Several notes of one sort, cut short if there are many.
    pub(crate) fn notes(mut self, notes: Vec<String>) -> Self {
        const MOST: usize = 10;
        let more = notes
            .len()
            .checked_sub(MOST + 1)
            .map(|more| format!("and {} more", more + 1));
        self.0
            .notes
            .extend(notes.into_iter().take(MOST).chain(more));
        self
    }

    pub(crate) fn remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy = Some(remedy.into());
        self
    }

    pub(crate) fn problem(&self) -> &str {
        &self.0.problem
    }

    /// The main place in the input that is at fault.
    pub(crate) fn span(&self) -> Option<&Span> {
        self.0.spans.first()
    }

    /// The message without its excerpt, to stand beside a field.
    pub(crate) fn in_a_line(&self) -> String {
        let Details {
            problem,
            notes,
            remedy,
            ..
        } = &*self.0;
        let notes = if notes.is_empty() {
            String::new()
        } else {
            format!(" ({})", notes.join("; "))
        };
        printable(&format!(
            "{problem}{notes}{}",
            remedy
                .as_ref()
                .map_or(String::new(), |remedy| format!(": {remedy}"))
        ))
    }

    /// The message under the heading `error`, for the command line.
    pub(crate) fn headed(&self, colour: bool) -> String {
        let renderer = if colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        self.render(Level::ERROR, &renderer)
    }

    fn render(&self, level: Level<'_>, renderer: &Renderer) -> String {
        let details = &self.0;
        let snippets = details.spans.chunk_by(Span::shares_source).map(|spans| {
            let marks = spans.iter().enumerate().map(|(index, span)| {
                let kind = if index == 0 {
                    AnnotationKind::Primary
                } else {
                    AnnotationKind::Context
                };
                kind.span(span.range())
            });
            Snippet::source(spans[0].text())
                .line_start(spans[0].first_line())
                .path(spans[0].source_name())
                .annotations(marks)
        });
        let notes = details
            .notes
            .iter()
            .map(|note| Level::NOTE.message(printable(note)));
        let remedy = details
            .remedy
            .iter()
            .map(|remedy| Level::HELP.message(printable(remedy)));
        let group = Group::with_title(level.primary_title(&details.problem))
            .elements(snippets)
            .elements(notes.chain(remedy));
        renderer.render(&[group])
    }
}

/// Users' text without the control characters that would command a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Level::ERROR.no_name(), &Renderer::plain()))
    }
}

/// The same as `Display`, since this is what `unwrap` and a failing `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
