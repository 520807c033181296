//! The toplevel: reads queries and shows their answers, at a terminal or from a pipe.

use std::io::{self, IsTerminal};
use std::sync::atomic::Ordering;

use clp_core::{Error, Prolog};

use super::editor::Terminal;
use super::{ToplevelArgs, complain};

/// Where queries come from.
pub trait Console {
    /// The next query, or nothing at the end of the input.
    fn read_query(&mut self, prolog: &Prolog) -> Option<String>;

    /// Shows an answer that may not be the last, with what the user decided after it, and returns
    /// whether they want another.
    fn offer(&mut self, query: &mut clp_core::Query, answer: &str) -> Result<bool, Error>;
}

/// Standard input that is no terminal. A line with only `;` on it asks for another answer.
#[derive(Default)]
struct Pipe {
    pending: String,
}

impl Pipe {
    fn read_line(&mut self) -> bool {
        io::stdin().read_line(&mut self.pending).is_ok_and(|bytes| bytes > 0)
    }
}

impl Console for Pipe {
    fn read_query(&mut self, _: &Prolog) -> Option<String> {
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

    fn offer(&mut self, query: &mut clp_core::Query, answer: &str) -> Result<bool, Error> {
        query.print(answer)?;
        if self.pending.trim().is_empty() {
            query.flush()?;
            self.read_line();
        }
        let rest = self.pending.trim_start().strip_prefix(';').map(String::from);
        query.print_on(if rest.is_some() { " ;\n" } else { ".\n" })?;
        Ok(rest.map(|rest| self.pending = rest).is_some())
    }
}

pub fn session(prolog: &mut Prolog, args: &ToplevelArgs) -> Result<bool, Error> {
    let terminal = (io::stdin().is_terminal() && io::stdout().is_terminal()).then(Terminal::open).flatten();
    let interrupt = prolog.interrupt_flag();
    if terminal.is_some() {
        let interrupt = interrupt.clone();
        // Without the handler Ctrl-C ends the process, which is the next best thing.
        _ = ctrlc::set_handler(move || interrupt.store(true, Ordering::Relaxed));
        prolog.run("set_prolog_flag(tty_control, true)")?;
    }
    args.load(prolog)?;
    if let Some(outcome) = prolog.run_main() {
        return outcome;
    }
    if terminal.is_some() && !args.quiet {
        eprintln!(
            "Hornbeam {}. End a query with a full stop; leave with halt. or Ctrl-D.\n",
            env!("CARGO_PKG_VERSION")
        );
    }
    let mut console: Box<dyn Console> = match terminal {
        Some(terminal) => Box::new(terminal),
        None => Box::new(Pipe::default()),
    };
    while let Some(text) = console.read_query(prolog) {
        interrupt.store(false, Ordering::Relaxed);
        match answer(prolog, &text, &mut *console) {
            Err(halt @ Error::Halt(_)) => return Err(halt),
            Err(error @ Error::Aborted) => complain("\nwarning", error),
            Err(error) => complain("error", error),
            Ok(()) => {}
        }
        prolog.flush()?;
    }
    Ok(true)
}

fn answer(prolog: &mut Prolog, text: &str, console: &mut dyn Console) -> Result<(), Error> {
    let mut query = prolog.query(text)?;
    loop {
        match query.next().transpose()? {
            None => break query.print("false.\n")?,
            Some(answer) if answer.is_last => break query.print(&format!("{answer}.\n"))?,
            Some(answer) if !console.offer(&mut query, &answer.to_string())? => break,
            Some(_) => {}
        }
    }
    query.print("\n")
}
