//! What can go wrong: a [`Fault`] inside the compiler, and the [`Error`] that a caller sees.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use hornbeam_analysis::{self as analysis, Diagnostic};

use crate::modulo;
use crate::source::{Location, Sources, Span};

pub(crate) type Result<T> = std::result::Result<T, Fault>;

/// Collects results with no room to spare. `collect` would give a list of one item room for four.
#[inline]
pub(crate) fn collect_exactly<T>(results: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut items = Vec::with_capacity(results.size_hint().0);
    for result in results {
        items.push(result?);
    }
    Ok(items)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Severity {
    Fatal,
    /// An expression has no value, which makes the nearest Boolean expression false.
    Undefined,
    /// The time limit was reached, or the user interrupted.
    Stopped,
    /// The model has turned out to have no solution, so there is no point in going on.
    Refuted,
    Warning,
}

/// Boxed, so that a `Result` is no larger than its value.
#[derive(Debug)]
pub(crate) struct Fault(Box<Details>);

#[derive(Debug)]
struct Details {
    severity: Severity,
    message: String,
    span: Option<Span>,
    hint: Option<String>,
    notes: Vec<String>,
    kind: Option<&'static str>,
    cycle: Vec<String>,
}

/// Returns a fatal [`Fault`] with a formatted message, placed if a span comes first.
macro_rules! fail {
    ($message:literal $($rest:tt)*) => {
        return Err($crate::error::Fault::new(format!($message $($rest)*)))
    };
    ($span:expr, $($message:tt)+) => {
        return Err($crate::error::Fault::new(format!($($message)+)).at($span))
    };
}
pub(crate) use fail;

impl Fault {
    const MOST_NOTES: usize = 8;

    #[cold]
    fn with(severity: Severity, message: String) -> Self {
        Self(Box::new(Details {
            severity,
            message,
            span: None,
            hint: None,
            notes: Vec::new(),
            kind: None,
            cycle: Vec::new(),
        }))
    }

    pub fn new(message: impl Into<String>) -> Self {
        Self::with(Severity::Fatal, message.into())
    }

    pub fn undefined(message: impl Into<String>) -> Self {
        Self::with(Severity::Undefined, message.into())
    }

    pub fn stopped() -> Self {
        Self::with(Severity::Stopped, "compiling was stopped".into())
    }

    pub fn refuted() -> Self {
        Self::with(Severity::Refuted, "the model has no solution".into())
    }

    pub fn overflow() -> Self {
        Self::new("integer overflow")
            .hint("parameters have 64 bits, and variables and set members lie within ±2^60")
    }

    /// Places the fault, unless it already has a place in the user's files.
    #[cold]
    pub fn at(mut self, span: Span) -> Self {
        if self.0.span.is_none() && !span.in_library() {
            self.0.span = Some(span);
        }
        self
    }

    /// Says what kind of fault this is, unless that is known.
    pub fn of_kind(mut self, kind: &'static str) -> Self {
        self.0.kind.get_or_insert(kind);
        self
    }

    /// Says that these files include each other, in this order.
    pub fn in_cycle(mut self, files: Vec<String>) -> Self {
        self.0.cycle = files;
        self.of_kind("cyclic include error")
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    pub fn or_hint(mut self, hint: impl FnOnce() -> String) -> Self {
        self.0.hint.get_or_insert_with(hint);
        self
    }

    pub fn note(mut self, note: impl FnOnce() -> String) -> Self {
        if self.0.notes.len() < Self::MOST_NOTES && self.0.span.is_some() {
            let note = note();
            if self.0.notes.last() != Some(&note) {
                self.0.notes.push(note);
            }
        }
        self
    }

    pub fn is_undefined(&self) -> bool {
        self.0.severity == Severity::Undefined
    }

    pub fn is_refutation(&self) -> bool {
        self.0.severity == Severity::Refuted
    }

    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// Turns undefinedness into an error, where no Boolean expression may absorb it.
    pub fn fatal(mut self) -> Self {
        if self.is_undefined() {
            self.0.severity = Severity::Fatal;
        }
        self
    }

    pub fn warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self
    }

    /// A `%` that was meant for `mod` hides the rest of its line, and so shows as some other fault.
    fn blame_modulo(mut self, sources: &Sources) -> Details {
        let Details { message, span, hint, .. } = &mut *self.0;
        if let Some(span) =
            span.as_mut().filter(|_| message.starts_with("syntax") || message.starts_with("type"))
            && let Some(at) = modulo::find(sources.whole(span.file), span.start as usize)
        {
            (span.start, span.end, *hint) = (at as u32, at as u32 + 1, Some(modulo::HINT.into()));
        }
        *self.0
    }

    pub fn diagnostic(self, sources: &Sources) -> Diagnostic {
        let Details { severity, message, span, hint, .. } = self.blame_modulo(sources);
        let place = span.map(|span| sources.widened(span));
        let place =
            place.map(|it| analysis::Place::new(it.file as usize, it.start as usize..it.end as usize));
        let is_warning = severity == Severity::Warning;
        let severity = if is_warning { analysis::Severity::Warning } else { analysis::Severity::Error };
        Diagnostic::new(severity, place, message, hint)
    }

    pub fn report(self, sources: &Sources) -> Error {
        let Details { severity, message, span, hint, notes, kind, cycle } = self.blame_modulo(sources);
        let place = span.map(|span| Place::new(sources, sources.widened(span)));
        let named =
            ["syntax error", "type error", "assertion failed"].into_iter().find(|it| message.starts_with(it));
        let kind = named.or(kind).unwrap_or("error");
        Error(Box::new(Report { severity, message, place, hint, notes, kind, cycle }))
    }
}

/// A fault in a model or its data, or a warning. Its `Display` form shows the source line, with a caret and
/// any hint. The wording may change from release to release.
#[derive(Clone, Debug)]
pub struct Error(Box<Report>);

#[derive(Clone, Debug)]
struct Report {
    severity: Severity,
    message: String,
    place: Option<Place>,
    hint: Option<String>,
    notes: Vec<String>,
    kind: &'static str,
    cycle: Vec<String>,
}

#[derive(Clone, Debug)]
struct Place {
    location: Location,
    last: Location,
    /// The line, or the part of a very long line that is near the fault.
    excerpt: String,
    marked: Range<usize>,
    clipped: bool,
}

impl Place {
    fn new(sources: &Sources, span: Span) -> Self {
        const REACH: usize = 200;
        let (before, after) =
            sources.whole(span.file).split_at_checked(span.start as usize).unwrap_or_default();
        let line = before.rsplit('\n').next().unwrap_or("");
        let left = line.char_indices().rev().nth(REACH).map_or(line, |(at, _)| &line[at..]);
        let right: String = after.chars().take_while(|&c| c != '\n').take(REACH).collect();
        let length = (span.end.saturating_sub(span.start) as usize).min(right.trim_end().len());
        Self {
            location: sources.locate(span),
            last: sources
                .locate(sources.widened(Span { start: span.end.saturating_sub(1).max(span.start), ..span })),
            excerpt: format!("{left}{right}"),
            marked: left.len()..left.len() + length,
            clipped: left.len() < line.len(),
        }
    }
}

impl Error {
    /// What is wrong, in one sentence.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it is wrong, if the fault has a place.
    pub fn location(&self) -> Option<&Location> {
        self.0.place.as_ref().map(|place| &place.location)
    }

    /// The last character of what is wrong, if the fault has a place.
    pub fn last_location(&self) -> Option<&Location> {
        self.0.place.as_ref().map(|place| &place.last)
    }

    /// The kind of fault, in MiniZinc's words: `syntax error`, `type error`, `include error`,
    /// `cyclic include error`, `assertion failed`, `evaluation error`, or just `error`.
    pub fn kind(&self) -> &str {
        self.0.kind
    }

    /// For a `cyclic include error`, the files: each includes the next, and the last the first.
    pub fn cycle(&self) -> &[String] {
        &self.0.cycle
    }

    /// Whether the model may be sound, and compiling only reached its [limits](crate::Compiler::limits).
    pub fn is_stopped(&self) -> bool {
        self.0.severity == Severity::Stopped
    }

    /// The `Display` form, with a terminal's colours.
    pub fn coloured(&self) -> String {
        self.render(&Renderer::styled())
    }

    fn render(&self, renderer: &Renderer) -> String {
        let report = &*self.0;
        let level = if report.severity == Severity::Warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(&report.message));
        if let Some(Place { location, excerpt, marked, clipped, .. }) = &report.place {
            let mut snippet = Snippet::source(excerpt).line_start(location.line);
            if *clipped {
                let origin = Origin::path(&location.file).line(location.line).char_column(location.column);
                group = group.element(origin);
            } else {
                snippet = snippet.path(&location.file);
            }
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(marked.clone())));
        }
        group = group.elements(report.notes.iter().map(|note| Level::NOTE.message(note)));
        group = group.elements(report.hint.iter().map(|hint| Level::HELP.message(hint)));
        renderer.render(&[group])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}

impl std::error::Error for Error {}
