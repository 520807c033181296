//! What must hold: it is folded into domains and atoms where it can be, and else left for `emit`.

use std::rc::Rc;

use fd_solver::{Atom, Comparison, Constraint, Domain, INFINITY};

use super::Flat;
use super::logic::{Formula, Lit, with_sign};

impl Flat {
    /// Requires that `lit` holds.
    pub fn require(&mut self, lit: Lit) {
        if lit == Lit::TRUE {
            return;
        }
        if !self.folds() {
            return self.require_any(vec![lit]);
        }
        let mut pending = vec![lit];
        while let Some(lit) = pending.pop() {
            match self.simplify(lit) {
                Lit::Atom(atom) => self.assume(atom),
                Lit::Node(id, sign) => self.require_node(id as usize, sign, &mut pending),
            }
        }
    }

    fn assume(&mut self, atom: Atom) {
        match self.model.truth(atom) {
            Some(true) => {}
            Some(false) => self.contradict(),
            None => _ = self.model.assume(atom),
        }
    }

    fn require_node(&mut self, id: usize, sign: bool, pending: &mut Vec<Lit>) {
        let node = &mut self.graph.nodes[id];
        let formula = node.formula.clone();
        if sign && matches!(*formula, Formula::Existential(_)) {
            // Its variables are now chosen at the root, so any other use may be negated.
            node.atom = Some(Atom::TRUE);
            return;
        } else if node.existential.is_some() && !(sign && matches!(*formula, Formula::And(_))) {
            return self.require_any(vec![Lit::Node(id as u32, sign)]);
        }
        if node.existential.is_none() {
            let earlier = node.atom.replace(sign.into());
            (node.needs, node.is_pending) = ([false; 2], false);
            earlier.into_iter().for_each(|atom| self.assume(with_sign(atom, sign)));
        }
        match &*formula {
            Formula::And(lits) if sign => pending.extend(lits.iter().rev()),
            Formula::Linear(terms, relation, rhs) => {
                self.require_reduced(terms.clone(), *relation, *rhs, sign);
            }
            Formula::Member(x, set) => self.restrict(*x, &if sign { set.clone() } else { set.complement() }),
            Formula::Odd(lits) if lits.len() == 2 && self.bind(lits[0], lits[1].signed(!sign)) => {}
            _ => {
                let node = &mut self.graph.nodes[id];
                (node.needs[usize::from(sign)], node.is_pending) = (true, true);
            }
        }
    }

    /// Makes two literals equivalent by giving a node the other's atom, if one of them has none yet.
    fn bind(&mut self, a: Lit, b: Lit) -> bool {
        let unbound = |(lit, other): (Lit, Lit)| match lit {
            Lit::Node(id, sign) if self.graph.nodes[id as usize].atom.is_none() => Some((id, sign, other)),
            _ => None,
        };
        let Some((id, sign, other)) = unbound((b, a)).or_else(|| unbound((a, b))) else { return false };
        let atom = with_sign(self.atom(other), sign);
        let node = &mut self.graph.nodes[id as usize];
        (node.atom, node.needs, node.is_pending) = (Some(atom), [true; 2], true);
        true
    }

    /// Requires that at least one of `lits` holds.
    pub fn require_any(&mut self, mut lits: Vec<Lit>) {
        lits.iter_mut().for_each(|lit| *lit = !*lit);
        let Some(negated) = self.conjuncts(lits) else { return };
        let atom = |lit: &Lit| if let Lit::Atom(atom) = lit { Some(!*atom) } else { None };
        match negated[..] {
            [] => self.contradict(),
            [only] if self.folds() && self.graph.existential(only).is_none() => self.require(!only),
            _ => match negated.iter().map(atom).collect() {
                Some(atoms) => self.require_clause(atoms),
                None => {
                    let id = self.push_node(Rc::new(Formula::And(negated)));
                    let node = &mut self.graph.nodes[id as usize];
                    (node.atom, node.needs) = (Some(Atom::FALSE), [true, false]);
                    (node.is_root, node.is_pending) = (true, true);
                }
            },
        }
    }

    fn require_clause(&mut self, atoms: Vec<Atom>) {
        let x = atoms[0].var();
        if !self.folds() || atoms.iter().any(|atom| atom.var() != x) {
            return self.post(Constraint::Clause(atoms));
        }
        let intervals = atoms.iter().flat_map(|atom| match atom.comparison() {
            (Comparison::AtLeast, value) => vec![(value, INFINITY)],
            (Comparison::AtMost, value) => vec![(-INFINITY, value)],
            (Comparison::Equal, value) => vec![(value, value)],
            (Comparison::NotEqual, value) => vec![(-INFINITY, value - 1), (value + 1, INFINITY)],
        });
        self.restrict(x, &Domain::from_intervals(intervals));
    }
}
