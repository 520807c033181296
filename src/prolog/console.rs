//! Where the toplevel's queries come from, and the console for a pipe.

use std::io;

use clp_core::{Error, Prolog, Query};

/// Where queries come from.
pub trait Console {
    /// The next query or clause, or nothing at the end of the input. Only a terminal shows the prompt.
    fn read_term(&mut self, prolog: &Prolog, prompt: &str) -> Option<String>;

    /// Shows an answer that may not be the last, with what the user decided after it, and returns
    /// whether they want another.
    fn offer(&mut self, query: &mut Query, answer: &str) -> Result<bool, Error>;
}

/// Standard input that is no terminal. A line with only `;` on it asks for another answer.
#[derive(Default)]
pub struct Pipe {
    pending: String,
}

impl Pipe {
    fn read_line(&mut self) -> bool {
        io::stdin().read_line(&mut self.pending).is_ok_and(|bytes| bytes > 0)
    }
}

impl Console for Pipe {
    fn read_term(&mut self, _: &Prolog, _: &str) -> Option<String> {
        loop {
            if let Some(length) = clp_core::clause_length(&self.pending) {
                return Some(self.pending.drain(..length).collect());
            }
            // An earlier query had fewer answers than were asked for.
            if self.pending.trim() == ";" {
                self.pending.clear();
            }
            if !self.read_line() {
                return Some(std::mem::take(&mut self.pending)).filter(|rest| clp_core::has_tokens(rest));
            }
        }
    }

    fn offer(&mut self, query: &mut Query, answer: &str) -> Result<bool, Error> {
        query.print(answer)?;
        if self.pending.trim().is_empty() {
            query.flush()?;
            self.read_line();
        }
        let rest = self.pending.trim_start().strip_prefix(';').map(String::from);
        query.print_inline(if rest.is_some() { " ;\n" } else { ".\n" })?;
        Ok(rest.map(|rest| self.pending = rest).is_some())
    }
}
