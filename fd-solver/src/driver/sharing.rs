//! What the workers of a portfolio pass to each other: good clauses and the best solution.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::learning::learner::Learner;
use crate::model::var::Atom;

/// A worker that falls further behind than this misses some clauses, which costs only time.
const MOST_CLAUSES: usize = 20_000;

#[derive(Default)]
struct Board {
    /// The latest clauses with their glue, and the number of those that came before.
    clauses: VecDeque<(Box<[Atom]>, u32)>,
    dropped: usize,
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
        for (clause, glue) in board.clauses.iter().skip(self.clauses_read.saturating_sub(board.dropped)) {
            learner.add_clause(clause.iter().copied(), *glue);
        }
        board.clauses.extend(std::mem::take(learner.shared.get_or_insert_default()));
        self.clauses_read = board.dropped + board.clauses.len();
        let excess = board.clauses.len().saturating_sub(MOST_CLAUSES);
        board.clauses.drain(..excess);
        board.dropped += excess;
        if let Some((cost, values)) = board.best.as_ref().filter(|best| Some(best.0) != self.cost_read) {
            self.cost_read = Some(*cost);
            learner.guide.clone_from(values);
        }
    }
}
