//! Propositional formulas.

use std::fmt;
use std::rc::Rc;

/// From the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Connective {
    Iff,
    Implies,
    Or,
    And,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    Constant(bool),
    Atom(Rc<str>),
    Not(Rc<Formula>),
    Binary(Connective, Rc<Formula>, Rc<Formula>),
}

pub const BOTTOM: Formula = Formula::Constant(false);

/// What the user asks about.
pub enum Question {
    Formula(Formula),
    Consequence(Vec<Formula>, Formula),
    Equivalence(Formula, Formula),
}

impl Question {
    /// The formula that is valid exactly if the answer is yes.
    pub fn formula(&self) -> Formula {
        match self {
            Self::Formula(formula) => formula.clone(),
            Self::Consequence(premises, conclusion) if premises.is_empty() => conclusion.clone(),
            Self::Consequence(premises, conclusion) => {
                Formula::all(Connective::And, premises.iter().cloned())
                    .with(Connective::Implies, conclusion.clone())
            }
            Self::Equivalence(left, right) => left.clone().with(Connective::Iff, right.clone()),
        }
    }
}

impl Formula {
    pub fn with(self, connective: Connective, right: Formula) -> Formula {
        Self::Binary(connective, Rc::new(self), Rc::new(right))
    }

    pub fn negated(self) -> Formula {
        Self::Not(Rc::new(self))
    }

    /// A conjunction or a disjunction of any length.
    pub fn all(connective: Connective, parts: impl Iterator<Item = Formula>) -> Formula {
        parts
            .reduce(|left, right| left.with(connective, right))
            .unwrap_or(Self::Constant(connective == Connective::And))
    }

    /// Calls `visit` on each subformula, inner ones first.
    pub fn for_each<'f>(&'f self, visit: &mut impl FnMut(&'f Formula)) {
        match self {
            Self::Not(operand) => operand.for_each(visit),
            Self::Binary(_, left, right) => {
                [left, right].into_iter().for_each(|operand| operand.for_each(visit));
            }
            _ => {}
        }
        visit(self);
    }

    /// Its atoms, in the order in which they first occur.
    pub fn atoms(&self) -> Vec<Rc<str>> {
        let (mut atoms, mut seen) = (Vec::new(), std::collections::HashSet::new());
        self.for_each(&mut |part| {
            if let Self::Atom(name) = part
                && seen.insert(name)
            {
                atoms.push(name.clone());
            }
        });
        atoms
    }

    /// Its truth value, if the atoms that have one settle it.
    pub fn value(&self, of_atom: &impl Fn(&Rc<str>) -> Option<bool>) -> Option<bool> {
        let either =
            |a: Option<bool>, b| if a == Some(true) || b == Some(true) { Some(true) } else { a.and(b) };
        let not = |value: Option<bool>| value.map(|truth| !truth);
        match self {
            Self::Constant(truth) => Some(*truth),
            Self::Atom(name) => of_atom(name),
            Self::Not(operand) => not(operand.value(of_atom)),
            Self::Binary(connective, left, right) => {
                let (a, b) = (left.value(of_atom), right.value(of_atom));
                match connective {
                    Connective::And => not(either(not(a), not(b))),
                    Connective::Or => either(a, b),
                    Connective::Implies => either(not(a), b),
                    Connective::Iff => Some(a? == b?),
                }
            }
        }
    }
}

impl fmt::Display for Formula {
    /// Only a chain of `∧` or of `∨` goes without parentheses, so that the reader needs no precedences.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand =
            |f: &mut fmt::Formatter<'_>, operand: &Formula, chained: Option<Connective>| match operand {
                Self::Binary(inner, ..) if Some(*inner) != chained => write!(f, "({operand})"),
                _ => write!(f, "{operand}"),
            };
        match self {
            Self::Constant(truth) => f.write_str(if *truth { "⊤" } else { "⊥" }),
            Self::Atom(name) => f.write_str(name),
            Self::Not(inner) => f.write_str("¬").and_then(|()| operand(f, inner, None)),
            Self::Binary(connective, left, right) => {
                operand(f, left, Some(*connective).filter(|&it| it >= Connective::Or))?;
                f.write_str([" ↔ ", " → ", " ∨ ", " ∧ "][*connective as usize])?;
                operand(f, right, None)
            }
        }
    }
}
