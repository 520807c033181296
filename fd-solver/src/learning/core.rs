//! Which assumptions are to blame when a search under them is exhausted.

use rustc_hash::FxHashSet;

use super::antecedents::{Antecedents, Fact};
use super::learner::Learner;
use crate::model::var::Atom;
use crate::store::history::Reason;
use crate::store::literals::{Lit, NOWHERE};

impl Learner {
    /// After `run` has found an assumption false: that one, and the earlier ones that its negation follows from.
    pub fn core(&mut self) -> Vec<Atom> {
        let failed = self.next_assumption().expect("an assumption has failed");
        let (atom, at) = self.engine.store.locate(!failed);
        let (mut open, mut seen) = (vec![Fact { atom, at, lit: Lit::NONE }], FxHashSet::default());
        let (mut antecedents, mut core) = (Antecedents::default(), vec![failed]);
        while let Some(fact) = open.pop() {
            if fact.at == NOWHERE || !seen.insert((fact.at, fact.atom)) {
                continue;
            }
            let event = self.engine.store.history.events[fact.at as usize];
            if event.reason != Reason::Decision {
                antecedents.of_event(&self.engine, fact.at, fact.atom, &mut open);
            } else if !core.contains(&event.atom) {
                core.push(event.atom);
            }
        }
        self.retired_work += seen.len() as u64;
        core
    }
}
