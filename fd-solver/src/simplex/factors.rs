//! The basis as a product of triangular factors, kept up to date as its columns are replaced.
//!
//! The column at position `r` of the basis has its pivot in row `r`, so all vectors are indexed by row.
//! A replacement puts the new column last in `U`, and clears the pivot's row with a row operation that is kept
//! as one more factor (Forrest and Tomlin, 1972).

use super::elimination::Elimination;
use super::sparse::{Arena, Entry, Etas, NOISE, add_scaled, dot};

/// Rounding errors pile up, so the factors are made anew after this many replacements at the latest.
const MOST_UPDATES: u32 = 400;

#[derive(Clone, Default)]
pub(super) struct Factors {
    /// `L` by column and by row, in the order of the pivots.
    lower_columns: Etas,
    lower_rows: Etas,
    /// The row operations of the replacements.
    updates: Etas,
    /// `U` without its diagonal.
    upper_columns: Arena<Entry>,
    upper_rows: Arena<Entry>,
    /// The reciprocal of the diagonal.
    inverse_diagonal: Vec<f64>,
    /// The order in which `U` is triangular.
    order: Vec<u32>,
    /// The last entering column before `U` was applied, and the last leaving row after it.
    spike: Vec<Entry>,
    eliminator: Vec<Entry>,
    pub update_count: u32,
    /// The entries that replacements have added, and their sum over the replacements.
    growth: u64,
    burden: u64,
    factoring_work: u64,
}

impl Factors {
    /// Takes over the result of an elimination. Returns for each row the column that now has that position, or
    /// `None` where the matrix was singular and `-1` times the unit column stands in.
    pub fn adopt(&mut self, elimination: &mut Elimination, work: u64) -> Vec<Option<u32>> {
        let size = elimination.is_pivoted.len();
        let (mut column_at, mut row_of) = (vec![None; size], vec![None; size]);
        self.inverse_diagonal.clear();
        self.inverse_diagonal.resize(size, -1.0);
        self.order.clear();
        for pivot in &elimination.pivots {
            column_at[pivot.row as usize] = Some(pivot.column);
            row_of[pivot.column as usize] = Some(pivot.row);
            self.inverse_diagonal[pivot.row as usize] = pivot.value.recip();
            self.order.push(pivot.row);
        }
        self.order.extend((0..size as u32).filter(|&row| column_at[row as usize].is_none()));

        let upper = || {
            let entries = elimination.upper.iter();
            entries.filter_map(|&(row, column, value)| Some((row, row_of[column as usize]?, value)))
        };
        fill(&mut self.upper_rows, size, 2, upper);
        fill(&mut self.upper_columns, size, 0, || upper().map(|(row, column, value)| (column, row, value)));

        std::mem::swap(&mut self.lower_columns, &mut elimination.lower);
        let mut by_row = Arena::default();
        fill(&mut by_row, size, 0, || {
            let columns = self.lower_columns.iter();
            columns.flat_map(|(pivot, entries)| entries.iter().map(move |it| (it.0, pivot as u32, it.1)))
        });
        self.lower_rows.clear();
        for row in self.order.iter().map(|&row| row as usize) {
            self.lower_rows.push(row, by_row.get(row).iter().copied());
        }
        self.updates.clear();
        (self.update_count, self.growth, self.burden, self.factoring_work) = (0, 0, 0, work);
        column_at
    }

    /// Whether the replacements have by now slowed the solves by more than factoring costs.
    pub fn is_worn(&self) -> bool {
        self.update_count >= MOST_UPDATES || self.burden > self.factoring_work
    }

    /// Solves `B·x = dense`, which is left zero. With `is_entering`, `replace` may follow. Returns the work.
    pub fn solve(&mut self, dense: &mut [f64], x: &mut Vec<Entry>, is_entering: bool) -> u64 {
        let mut work = 2 * dense.len() + self.updates.size();
        for (pivot, entries) in self.lower_columns.iter() {
            if dense[pivot].abs() > NOISE {
                add_scaled(dense, -dense[pivot], entries);
                work += entries.len();
            }
        }
        for (pivot, entries) in self.updates.iter() {
            dense[pivot] += dot(dense, entries);
        }
        if is_entering {
            self.spike.clear();
            self.spike.extend((0..).zip(dense.iter().copied()).filter(|entry| entry.1.abs() > NOISE));
        }
        x.clear();
        for &row in self.order.iter().rev() {
            let value = std::mem::take(&mut dense[row as usize]);
            if value.abs() > NOISE {
                let (value, entries) =
                    (value * self.inverse_diagonal[row as usize], self.upper_columns.get(row as usize));
                add_scaled(dense, -value, entries);
                x.push((row, value));
                work += 4 + entries.len();
            }
        }
        work as u64
    }

    /// Solves `y·B = dense`, which is left zero. With `is_leaving`, `replace` may follow. Returns the work.
    pub fn solve_transposed(&mut self, dense: &mut [f64], y: &mut Vec<Entry>, is_leaving: bool) -> u64 {
        let mut work = 2 * dense.len();
        y.clear();
        for &row in &self.order {
            if dense[row as usize].abs() > NOISE {
                let (value, entries) = (
                    dense[row as usize] * self.inverse_diagonal[row as usize],
                    self.upper_rows.get(row as usize),
                );
                dense[row as usize] = value;
                add_scaled(dense, -value, entries);
                y.push((row, value));
                work += 4 + entries.len();
            }
        }
        if is_leaving {
            std::mem::swap(&mut self.eliminator, y);
        }
        for (sign, etas) in [(1.0, &self.updates), (-1.0, &self.lower_rows)] {
            for (pivot, entries) in etas.iter().rev() {
                if dense[pivot].abs() > NOISE {
                    add_scaled(dense, sign * dense[pivot], entries);
                    work += entries.len();
                }
            }
        }
        y.clear();
        y.extend((0..).zip(dense.iter_mut().map(std::mem::take)).filter(|entry| entry.1.abs() > NOISE));
        work as u64
    }

    /// Puts the last entering column at the last leaving position, where its solution had the entry `pivot`.
    pub fn replace(&mut self, position: usize, pivot: f64) {
        let is_here = |entry: &Entry| entry.0 as usize == position;
        for &(row, _) in self.upper_columns.get(position) {
            self.upper_rows.take(row as usize, is_here);
        }
        for &(column, _) in self.upper_rows.get(position) {
            self.upper_columns.take(column as usize, is_here);
        }
        let removed = self.upper_columns.len(position) + self.upper_rows.len(position);
        self.upper_columns.clear(position);
        self.upper_rows.clear(position);
        for &(row, value) in self.spike.iter().filter(|entry| !is_here(entry)) {
            self.upper_columns.push(position, (row, value));
            self.upper_rows.push(row as usize, (position as u32, value));
        }
        let diagonal = self.inverse_diagonal[position].recip();
        let others = self.eliminator.iter().filter(|entry| !is_here(entry));
        self.updates.push(position, others.map(|&(row, value)| (row, value * diagonal)));
        self.inverse_diagonal[position] /= pivot;
        let at = self.order.iter().position(|&row| row as usize == position).expect("every row is in order");
        self.order[at..].rotate_left(1);

        self.update_count += 1;
        self.growth += (self.spike.len() + 2 * self.eliminator.len()).saturating_sub(removed) as u64;
        self.burden += self.growth;
    }
}

/// Sorts `(list, index, value)` into lists, each with room to `spare`.
fn fill<I>(arena: &mut Arena<Entry>, lists: usize, spare: u32, entries: impl Fn() -> I)
where
    I: Iterator<Item = (u32, u32, f64)>,
{
    let mut rooms = vec![spare; lists];
    entries().for_each(|entry| rooms[entry.0 as usize] += 1);
    arena.reset(rooms);
    entries().for_each(|(list, index, value)| arena.push(list as usize, (index, value)));
}
