//! Reads an expression as a polynomial, whose factors are variables and operations that cannot be done yet.

use std::cmp::Ordering;

use super::field::Field;
use super::sum::combined;
use crate::arith::Function;
use crate::machine::Host;
use crate::term::error::{Error, Res};
use crate::term::{Functor, Number, Term, atom};

/// A product that would have more terms than this is not multiplied out.
const MOST_TERMS: usize = 256;
/// Nor is a higher power.
const MOST_POWER: i64 = 16;
/// How deeply operations may nest, other than sums and multiples.
const MOST_DEPTH: usize = 200;

/// The keys are the bits of terms.
#[derive(Clone)]
pub(super) struct Polynomial<F> {
    pub constant: F,
    pub linear: Vec<(u64, F)>,
    /// Products of several factors, in order, and single operations.
    pub products: Vec<(Vec<u64>, F)>,
}

impl<F: Field> Polynomial<F> {
    fn constant(constant: F) -> Self {
        Self { constant, linear: Vec::new(), products: Vec::new() }
    }

    pub fn value(&self) -> Option<&F> {
        (self.linear.is_empty() && self.products.is_empty()).then_some(&self.constant)
    }

    fn monomials(&self) -> impl Iterator<Item = (&[u64], &F)> {
        let linear = self.linear.iter().map(|(x, factor)| (std::slice::from_ref(x), factor));
        let products = self.products.iter().map(|(parts, factor)| (&parts[..], factor));
        [(&[][..], &self.constant)].into_iter().filter(|own| !own.1.is_zero()).chain(linear).chain(products)
    }

    fn add(&mut self, parts: &[u64], factor: F) {
        match *parts {
            [] => self.constant = self.constant.plus(&factor),
            [x] if Term::from_bits(x).is_var() => self.linear.push((x, factor)),
            _ => self.products.push((parts.to_vec(), factor)),
        }
    }

    fn tidied(self) -> Self {
        Self { linear: combined(self.linear), products: combined(self.products), ..self }
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let sizes = [self, other].map(|own| own.monomials().count());
        if sizes[0] * sizes[1] > MOST_TERMS && self.value().or(other.value()).is_none() {
            return None;
        }
        let mut product = Self::constant(F::ZERO);
        for (left, first) in self.monomials() {
            for (right, second) in other.monomials() {
                let mut parts = [left, right].concat();
                parts.sort_unstable();
                product.add(&parts, first.times(second));
            }
        }
        Some(product.tidied())
    }
}

/// What an operation comes to.
enum Outcome<F> {
    Known(Polynomial<F>),
    Waiting,
    /// It has no value, as with a division by zero.
    Undefined,
}

/// The sum of multiples of one or two expressions, or nothing if one of them has no value.
pub(super) fn read<F: Field>(host: &mut Host, waiting: Vec<(Term, F)>) -> Res<Option<Polynomial<F>>> {
    read_nested(host, waiting, 0)
}

fn read_nested<F: Field>(
    host: &mut Host,
    mut waiting: Vec<(Term, F)>,
    depth: usize,
) -> Res<Option<Polynomial<F>>> {
    if depth > MOST_DEPTH {
        return Err(Error::resource("expression_depth"));
    }
    let (mut sum, mut steps) = (Polynomial::constant(F::ZERO), 0usize);
    let roots = [waiting.first(), waiting.get(1)].map(|own| own.map(|own| own.0));
    while let Some((term, scale)) = waiting.pop() {
        steps += 1;
        // Only a cyclic or highly shared term is larger than the heap.
        if steps.is_multiple_of(host.heap.top().max(1 << 12)) {
            if let Some(&root) = roots.iter().flatten().find(|&&root| host.heap.is_cyclic(root)) {
                return Err(not_an_expression::<F>(root));
            }
            host.poll(2 * (sum.linear.len() + waiting.len()) * size_of::<(Term, F)>())?;
        }
        let heap = &*host.heap;
        if term.is_var() {
            sum.linear.push((term.bits(), scale));
            continue;
        } else if let Some(number) = heap.number(term) {
            sum.constant = sum.constant.plus(&scale.times(&finite(number)?));
            continue;
        }
        let Some(functor) = heap.functor(term) else { return Err(not_an_expression::<F>(term)) };
        let arg = |index| heap.arg(term, index);
        let number = |index| heap.number(arg(index)).and_then(F::from_number).filter(|own| !own.is_zero());
        match functor.parts() {
            (atom::PLUS, 2) => waiting.extend([(arg(0), scale.clone()), (arg(1), scale)]),
            (atom::MINUS, 2) => waiting.extend([(arg(0), scale.clone()), (arg(1), scale.negated())]),
            (atom::PLUS, 1) => waiting.push((arg(0), scale)),
            (atom::MINUS, 1) => waiting.push((arg(0), scale.negated())),
            (atom::TIMES, 2) if heap.is_number(arg(0)) || heap.is_number(arg(1)) => {
                let side = usize::from(!heap.is_number(arg(0)));
                let factor = heap.number(arg(side)).map_or(Ok(F::ZERO), finite)?;
                waiting.push((arg(1 - side), scale.times(&factor)));
            }
            (atom::SLASH, 2) if number(1).is_some() => {
                waiting.extend(number(1).map(|own| (arg(0), scale.over(&own))));
            }
            _ => match operation::<F>(host, term, functor, depth)? {
                Outcome::Known(result) => {
                    result.monomials().for_each(|(parts, own)| sum.add(parts, own.times(&scale)));
                }
                Outcome::Waiting => sum.add(&[term.bits()], scale),
                Outcome::Undefined => return Ok(None),
            },
        }
    }
    let sum = sum.tidied();
    if !F::IS_EXACT && sum.monomials().any(|own| !own.1.size().is_finite()) {
        return Err(Error::evaluation("float_overflow"));
    }
    Ok(Some(sum))
}

fn operation<F: Field>(host: &mut Host, term: Term, functor: Functor, depth: usize) -> Res<Outcome<F>> {
    let name = host.heap.name(functor.name()).clone();
    let name = match (&*name, functor.arity()) {
        ("pow" | "exp" | "^" | "**", 2) => "^",
        ("rdiv", 2) => "/",
        (name @ ("*" | "/" | "min" | "max"), 2) | (name @ ("abs" | "sin" | "cos" | "tan"), 1) => name,
        _ => return Err(not_an_expression::<F>(term)),
    };
    let mut args = Vec::new();
    for index in 0..functor.arity() {
        let arg = host.heap.arg(term, index);
        let Some(arg) = read_nested(host, vec![(arg, F::ONE)], depth + 1)? else {
            return Ok(Outcome::Undefined);
        };
        args.push(arg);
    }
    let known = |result: Option<Polynomial<F>>| Ok(result.map_or(Outcome::Waiting, Outcome::Known));
    let (first, last) = (&args[0], &args[args.len() - 1]);
    match (name, first.value(), last.value()) {
        ("*", ..) => known(first.times(last)),
        ("/", _, Some(divisor)) if divisor.is_zero() => Ok(Outcome::Undefined),
        ("/", Some(dividend), Some(divisor)) => known(Some(Polynomial::constant(dividend.over(divisor)))),
        ("/", _, Some(divisor)) => known(first.times(&Polynomial::constant(F::ONE.over(divisor)))),
        ("^", Some(base), Some(exponent)) if exponent.sign().is_lt() => {
            if base.is_zero() {
                return Ok(Outcome::Undefined);
            }
            apply(host, name, &[&F::ONE.over(base), &exponent.negated()])
        }
        (_, Some(left), Some(right)) => apply(host, name, &[left, right][..args.len()]),
        ("^", None, Some(exponent)) => {
            let count = (0..=MOST_POWER).find(|&count| {
                exponent.to_number().compare(&Number::Int(count)).is_some_and(Ordering::is_eq)
            });
            let one = Polynomial::constant(F::ONE);
            known(count.and_then(|count| (0..count).try_fold(one, |power, _| power.times(first))))
        }
        _ => Ok(Outcome::Waiting),
    }
}

/// The function of `is/2` with this name.
fn apply<F: Field>(host: &mut Host, name: &str, args: &[&F]) -> Res<Outcome<F>> {
    let result = match host.evaluator.function(Functor::new(host.heap.intern(name), args.len())) {
        Some(Function::Unary(unary)) => (unary.apply)(args[0].to_number()),
        Some(Function::Binary(binary)) => binary.apply(args[0].to_number(), args[1].to_number()),
        _ => return Ok(Outcome::Waiting),
    };
    match result {
        Err(error) if error.is_undefined() => Ok(Outcome::Undefined),
        result => Ok(Outcome::Known(Polynomial::constant(finite(result?)?))),
    }
}

pub(super) fn finite<F: Field>(number: Number) -> Res<F> {
    F::from_number(number).ok_or_else(|| Error::evaluation("undefined"))
}

fn not_an_expression<F: Field>(term: Term) -> Error {
    Error::type_of(if F::IS_EXACT { "clpq_expression" } else { "clpr_expression" }, term)
}
