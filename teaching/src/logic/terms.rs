//! Reads the terms to unify with Prolog's own reader, so that they mean what they do in a program.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;

use clp_core::{Error, Options, Prolog};

use super::parse::check_length;
use super::unify::{Name, Term};

#[derive(Clone, Default)]
struct Output(Rc<RefCell<Vec<u8>>>);

impl io::Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Reader {
    prolog: Prolog,
    output: Output,
    /// How many `_` have been read. Each is a variable of its own.
    blanks: usize,
}

impl Reader {
    pub fn new() -> Result<Self, String> {
        let (mut options, output) = (Options::default(), Output::default());
        options.output = Box::new(output.clone());
        let mut prolog = Prolog::new(options);
        prolog.consult_text("terms.pl", include_str!("terms.pl")).map_err(|error| error.to_string())?;
        Ok(Self { prolog, output, blanks: 0 })
    }

    pub fn read(&mut self, text: &str) -> Result<Term, String> {
        check_length(text)?;
        let text = text.replace(|c: char| c.is_whitespace() && !c.is_ascii(), " ");
        // On paper a name may stand apart from its arguments.
        let parts =
            self.parts(&text).or_else(|error| self.parts(&text.replace(" (", "(")).map_err(|_| error));
        let mut stack: Vec<Term> = Vec::new();
        for line in parts.map_err(|error| error.to_string())?.lines() {
            let mut words = line.splitn(3, ' ');
            let [form, arity, text] = [(); 3].map(|()| words.next().unwrap_or_default());
            let arguments = stack.split_off(stack.len() - arity.parse().unwrap_or(0));
            stack.push(match (form, text) {
                ("variable", "_") => {
                    self.blanks += 1;
                    Term::Variable(format!("_G{}", self.blanks).into())
                }
                ("variable", _) => Term::Variable(text.into()),
                _ => Term::Compound(
                    Name { text: text.into(), is_operator: form == "operator" },
                    arguments.into(),
                ),
            });
        }
        stack.pop().ok_or_else(|| "a term is missing".into())
    }

    fn parts(&mut self, text: &str) -> Result<String, Error> {
        // Read as a query, which is never run, a faulty term gets an error with its place and a hint.
        self.prolog.query(text)?;
        let quoted = text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
        self.prolog.run(&format!("write_parts_of(\"{quoted}\")"))?;
        self.prolog.flush()?;
        Ok(String::from_utf8_lossy(&self.output.0.take()).into())
    }
}
