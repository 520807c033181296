//! The toplevel: reads queries and shows their answers, at a terminal or from a pipe.

use std::io::{self, IsTerminal};
use std::sync::atomic::Ordering;
use std::time::Duration;

use clp_core::{Error, Prolog};

use super::console::{Console, Pipe};
use super::editor::{Terminal, read_key};
use super::{ToplevelArgs, complain};

const FACT_HINT: &str =
    "  hint: this was run as a query; to add it as a fact, type it after [user]. or put it in a file";
/// How long a search runs before its progress is shown.
const PATIENCE: Duration = Duration::from_secs(1);

pub fn session(prolog: &mut Prolog, args: &ToplevelArgs) -> Result<bool, Error> {
    let terminal = (io::stdin().is_terminal() && io::stdout().is_terminal()).then(Terminal::open).flatten();
    let interrupt = prolog.interrupt_flag();
    if terminal.is_some() {
        let interrupt = interrupt.clone();
        // Without the handler Ctrl-C ends the process, which is the next best thing.
        _ = ctrlc::set_handler(move || interrupt.store(true, Ordering::Relaxed));
        prolog.run("set_prolog_flag(tty_control, true)")?;
        prolog.read_keys_with(read_key);
        show_long_searches(prolog);
    }
    args.load(prolog)?;
    if let Some(succeeded) = prolog.run_main()? {
        return Ok(succeeded);
    }
    if terminal.is_some() && !args.quiet {
        eprintln!(
            "Hornbeam {}. End a query with a full stop. Type help. for help, and halt. or Ctrl-D to leave.\n",
            env!("CARGO_PKG_VERSION")
        );
    }
    let mut console: Box<dyn Console> = match terminal {
        Some(terminal) => Box::new(terminal),
        None => Box::new(Pipe::default()),
    };
    prolog.run("assertz(system:'$flag'('$remembers_answers', true))")?;
    let mut typed_texts = 0;
    while let Some(text) = console.read_term(prolog, "?- ") {
        interrupt.store(false, Ordering::Relaxed);
        let outcome = if matches!(&*squeezed(&text), "[user]." | "consult(user).") {
            typed_texts += 1;
            consult_typed(prolog, typed_texts, &mut *console)
                .and_then(|()| answer(prolog, "true", &mut *console))
        } else {
            answer(prolog, &text, &mut *console)
        };
        match outcome {
            Err(halt @ Error::Halt(_)) => return Err(halt),
            Err(error @ Error::Aborted) => {
                complain("\nwarning", error);
                prolog.run("system:( tracing -> notrace ; true )")?;
            }
            Err(error) if is_fact_as_query(&text, &error) => {
                complain("error", format_args!("{error}\n{FACT_HINT}"));
            }
            Err(error) => complain("error", error),
            Ok(()) => {}
        }
        prolog.flush()?;
    }
    Ok(true)
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

/// Loads the clauses that are typed from now to the end of the input, or to `end_of_file`.
fn consult_typed(prolog: &mut Prolog, number: usize, console: &mut dyn Console) -> Result<(), Error> {
    let clauses = std::iter::from_fn(|| console.read_term(prolog, "|: "));
    let text: String = clauses.take_while(|clause| squeezed(clause) != "end_of_file.").collect();
    prolog.consult_text(&format!("user://{number}"), text.trim_start())
}

/// Whether the query is one goal without variables, of a predicate that does not exist.
fn is_fact_as_query(text: &str, error: &Error) -> bool {
    let Error::Uncaught { ball, .. } = error else { return false };
    let unknown =
        ball.strip_prefix("error(existence_error(procedure,").and_then(|rest| rest.split('/').next());
    let arguments =
        unknown.and_then(|name| text.trim().strip_prefix(name)?.strip_prefix('(')?.strip_suffix(")."));
    let is_variable = |word: &str| word.starts_with(|first: char| first.is_uppercase() || first == '_');
    arguments.is_some_and(|text| {
        !text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').any(is_variable)
    })
}

/// Has a labeling that runs for a while show its nodes, on a line that goes before anything else is printed.
fn show_long_searches(prolog: &mut Prolog) {
    let mut line = None;
    prolog.on_progress(move |nodes| {
        let Some(nodes) = nodes else { return line = None };
        let spinner = line.get_or_insert_with(crate::report::spinner);
        if spinner.elapsed() >= PATIENCE {
            spinner.set_message(format!("labeling: {} nodes; Ctrl-C stops", indicatif::HumanCount(nodes)));
        }
    });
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
