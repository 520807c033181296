//! The objective as a sum of columns.

use super::Builder;
use crate::engine::reals::Quantity;
use crate::relaxation::program::{Goal, Loading, Row, Scalar};

impl Builder<'_> {
    /// If an equation defines the cost, its other terms become the objective. As a row, that equation would be
    /// long, and every bound that is proved for the cost would make the basis degenerate.
    pub(super) fn set_goal(&mut self, cost: Quantity, scalar: Scalar) {
        let entries = scalar.entry.into_iter().collect();
        let plain = Goal { entries, constant: scalar.constant, error: 0.0, weight: 1.0, cost };
        self.program.goal =
            scalar.entry.and_then(|(column, sign)| self.expanded(&plain, column, sign)).or(Some(plain));
    }

    fn expanded(&mut self, plain: &Goal, column: u32, sign: f64) -> Option<Goal> {
        let program = &mut self.program;
        let factor_in = |row: &Row| row.entries.iter().find(|entry| entry.0 == column).map(|entry| entry.1);
        let users: Vec<usize> =
            (0..program.rows.len()).filter(|&at| factor_in(&program.rows[at]).is_some()).collect();
        let is_equation =
            |row: &Row| row.lower == row.upper && row.conditions.is_empty() && row.entries.len() > 1;
        let equations = users.iter().filter(|&&at| is_equation(&program.rows[at]));
        let at =
            *equations.max_by_key(|&&at| program.rows[at].entries.len()).filter(|_| plain.constant == 0.0)?;
        program.side(column as usize).filter(|side| side.var() == plain.cost.side.var())?;

        // factor · column + others = rhs, and cost = sign · column.
        let row = &program.rows[at];
        let factor = factor_in(row)? * sign;
        let others = row.entries.iter().filter(|entry| entry.0 != column);
        let goal = Goal {
            entries: others.map(|&(at, value)| (at, -factor.signum() * value)).collect(),
            constant: factor.signum() * row.upper,
            error: row.error,
            weight: factor.abs(),
            cost: plain.cost,
        };
        // An integer cost of real terms restricts them, so its column has to stay.
        let is_free = plain.cost.is_real || goal.entries.iter().all(|entry| program.is_integer(entry.0));
        if users.len() == 1 && is_free {
            program.rows[at].loading = Loading::Lazy;
        }
        Some(goal)
    }
}
