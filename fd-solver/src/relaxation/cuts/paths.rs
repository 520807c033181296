//! Rounds and mixes single rows, and short chains of rows from which the continuous columns have been eliminated.
//!
//! A continuous column that is away from its bounds weakens a rounding cut. It goes by adding a tight row that has
//! it: first a *variable bound* such as `flow ≤ capacity · open`, and failing that any other. This gives the flow
//! covers of fixed-charge networks, and the inequalities of lot sizing (Marchand and Wolsey, 2001).
//!
//! For rounding, a column with a negative coefficient stays in the cut, and so does most harm. For mixing it is the stock,
//! and the path goes on by the others.

use crate::engine::Engine;
use crate::parameters::cuts::{LONGEST_PATH, PATH_WORK};
use crate::relaxation::Relaxation;
use crate::relaxation::program::{Loading, Row};

/// A row of the program, and its multiplier.
type Multiple = (usize, f64);

/// The rows that can eliminate a column.
#[derive(Clone, Default)]
struct Uses {
    /// The tightest variable bound, with the column's coefficient in it and its distance from the bound.
    bound: Option<(usize, f64, f64)>,
    rows: Vec<(usize, f64)>,
}

pub(super) fn separate(relaxation: &mut Relaxation, _: &Engine, cuts: &mut Vec<Row>) {
    each_path(relaxation, LONGEST_PATH.get(), -1.0, |relaxation, sums| {
        cuts.extend(sums.iter().filter_map(|rows| relaxation.round_rows(rows)));
    });
}

pub(super) fn separate_mixed(relaxation: &mut Relaxation, _: &Engine, cuts: &mut Vec<Row>) {
    each_path(relaxation, 2 * LONGEST_PATH.get(), 1.0, |relaxation, sums| {
        if sums.len() > 1 {
            relaxation.mix_rows(sums, cuts);
        }
    });
}

/// Visits the sums along a path from each tight row. Columns whose coefficients have this `sign` are eliminated first.
fn each_path(
    relaxation: &mut Relaxation,
    longest: usize,
    sign: f64,
    mut visit: impl FnMut(&mut Relaxation, &[Vec<Multiple>]),
) {
    let (uses, last_work) = (relaxation.uses(), relaxation.work() + PATH_WORK.get());
    let mut starts = relaxation.tight_rows();
    starts.retain(|&(at, _)| relaxation.program.rows[at].loading != Loading::Cut);
    relaxation.random.shuffle(&mut starts);
    for start in starts {
        if relaxation.work() > last_work {
            return;
        }
        let (mut path, mut sums) = (vec![start], Vec::new());
        while path.len() <= longest {
            let (bounds, next) = relaxation.eliminations(&path, &uses, sign);
            sums.push([&path[..], &bounds].concat());
            let Some(next) = next else { break };
            path.push(next);
        }
        visit(relaxation, &sums);
    }
}

impl Relaxation {
    fn is_continuous(&self, column: u32) -> bool {
        let (lower, upper) = self.program.root[column as usize];
        !self.program.is_integer(column) || upper - lower > 20.0
    }

    fn uses(&mut self) -> Vec<Uses> {
        let mut uses = vec![Uses::default(); self.values.len()];
        let rows = self.program.rows.iter().enumerate();
        for (at, row) in rows.filter(|(_, row)| row.conditions.is_empty() && row.loading != Loading::Cut) {
            self.operations += 3 * row.entries.len() as u64;
            let distance = self.nearer_limit(row).2;
            let is_bound =
                row.entries.len() == 2 && row.entries.iter().any(|entry| self.program.is_binary(entry.0));
            for &(column, factor) in row.entries.iter().filter(|entry| self.is_continuous(entry.0)) {
                let (uses, distance) = (&mut uses[column as usize], distance / factor.abs());
                if is_bound && uses.bound.is_none_or(|bound| distance < bound.2) {
                    uses.bound = Some((at, factor, distance));
                } else if !is_bound && distance < 1e-6 {
                    uses.rows.push((at, factor));
                }
            }
        }
        uses
    }

    /// The variable bounds to add to a sum of rows, and the row that eliminates the worst column that is left.
    fn eliminations(
        &mut self,
        path: &[Multiple],
        uses: &[Uses],
        sign: f64,
    ) -> (Vec<Multiple>, Option<Multiple>) {
        for &(at, multiplier) in path {
            self.combination.add(multiplier, self.program.rows[at].at(0.0));
        }
        let is_new = |row: usize| path.iter().all(|step| step.0 != row);
        let (mut bounds, mut next, mut furthest) = (Vec::new(), None, 1e-6);
        for column in self.combination.columns().filter(|&column| self.is_continuous(column)) {
            let ((lower, upper), value) = (self.program.root[column as usize], self.values[column as usize]);
            let (coefficient, uses) = (self.combination.coefficient(column), &uses[column as usize]);
            let mut distance = (value - lower).min(upper - value);
            if let Some((row, factor, nearer)) = uses.bound.filter(|bound| is_new(bound.0)) {
                // At a tie, the variable bound is taken if its slack can then be dropped.
                let is_dropped = self.nearer_limit(&self.program.rows[row]).1 * coefficient * factor > 0.0;
                if nearer < distance - 1e-6
                    || (nearer < distance + 1e-6 && is_dropped)
                    || coefficient < 0.0 && nearer < 2.0 * distance
                {
                    bounds.push((row, -coefficient / factor));
                    distance = 0.0;
                }
            }
            let harm = distance * if sign * coefficient > 0.0 { 1e3 } else { 1.0 };
            let rows = uses.rows.iter().filter(|row| harm > furthest && distance > 1e-6 && is_new(row.0));
            if let Some(&(row, factor)) = rows.min_by_key(|row| self.program.rows[row.0].entries.len()) {
                (next, furthest) = (Some((row, -coefficient / factor)), harm);
            }
        }
        self.combination.finish::<f64>(&self.program);
        (bounds, next)
    }
}
