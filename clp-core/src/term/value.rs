//! Terms as plain Rust data, for predicates that are written outside this crate.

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
        let numbers = self.variables(goal).into_iter().zip(0..).collect();
        // A term that shares its parts may be far larger as a value.
        let mut room = self.limit / (size_of::<Value>() / size_of::<Term>());
        self.args(goal).map(|arg| self.value(arg, &numbers, 0, &mut room)).collect()
    }

    fn value(
        &self,
        term: Term,
        numbers: &FxHashMap<Term, usize>,
        depth: usize,
        room: &mut usize,
    ) -> Res<Value> {
        *room = room.checked_sub(1).ok_or_else(|| Error::resource("stack_overflow"))?;
        if depth > MOST_DEPTH {
            return Err(Error::representation("term_depth"));
        }
        let mut all = |terms: Vec<Term>| -> Res<Vec<Value>> {
            terms.into_iter().map(|own| self.value(own, numbers, depth + 1, room)).collect()
        };
        Ok(match (self.number(term), self.shape(term)) {
            (Some(Number::Int(value)), _) => Value::Integer(value),
            (Some(Number::Float(value)), _) => Value::Float(value),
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
