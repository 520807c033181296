//! Boolean structure, as a graph in which equal formulas are one node. A node costs no variable yet.

use std::ops::Not;
use std::rc::Rc;

use fd_solver::{Atom, Comparison, Constraint, Domain, FloatRelation, FloatVar, IntVar, Relation};
use rustc_hash::FxHashMap;

use super::{Application, Flat};
use crate::source::Span;

/// A truth value that may depend on variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Lit {
    Atom(Atom),
    /// A node, and whether it is meant as it stands rather than negated.
    Node(u32, bool),
}

impl Lit {
    pub const TRUE: Self = Self::Atom(Atom::TRUE);
    pub const FALSE: Self = Self::Atom(Atom::FALSE);

    pub fn as_constant(self) -> Option<bool> {
        match self {
            Self::Atom(atom) => atom.as_constant(),
            Self::Node(..) => None,
        }
    }

    /// This literal if `sign`, and else its negation.
    pub fn signed(self, sign: bool) -> Self {
        if sign { self } else { !self }
    }
}

impl From<bool> for Lit {
    fn from(truth: bool) -> Self {
        Self::Atom(truth.into())
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Atom(atom) => Self::Atom(!atom),
            Self::Node(id, sign) => Self::Node(id, !sign),
        }
    }
}

/// A formula's literals and variables all come from nodes before its own.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Formula {
    And(Vec<Lit>),
    /// An odd number of them hold.
    Odd(Vec<Lit>),
    /// The literal at a position, which the index is known to be.
    Select(IntVar, Vec<Lit>),
    /// An equality or an upper bound.
    Linear(Vec<(i64, IntVar)>, Relation, i64),
    Member(IntVar, Domain),
    /// With floats as their bits. If it is over integers, also the exact difference and whether that is lenient.
    Float(Vec<(u64, FloatVar)>, FloatRelation, u64, Option<(Rc<fd_solver::Formula>, bool)>),
    /// True, but it may not be negated: it stands for the "there is" of a local variable.
    Existential(Span),
}

pub(super) struct Node {
    pub formula: Rc<Formula>,
    /// What stands for it in the flat model. A constant if it is required to be true or false.
    pub atom: Option<Atom>,
    /// Whether the formula must follow from the atom, and whether its negation must from the atom's.
    pub needs: Needs,
    /// The place of a local variable under it, if there is one.
    pub existential: Option<Span>,
    pub origin: Option<u32>,
    /// Whether it is a constraint that no other node shares.
    pub is_root: bool,
    /// Whether it is required, and has yet to be posted.
    pub is_pending: bool,
}

/// Indexed by sign.
pub(super) type Needs = [bool; 2];

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    ids: FxHashMap<Rc<Formula>, u32>,
    /// The literal that each 0/1 variable was introduced for, by its index.
    pub meanings: FxHashMap<usize, Lit>,
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn existential(&self, lit: Lit) -> Option<Span> {
        match lit {
            Lit::Node(id, _) => self.nodes[id as usize].existential,
            Lit::Atom(_) => None,
        }
    }
}

pub(super) fn with_sign(atom: Atom, sign: bool) -> Atom {
    if sign { atom } else { !atom }
}

/// Drops the atoms of a sorted conjunction that follow from another. `None` if two of them clash.
fn drop_implied(lits: &mut Vec<Lit>) -> Option<()> {
    let mut clash = false;
    lits.dedup_by(|next, kept| {
        let (Lit::Atom(a), Lit::Atom(b)) = (*kept, *next) else { return false };
        match (a.comparison(), b.comparison()) {
            _ if a.var() != b.var() => return false,
            ((Comparison::Equal, value), _) => clash |= !b.holds_at(value),
            (_, (Comparison::Equal, value)) => (clash, *kept) = (clash || !a.holds_at(value), *next),
            // The stronger bound sorts later.
            ((first, _), (second, _)) if first == second && first != Comparison::NotEqual => *kept = *next,
            _ => return false,
        }
        true
    });
    (!clash).then_some(())
}

impl Flat {
    pub(super) fn push_node(&mut self, formula: Rc<Formula>) -> u32 {
        let graph = &mut self.graph;
        let existential = match &*formula {
            Formula::And(lits) | Formula::Odd(lits) | Formula::Select(_, lits) => {
                lits.iter().find_map(|&lit| graph.existential(lit))
            }
            Formula::Linear(terms, ..) if !graph.meanings.is_empty() => {
                terms.iter().find_map(|(_, x)| graph.existential(*graph.meanings.get(&x.index())?))
            }
            Formula::Existential(span) => Some(*span),
            _ => None,
        };
        let origin = self.origin;
        graph.nodes.push(Node {
            formula,
            atom: None,
            needs: [false; 2],
            existential,
            origin,
            is_root: false,
            is_pending: false,
        });
        graph.nodes.len() as u32 - 1
    }

    pub(super) fn node(&mut self, formula: Formula) -> Lit {
        if let Some(&id) = self.graph.ids.get(&formula) {
            return self.simplify(Lit::Node(id, true));
        }
        let formula = Rc::new(formula);
        let id = self.push_node(formula.clone());
        self.graph.ids.insert(formula, id);
        Lit::Node(id, true)
    }

    /// `lit`, or the constant that it has become.
    #[inline]
    pub fn simplify(&self, lit: Lit) -> Lit {
        let truth = match lit {
            Lit::Atom(atom) => self.model.truth(atom),
            Lit::Node(id, sign) => {
                let node = &self.graph.nodes[id as usize];
                // Some other choice of its local variables may hold, so it keeps its identity.
                let atom = node.atom.filter(|_| node.existential.is_none());
                atom.and_then(|atom| self.model.truth(with_sign(atom, sign)))
            }
        };
        truth.map_or(lit, Lit::from)
    }

    /// The literal for `atom`, in one form whichever way it was written.
    pub fn lit(&self, atom: Atom) -> Lit {
        if let Some(truth) = self.model.truth(atom) {
            return truth.into();
        }
        let x = atom.var();
        let (min, max) = self.model.bounds(x);
        if min + 1 != max {
            return Lit::Atom(atom);
        }
        let upper = self.graph.meanings.get(&x.index()).copied().unwrap_or(Lit::Atom(x.at_least(max)));
        upper.signed(atom.holds_at(max))
    }

    pub fn new_lit(&mut self) -> Lit {
        Lit::Atom(self.model.new_bool())
    }

    pub fn existential(&mut self, span: Span) -> Lit {
        Lit::Node(self.push_node(Rc::new(Formula::Existential(span))), true)
    }

    /// Drops what is true or repeated. `None` if the conjunction is false.
    pub(super) fn conjuncts(&self, mut lits: Vec<Lit>) -> Option<Vec<Lit>> {
        lits.iter_mut().for_each(|lit| *lit = self.simplify(*lit));
        lits.retain(|&lit| lit != Lit::TRUE);
        lits.sort_unstable();
        lits.dedup();
        drop_implied(&mut lits)?;
        let impossible = lits.iter().any(|&lit| lit == Lit::FALSE || lits.binary_search(&!lit).is_ok());
        (!impossible).then_some(lits)
    }

    pub fn and(&mut self, lits: Vec<Lit>) -> Lit {
        match self.conjuncts(lits) {
            None => Lit::FALSE,
            Some(lits) if lits.len() <= 1 => lits.first().copied().unwrap_or(Lit::TRUE),
            Some(lits) => self.node(Formula::And(lits)),
        }
    }

    pub fn or(&mut self, mut lits: Vec<Lit>) -> Lit {
        lits.iter_mut().for_each(|lit| *lit = !*lit);
        !self.and(lits)
    }

    #[inline]
    pub fn both(&mut self, a: Lit, b: Lit) -> Lit {
        match (a, b) {
            (Lit::TRUE, other) | (other, Lit::TRUE) => other,
            _ => self.and(vec![a, b]),
        }
    }

    pub fn either(&mut self, a: Lit, b: Lit) -> Lit {
        !self.both(!a, !b)
    }

    pub fn implies(&mut self, condition: Lit, consequence: Lit) -> Lit {
        self.either(!condition, consequence)
    }

    pub fn if_then_else(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        match (then, otherwise) {
            _ if then == otherwise => then,
            (Lit::FALSE, _) => self.both(!condition, otherwise),
            (_, Lit::FALSE) => self.both(condition, then),
            _ => {
                let branches = vec![self.implies(condition, then), self.implies(!condition, otherwise)];
                self.and(branches)
            }
        }
    }

    /// Whether an odd number of `lits` hold.
    pub fn odd(&mut self, lits: &[Lit]) -> Lit {
        let (mut sign, mut open) = (true, Vec::new());
        for &lit in lits {
            let lit = self.simplify(lit);
            match lit.as_constant() {
                Some(truth) => sign ^= truth,
                None => {
                    sign ^= lit > !lit;
                    open.push(lit.min(!lit));
                }
            }
        }
        open.sort_unstable();
        let open: Vec<_> =
            open.chunk_by(Lit::eq).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect();
        match open[..] {
            [] => Lit::FALSE,
            [only] => only,
            _ => self.node(Formula::Odd(open)),
        }
        .signed(sign)
    }

    pub fn same(&mut self, a: Lit, b: Lit) -> Lit {
        !self.odd(&[a, b])
    }

    pub fn member(&mut self, x: IntVar, set: &Domain) -> Lit {
        let domain = self.model.domain(x);
        let inside = domain.intersection(set);
        if inside.is_empty() || inside == domain {
            return (!inside.is_empty()).into();
        }
        let outside = domain.intersection(&set.complement());
        let atom = match (inside.value(), outside.value()) {
            _ if inside.max() < outside.min() => x.at_most(inside.max()),
            _ if inside.min() > outside.max() => x.at_least(inside.min()),
            (Some(only), _) => x.equals(only),
            (_, Some(only)) => x.differs(only),
            _ => {
                let is_interval =
                    |part: &Domain| domain.intersection(&Domain::range(part.min(), part.max())) == *part;
                let Some((part, sign)) =
                    [(&inside, true), (&outside, false)].into_iter().find(|it| is_interval(it.0))
                else {
                    return self.node(Formula::Member(x, inside));
                };
                return self
                    .both(Lit::Atom(x.at_least(part.min())), Lit::Atom(x.at_most(part.max())))
                    .signed(sign);
            }
        };
        self.lit(atom)
    }

    /// `lits[index]`, for an index that is within bounds.
    pub fn select(&mut self, index: IntVar, mut lits: Vec<Lit>) -> Lit {
        let positions = self.model.domain(index);
        for (lit, at) in lits.iter_mut().zip(0..) {
            *lit = if positions.contains(at) { self.simplify(*lit) } else { Lit::FALSE };
        }
        let first = lits[positions.min() as usize];
        if positions.values().all(|at| lits[at as usize] == first) {
            first
        } else if lits.iter().all(|lit| lit.as_constant().is_some()) {
            self.member(index, &positions.values().filter(|&at| lits[at as usize] == Lit::TRUE).collect())
        } else {
            self.node(Formula::Select(index, lits))
        }
    }

    /// An atom that is equivalent to `lit`.
    pub fn atom(&mut self, lit: Lit) -> Atom {
        let (id, sign) = match self.simplify(lit) {
            Lit::Atom(atom) => return atom,
            Lit::Node(id, sign) => (id, sign),
        };
        let node = &mut self.graph.nodes[id as usize];
        let atom = *node.atom.get_or_insert_with(|| {
            let atom = self.model.new_bool();
            self.graph.meanings.insert(atom.var().index(), Lit::Node(id, true));
            atom
        });
        // For a node with local variables, `emit` works out from the atom's uses what it needs.
        if node.existential.is_none() {
            node.needs = [true; 2];
        }
        with_sign(atom, sign)
    }

    /// The variable that is 1 if `lit` holds, and 0 if not.
    pub fn indicator(&mut self, lit: Lit) -> IntVar {
        let atom = self.atom(lit);
        if let Some(truth) = self.model.truth(atom) {
            return IntVar::constant(truth.into());
        }
        let x = atom.var();
        let (min, max) = self.model.bounds(x);
        if min + 1 == max {
            return if atom.holds_at(max) { x - min } else { -x + max };
        }
        let key = atom.min(!atom);
        let indicator = self.result(Application::Indicator(key), (0..=1).into(), |flat, result| {
            flat.graph.meanings.insert(result.index(), Lit::Atom(key));
            flat.define(Constraint::Clause(vec![!key, result.at_least(1)]));
            flat.define(Constraint::Clause(vec![key, result.at_most(0)]));
        });
        if key == atom { indicator } else { -indicator + 1 }
    }
}
