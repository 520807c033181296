//! Finds and replaces the variables of a constraint.

use std::sync::Arc;

use super::constraint::{Constraint, Control, FloatConstraint, Task};
use super::formula::Step;
use super::var::{Atom, IntVar};

/// A place where a constraint mentions a variable.
trait Mention {
    fn var(&self) -> IntVar;
    fn replace(&mut self, replacement: IntVar);
}

impl Mention for IntVar {
    fn var(&self) -> IntVar {
        IntVar::from_index(self.index())
    }

    fn replace(&mut self, replacement: IntVar) {
        *self = self.over(replacement);
    }
}

impl Mention for Atom {
    fn var(&self) -> IntVar {
        Atom::var(*self)
    }

    fn replace(&mut self, replacement: IntVar) {
        *self = self.over(replacement);
    }
}

/// Calls `$visit` on every mention. A macro, so that one listing serves shared and mutable borrows.
macro_rules! each_mention {
    ($constraint:expr, $visit:ident, $array:expr, $($mutable:tt)?) => {{
        macro_rules! all {
            ($list:expr) => {
                for mention in $list {
                    $visit(mention);
                }
            };
        }
        macro_rules! control {
            ($control:expr) => {
                if let Control::If(atom) | Control::Iff(atom) = $control {
                    $visit(atom);
                }
            };
        }
        macro_rules! tasks {
            ($tasks:expr) => {
                for Task { start, duration, present } in $tasks {
                    all!([start, duration]);
                    $visit(present);
                }
            };
        }
        match $constraint {
            Constraint::Clause(atoms) | Constraint::Xor(atoms) => all!(atoms),
            Constraint::Linear { terms, control, .. } => {
                all!(terms.into_iter().map(|(_, x)| x));
                control!(control);
            }
            Constraint::Member { x, control, .. } => {
                $visit(x);
                control!(control);
            }
            Constraint::Arithmetic { x, y, result, .. } => all!([x, y, result]),
            Constraint::Abs { x, result } => all!([x, result]),
            Constraint::Maximum { vars, result } | Constraint::ArgMax { vars, index: result } => {
                all!(vars.into_iter().chain([result]));
            }
            Constraint::Element { index, array, result } => {
                all!([index, result].into_iter().chain($array(array)));
            }
            Constraint::AllDifferent { vars, .. }
            | Constraint::AllDifferentExcept { vars, .. }
            | Constraint::Table { vars, .. }
            | Constraint::Regular { vars, .. }
            | Constraint::Circuit { next: vars }
            | Constraint::Subcircuit { next: vars }
            | Constraint::ValuePrecedeChain { vars, .. } => all!(vars),
            Constraint::Count { vars, value, count } => all!(vars.into_iter().chain([value, count])),
            Constraint::Cardinality { vars, counts, .. } => {
                all!(vars.into_iter().chain(counts.into_iter().map(|(_, count)| count)));
            }
            Constraint::Inverse { forward: left, backward: right }
            | Constraint::Lex { left, right, .. }
            | Constraint::BinPacking { loads: left, bins: right, .. } => all!(left.into_iter().chain(right)),
            Constraint::Cumulative { tasks, demands, capacity } => {
                tasks!(tasks);
                all!(demands.into_iter().chain([capacity]));
            }
            Constraint::Disjunctive { tasks, .. } => tasks!(tasks),
            Constraint::NoOverlap { rectangles, .. } => {
                for rectangle in rectangles {
                    all!((&$($mutable)? rectangle.origin).into_iter().chain(&$($mutable)? rectangle.size));
                }
            }
            Constraint::Float(float) => {
                let mut floats = Vec::new();
                match float {
                    FloatConstraint::Linear { terms, control, .. }
                    | FloatConstraint::ExactLinear { terms, control, .. } => {
                        floats.extend(terms.into_iter().map(|(_, x)| x));
                        control!(control);
                    }
                    FloatConstraint::Unary { x, result, .. } => floats.extend([x, result]),
                    FloatConstraint::Binary { x, y, result, .. } => floats.extend([x, y, result]),
                    FloatConstraint::FromInt { int, float }
                    | FloatConstraint::Floor { float, int }
                    | FloatConstraint::ExactFloor { float, int, .. } => {
                        $visit(int);
                        floats.push(float);
                    }
                    FloatConstraint::Element { index, array, result } => {
                        $visit(index);
                        floats.extend(array.into_iter().chain([result]));
                    }
                }
                all!(floats.into_iter().map(|float| &$($mutable)? float.0));
                if let FloatConstraint::ExactLinear { formula, .. } | FloatConstraint::ExactFloor { formula, .. } =
                    float
                {
                    for step in &$($mutable)? formula.steps {
                        match step {
                            Step::Int(terms, _) => all!(terms.into_iter().map(|(_, x)| x)),
                            Step::Element(index, _) => $visit(index),
                            _ => {}
                        }
                    }
                }
            }
        }
    }};
}

/// Copies a shared array only if it has a variable to replace.
fn unshared(array: &mut Arc<[IntVar]>) -> &mut [IntVar] {
    if array.iter().all(|x| x.index() == 0) { &mut [] } else { Arc::make_mut(array) }
}

impl Constraint {
    /// Calls `visit` with the plain view of each variable, once per mention. Constants are left out.
    pub fn for_each_var(&self, mut visit: impl FnMut(IntVar)) {
        let mut mention = |mention: &dyn Mention| {
            if mention.var().index() != 0 {
                visit(mention.var());
            }
        };
        each_mention!(self, mention, |array| <[IntVar]>::iter(Arc::as_ref(array)),);
    }

    /// Puts `replacement(x)` in the place of each variable `x`, which it is given as a plain view.
    pub fn substitute(&mut self, mut replacement: impl FnMut(IntVar) -> IntVar) {
        let mut mention = |mention: &mut dyn Mention| {
            if mention.var().index() != 0 {
                mention.replace(replacement(mention.var()));
            }
        };
        each_mention!(self, mention, unshared, mut);
    }
}
