//! The values of the longest branch that had no conflict. A search that is steered back to them goes on from its best
//! attempt, as a local search would (target phases: Biere and Fleury, 2020).

use super::learner::UNGUIDED;
use crate::store::Store;

#[derive(Default)]
pub(crate) struct Target {
    /// By variable. One that the branch left open keeps its value from an earlier branch.
    pub(super) values: Vec<i64>,
    /// The literals that the branch had set.
    length: usize,
}

impl Target {
    /// Takes the current branch if it is longer.
    pub(super) fn offer(&mut self, store: &Store) {
        if store.literals.trail.len() > self.length {
            self.length = store.literals.trail.len();
            self.values.resize(store.domains.var_count(), UNGUIDED);
            for x in store.history.events.iter().map(|event| event.atom.var()) {
                self.values[x.index()] = store.domains.value(x).unwrap_or(self.values[x.index()]);
            }
        }
    }

    /// Lets the next branch be taken whatever its length, so that a dead end is left.
    pub fn loosen(&mut self) {
        self.length = 0;
    }
}
