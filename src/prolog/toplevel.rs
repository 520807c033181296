//! The toplevel: reads queries and shows their answers, at a terminal or from a pipe.

use std::io::{self, IsTerminal};
use std::sync::atomic::Ordering;

use clp_core::{Error, Prolog};

use super::console::{Console, Pipe};
use super::editor::Terminal;
use super::{ToplevelArgs, complain};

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
    if let Some(succeeded) = prolog.run_main()? {
        return Ok(succeeded);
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
