//! Turns the reason for an event into the facts that implied it.

use crate::engine::Engine;
use crate::model::var::{Atom, IntVar, Kind, Side};
use crate::store::history::{Explanation, Reason};
use crate::store::literals::{Lit, NOWHERE};

/// An atom that is true, but not at the root.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fact {
    pub atom: Atom,
    /// The event that made it true.
    pub at: u32,
    /// Its literal, if that was at hand.
    pub lit: Lit,
}

/// The bound on `side` that a fact amounts to, when a bound event on that side made it true.
#[inline]
pub(super) fn as_bound(atom: Atom, side: Side) -> i64 {
    if atom.kind == Kind::AtLeast { atom.value } else { side.orient(atom.value) + 1 }
}

#[derive(Default)]
pub(crate) struct Antecedents {
    atoms: Vec<Atom>,
    reads: u64,
}

impl Antecedents {
    /// On the scale of `Engine::work`.
    pub fn work(&self) -> u64 {
        self.reads / 6
    }

    /// Adds the facts that imply `needed`, which the event `at` made true.
    #[inline]
    pub fn of_event(&mut self, engine: &Engine, at: u32, needed: Atom, facts: &mut Vec<Fact>) {
        let event = &engine.store.history.events[at as usize];
        let side = event.atom.side;
        let atom =
            if event.atom.kind == Kind::AtLeast { side.at_least(as_bound(needed, side)) } else { event.atom };
        if event.reason == Reason::Holes {
            self.atoms.push(side.at_least(event.old));
            self.atoms.extend(engine.store.removed_values(side, event.old, atom.value));
        }
        self.of_reason(engine, event.reason, at, atom, facts);
    }

    /// Adds the facts that cannot hold together, after a conflict.
    pub fn of_conflict(&mut self, engine: &Engine, facts: &mut Vec<Fact>) {
        let (mut atom, reason) = engine.store.conflict;
        if atom.kind == Kind::AtLeast && matches!(reason, Reason::Lazy { .. } | Reason::Edge(_)) {
            // A bound just past the other one is enough for a conflict, and needs less to explain.
            atom.value = engine.upper(atom.side) + 1;
        }
        self.atoms.push(!atom);
        self.of_reason(engine, reason, engine.store.history.now(), atom, facts);
    }

    #[inline]
    fn of_reason(&mut self, engine: &Engine, reason: Reason, before: u32, atom: Atom, facts: &mut Vec<Fact>) {
        let (store, known) = (&engine.store, facts.len());
        let mut falsified = |lit: Lit| {
            let at = store.literals.decided_at(lit);
            if at != NOWHERE {
                facts.push(Fact { atom: store.literals.atom(!lit), at, lit: !lit });
            }
        };
        let mut why = Explanation::new(store, before, &mut self.atoms);
        match reason {
            Reason::Clause(clause) => {
                engine.clauses.literals(clause)[1..].iter().for_each(|&lit| falsified(lit));
            }
            Reason::Binary(lit) => falsified(lit),
            Reason::Atoms { start, end } => {
                why.extend(store.reasons[start as usize..end as usize].iter().copied());
            }
            Reason::Lazy { propagator, token } => {
                engine.propagators[propagator as usize].explain(token, atom, &mut why);
            }
            Reason::Edge(number) => engine.primitives.explain_edge(number, atom, &mut why),
            Reason::Fixed(var) => why.push_value(IntVar::from_index(var as usize)),
            Reason::BoundsMet => {
                why.extend([atom.var().at_least(atom.value), atom.var().at_most(atom.value)]);
            }
            Reason::Holes => {}
            Reason::Decision => unreachable!("a decision has no antecedents"),
        }
        self.reads += why.reads.get();
        let rule = || (store.witness.rule_of(before), reason);
        for atom in self.atoms.drain(..) {
            let (atom, at) = store.locate(atom);
            if at != NOWHERE {
                debug_assert!(at < before, "{atom:?} came after what it explains, by {:?}", rule());
                facts.push(Fact { atom, at, lit: Lit::NONE });
            }
        }
        let premises = facts[known..].iter().map(|fact| fact.atom);
        store.witness.check_nogood(rule(), premises.chain([!atom]));
    }
}
