//! The toplevel at a terminal: line editing, history and completion.

use std::path::PathBuf;

use clp_core::{Error, Prolog, Query};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::DefaultHistory;
use rustyline::validate::Validator;
use rustyline::{CompletionType, Config, Context, Editor, Helper};

use super::console::Console;

/// The names that Tab completes to.
struct Names(Vec<String>);

impl Completer for Names {
    type Candidate = String;

    fn complete(&self, line: &str, end: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..end].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        let matching = self.0.iter().filter(|name| start < end && name.starts_with(&line[start..end]));
        Ok((start, matching.cloned().collect()))
    }
}

impl Hinter for Names {
    type Hint = String;
}

impl Highlighter for Names {}
impl Validator for Names {}
impl Helper for Names {}

pub struct Terminal {
    editor: Editor<Names, DefaultHistory>,
    history: Option<PathBuf>,
    /// What was typed or pasted after the last query's full stop.
    pending: String,
}

impl Terminal {
    pub fn open() -> Option<Self> {
        let mut editor =
            Editor::with_config(Config::builder().completion_type(CompletionType::List).build()).ok()?;
        let history = std::env::home_dir().map(|home| home.join(".hornbeam_history"));
        // History is a convenience: a file that cannot be read or written is no reason to stop.
        history.iter().for_each(|path| _ = editor.load_history(path));
        Some(Self { editor, history, pending: String::new() })
    }
}

/// One key for the tracer, or nothing for Ctrl-C or the end of the input.
pub fn read_key() -> Option<char> {
    match ::console::Term::stdout().read_key_raw().ok()? {
        ::console::Key::CtrlC | ::console::Key::Char('\u{4}') => None,
        ::console::Key::Enter => Some('\n'),
        ::console::Key::Char(key) => Some(key),
        _ => Some('h'),
    }
}

impl Console for Terminal {
    fn read_term(&mut self, prolog: &Prolog, prompt: &str) -> Option<String> {
        self.editor.set_helper(Some(Names(prolog.predicate_names())));
        loop {
            if let Some(length) = clp_core::clause_length(&self.pending) {
                let query: String = self.pending.drain(..length).collect();
                _ = self.editor.add_history_entry(query.trim());
                self.history.iter().for_each(|path| _ = self.editor.append_history(path));
                return Some(query);
            }
            match self.editor.readline(if clp_core::has_tokens(&self.pending) { "|    " } else { prompt }) {
                Ok(line) => self.pending += &(line + "\n"),
                Err(ReadlineError::Interrupted) => self.pending.clear(),
                Err(_) => return None,
            }
        }
    }

    fn offer(&mut self, query: &mut Query, answer: &str) -> Result<bool, Error> {
        query.print(&format!("{answer} "))?;
        query.flush()?;
        let key = ::console::Term::stdout().read_key_raw();
        let more = matches!(key, Ok(::console::Key::Char(';' | ' ' | 'n' | 'r') | ::console::Key::Tab));
        query.print_inline(if more { ";\n" } else { ".\n" })?;
        Ok(more)
    }
}
