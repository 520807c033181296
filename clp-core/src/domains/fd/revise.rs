//! One step of propagation for a comparison on integers of any size. `clpfd_exact.pl` repeats it.
//!
//! The ranges of the subexpressions are computed from the leaves up, and then narrowed from the root down:
//! the HC4 algorithm of Benhamou, Goualard, Granvilliers and Puget (1999). Sums and products are inverted.
//! For any other operation, bisection finds the longest stretch at each end of an operand over which the
//! operation's range misses the wanted one.

use std::rc::Rc;

use dashu_int::IBig;
use dashu_int::ops::DivEuclid;
use fd_solver::INFINITY;
use rustc_hash::FxHashMap;

use super::interval::Bound::{self, Finite, Inf, Sup};
use super::interval::{Interval, range};
use super::{Bridge, is_function};
use crate::term::error::{Error, Res};
use crate::term::{Number, Term, atom};

/// How deep operations other than sums may nest.
const MAX_DEPTH: usize = 500;
/// A bisection stops short after so many steps, which only leaves a weaker bound.
const MOST_STEPS: usize = 4096;

struct Node {
    range: Interval,
    kind: Kind,
}

enum Kind {
    Constant,
    Variable(Term),
    /// Each variable occurs once among the terms.
    Sum(Vec<(IBig, Node)>, IBig),
    Operation(Rc<str>, Vec<Node>),
}

/// What a variable needs for an expression to have a wanted value.
enum Change {
    Within(Term, Interval),
    Outside(Term, Interval),
}

impl Node {
    fn constant(value: IBig) -> Self {
        Self { range: Interval::point(value), kind: Kind::Constant }
    }

    /// Whether the expression has a value for all values of its variables.
    fn is_total(&self) -> bool {
        match &self.kind {
            Kind::Constant | Kind::Variable(_) => true,
            Kind::Sum(terms, _) => terms.iter().all(|term| term.1.is_total()),
            Kind::Operation(name, operands) => {
                let last = &operands[operands.len() - 1].range;
                let is_defined = match &**name {
                    "//" | "div" | "mod" | "rem" => !last.contains(0),
                    "^" | "popcount" => last.0 >= 0.into(),
                    "msb" | "lsb" => last.0 > 0.into(),
                    _ => true,
                };
                is_defined && operands.iter().all(Self::is_total)
            }
        }
    }

    /// What keeps the expression out of `gap`, if it is a multiple of one variable and a constant.
    fn avoiding(&self, gap: &Interval) -> Option<Change> {
        let Kind::Sum(terms, constant) = &self.kind else { return None };
        let [(factor, Node { kind: Kind::Variable(var), .. })] = &terms[..] else { return None };
        let values = gap.plus(&Interval::point(-constant)).factors(&Interval::point(factor.clone()))?;
        Some(Change::Outside(*var, values))
    }

    /// Notes what the variables need for the expression to lie in `wanted`.
    fn narrow(&self, wanted: &Interval, found: &mut Vec<Change>) -> Option<()> {
        let wanted = self.range.meet(wanted)?;
        match &self.kind {
            Kind::Constant => {}
            Kind::Variable(var) => {
                found.extend((wanted != self.range).then_some(Change::Within(*var, wanted)));
            }
            Kind::Sum(terms, constant) => {
                let ranges: Vec<Interval> = terms.iter().map(scaled_range).collect();
                // What the terms after each add up to, and then what is left by those before it.
                let mut after = vec![Interval::point(constant.clone())];
                ranges.iter().rev().for_each(|range| after.push(after[after.len() - 1].plus(range)));
                let mut left = wanted;
                for (index, (factor, node)) in terms.iter().enumerate() {
                    let own = left.plus(&after[terms.len() - 1 - index].negated());
                    node.narrow(&own.factors(&Interval::point(factor.clone()))?, found)?;
                    left = left.plus(&ranges[index].negated());
                }
            }
            Kind::Operation(name, operands) => {
                let mut ranges = [operands[0].range.clone(), operands[operands.len() - 1].range.clone()];
                for (index, operand) in operands.iter().enumerate() {
                    let (own, other) = (&ranges[index], &ranges[1 - index]);
                    let is_possible = |part: &Interval| {
                        let result =
                            if index == 0 { range(name, part, other) } else { range(name, other, part) };
                        result.is_some_and(|result| result.meet(&wanted).is_some())
                    };
                    let bits = [&wanted.0, &wanted.1, &other.0, &other.1, &own.0, &own.1].map(Bound::bits);
                    let shift = || {
                        [&other.0, &other.1].map(|end| {
                            end.value()
                                .and_then(|count| i16::try_from(count).ok())
                                .map_or(0, i16::unsigned_abs)
                        })
                    };
                    let reach = match (&**name, index) {
                        ("^" | "<<" | ">>", 1) => 20,
                        ("<<" | ">>", _) => {
                            bits.into_iter().max()? + 2 + usize::from(shift().into_iter().max()?)
                        }
                        _ => 2 * bits.into_iter().max()? + 2,
                    };
                    let narrowed = if &**name == "*" {
                        own.meet(&wanted.factors(other)?)?
                    } else {
                        shaved(own, reach, is_possible)?
                    };
                    if matches!((&**name, index), ("abs" | "^", 0)) {
                        let gap = gap_at_zero(&narrowed, reach, is_possible);
                        found.extend(gap.and_then(|gap| operand.avoiding(&gap)));
                    }
                    ranges[index] = narrowed;
                    operand.narrow(&ranges[index], found)?;
                }
            }
        }
        Some(())
    }
}

fn scaled_range((factor, node): &(IBig, Node)) -> Interval {
    node.range.times(&Interval::point(factor.clone()))
}

/// The interval without the stretches at its ends that are not possible. A missing bound is sought within
/// so many bits.
fn shaved(whole: &Interval, bits: usize, is_possible: impl Fn(&Interval) -> bool) -> Option<Interval> {
    let raised = raised(whole, bits, &is_possible)?;
    Some(self::raised(&raised.negated(), bits, &|part| is_possible(&part.negated()))?.negated())
}

/// The stretch around zero that is not possible, if there are possible values on both sides of it.
fn gap_at_zero(whole: &Interval, bits: usize, is_possible: impl Fn(&Interval) -> bool) -> Option<Interval> {
    let least = |half: Interval, is_possible: &dyn Fn(&Interval) -> bool| {
        Some(raised(&half.meet(&Interval(0.into(), Sup))?, bits, is_possible)?.0.plus(&(-1).into()))
    };
    let below = least(whole.negated(), &|part| is_possible(&part.negated()))?.negated();
    let above = least(whole.clone(), &is_possible)?;
    (below <= above).then_some(Interval(below, above))
}

fn raised(whole: &Interval, bits: usize, is_possible: &dyn Fn(&Interval) -> bool) -> Option<Interval> {
    let reaches = |end: &IBig| is_possible(&Interval(whole.0.clone(), Finite(end.clone())));
    let mut refuted = whole.0.value().cloned().unwrap_or_else(|| -(IBig::ONE << bits));
    if reaches(&refuted) {
        return Some(whole.clone());
    }
    if !is_possible(whole) {
        return None;
    }
    let mut reached = whole.1.value().cloned().unwrap_or_else(|| IBig::ONE << bits);
    for _ in 0..MOST_STEPS {
        let middle = (&refuted + &reached).div_euclid(IBig::from(2));
        if middle == refuted {
            break;
        }
        if reaches(&middle) {
            reached = middle;
        } else {
            refuted = middle;
        }
    }
    Some(Interval(Finite(refuted + 1), whole.1.clone()))
}

impl Bridge<'_> {
    /// What is known of `Left Relation Right`, which must hold or must not if `truth` says so: `true`,
    /// `false`, or a list of `Low-High-Var` for the narrower ranges and of `gap(Low, High, Var)`.
    pub(crate) fn revise(&mut self, goal: Term, truth: Option<bool>) -> Res<Term> {
        self.fd.catch_up(self.heap);
        let (relation, _) = self.heap.expect_callable(goal)?.parts();
        let difference = self.heap.pair(atom::MINUS, self.heap.arg(goal, 0), self.heap.arg(goal, 1));
        if self.heap.is_cyclic(difference) {
            return Err(Error::domain("clpfd_expression", goal));
        }
        let Some(node) = self.node(difference, 0)? else { return Ok(self.heap.term(false)) };
        // The comparison holds within this interval, or for `#\=` outside it.
        let (inside, allowed) = (
            relation != atom::FD_NOT_EQUAL,
            match relation {
                atom::FD_LESS => Interval(Inf, (-1).into()),
                atom::FD_LESS_EQUAL => Interval(Inf, 0.into()),
                atom::FD_GREATER => Interval(1.into(), Sup),
                atom::FD_GREATER_EQUAL => Interval(0.into(), Sup),
                _ => Interval::point(IBig::ZERO),
            },
        );
        let common = node.range.meet(&allowed);
        let holds = common.as_ref().map_or(Some(!inside), |common| (*common == node.range).then_some(inside));
        let is_total = node.is_total();
        if let Some(holds) = holds.filter(|&holds| !holds || is_total) {
            return Ok(self.heap.term(holds));
        }
        // Where it may be undefined, its being false says nothing about the values.
        let Some(truth) = truth.filter(|&truth| truth || is_total) else { return Ok(Term::NIL) };
        let wanted = match (truth == inside, &allowed) {
            (true, _) => allowed,
            (_, Interval(Inf, top)) => Interval(top.plus(&1.into()), Sup),
            (_, Interval(bottom, Sup)) => Interval(Inf, bottom.plus(&(-1).into())),
            _ => return Ok(self.exclusion(&node)),
        };
        let mut found = Vec::new();
        if node.narrow(&wanted, &mut found).is_none() {
            return Ok(self.heap.term(!truth));
        }
        let changes: Vec<Term> = found.into_iter().map(|change| self.change_term(change)).collect();
        Ok(self.heap.list(&changes))
    }

    /// The value that a sum's only variable may not take, if the sum must not be zero.
    fn exclusion(&mut self, node: &Node) -> Term {
        let Some(change) = node.avoiding(&Interval::point(IBig::ZERO)) else { return Term::NIL };
        let change = self.change_term(change);
        self.heap.list(&[change])
    }

    fn change_term(&mut self, change: Change) -> Term {
        let is_gap = matches!(change, Change::Outside(..));
        let (Change::Within(var, Interval(low, high)) | Change::Outside(var, Interval(low, high))) = change;
        let (low, high) = (self.exact_bound_term(low), self.exact_bound_term(high));
        if is_gap {
            return self.heap.make("gap", &[low, high, var]);
        }
        let range = self.heap.pair(atom::MINUS, low, high);
        self.heap.pair(atom::MINUS, range, var)
    }

    fn exact_bound_term(&mut self, bound: Bound) -> Term {
        match bound {
            Inf => Term::atom(atom::INF),
            Finite(value) => self.heap.term(Number::from(value)),
            Sup => Term::atom(atom::SUP),
        }
    }

    fn variable_range(&self, var: Term) -> Option<Interval> {
        let (min, max) = self.fd_index(var).map_or(super::UNBOUNDED, |x| self.fd.bounds(x));
        let known = Interval(
            if min == -INFINITY { Inf } else { min.into() },
            if max == INFINITY { Sup } else { max.into() },
        );
        let Some([low, high]) = self.big_range(var) else { return Some(known) };
        known.meet(&Interval(
            self.heap.integer(low).map_or(Inf, Finite),
            self.heap.integer(high).map_or(Sup, Finite),
        ))
    }

    /// An expression with its ranges, unless it has no value.
    fn node(&mut self, root: Term, depth: usize) -> Res<Option<Node>> {
        if depth > MAX_DEPTH {
            return Err(Error::resource("nesting_in_big_expression"));
        }
        let (mut terms, mut constant) = (Vec::<(IBig, Node)>::new(), IBig::ZERO);
        let (mut places, mut waiting) = (FxHashMap::<Term, usize>::default(), vec![(IBig::ONE, root)]);
        let mut visited = 0usize;
        while let Some((factor, term)) = waiting.pop() {
            visited += 1;
            if visited.is_power_of_two() && visited >= self.heap.top() {
                self.fd_reserve(visited)?;
            }
            let arg = |index| self.heap.arg(term, index);
            let node = match self.heap.functor(term).map(crate::term::Functor::parts) {
                Some((atom::PLUS, 2)) => {
                    waiting.extend([(factor.clone(), arg(1)), (factor, arg(0))]);
                    continue;
                }
                Some((atom::MINUS, 2)) => {
                    waiting.extend([(-&factor, arg(1)), (factor, arg(0))]);
                    continue;
                }
                Some((atom::MINUS, 1)) => {
                    waiting.push((-factor, arg(0)));
                    continue;
                }
                Some((atom::HASH | atom::QUESTION, 1)) if arg(0).is_var() || self.heap.is_integer(arg(0)) => {
                    waiting.push((factor, arg(0)));
                    continue;
                }
                Some((atom::HASH | atom::QUESTION, 1)) => return Err(Error::type_of("integer", arg(0))),
                Some((atom::TIMES, 2)) if (0..2).any(|side| self.heap.is_integer(arg(side))) => {
                    let side = usize::from(!self.heap.is_integer(arg(0)));
                    waiting.extend(self.heap.integer(arg(side)).map(|known| (factor * known, arg(1 - side))));
                    continue;
                }
                None if term.is_var() => {
                    let place = *places.entry(term).or_insert(terms.len());
                    if let Some(earlier) = terms.get_mut(place) {
                        earlier.0 += factor;
                        continue;
                    }
                    self.variable_range(term).map(|range| Node { range, kind: Kind::Variable(term) })
                }
                None if self.heap.is_integer(term) => self.heap.integer(term).map(Node::constant),
                _ => self.operation(term, depth)?,
            };
            match node {
                None => return Ok(None),
                Some(Node { range: Interval(Finite(value), _), kind: Kind::Constant }) => {
                    constant += factor * value;
                }
                Some(node) => terms.push((factor, node)),
            }
        }
        terms.retain(|(factor, node)| *factor != IBig::ZERO || !node.is_total());
        if terms.is_empty() {
            return Ok(Some(Node::constant(constant)));
        }
        let range =
            terms.iter().fold(Interval::point(constant.clone()), |sum, term| sum.plus(&scaled_range(term)));
        Ok(Some(Node { range, kind: Kind::Sum(terms, constant) }))
    }

    fn operation(&mut self, term: Term, depth: usize) -> Res<Option<Node>> {
        let functor = self.heap.functor(term).filter(|&functor| is_function(self.heap, functor));
        let mut functor = functor.ok_or_else(|| Error::domain("clpfd_expression", term))?;
        let mut args: Vec<Term> = self.heap.args(term).collect();
        let is_repeated = args.len() == 2 && self.heap.is_identical(args[0], args[1]);
        if functor.name() == atom::TIMES && is_repeated {
            (functor, args[1]) = (crate::term::Functor::new(atom::CARET, 2), Term::int(2));
        }
        let operands =
            args.into_iter().map(|arg| self.node(arg, depth + 1)).collect::<Res<Option<Vec<_>>>>()?;
        let Some(operands) = operands else { return Ok(None) };
        let (x, y) = (&operands[0].range, &operands[operands.len() - 1].range);
        let name = self.heap.name(functor.name()).clone();
        if is_repeated && x.value().is_none() && matches!(&*name, "//" | "div" | "mod" | "rem") {
            let range = Interval::point(matches!(&*name, "//" | "div").into());
            return Ok(Some(Node { range, kind: Kind::Operation(name, operands) }));
        }
        if let (Some(a), Some(b)) = (x.value(), y.value())
            && operands.iter().all(Node::is_total)
        {
            let value = self.apply_function(functor, a.clone().into(), b.clone().into()).transpose()?;
            return Ok(value.and_then(Number::into_big).map(Node::constant));
        }
        Ok(range(&name, x, y).map(|range| Node { range, kind: Kind::Operation(name, operands) }))
    }
}
