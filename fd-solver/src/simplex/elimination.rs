//! Sparse Gaussian elimination.
//!
//! Each pivot is the entry with the least product of the other entries in its row and its column, which bounds
//! the fill (Markowitz, 1957), among those that are large enough within their column to be stable. Once what is
//! left has filled in, it is finished as a dense matrix.

use super::sparse::{Arena, Entry, Etas, NOISE};

/// A pivot is at least this share of the largest entry of its column.
const STABILITY: f64 = 0.1;
/// A column whose entries are all below this depends on those before it.
const LEAST_PIVOT: f64 = 1e-10;
/// The rows and columns that are looked at once there is a candidate.
const SEARCHED_LINES: usize = 4;
/// The share of entries from which dense loops are faster.
const DENSE_SHARE: f64 = 0.3;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Pivot {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

/// Lines in doubly linked lists, by their number of entries.
#[derive(Default)]
struct ByCount {
    first: Vec<u32>,
    next: Vec<u32>,
    previous: Vec<u32>,
}

impl ByCount {
    fn reset(&mut self, lines: usize) {
        for links in [&mut self.first, &mut self.next, &mut self.previous] {
            links.clear();
            links.resize(lines + 1, NONE);
        }
    }

    #[inline]
    fn insert(&mut self, line: usize, count: usize) {
        let next = std::mem::replace(&mut self.first[count], line as u32);
        (self.next[line], self.previous[line]) = (next, NONE);
        if next != NONE {
            self.previous[next as usize] = line as u32;
        }
    }

    #[inline]
    fn remove(&mut self, line: usize, count: usize) {
        let (next, previous) = (self.next[line], self.previous[line]);
        *(if previous == NONE { &mut self.first[count] } else { &mut self.next[previous as usize] }) = next;
        if next != NONE {
            self.previous[next as usize] = previous;
        }
    }

    fn lines(&self, count: usize) -> impl Iterator<Item = usize> {
        let line = |link: u32| (link != NONE).then_some(link as usize);
        std::iter::successors(line(self.first[count]), move |&at| line(self.next[at]))
    }
}

/// The factors of a square matrix, and the room to find them in.
#[derive(Default)]
pub(super) struct Elimination {
    /// In order. If the matrix is singular, some rows and columns have none.
    pub pivots: Vec<Pivot>,
    /// The multiples of each pivot's row that were taken from the later rows.
    pub lower: Etas,
    /// The other entries of the pivots' rows, as `(row, column, value)`.
    pub upper: Vec<(u32, u32, f64)>,
    pub is_pivoted: Vec<bool>,
    pub work: u64,
    /// What is still to eliminate: values by column, and positions by row.
    columns: Arena<Entry>,
    rows: Arena<u32>,
    column_counts: ByCount,
    row_counts: ByCount,
    entries: usize,
    multipliers: Vec<Entry>,
    /// By row: its multiplier while it awaits its update in the current column, and else 0.
    pending: Vec<f64>,
}

impl Elimination {
    /// Factors the matrix with these columns.
    pub fn run<'m>(&mut self, size: usize, column: impl Fn(usize) -> &'m [Entry]) {
        let mut left = self.load(size, column);
        while left > 0 {
            if left > 8 && self.entries as f64 > DENSE_SHARE * (left * left) as f64 {
                return self.finish_densely(size);
            }
            let Some((row, column)) = self.choose_pivot(left) else { return };
            self.eliminate(row, column);
            left -= 1;
        }
    }

    /// Pivots on the columns of one entry, which in a basis are most. Returns how many rows are left.
    fn load<'m>(&mut self, size: usize, column: impl Fn(usize) -> &'m [Entry]) -> usize {
        self.pivots.clear();
        self.lower.clear();
        self.upper.clear();
        self.is_pivoted.clear();
        self.is_pivoted.resize(size, false);
        self.pending.resize(size, 0.0);
        let (mut others, mut rooms) = (Vec::new(), vec![0; size]);
        for at in 0..size {
            match *column(at) {
                [(row, value)] if value.abs() > LEAST_PIVOT && !self.is_pivoted[row as usize] => {
                    self.is_pivoted[row as usize] = true;
                    self.pivots.push(Pivot { row, column: at as u32, value });
                }
                ref entries => {
                    others.push(at);
                    entries.iter().for_each(|entry| rooms[entry.0 as usize] += 1);
                }
            }
        }
        self.rows.reset(rooms);
        self.columns.reset((0..size).map(|at| column(at).len() as u32));
        self.column_counts.reset(size);
        self.row_counts.reset(size);
        self.entries = 0;
        for &at in &others {
            for &(row, value) in column(at) {
                if self.is_pivoted[row as usize] {
                    self.upper.push((row, at as u32, value));
                } else {
                    self.columns.push(at, (row, value));
                    self.rows.push(row as usize, at as u32);
                }
            }
            self.entries += self.columns.len(at);
            self.column_counts.insert(at, self.columns.len(at));
        }
        for row in (0..size).filter(|&row| !self.is_pivoted[row]) {
            self.row_counts.insert(row, self.rows.len(row));
        }
        self.work += (20 * size + 8 * (self.entries + self.upper.len())) as u64;
        others.len()
    }

    fn least_stable(&self, column: usize) -> f64 {
        let largest = self.columns.get(column).iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
        (STABILITY * largest).max(LEAST_PIVOT)
    }

    fn choose_pivot(&self, left: usize) -> Option<(usize, usize)> {
        let (mut best, mut least_fill, mut searched) = (None, usize::MAX, 0);
        for count in 1..=left {
            let columns = self.column_counts.lines(count).map(|column| (true, column));
            for (is_column, line) in columns.chain(self.row_counts.lines(count).map(|row| (false, row))) {
                if is_column {
                    let least = self.least_stable(line);
                    for &(row, value) in self.columns.get(line) {
                        let fill = (count - 1) * (self.rows.len(row as usize) - 1);
                        if fill < least_fill && value.abs() >= least {
                            (best, least_fill) = (Some((row as usize, line)), fill);
                        }
                    }
                } else {
                    for column in self.rows.get(line).iter().map(|&column| column as usize) {
                        let (entries, least) = (self.columns.get(column), || self.least_stable(column));
                        let fill = (count - 1) * (entries.len() - 1);
                        let is_stable = |entry: &Entry| entry.0 as usize == line && entry.1.abs() >= least();
                        if fill < least_fill && entries.iter().any(is_stable) {
                            (best, least_fill) = (Some((line, column)), fill);
                        }
                    }
                }
                searched += usize::from(best.is_some());
                if searched >= SEARCHED_LINES || least_fill <= (count - 1) * (count - 1) {
                    return best;
                }
            }
        }
        best
    }

    fn eliminate(&mut self, row: usize, column: usize) {
        self.column_counts.remove(column, self.columns.len(column));
        self.row_counts.remove(row, self.rows.len(row));
        self.entries -= self.columns.len(column) + self.rows.len(row) - 1;
        let value = self.columns.take(column, |entry| entry.0 as usize == row).1;
        self.rows.take(row, |&at| at as usize == column);
        self.pivots.push(Pivot { row: row as u32, column: column as u32, value });
        self.is_pivoted[row] = true;

        let mut multipliers = std::mem::take(&mut self.multipliers);
        multipliers.clear();
        for &(other, entry) in self.columns.get(column) {
            self.row_counts.remove(other as usize, self.rows.len(other as usize));
            self.rows.take(other as usize, |&at| at as usize == column);
            multipliers.push((other, entry / value));
        }
        self.columns.clear(column);
        for at in 0..self.rows.len(row) {
            let other = self.rows.get(row)[at] as usize;
            self.column_counts.remove(other, self.columns.len(other));
            let factor = self.columns.take(other, |entry| entry.0 as usize == row).1;
            if factor.abs() > NOISE {
                self.upper.push((row as u32, other as u32, factor));
                self.subtract(other, factor, &multipliers);
            }
            self.column_counts.insert(other, self.columns.len(other));
            self.work += (12 + 2 * (self.columns.len(other) + multipliers.len())) as u64;
        }
        for &(other, _) in &multipliers {
            self.row_counts.insert(other as usize, self.rows.len(other as usize));
        }
        self.work += (40 + 12 * multipliers.len()) as u64;
        self.lower.push(row, multipliers.iter().copied().filter(|entry| entry.1.abs() > NOISE));
        self.multipliers = multipliers;
    }

    /// `column -= factor · multipliers`
    fn subtract(&mut self, column: usize, factor: f64, multipliers: &[Entry]) {
        if multipliers.is_empty() {
            return;
        }
        multipliers.iter().for_each(|&(row, multiplier)| self.pending[row as usize] = multiplier);
        for (row, value) in self.columns.get_mut(column) {
            *value -= factor * std::mem::take(&mut self.pending[*row as usize]);
        }
        for &(row, _) in multipliers {
            let multiplier = std::mem::take(&mut self.pending[row as usize]);
            if multiplier != 0.0 {
                self.columns.push(column, (row, -factor * multiplier));
                self.rows.push(row as usize, column as u32);
                self.entries += 1;
            }
        }
    }

    /// Eliminates column by column, each on its largest entry.
    fn finish_densely(&mut self, size: usize) {
        let mut rows: Vec<u32> = (0..size as u32).filter(|&row| !self.is_pivoted[row as usize]).collect();
        let (height, mut place) = (rows.len(), vec![0; size]);
        rows.iter().enumerate().for_each(|(at, &row)| place[row as usize] = at);
        let columns: Vec<usize> = (1..=height).flat_map(|count| self.column_counts.lines(count)).collect();
        let mut matrix = vec![0.0; height * columns.len()];
        for (dense, &column) in matrix.chunks_exact_mut(height).zip(&columns) {
            self.columns.get(column).iter().for_each(|&(row, value)| dense[place[row as usize]] = value);
        }
        let mut done = 0;
        for (at, &column) in columns.iter().enumerate() {
            let (current, later) = matrix[at * height..].split_at_mut(height);
            let largest = (done..height).max_by(|&a, &b| current[a].abs().total_cmp(&current[b].abs()));
            let Some(largest) = largest.filter(|&at| current[at].abs() > LEAST_PIVOT) else { continue };
            rows.swap(done, largest);
            current.swap(done, largest);
            let (row, value) = (rows[done], current[done]);
            let multipliers = &mut current[done + 1..];
            multipliers.iter_mut().for_each(|entry| *entry /= value);
            for (other, &number) in later.chunks_exact_mut(height).zip(&columns[at + 1..]) {
                other.swap(done, largest);
                let factor = other[done];
                if factor.abs() > NOISE {
                    self.upper.push((row, number as u32, factor));
                    other[done + 1..].iter_mut().zip(&*multipliers).for_each(|(to, by)| *to -= factor * by);
                    self.work += 4 + multipliers.len() as u64 / 3;
                }
            }
            let entries = rows[done + 1..].iter().copied().zip(multipliers.iter().copied());
            self.lower.push(row as usize, entries.filter(|entry| entry.1.abs() > NOISE));
            self.pivots.push(Pivot { row, column: column as u32, value });
            self.is_pivoted[row as usize] = true;
            done += 1;
        }
    }
}
