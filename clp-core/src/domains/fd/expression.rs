//! Turns arithmetic expressions into sums of solver variables.

use fd_solver::{Atom, Constraint, Control, INFINITY, IntVar, LIMIT, Operation, Relation};

use super::variables::{UNBOUNDED, is_finite};
use super::{Bridge, Posted, Stop, require};
use crate::arith::Function;
use crate::term::error::Error;
use crate::term::{Functor, Number, Tag, Term, atom};

/// How deep non-linear operations may nest before the rest is posted as a goal of its own.
const MAX_DEPTH: usize = 100;

/// `Σ coefficient·variable + constant`.
#[derive(Default)]
pub(crate) struct Sum {
    pub terms: Vec<(i64, IntVar)>,
    /// Variables that have no solver variable yet, and may never need one.
    pub fresh: Vec<(i64, Term)>,
    pub constant: i64,
    waiting: Vec<(i64, Term)>,
}

impl Sum {
    fn as_constant(&self) -> Option<i64> {
        (self.terms.is_empty() && self.fresh.is_empty()).then_some(self.constant)
    }

    fn add_constant(&mut self, coefficient: i64, value: i64) -> Posted {
        self.constant = in_range(i128::from(self.constant) + i128::from(coefficient) * i128::from(value))?;
        Ok(())
    }

    fn add_view(&mut self, coefficient: i64, x: IntVar) -> Posted {
        match x.as_constant() {
            Some(value) => return self.add_constant(coefficient, value),
            None => self.terms.push((coefficient, x)),
        }
        Ok(())
    }
}

/// Where an expression stands.
#[derive(Default)]
pub(crate) struct Context {
    /// Under reification, the conditions for the expression to have a value. Elsewhere they are posted.
    pub defined: Option<Vec<Atom>>,
    /// The variable or integer that the whole expression equals, which can serve as its result.
    pub result: Option<Term>,
    depth: usize,
}

impl Context {
    pub fn reified() -> Self {
        Self { defined: Some(Vec::new()), ..Self::default() }
    }
}

pub(crate) fn in_range(value: i128) -> Posted<i64> {
    if value.abs() < LIMIT.into() { Ok(value as i64) } else { Err(Stop::TooBig) }
}

fn product(a: i64, b: i64) -> Posted<i64> {
    in_range(i128::from(a) * i128::from(b))
}

/// Bounds within the solver's range that hold the given ones.
fn hull(min: i128, max: i128) -> (i64, i64) {
    (in_range(min).unwrap_or(-INFINITY), in_range(max).unwrap_or(INFINITY))
}

impl Bridge<'_> {
    pub(crate) fn new_sum(&mut self) -> Sum {
        self.fd.spare_sums.pop().unwrap_or_default()
    }

    pub(crate) fn recycle(&mut self, mut sum: Sum) {
        sum.terms.clear();
        sum.fresh.clear();
        sum.constant = 0;
        self.fd.spare_sums.push(sum);
    }

    /// Adds a multiple of an expression to a sum.
    #[inline]
    pub(crate) fn add(
        &mut self,
        sum: &mut Sum,
        coefficient: i64,
        term: Term,
        context: &mut Context,
    ) -> Posted {
        let term = self.heap.deref(term);
        if term.is(Tag::Int) {
            return sum.add_constant(coefficient, term.value());
        } else if !term.is_var() {
            return self.add_compound(sum, coefficient, term, context);
        } else if self.is_big(term) {
            return Err(Stop::TooBig);
        }
        match self.fd_index(term) {
            Some(x) => sum.terms.push((coefficient, x)),
            None => sum.fresh.push((coefficient, term)),
        }
        Ok(())
    }

    fn add_compound(&mut self, sum: &mut Sum, coefficient: i64, root: Term, context: &mut Context) -> Posted {
        sum.waiting.push((coefficient, root));
        let mut visited = 0usize;
        while let Some((k, term)) = sum.waiting.pop() {
            visited += 1;
            if visited.is_power_of_two() && visited >= self.heap.top() {
                self.refuse_endless(root, visited)?;
            }
            if term.is_var() || term.is(Tag::Int) {
                self.add(sum, k, term, context)?;
                continue;
            }
            let Some(functor) = self.heap.functor(term).filter(|_| term.is(Tag::Struct)) else {
                return Err(if self.heap.is_integer(term) { Stop::TooBig } else { not_an_expression(term) });
            };
            if let Some(rewritten) = self.rewritten_expression(term, context.defined.is_some()) {
                sum.waiting.push((k, rewritten));
                continue;
            }
            let arg = |index| self.heap.arg(term, index);
            match functor.parts() {
                (atom::PLUS, 2) => sum.waiting.extend([(k, arg(1)), (k, arg(0))]),
                (atom::MINUS, 2) => sum.waiting.extend([(-k, arg(1)), (k, arg(0))]),
                (atom::MINUS, 1) => sum.waiting.push((-k, arg(0))),
                (atom::TIMES, 2) if arg(0).is(Tag::Int) => {
                    sum.waiting.push((product(k, arg(0).value())?, arg(1)));
                }
                (atom::TIMES, 2) if arg(1).is(Tag::Int) => {
                    sum.waiting.push((product(k, arg(1).value())?, arg(0)));
                }
                (atom::HASH | atom::QUESTION, 1) if arg(0).is_var() || self.heap.is_integer(arg(0)) => {
                    sum.waiting.push((k, arg(0)));
                }
                (atom::HASH | atom::QUESTION, 1) => return Err(Error::type_of("integer", arg(0)).into()),
                _ if context.depth >= MAX_DEPTH && context.defined.is_some() => {
                    return Err(Error::resource("nesting_in_reified_expression").into());
                }
                _ if context.depth >= MAX_DEPTH => {
                    if self.heap.is_cyclic(term) {
                        return Err(not_an_expression(term));
                    }
                    let var = self.heap.new_var();
                    self.fd_schedule("$post_equal", &[var, term]);
                    sum.fresh.push((k, var));
                }
                _ => {
                    let result = context.result.take().filter(|_| term == root);
                    context.depth += 1;
                    let value = self.function(functor, term, result, context)?;
                    context.depth -= 1;
                    sum.add_view(k, value)?;
                }
            }
        }
        Ok(())
    }

    /// An expression with more parts than the heap has cells is cyclic, or shares them and may be vast.
    #[cold]
    fn refuse_endless(&mut self, root: Term, visited: usize) -> Posted {
        if self.heap.is_cyclic(root) {
            return Err(not_an_expression(root));
        }
        Ok(self.fd_reserve(visited)?)
    }

    /// Gives the sum's fresh variables their solver variables.
    pub(crate) fn complete(&mut self, sum: &mut Sum) {
        for (coefficient, var) in sum.fresh.drain(..) {
            sum.terms.push((coefficient, self.fd_variable(self.heap.deref(var), UNBOUNDED)));
        }
    }

    /// The bounds of a sum without fresh variables.
    pub(crate) fn sum_bounds(&self, sum: &Sum) -> (i64, i64) {
        let (mut min, mut max) = (Some(i128::from(sum.constant)), Some(i128::from(sum.constant)));
        for &(k, x) in &sum.terms {
            let (low, high) = self.fd.bounds(if k < 0 { -x } else { x });
            let scaled =
                |bound: i64| (bound.abs() < INFINITY).then(|| i128::from(k.abs()) * i128::from(bound));
            let add = |total: Option<i128>, bound| total?.checked_add(scaled(bound)?);
            (min, max) = (add(min, low), add(max, high));
        }
        hull(min.unwrap_or(i128::MAX), max.unwrap_or(i128::MAX))
    }

    /// A constant, a view or a new variable that equals an expression.
    pub(crate) fn expression(&mut self, term: Term, context: &mut Context) -> Posted<IntVar> {
        let mut sum = self.new_sum();
        self.add(&mut sum, 1, term, context)?;
        self.complete(&mut sum);
        let value = match sum.terms[..] {
            [] => IntVar::constant(sum.as_constant().unwrap_or(0)),
            [(1, x)] if x.offset() == 0 => x + sum.constant,
            [(-1, x)] if x.offset() == 0 => -x + sum.constant,
            _ => {
                let value = self.fd.new_var(self.sum_bounds(&sum), Term::NIL);
                sum.terms.push((-1, value));
                self.fd.post_linear(&sum.terms, Relation::Equal, -sum.constant, Control::Always)?;
                value
            }
        };
        self.recycle(sum);
        Ok(value)
    }

    /// The variable for an operation's result.
    fn result_var(&mut self, bounds: (i64, i64), given: Option<Term>) -> Posted<IntVar> {
        match given.map(|term| self.heap.deref(term)) {
            Some(var) if var.is_var() && self.fd.recording.is_none() => Ok(self.fd_variable(var, bounds)),
            Some(term) => self.fd_operand(term),
            None => Ok(self.fd.new_var(bounds, Term::NIL)),
        }
    }

    /// Posts a non-linear operation and returns its value.
    fn function(
        &mut self,
        functor: Functor,
        term: Term,
        result: Option<Term>,
        context: &mut Context,
    ) -> Posted<IntVar> {
        let (name, arity) = functor.parts();
        if !is_function(self.heap, functor) {
            return Err(not_an_expression(term));
        }
        let x = self.expression(self.heap.arg(term, 0), context)?;
        let is_repeated =
            arity == 1 || self.heap.is_identical(self.heap.arg(term, 0), self.heap.arg(term, 1));
        let y = if is_repeated { x } else { self.expression(self.heap.arg(term, 1), context)? };
        if let (Some(a), Some(b)) = (x.as_constant(), y.as_constant()) {
            let Some(value) = self.apply_function(functor, Number::Int(a), Number::Int(b)) else {
                return self.undefined(context);
            };
            let Number::Int(value) = value? else { return Err(Stop::TooBig) };
            return in_range(value.into()).map(IntVar::constant);
        }
        let ((a, b), (c, d)) = (self.fd.bounds(x), self.fd.bounds(y));
        let magnitude = |(min, max): (i64, i64)| max.max(-min);
        // A shift by a constant is a product or a quotient.
        let is_shift = matches!(&**self.heap.name(name), "<<" | ">>");
        if let Some(count @ -58..59) = y.as_constant().filter(|_| is_shift) {
            let name =
                if (&**self.heap.name(name) == "<<") == (count >= 0) { atom::TIMES } else { atom::DIV };
            let scaled = self.heap.pair(name, self.heap.arg(term, 0), Term::int(1 << count.abs()));
            return self.expression(scaled, context);
        }
        let operation = match name {
            atom::TIMES => Operation::Times,
            atom::INT_DIV => Operation::Quotient,
            atom::DIV => Operation::FloorQuotient,
            atom::MOD => Operation::Modulo,
            atom::REM => Operation::Remainder,
            atom::CARET => Operation::Power,
            atom::ABS => {
                let result = self.result_var((0, magnitude((a, b))), result)?;
                return self.fd.post(Constraint::Abs { x, result }).map(|()| result);
            }
            atom::MIN | atom::MAX => {
                let bounds = if name == atom::MAX { (a.max(c), b.max(d)) } else { (a.min(c), b.min(d)) };
                let (vars, result) = (vec![x, y], self.result_var(bounds, result)?);
                let constraint = if name == atom::MAX {
                    Constraint::Maximum { vars, result }
                } else {
                    Constraint::minimum(&vars, result)
                };
                return self.fd.post(constraint).map(|()| result);
            }
            atom::BACKSLASH if x.offset().abs() < LIMIT / 2 => return Ok(-x - 1),
            _ => return self.delayed(functor, [x, y], context),
        };
        let (y, bounds) = match operation {
            Operation::Times if is_finite((a, b)) && is_finite((c, d)) => {
                let corners = [(a, c), (a, d), (b, c), (b, d)].map(|(p, q)| i128::from(p) * i128::from(q));
                (
                    y,
                    hull(
                        corners.into_iter().fold(i128::MAX, i128::min),
                        corners.into_iter().fold(i128::MIN, i128::max),
                    ),
                )
            }
            Operation::Times => (y, UNBOUNDED),
            Operation::Power if c >= 0 => (y, UNBOUNDED),
            Operation::Power => {
                let defined = self.any_of(vec![y.at_least(0), x.equals(1), x.equals(-1)], None)?;
                (self.harmless(y, defined, context)?, UNBOUNDED)
            }
            _ if y.as_constant() == Some(0) => return self.undefined(context),
            _ if x == y => {
                self.needs(y.differs(0), context)?;
                return Ok(IntVar::constant(
                    matches!(operation, Operation::Quotient | Operation::FloorQuotient).into(),
                ));
            }
            _ => {
                let is_quotient = matches!(operation, Operation::Quotient | Operation::FloorQuotient);
                let reach = if is_quotient { magnitude((a, b)) } else { magnitude((c, d)) };
                let y = if c > 0 || d < 0 { y } else { self.harmless(y, y.differs(0), context)? };
                (y, (-reach, reach))
            }
        };
        let result = self.result_var(bounds, result)?;
        self.fd.post(Constraint::Arithmetic { operation, x, y, result }).map(|()| result)
    }

    /// A stand-in for an operation that has no value.
    fn undefined(&mut self, context: &mut Context) -> Posted<IntVar> {
        self.needs(Atom::FALSE, context).map(|()| IntVar::constant(0))
    }

    /// Notes or posts a condition for an expression to have a value.
    fn needs(&mut self, condition: Atom, context: &mut Context) -> Posted {
        match (&mut context.defined, condition.as_constant()) {
            (Some(conditions), _) => conditions.push(condition),
            (None, Some(holds)) => require(holds)?,
            (None, None) => self.fd.clause([condition])?,
        }
        Ok(())
    }

    /// An operand that equals `y` where the operation is defined. Under reification it is 1 elsewhere.
    fn harmless(&mut self, y: IntVar, defined: Atom, context: &mut Context) -> Posted<IntVar> {
        self.needs(defined, context)?;
        if context.defined.is_none() {
            return Ok(y);
        }
        let (min, max) = self.fd.bounds(y);
        let safe = self.fd.new_var((min.min(1), max.max(1)), Term::NIL);
        self.fd.post(Constraint::compare(safe, Relation::Equal, y, Control::If(defined)))?;
        self.fd.clause([defined, safe.equals(1)]).map(|()| safe)
    }

    /// A bit operation: a Prolog goal computes it once its operands are known.
    fn delayed(
        &mut self,
        functor: Functor,
        [mut x, y]: [IntVar; 2],
        context: &mut Context,
    ) -> Posted<IntVar> {
        match self.heap.name(functor.name()).as_ref() {
            "msb" | "lsb" => x = self.harmless(x, x.at_least(1), context)?,
            "popcount" => x = self.harmless(x, x.at_least(0), context)?,
            _ => {}
        }
        let mut definitions = Vec::new();
        let args = [self.view_term(x, &mut definitions)?, self.view_term(y, &mut definitions)?];
        let (operation, var) =
            (self.heap.compound(functor.name(), &args[..functor.arity()]), self.heap.new_var());
        let definitions = self.heap.list(&definitions);
        self.fd_schedule("$post_all", &[definitions]);
        self.fd_schedule("$post_bit_operation", &[var, operation]);
        Ok(self.fd_variable(var, UNBOUNDED))
    }

    /// The value of an operation on integers, unless it has none.
    pub(crate) fn apply_function(
        &self,
        functor: Functor,
        a: Number,
        b: Number,
    ) -> Option<Result<Number, Error>> {
        let result = match self.evaluator.function(functor)? {
            Function::Unary(_) if a.to_f64() < 0.0 && &**self.heap.name(functor.name()) == "popcount" => {
                return None;
            }
            Function::Unary(unary) => (unary.apply)(a),
            Function::Binary(binary) => binary.apply(a, b),
            Function::Other(_) => return None,
        };
        match result {
            Ok(Number::Float(_)) => None,
            Err(error) if !error.is_resource() => None,
            result => Some(result),
        }
    }
}

/// Whether a constraint may use this non-linear operation.
pub(crate) fn is_function(heap: &crate::term::Heap, functor: Functor) -> bool {
    match functor.parts() {
        (
            atom::TIMES
            | atom::INT_DIV
            | atom::DIV
            | atom::MOD
            | atom::REM
            | atom::CARET
            | atom::MIN
            | atom::MAX,
            2,
        ) => true,
        (atom::ABS | atom::BACKSLASH, 1) => true,
        (name, arity) => matches!(
            (&**heap.name(name), arity),
            ("<<" | ">>" | "/\\" | "\\/" | "xor", 2) | ("msb" | "lsb" | "popcount", 1)
        ),
    }
}

fn not_an_expression(term: Term) -> Stop {
    Error::domain("clpfd_expression", term).into()
}
