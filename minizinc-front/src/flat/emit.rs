//! Turns the graph of formulas into constraints, once it is known how each node is used.
//!
//! A node that is needed in one direction only is half reified. One that has a single user is written into
//! that user's clause and gets no variable. Parents come after their children, so each pass is one sweep
//! from the last node to the first.

use fd_solver::{Atom, Constraint, Control, FloatConstraint, FloatRelation, IntVar, Relation};

use super::Flat;
use super::logic::{Formula, Lit, Needs, with_sign};
use crate::error::{Fault, Result};

/// A conjunction is multiplied out into a clause only if that clause is this short so far.
const LONGEST_REPEATED: usize = 3;
const DEEPEST_INLINING: usize = 24;

struct Emitter<'a> {
    flat: &'a mut Flat,
    /// How many needed nodes mention each node.
    users: Vec<u32>,
    /// Whether each node is a conjunct, so that a conjunction can merge into its user in both directions.
    is_conjunct: Vec<bool>,
    /// Whether the constraints of the current node restrict solutions.
    restricts: bool,
}

impl Flat {
    /// Adds the constraints for all formulas. The `observed` variables must reflect their formulas exactly.
    pub fn finish(&mut self, observed: impl IntoIterator<Item = IntVar>) -> Result<()> {
        let (users, is_conjunct) = (vec![0; self.graph.len()], vec![false; self.graph.len()]);
        let mut emitter = Emitter { flat: self, users, is_conjunct, restricts: false };
        emitter.trace_existentials(observed);
        for id in (0..emitter.users.len()).rev() {
            emitter.pass_needs_down(id)?;
        }
        for id in (0..emitter.users.len()).rev() {
            emitter.emit(id);
        }
        if !self.keeps_constraints {
            super::system::bound_reals(&mut self.model);
        }
        self.graph = Default::default();
        self.results = Default::default();
        Ok(())
    }
}

impl Emitter<'_> {
    fn need(&mut self, lit: Lit, needs: Needs) {
        if let Lit::Node(id, sign) = lit {
            let node = &mut self.flat.graph.nodes[id as usize];
            node.needs[usize::from(sign)] |= needs[1];
            node.needs[usize::from(!sign)] |= needs[0];
            self.users[id as usize] += 1;
        }
    }

    fn need_var(&mut self, x: IntVar, needs: Needs) {
        if let Some(&lit) = self.flat.graph.meanings.get(&x.index()) {
            self.need(lit.signed(!x.is_negated()), needs);
        }
    }

    /// Finds the directions in which the variables of formulas with local variables are used.
    fn trace_existentials(&mut self, observed: impl IntoIterator<Item = IntVar>) {
        let graph = &self.flat.graph;
        let open = graph.meanings.iter().filter(|(_, lit)| graph.existential(**lit).is_some());
        let open: Vec<_> = open.map(|(&index, _)| IntVar::from_index(index)).collect();
        if open.is_empty() {
            return;
        }
        let mut uses: Vec<_> = observed.into_iter().map(|x| (x, [true; 2])).collect();
        uses.extend(
            open.into_iter().filter_map(|x| self.flat.fixed(x).map(|value| (x, [value == 0, value == 1]))),
        );
        for constraint in self.flat.model.constraints() {
            match constraint {
                Constraint::Linear {
                    terms, relation: Relation::AtMost, control: Control::Always, ..
                } => {
                    uses.extend(terms.iter().map(|&(factor, x)| (x, [factor > 0, factor < 0])));
                }
                _ => constraint.for_each_var(|x| uses.push((x, [true; 2]))),
            }
        }
        uses.into_iter().for_each(|(x, needs)| self.need_var(x, needs));
    }

    fn pass_needs_down(&mut self, id: usize) -> Result<()> {
        let node = &mut self.flat.graph.nodes[id];
        if let Some(truth) = node.atom.and_then(|atom| self.flat.model.truth(atom)) {
            // A required node that has been posted already needs nothing more.
            if node.atom.is_some_and(|atom| atom.as_constant().is_some()) && !node.is_pending {
                node.needs = [false; 2];
            }
            if node.existential.is_none() {
                node.needs[usize::from(!truth)] = false;
            }
        }
        let (needs, formula, existential) = (node.needs, node.formula.clone(), node.existential);
        if needs == [false; 2] {
            return Ok(());
        }
        match &*formula {
            Formula::And(lits) => {
                for &lit in lits {
                    self.need(lit, needs);
                    if let Lit::Node(child, true) = lit {
                        self.is_conjunct[child as usize] = true;
                    }
                }
            }
            Formula::Odd(lits) => lits.iter().for_each(|&lit| self.need(lit, [true; 2])),
            Formula::Select(index, lits) => {
                self.need_var(*index, [true; 2]);
                lits.iter().for_each(|&lit| self.need(lit, needs));
            }
            Formula::Linear(terms, relation, _) if existential.is_some() => {
                for &(factor, x) in terms {
                    let monotone = if factor < 0 { needs } else { [needs[1], needs[0]] };
                    self.need_var(x, if *relation == Relation::AtMost { monotone } else { [true; 2] });
                }
            }
            Formula::Existential(span) if needs[0] => {
                let fault =
                    Fault::new("a local variable without a definition is used in a negated or mixed context");
                return Err(fault
                    .at(*span)
                    .hint("define it with `=`, or mark its function `:: promise_total`"));
            }
            _ => {}
        }
        Ok(())
    }

    fn post(&mut self, constraint: Constraint) {
        self.flat.add(constraint, self.restricts);
    }

    fn emit(&mut self, id: usize) {
        let node = &self.flat.graph.nodes[id];
        let (Some(atom), needs, formula) = (node.atom, node.needs, node.formula.clone()) else { return };
        (self.flat.origin, self.restricts) = (node.origin, node.is_root);
        match &*formula {
            Formula::Linear(..) | Formula::Member(..) | Formula::Float(..) if needs == [true; 2] => {
                self.primitive(&formula, true, Control::Iff(atom));
            }
            Formula::Odd(lits) if lits.len() > 2 && needs != [false; 2] => {
                let atoms = lits.iter().map(|&lit| self.atom(lit)).chain([!atom]);
                let atoms = atoms.filter(|&atom| atom != Atom::FALSE).collect();
                self.post(Constraint::Xor(atoms));
            }
            _ => {
                for (sign, unless) in [(true, !atom), (false, atom)] {
                    match self.flat.model.truth(unless) {
                        _ if !needs[usize::from(sign)] => {}
                        Some(true) => {}
                        Some(false) => self.expand(Vec::new(), &formula, sign, 0),
                        None => self.expand(vec![unless], &formula, sign, 0),
                    }
                }
            }
        }
    }

    /// The atom for `lit`. A node that gets one here is defined later in the sweep.
    fn atom(&mut self, lit: Lit) -> Atom {
        match lit {
            Lit::Atom(atom) => atom,
            Lit::Node(id, sign) => {
                let node = &mut self.flat.graph.nodes[id as usize];
                if matches!(*node.formula, Formula::Existential(_)) {
                    return sign.into();
                }
                let atom = *node.atom.get_or_insert_with(|| self.flat.model.new_bool());
                with_sign(atom, sign)
            }
        }
    }

    /// The formula and sign of a literal that can be written into its only user.
    fn inlinable(&self, lit: Lit, depth: usize) -> Option<(std::rc::Rc<Formula>, bool)> {
        let Lit::Node(id, sign) = lit else { return None };
        let node = &self.flat.graph.nodes[id as usize];
        let private = node.atom.is_none() && self.users[id as usize] == 1 && depth < DEEPEST_INLINING;
        let suits = match &*node.formula {
            Formula::Odd(lits) if lits.len() > 2 => false,
            Formula::And(_) if self.is_conjunct[id as usize] => true,
            _ => node.needs != [true; 2],
        };
        (private && suits).then(|| (node.formula.clone(), sign))
    }

    /// Posts that one of `atoms` or one of `lits` holds.
    fn clause(&mut self, mut atoms: Vec<Atom>, mut lits: Vec<Lit>, depth: usize) {
        let mut compound = Vec::new();
        while let Some(lit) = lits.pop() {
            match self.inlinable(lit, depth) {
                Some((formula, sign)) => match &*formula {
                    Formula::And(inner) if !sign => lits.extend(inner.iter().map(|&it| !it)),
                    _ => compound.push((lit, formula, sign)),
                },
                None => atoms.push(self.atom(lit)),
            }
        }
        let last = compound.pop();
        for (lit, ..) in compound {
            atoms.push(self.atom(lit));
        }
        if atoms.iter().any(|&atom| self.flat.model.truth(atom) == Some(true)) {
            return;
        }
        atoms.retain(|&atom| self.flat.model.truth(atom).is_none());
        if let Some((lit, formula, sign)) = last {
            let longest =
                if matches!(*formula, Formula::And(_) | Formula::Odd(_)) { LONGEST_REPEATED } else { 1 };
            if atoms.len() <= longest {
                return self.expand(atoms, &formula, sign, depth + 1);
            }
            atoms.push(self.atom(lit));
        }
        self.post(Constraint::Clause(atoms));
    }

    /// Posts that one of `atoms` holds, or else `formula` has the truth value `sign`.
    fn expand(&mut self, atoms: Vec<Atom>, formula: &Formula, sign: bool, depth: usize) {
        match formula {
            Formula::And(lits) if sign => {
                lits.iter().for_each(|&lit| self.clause(atoms.clone(), vec![lit], depth));
            }
            Formula::And(lits) => self.clause(atoms, lits.iter().map(|&lit| !lit).collect(), depth),
            Formula::Odd(lits) => {
                let (a, b) = (lits[0], lits[1].signed(sign));
                self.clause(atoms.clone(), vec![a, b], depth);
                self.clause(atoms, vec![!a, !b], depth);
            }
            Formula::Select(index, lits) => {
                let mut support = atoms.clone();
                for at in self.flat.model.domain(*index).values() {
                    let chosen = self.atom(lits[at as usize].signed(sign));
                    support.push(if chosen == Atom::TRUE { index.equals(at) } else { chosen });
                    self.clause([&atoms[..], &[index.differs(at), chosen]].concat(), Vec::new(), depth);
                }
                self.clause(support, Vec::new(), depth);
            }
            Formula::Existential(_) => {}
            _ => match atoms[..] {
                [] => self.primitive(formula, sign, Control::Always),
                [unless] => self.primitive(formula, sign, Control::If(!unless)),
                _ => {
                    let control = self.flat.model.new_bool();
                    self.primitive(formula, sign, Control::If(control));
                    self.clause([&atoms[..], &[control]].concat(), Vec::new(), depth);
                }
            },
        }
    }

    fn primitive(&mut self, formula: &Formula, sign: bool, control: Control) {
        self.post(match formula {
            Formula::Linear(terms, relation, rhs) => {
                Flat::signed_linear(terms.clone(), *relation, *rhs, sign, control)
            }
            Formula::Member(x, set) => Constraint::Member {
                x: *x,
                domain: if sign { set.clone() } else { set.complement() },
                control,
            },
            Formula::Float(terms, relation, rhs, exact) => {
                let (relation, factor) = match relation {
                    _ if sign => (*relation, 1.0),
                    FloatRelation::Equal => (FloatRelation::NotEqual, 1.0),
                    FloatRelation::NotEqual => (FloatRelation::Equal, 1.0),
                    FloatRelation::AtMost => (FloatRelation::Less, -1.0),
                    FloatRelation::Less => (FloatRelation::AtMost, -1.0),
                };
                let terms = terms.iter().map(|&(bits, x)| (factor * f64::from_bits(bits), x)).collect();
                let rhs = factor * f64::from_bits(*rhs);
                Constraint::Float(match exact {
                    None => FloatConstraint::Linear { terms, relation, rhs, control },
                    Some((formula, lenient)) => {
                        let (mut formula, lenient) = (Box::new((**formula).clone()), *lenient);
                        if factor < 0.0 {
                            formula.negate();
                        }
                        FloatConstraint::ExactLinear { terms, relation, rhs, control, formula, lenient }
                    }
                })
            }
            _ => unreachable!("compound formulas are expanded into clauses"),
        });
    }
}
