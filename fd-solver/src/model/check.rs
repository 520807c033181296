//! What each constraint means: its truth on a complete assignment, written apart from any propagator.

use super::constraint::{
    Automaton, Constraint, Control, FloatConstraint, Operation, Rectangle, Relation, Task,
};
use super::var::{Atom, IntVar};

impl Operation {
    /// The result, unless it is undefined. A power that does not fit saturates.
    pub(crate) fn apply(self, x: i128, y: i128) -> Option<i128> {
        match self {
            Self::Times => Some(x.saturating_mul(y)),
            Self::Quotient => x.checked_div(y),
            Self::Remainder => x.checked_rem(y),
            Self::FloorQuotient => Some((x - Self::Modulo.apply(x, y)?) / y),
            Self::Modulo => Some((x.checked_rem(y)? + y) % y),
            Self::Power => match x {
                0 if y < 0 => None,
                -1 | 1 => Some(if y % 2 == 0 { 1 } else { x }),
                _ if y < 0 => Some(0),
                // Capped with its parity kept: the result has long saturated by then.
                _ => Some(x.saturating_pow(y.min(200 + y % 2) as u32)),
            },
        }
    }
}

impl Relation {
    pub(crate) fn holds(self, left: i128, right: i128) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::AtMost => left <= right,
        }
    }
}

/// A value for each variable, by index.
#[derive(Clone, Copy)]
pub(crate) struct Assignment<'a>(pub &'a [i64]);

impl Assignment<'_> {
    pub fn value(self, x: IntVar) -> i64 {
        x.seen(self.0[x.index()])
    }

    pub fn holds(self, atom: Atom) -> bool {
        atom.holds_at(self.0[atom.side.var()])
    }

    fn values(self, vars: &[IntVar]) -> Vec<i64> {
        vars.iter().map(|&x| self.value(x)).collect()
    }

    /// The values as positions in an array of `length` items, if they all are.
    fn positions(self, vars: &[IntVar], length: usize) -> Option<Vec<usize>> {
        vars.iter().map(|&x| usize::try_from(self.value(x)).ok().filter(|&at| at < length)).collect()
    }

    fn count(self, vars: &[IntVar], value: i64) -> i64 {
        vars.iter().filter(|&&x| self.value(x) == value).count() as i64
    }

    fn controlled(self, control: Control, truth: bool) -> bool {
        match control {
            Control::Always => truth,
            Control::If(atom) => truth || !self.holds(atom),
            Control::Iff(atom) => truth == self.holds(atom),
        }
    }

    /// Whether the constraint holds. `None` for one on reals that holds only to within a tolerance.
    pub fn satisfies(self, constraint: &Constraint) -> Option<bool> {
        Some(match constraint {
            Constraint::Clause(atoms) => atoms.iter().any(|&atom| self.holds(atom)),
            Constraint::Xor(atoms) => atoms.iter().filter(|&&atom| self.holds(atom)).count() % 2 == 1,
            Constraint::Linear { terms, relation, rhs, control } => {
                let product = |&(factor, x): &(i64, IntVar)| i128::from(factor) * i128::from(self.value(x));
                let sum = terms.iter().map(product).fold(0, i128::saturating_add);
                self.controlled(*control, relation.holds(sum, (*rhs).into()))
            }
            Constraint::Member { x, domain, control } => {
                self.controlled(*control, domain.contains(self.value(*x)))
            }
            Constraint::Arithmetic { operation, x, y, result } => {
                operation.apply(self.value(*x).into(), self.value(*y).into())
                    == Some(self.value(*result).into())
            }
            Constraint::Abs { x, result } => self.value(*x).abs() == self.value(*result),
            Constraint::Maximum { vars, result } => {
                vars.iter().map(|&x| self.value(x)).max() == Some(self.value(*result))
            }
            Constraint::ArgMax { vars, index } => {
                let first = (0..vars.len()).min_by_key(|&at| -self.value(vars[at]));
                first.is_some_and(|at| at as i64 == self.value(*index))
            }
            Constraint::Element { index, array, result } => {
                let item = usize::try_from(self.value(*index)).ok().and_then(|at| array.get(at));
                item.is_some_and(|&item| self.value(item) == self.value(*result))
            }
            Constraint::AllDifferent { vars, .. } => distinct(self.values(vars)),
            Constraint::AllDifferentExcept { vars, except } => distinct(
                vars.iter().map(|&x| self.value(x)).filter(|&value| !except.contains(value)).collect(),
            ),
            Constraint::Table { vars, rows } => {
                let tuple = self.values(vars);
                rows.chunks_exact(vars.len().max(1)).any(|row| row == tuple)
            }
            Constraint::Regular { vars, automaton } => accepts(automaton, &self.values(vars)),
            Constraint::Count { vars, value, count } => {
                self.count(vars, self.value(*value)) == self.value(*count)
            }
            Constraint::Cardinality { vars, counts, closed, .. } => {
                counts.iter().all(|&(value, count)| self.count(vars, value) == self.value(count))
                    && (!closed || vars.iter().all(|&x| counts.iter().any(|count| count.0 == self.value(x))))
            }
            Constraint::Circuit { next } => self.is_cycle(next, false),
            Constraint::Subcircuit { next } => self.is_cycle(next, true),
            Constraint::Inverse { forward, backward } => {
                self.undoes(forward, backward) && self.undoes(backward, forward)
            }
            Constraint::Cumulative { tasks, demands, capacity } => {
                self.fits(tasks, demands, self.value(*capacity))
            }
            Constraint::Disjunctive { tasks, strict } => self.in_sequence(tasks, *strict),
            Constraint::NoOverlap { rectangles, strict } => self.apart(rectangles, *strict),
            Constraint::Lex { left, right, strict } => {
                let order = self.values(left).cmp(&self.values(right));
                order.is_lt() || (order.is_eq() && !strict)
            }
            Constraint::ValuePrecedeChain { values, vars } => {
                let first = |value: i64| vars.iter().position(|&x| self.value(x) == value);
                let precedes = |a: i64, b: i64| first(b).is_none_or(|b| first(a).is_some_and(|a| a < b));
                values.windows(2).all(|pair| precedes(pair[0], pair[1]))
            }
            Constraint::BinPacking { loads, bins, weights } => {
                self.positions(bins, loads.len()).is_some_and(|bins| {
                    let mut totals = vec![0_i128; loads.len()];
                    bins.iter().zip(weights).for_each(|(&bin, &weight)| totals[bin] += i128::from(weight));
                    totals.iter().zip(loads).all(|(&total, &load)| total == self.value(load).into())
                })
            }
            Constraint::Float(FloatConstraint::ExactLinear {
                relation, control, formula, lenient, ..
            }) => self.controlled(*control, formula.compares(*relation, *lenient, |x| self.value(x))),
            Constraint::Float(FloatConstraint::ExactFloor { int, formula, .. }) => {
                formula.value(|x| self.value(x)).floor() == self.value(*int) as f64
            }
            Constraint::Float(_) => return None,
        })
    }

    fn is_cycle(self, next: &[IntVar], may_skip: bool) -> bool {
        let Some(next) = self.positions(next, next.len()) else { return false };
        let members = || (0..next.len()).filter(|&at| !may_skip || next[at] != at);
        members().next().is_none_or(|first| {
            let tour = std::iter::successors(Some(next[first]), |&at| Some(next[at]));
            tour.take(next.len()).position(|at| at == first) == Some(members().count() - 1)
        })
    }

    fn undoes(self, forward: &[IntVar], backward: &[IntVar]) -> bool {
        let targets = self.positions(forward, backward.len());
        targets.is_some_and(|targets| {
            targets.iter().zip(0..).all(|(&to, from)| self.value(backward[to]) == from)
        })
    }

    fn span(self, start: IntVar, length: IntVar) -> (i64, i64) {
        (self.value(start), self.value(start) + self.value(length))
    }

    fn fits(self, tasks: &[Task], demands: &[IntVar], capacity: i64) -> bool {
        let load_at = |time: i64| {
            let running = tasks.iter().zip(demands).filter(|(task, _)| {
                let (start, end) = self.span(task.start, task.duration);
                self.holds(task.present) && (start..end).contains(&time)
            });
            running.map(|(_, &demand)| i128::from(self.value(demand))).sum::<i128>()
        };
        capacity >= 0
            && tasks.iter().map(|task| &task.duration).chain(demands).all(|&x| self.value(x) >= 0)
            && tasks.iter().all(|task| load_at(self.value(task.start)) <= capacity.into())
    }

    fn in_sequence(self, tasks: &[Task], strict: bool) -> bool {
        let counted =
            tasks.iter().filter(|task| self.holds(task.present) && (strict || self.value(task.duration) > 0));
        let spans: Vec<_> = counted.map(|task| self.span(task.start, task.duration)).collect();
        tasks.iter().all(|task| self.value(task.duration) >= 0) && all_pairs(&spans, |&a, &b| disjoint(a, b))
    }

    fn apart(self, rectangles: &[Rectangle], strict: bool) -> bool {
        let least_side =
            |rectangle: &Rectangle| self.value(rectangle.size[0]).min(self.value(rectangle.size[1]));
        let spans = |rectangle: &Rectangle| {
            [0, 1].map(|axis| self.span(rectangle.origin[axis], rectangle.size[axis]))
        };
        let counted: Vec<_> =
            rectangles.iter().filter(|it| strict || least_side(it) > 0).map(spans).collect();
        rectangles.iter().all(|it| least_side(it) >= 0)
            && all_pairs(&counted, |a, b| disjoint(a[0], b[0]) || disjoint(a[1], b[1]))
    }
}

fn distinct(mut values: Vec<i64>) -> bool {
    values.sort_unstable();
    values.windows(2).all(|pair| pair[0] != pair[1])
}

fn disjoint(a: (i64, i64), b: (i64, i64)) -> bool {
    a.1 <= b.0 || b.1 <= a.0
}

fn all_pairs<T>(items: &[T], test: impl Fn(&T, &T) -> bool) -> bool {
    items.iter().enumerate().all(|(at, a)| items[..at].iter().all(|b| test(a, b)))
}

fn accepts(automaton: &Automaton, word: &[i64]) -> bool {
    let mut states = vec![automaton.start];
    for &letter in word {
        let moves = automaton
            .transitions
            .iter()
            .filter(|(from, symbol, _)| *symbol == letter && states.contains(from));
        states = moves.map(|&(_, _, to)| to).collect();
        states.sort_unstable();
        states.dedup();
    }
    states.iter().any(|state| automaton.accepting.contains(state))
}
