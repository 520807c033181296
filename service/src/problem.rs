//! Errors and warnings, with their places.

use serde_json::{Value as Json, json};

/// Gives the text of a source by its name.
type Sources<'a> = &'a dyn Fn(&str) -> Option<String>;

/// The fields of an `error` or `warning` event. Lines and columns count characters, from 1.
pub struct Problem(Json);

impl Problem {
    pub fn new(message: impl AsRef<str>) -> Self {
        // There is no command line here, and the limits are Prolog's flags as well.
        let message =
            message.as_ref().trim_end().replace("raise --stack-limit", "raise the flag stack_limit");
        let message = message.replace("raise --database-limit", "raise the flag database_limit");
        Self(json!({ "type": "error", "message": message }))
    }

    pub fn event(self) -> Json {
        self.0
    }

    fn with(mut self, name: &str, value: impl Into<Json>) -> Self {
        self.0[name] = value.into();
        self
    }

    /// What the compiler has said, as `error` or `warning`.
    pub fn of_model(severity: &str, error: &minizinc_front::Error) -> Self {
        let text = error.to_string();
        let mut problem = Self::new(without_label(&text).1).with("type", severity);
        if let Some(first) = error.location() {
            problem =
                problem.with("file", &*first.file).with("line", first.line).with("column", first.column);
        }
        match error.last_location() {
            Some(last) => problem.with("last_line", last.line).with("last_column", last.column),
            None => problem,
        }
    }

    /// Reads a message that has been put into words already. Nothing if the text is not one.
    pub fn of_complaint(text: &str, sources: Sources) -> Option<Self> {
        let (severity, message) = without_label(text);
        Some(Self::placed(message, sources).with("type", severity?))
    }

    /// Finds the place in a message: Prolog's `FILE:LINE: …` and `in p/1 at FILE:LINE`, or the compiler's
    /// `--> FILE:LINE:COLUMN`.
    fn placed(message: &str, sources: Sources) -> Self {
        let problem = Self::new(message);
        let leading = message.split_once(": ").map(|parts| parts.0);
        let calls =
            message.lines().filter(|line| line.starts_with("  in ") || line.starts_with("  called from "));
        let calls = calls.filter_map(|line| Some(line.rsplit_once(" at ")?.1));
        if let Some((file, line)) = calls.chain(leading).find_map(numbered) {
            let problem = problem.with("file", file).with("line", line);
            return match sources(file).and_then(|source| caret(message, &source, line)) {
                Some((line, column)) => problem.with("line", line).with("column", column),
                None => problem,
            };
        }
        let arrow = message.lines().find_map(|line| line.trim_start().strip_prefix("--> "));
        match arrow.and_then(numbered).and_then(|(rest, column)| Some((numbered(rest)?, column))) {
            Some(((file, line), column)) => {
                problem.with("file", file).with("line", line).with("column", column)
            }
            None => problem,
        }
    }

    /// Why a goal has ended. `query` is its text.
    pub fn of_goal(error: &clp_core::Error, query: &str) -> Self {
        let message = error.to_string();
        match error {
            clp_core::Error::Syntax { .. } => match caret(&message, query, 1) {
                Some((line, column)) => Self::new(message).with("line", line).with("column", column),
                None => Self::new(message),
            },
            clp_core::Error::Uncaught { ball, .. } => Self::placed(&message, &|_| None).with("ball", &**ball),
            clp_core::Error::Halt(status) => Self::new(message).with("halt", *status),
            _ => Self::new(message),
        }
    }
}

impl From<minizinc_front::Error> for Problem {
    fn from(error: minizinc_front::Error) -> Self {
        Self::of_model("error", &error)
    }
}

impl From<teaching::Error> for Problem {
    fn from(error: teaching::Error) -> Self {
        Self::placed(without_label(&error.to_string()).1, &|_| None)
    }
}

fn without_label(text: &str) -> (Option<&str>, &str) {
    match text.split_once(": ") {
        Some((label @ ("error" | "warning"), rest)) => (Some(label), rest),
        _ => (None, text),
    }
}

/// Splits `NAME:NUMBER`.
fn numbered(text: &str) -> Option<(&str, usize)> {
    let (name, number) = text.rsplit_once(':')?;
    Some((name, number.parse().ok()?))
}

/// The line and column of a syntax error, whose message has an excerpt of `source` above a caret.
fn caret(message: &str, source: &str, first_line: usize) -> Option<(usize, usize)> {
    let mut shown = message.lines().skip(1).map(|line| line.strip_prefix("    "));
    let (excerpt, indent) = (shown.next()??, shown.next()??.strip_suffix('^')?);
    source.split('\n').zip(1..).skip(first_line.saturating_sub(1)).find_map(|(line, number)| {
        let before = &line[..line.find(excerpt)?];
        Some((number, before.chars().count() + indent.chars().count() + 1))
    })
}
