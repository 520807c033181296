//! Shortens the best learnt clauses by propagation (vivification: Luo, Li, Xiao, Manyà and Lü, 2017).
//!
//! The literals of a clause are made false one after another. One that is false already is not needed. Once one is
//! true, the decisions that it follows from are a clause with it. So a clause that others subsume shrinks to those.

use super::learner::Learner;
use crate::model::var::Atom;

impl Learner {
    /// Spends about this much work on the clauses that have not been tried yet.
    pub fn vivify(&mut self, work: u64) {
        let (last_work, assumptions) = (self.work() + work, std::mem::take(&mut self.assumptions));
        let restarts = self.statistics.restarts;
        while self.work() < last_work
            && self.settle_root()
            && let Some((clause, glue)) = self.engine.clauses.next_untried()
        {
            let literals = &self.engine.store.literals;
            let mut lits = self.engine.clauses.literals(clause).to_vec();
            lits.sort_by(|&a, &b| self.score(b).total_cmp(&self.score(a)));
            let atoms: Vec<Atom> = lits.into_iter().map(|lit| literals.atom(lit)).collect();
            if let Some(kept) = self.needed(&atoms).filter(|kept| kept.len() < atoms.len()) {
                self.engine.clauses.retire(clause);
                self.add_clause(kept.iter().copied(), glue.min(kept.len() as u32 - 1).max(1));
            }
        }
        self.restart();
        (self.assumptions, self.statistics.restarts) = (assumptions, restarts);
    }

    /// Those atoms of a clause that are a clause by themselves.
    fn needed(&mut self, atoms: &[Atom]) -> Option<Vec<Atom>> {
        for &atom in atoms {
            match self.engine.truth(atom) {
                Some(true) if self.engine.depth() == 0 => return None,
                Some(true) => {
                    return Some(
                        self.decisions_behind(atom).into_iter().map(|it| !it).chain([atom]).collect(),
                    );
                }
                Some(false) => {}
                None if self.try_decision(!atom) => {}
                None if self.engine.interrupted || self.engine.notices.urgent > 0 => return None,
                None => {
                    return Some(self.decisions_behind_conflict().into_iter().map(|it| !it).collect())
                        .filter(|kept: &Vec<_>| !kept.is_empty());
                }
            }
        }
        None
    }
}
