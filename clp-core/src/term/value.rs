//! Terms as plain Rust data, for predicates that are written outside this crate.

use std::fmt;

use dashu_int::UBig;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::error::{Error, Res};
use super::{Functor, Heap, ListEnd, Number, Tag, Term};

/// A term, as a predicate in Rust takes and gives it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// The call's variables are numbered from 0 in order of appearance. In a result, a higher number is a new one.
    Variable(usize),
    /// An integer of up to 64 bits. A larger one, or a fraction, is a representation error in an argument.
    Integer(i64),
    /// A float.
    Float(f64),
    /// An atom other than `[]`.
    Atom(String),
    /// A string.
    String(String),
    /// A proper list. A partial one is a compound term named `[|]`.
    List(Vec<Value>),
    /// A name with arguments.
    Compound(String, Vec<Value>),
    /// An integer past 64 bits, or a fraction. It is found in the answers of queries, and never in an argument.
    Exact(Exact),
}

/// A rational number of any size. Its text is that of an integer, or `NUMERATOR/DENOMINATOR`.
#[derive(Clone, Debug, PartialEq)]
pub struct Exact(Box<RBig>);

impl Exact {
    /// The number that has this text.
    pub fn parse(text: &str) -> Option<Self> {
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        let below = below.parse::<UBig>().ok().filter(|below| !below.is_zero())?;
        Some(Self(Box::new(RBig::from_parts(above.parse().ok()?, below))))
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Value {
    /// The atom, or the compound term, with this name and these arguments.
    pub fn term(name: &str, args: impl IntoIterator<Item = Self>) -> Self {
        let args: Vec<Self> = args.into_iter().collect();
        if args.is_empty() { Self::Atom(name.into()) } else { Self::Compound(name.into(), args) }
    }

    /// The usual ball, `error(Formal, _)`.
    pub fn error(formal: Self) -> Self {
        Self::term("error", [formal, Self::Variable(usize::MAX)])
    }
}

/// Values are converted and dropped by recursion, so they may nest only so deeply. A list counts once.
const MOST_DEPTH: usize = 500;

impl Heap {
    /// The arguments of a goal.
    pub fn values(&self, goal: Term) -> Res<Vec<Value>> {
        self.convert(goal, false)
    }

    /// The arguments of a term, which may hold numbers of any size.
    pub fn exact_values(&self, term: Term) -> Res<Vec<Value>> {
        self.convert(term, true)
    }

    fn convert(&self, goal: Term, is_exact: bool) -> Res<Vec<Value>> {
        let numbers = self.variables(goal).into_iter().zip(0..).collect();
        // A term that shares its parts may be far larger as a value.
        let mut room = self.limit / (size_of::<Value>() / size_of::<Term>());
        self.args(goal).map(|arg| self.value(arg, &numbers, is_exact, 0, &mut room)).collect()
    }

    fn value(
        &self,
        term: Term,
        numbers: &FxHashMap<Term, usize>,
        is_exact: bool,
        depth: usize,
        room: &mut usize,
    ) -> Res<Value> {
        *room = room.checked_sub(1).ok_or_else(|| Error::resource("stack_overflow"))?;
        if depth > MOST_DEPTH {
            return Err(Error::representation("term_depth"));
        }
        let mut all = |terms: Vec<Term>| -> Res<Vec<Value>> {
            terms.into_iter().map(|own| self.value(own, numbers, is_exact, depth + 1, room)).collect()
        };
        Ok(match (self.number(term), self.shape(term)) {
            (Some(Number::Int(value)), _) => Value::Integer(value),
            (Some(Number::Float(value)), _) => Value::Float(value),
            (Some(Number::Big(value)), _) if is_exact => Value::Exact(Exact(Box::new(value.into()))),
            (Some(Number::Ratio(value)), _) if is_exact => Value::Exact(Exact(value)),
            (Some(_), _) => return Err(Error::representation("int64_t")),
            _ if term.is_var() => Value::Variable(numbers[&term]),
            _ if self.list_length(term).1 == ListEnd::Nil => Value::List(all(self.items(term)?)?),
            (_, Some((name, _))) if term.is(Tag::Atom) => Value::Atom(name.into()),
            (_, Some((name, _))) => Value::Compound(name.into(), all(self.args(term).collect())?),
            (None, None) => Value::String(self.string(term).unwrap_or_default()),
        })
    }

    /// `vars` has the variables so far, by their numbers.
    pub fn term_of(&mut self, value: &Value, vars: &mut FxHashMap<usize, Term>) -> Term {
        match value {
            Value::Variable(number) => *vars.entry(*number).or_insert_with(|| self.new_var()),
            Value::Integer(value) => self.term(*value),
            Value::Float(value) => self.term(*value),
            Value::Exact(value) => self.new_number((*value.0).clone().into()),
            Value::Atom(name) => Term::atom(self.atoms.intern_transient(name)),
            Value::String(text) => self.new_string(text),
            Value::List(items) => {
                let items: Vec<Term> = items.iter().map(|item| self.term_of(item, vars)).collect();
                self.note_growth(items.len());
                self.list(&items)
            }
            Value::Compound(name, args) => {
                let args: Vec<Term> = args.iter().map(|arg| self.term_of(arg, vars)).collect();
                let name = self.intern(name);
                if args.is_empty() {
                    self.fresh_compound(Functor::new(name, 0))
                } else {
                    self.compound(name, &args)
                }
            }
        }
    }
}
