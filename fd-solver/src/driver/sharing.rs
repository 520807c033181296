//! What the workers of a portfolio pass to each other: short clauses and the best solution.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::learning::learner::Learner;
use crate::model::var::Atom;

#[derive(Default)]
struct Board {
    clauses: Vec<Vec<Atom>>,
    /// The least cost, and the values that have it.
    best: Option<(i64, Vec<i64>)>,
}

#[derive(Default)]
pub(super) struct Pool(Mutex<Board>);

/// One worker's access to the pool. Every engine numbers its variables alike, so atoms carry over.
pub(crate) struct Exchange<'a> {
    pool: &'a Pool,
    clauses_read: usize,
    cost_read: Option<i64>,
}

impl Pool {
    pub fn exchange(&self) -> Exchange<'_> {
        Exchange { pool: self, clauses_read: 0, cost_read: None }
    }

    fn board(&self) -> MutexGuard<'_, Board> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Exchange<'_> {
    pub(super) fn offer_solution(&mut self, cost: i64, values: &[i64]) {
        let best = &mut self.pool.board().best;
        if best.as_ref().is_none_or(|best| cost < best.0) {
            *best = Some((cost, values.to_vec()));
            self.cost_read = Some(cost);
        }
    }

    /// Hands over what the learner has found, and gives it what the others have.
    pub(super) fn trade(&mut self, learner: &mut Learner) {
        let mut board = self.pool.board();
        for clause in &board.clauses[self.clauses_read..] {
            learner.add_clause(clause.iter().copied(), clause.len() as u32);
        }
        board.clauses.append(learner.shared.get_or_insert_default());
        self.clauses_read = board.clauses.len();
        if let Some((cost, values)) = board.best.as_ref().filter(|best| Some(best.0) != self.cost_read) {
            self.cost_read = Some(*cost);
            learner.guide.clone_from(values);
        }
    }
}
