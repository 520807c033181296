//! Arithmetic evaluation.

mod functions;
mod random;
mod rational;

use fd_solver::clock::Instant;
use rustc_hash::FxHashMap;

pub(crate) use functions::{ADD, Binary, MAX_BITS, MULTIPLY, SUBTRACT, Unary};
pub(crate) use random::Random;

use crate::term::error::{Culprit, Error, Res};
use crate::term::{Atom, Functor, Heap, Number, Tag, Term};

/// A function that `is/2` knows.
#[derive(Clone, Copy)]
pub(crate) enum Function {
    Unary(&'static Unary),
    Binary(&'static Binary),
    /// One that reads the clock or draws a random number, a constant, or a rare one.
    Other(fn(&mut Evaluator, &[Number]) -> Res<Number>),
}

enum Step {
    Evaluate(Term),
    Apply(Function, usize),
}

pub(crate) struct Evaluator {
    functions: FxHashMap<Functor, Function>,
    pub random: Random,
    pub started: Instant,
    steps: Vec<Step>,
    values: Vec<Number>,
}

impl Evaluator {
    pub fn new(heap: &mut Heap) -> Self {
        let mut functions = FxHashMap::default();
        let mut add =
            |name: &str, arity, function| functions.insert(Functor::new(heap.intern(name), arity), function);
        for unary in functions::UNARY {
            add(unary.name, 1, Function::Unary(unary));
        }
        for binary in functions::BINARY {
            add(binary.name, 2, Function::Binary(binary));
        }
        for &(name, arity, function) in functions::OTHER {
            add(name, arity, Function::Other(function));
        }
        let started = Instant::now();
        Self { functions, random: Random::from_clock(), started, steps: Vec::new(), values: Vec::new() }
    }

    pub fn function(&self, functor: Functor) -> Option<Function> {
        self.functions.get(&functor).copied()
    }

    #[inline]
    pub fn evaluate(&mut self, heap: &Heap, term: Term) -> Res<Number> {
        let term = heap.deref(term);
        heap.number(term).map_or_else(|| self.evaluate_expression(heap, term), Ok)
    }

    fn evaluate_expression(&mut self, heap: &Heap, root: Term) -> Res<Number> {
        self.steps.clear();
        self.values.clear();
        self.steps.push(Step::Evaluate(root));
        while let Some(step) = self.steps.pop() {
            let value = match step {
                Step::Evaluate(term) => match heap.number(term) {
                    Some(number) => number,
                    None if term.is_var() => return Err(Error::instantiation()),
                    None if term.is(Tag::List) || term.is(Tag::Boxed) => character_code(heap, term)?,
                    // Only a cycle nests deeper than the heap is large.
                    None if self.steps.len() > 2 * heap.top() + 8 => {
                        return Err(Error::type_of("expression", root));
                    }
                    None => {
                        let functor = heap.expect_callable(term)?;
                        let function = self.function(functor).ok_or_else(|| not_evaluable(term, functor))?;
                        self.steps.push(Step::Apply(function, functor.arity()));
                        self.steps.extend(heap.args(term).rev().map(Step::Evaluate));
                        continue;
                    }
                },
                Step::Apply(Function::Unary(unary), _) => (unary.apply)(self.pop())?,
                Step::Apply(Function::Binary(binary), _) => {
                    let right = self.pop();
                    binary.apply(self.pop(), right)?
                }
                Step::Apply(Function::Other(function), arity) => {
                    let args = self.values.split_off(self.values.len() - arity);
                    function(self, &args)?
                }
            };
            self.values.push(value);
        }
        Ok(self.pop())
    }

    fn pop(&mut self) -> Number {
        self.values.pop().expect("each operand leaves a value")
    }

    /// Processor time in seconds, or the time since the start where the system does not tell.
    pub fn cpu_seconds(&self) -> f64 {
        crate::files::cpu_nanoseconds()
            .filter(|&time| time > 0.0)
            .map_or_else(|| self.started.elapsed().as_secs_f64(), |time| time / 1e9)
    }
}

fn not_evaluable(term: Term, functor: Functor) -> Error {
    let culprit = if term == Term::NIL { Culprit::Term(term) } else { Culprit::Indicator(functor) };
    Error::formal("type_error", &["evaluable"], Some(culprit))
}

/// The value of `"a"`, `[0'a]` or `[a]`.
fn character_code(heap: &Heap, term: Term) -> Res<Number> {
    let only = |text: &str| text.parse::<char>().ok().map(|c| Number::Int(c as i64));
    if let Some(text) = heap.string(term) {
        return only(&text).ok_or_else(|| Error::type_of("character", term));
    }
    let (item, tail) = (heap.arg(term, 0), heap.arg(term, 1));
    if tail != Term::NIL {
        return Err(Error::type_of("[]", tail));
    }
    let letter = |name: Atom| only(heap.name(name));
    heap.number(item).or_else(|| letter(item.as_atom()?)).ok_or_else(|| Error::expected("character", item))
}
