//! Restates a table that forbids few tuples as a clause for each of them.
//!
//! That propagates as strongly where no two of those tuples differ in just one place. A value that has lost all its
//! allowed rows is then left with a single forbidden one, whose clause removes it. And
//! clauses need no literal for each row, and the relaxation, local search and symmetry detection all understand them.

use std::borrow::Cow;

use super::Presolved;
use crate::Constraint;
use crate::model::var::{Atom, IntVar};
use crate::parameters::presolve::MOST_CELLS;

impl Presolved<'_> {
    pub(super) fn negate_tables(&mut self) {
        for constraint in std::mem::take(&mut self.constraints) {
            let Constraint::Table { vars, rows } = &*constraint else {
                self.constraints.push(constraint);
                continue;
            };
            match self.forbidden(vars, rows) {
                Some(clauses) => {
                    self.constraints.extend(clauses.into_iter().map(|it| Cow::Owned(Constraint::Clause(it))));
                }
                None => self.constraints.push(constraint),
            }
        }
    }

    /// The clauses, if they are as strong.
    fn forbidden(&self, vars: &[IntVar], rows: &[i64]) -> Option<Vec<Vec<Atom>>> {
        let mut sizes = vars.iter().map(|x| self.domains[x.index()].size());
        let cells = sizes.try_fold(1_u64, |cells, size| cells.checked_mul(size?))?;
        if vars.is_empty() || cells == 0 || cells > MOST_CELLS.get().min((2 * rows.len() / vars.len()) as u64)
        {
            return None;
        }
        // A tuple's number has the position of each value as a digit, the last column's lowest.
        let values: Vec<Vec<i64>> =
            vars.iter().map(|&x| self.domains[x.index()].seen_through(x).values().collect()).collect();
        let mut is_allowed = vec![false; cells as usize];
        for row in rows.chunks_exact(vars.len()) {
            let digit = |number: usize, (all, value): (&Vec<i64>, &i64)| {
                Some(number * all.len() + all.binary_search(value).ok()?)
            };
            values
                .iter()
                .zip(row)
                .try_fold(0, digit)
                .into_iter()
                .for_each(|number| is_allowed[number] = true);
        }
        let clause = |number: usize| {
            let (mut atoms, mut place) = (Vec::new(), 1);
            for (&x, all) in vars.iter().zip(&values).rev() {
                let digit = number / place % all.len();
                if (1..=digit).any(|less| !is_allowed[number - less * place]) {
                    return None;
                }
                atoms.push(x.differs(all[digit]));
                place *= all.len();
            }
            Some(atoms)
        };
        (0..is_allowed.len()).filter(|&number| !is_allowed[number]).map(clause).collect()
    }
}
