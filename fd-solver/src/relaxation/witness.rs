//! Holds rows and cuts against the witness.

use super::Relaxation;
use super::number::Number;
use super::program::{Column, Row};
use crate::store::witness::Witness;

impl Relaxation {
    pub fn check_all_rows(&self, witness: &Witness) {
        self.check_rows(witness, "a row", &self.program.rows);
    }

    #[inline]
    pub(super) fn check_rows(&self, witness: &Witness, rule: &'static str, rows: &[Row]) {
        if !witness.is_known() {
            return;
        }
        for row in rows.iter().filter(|row| row.conditions.iter().all(|&atom| witness.holds(atom))) {
            #[cfg(test)]
            witness.note(rule);
            let is_broken = |sign: f64| match row.grain > 0.0 {
                true => self.room::<i128>(witness, row, sign / row.grain) < 0,
                false => self.room::<f64>(witness, row, sign) < 0.0,
            };
            if is_broken(1.0) || is_broken(-1.0) {
                let columns = row.entries.iter().map(|entry| self.program.columns[entry.0 as usize]);
                let values: Vec<_> = columns.map(|column| (column, range(witness, column))).collect();
                panic!("the witness is excluded by {rule}: {row:?} at {values:?}");
            }
        }
    }

    /// The most by which the witness may be within one limit of a row, times `scale`.
    fn room<N: Number>(&self, witness: &Witness, row: &Row, scale: f64) -> N {
        let limit = N::of(scale * row.limit(scale)).plus(N::of(row.error));
        row.entries.iter().fold(limit, |room, &(at, factor)| {
            room.less_least(N::of(scale * factor), range(witness, self.program.columns[at as usize]))
        })
    }
}

fn range(witness: &Witness, column: Column) -> (f64, f64) {
    match column {
        Column::Var(x) => {
            let (min, max) = witness.range(x.side.view());
            (x.least_at(min), -(-x).least_at(-max))
        }
        Column::Atom(atom) => (witness.holds(atom).into(), (!witness.holds(!atom)).into()),
        // A solution does not give the shares. The proofs that use their rows are checked by their reasons.
        Column::Share => (0.0, 1.0),
    }
}
