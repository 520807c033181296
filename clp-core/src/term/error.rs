//! The errors that built-ins raise. One becomes a term only when it is thrown.

use std::io;

use super::{Functor, Heap, Number, Term, atom};

pub(crate) type Res<T> = Result<T, Error>;

/// The most bytes in one text: an atom, a string, a written term or a line of input.
pub(crate) const MAX_TEXT: usize = 256 << 20;

/// Refuses a text of so many bytes, if that is too long.
#[inline]
pub(crate) fn check_text(bytes: usize) -> Res<()> {
    if bytes > MAX_TEXT { Err(Error::resource("text_length")) } else { Ok(()) }
}

/// Boxed, so that a `Res` stays small.
#[derive(Debug)]
pub(crate) struct Error(pub Box<Kind>);

#[derive(Debug)]
pub(crate) enum Kind {
    Instantiation,
    /// A formal term with atoms and then a culprit as arguments, like `type_error(integer, a)`.
    Formal(&'static str, Vec<&'static str>, Option<Culprit>),
    Io(io::Error),
    /// A term that is thrown as it is.
    Ball(Term),
    /// `halt/1`, which nothing catches.
    Halt(i32),
    /// An interrupt or `abort/0`, which nothing catches.
    Abort,
}

#[derive(Debug)]
pub(crate) enum Culprit {
    Term(Term),
    Number(Number),
    Indicator(Functor),
    Text(String),
}

impl From<Kind> for Error {
    #[cold]
    fn from(kind: Kind) -> Self {
        Self(Box::new(kind))
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            // With no reader left there is nothing to do but stop.
            io::ErrorKind::BrokenPipe => Kind::Halt(0).into(),
            _ => Kind::Io(error).into(),
        }
    }
}

impl Error {
    #[cold]
    pub fn formal(name: &'static str, atoms: &[&'static str], culprit: Option<Culprit>) -> Self {
        Kind::Formal(name, atoms.to_vec(), culprit).into()
    }

    pub fn instantiation() -> Self {
        Kind::Instantiation.into()
    }

    pub fn ball(term: Term) -> Self {
        Kind::Ball(term).into()
    }

    pub fn type_of(expected: &'static str, culprit: Term) -> Self {
        Self::formal("type_error", &[expected], Some(Culprit::Term(culprit)))
    }

    /// A type error, or an instantiation error if the culprit is a variable.
    pub fn expected(expected: &'static str, culprit: Term) -> Self {
        if culprit.is_var() { Self::instantiation() } else { Self::type_of(expected, culprit) }
    }

    pub fn number_type(expected: &'static str, culprit: Number) -> Self {
        Self::formal("type_error", &[expected], Some(Culprit::Number(culprit)))
    }

    pub fn domain(domain: &'static str, culprit: Term) -> Self {
        Self::formal("domain_error", &[domain], Some(Culprit::Term(culprit)))
    }

    pub fn existence(kind: &'static str, culprit: Term) -> Self {
        Self::formal("existence_error", &[kind], Some(Culprit::Term(culprit)))
    }

    pub fn permission(action: &'static str, kind: &'static str, culprit: Term) -> Self {
        Self::formal("permission_error", &[action, kind], Some(Culprit::Term(culprit)))
    }

    pub fn uninstantiation(culprit: Term) -> Self {
        Self::formal("uninstantiation_error", &[], Some(Culprit::Term(culprit)))
    }

    pub fn representation(what: &'static str) -> Self {
        Self::formal("representation_error", &[what], None)
    }

    pub fn evaluation(what: &'static str) -> Self {
        Self::formal("evaluation_error", &[what], None)
    }

    pub fn resource(what: &'static str) -> Self {
        Self::formal("resource_error", &[what], None)
    }

    pub fn syntax(what: &'static str) -> Self {
        Self::formal("syntax_error", &[what], None)
    }

    pub fn format(message: impl Into<String>) -> Self {
        Self::formal("format", &[], Some(Culprit::Text(message.into())))
    }

    /// For what other systems have, and would change the outcome.
    pub fn unsupported(kind: &'static str, culprit: Term) -> Self {
        Self::formal("not_supported", &[kind], Some(Culprit::Term(culprit)))
    }

    pub fn is_resource(&self) -> bool {
        matches!(*self.0, Kind::Formal("resource_error", ..))
    }

    /// Whether a function has no value for its arguments.
    pub fn is_undefined(&self) -> bool {
        matches!(&*self.0, Kind::Formal("evaluation_error", what, _) if what[..] != ["float_overflow"])
    }

    /// Whether this ends the run, whatever `catch/3` says.
    pub fn is_final(&self) -> bool {
        matches!(*self.0, Kind::Halt(_) | Kind::Abort)
    }

    /// The term that is thrown. `place` is the built-in that raised it.
    pub fn to_term(&self, heap: &mut Heap, place: Option<Functor>) -> Term {
        let mut comment = heap.new_var();
        let formal = match &*self.0 {
            Kind::Ball(ball) => return *ball,
            Kind::Halt(_) | Kind::Abort => return heap.term("$aborted"),
            Kind::Instantiation => heap.term("instantiation_error"),
            Kind::Io(error) => {
                comment = heap.term(error.to_string());
                let args = [heap.term("write"), heap.term("stream")];
                heap.make("io_error", &args)
            }
            Kind::Formal(name, atoms, culprit) => {
                let mut args: Vec<Term> = atoms.iter().map(|&name| heap.term(name)).collect();
                args.extend(culprit.as_ref().map(|culprit| match culprit {
                    Culprit::Term(term) => *term,
                    Culprit::Number(number) => heap.term(number.clone()),
                    Culprit::Indicator(functor) => heap.term(*functor),
                    Culprit::Text(text) => heap.term(text.as_str()),
                }));
                heap.make(name, &args)
            }
        };
        let place = match place {
            Some(functor) => {
                let indicator = heap.term(functor);
                heap.pair(atom::COLON, Term::atom(atom::SYSTEM), indicator)
            }
            None => heap.new_var(),
        };
        let context = heap.make("context", &[place, comment]);
        heap.pair(atom::ERROR, formal, context)
    }
}
