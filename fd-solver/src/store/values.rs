//! For one variable, the values that have a literal or were removed.

use super::literals::{Lit, Literals, NOWHERE};
use crate::model::var::Side;

/// Up to this width a table has a row for every value.
const WIDEST_DENSE: i64 = 96;
/// A wider one gets them all once it has one in this many, since inserting the rest would take quadratic time.
const DENSE_SHARE: i64 = 3;

/// What is known of one value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Row {
    pub value: i64,
    pub at_least: Lit,
    pub equal: Lit,
    /// The event that removed just this value.
    pub removed_at: u32,
}

impl Row {
    fn blank(value: i64) -> Self {
        Self { value, at_least: Lit::NONE, equal: Lit::NONE, removed_at: NOWHERE }
    }
}

/// Rows by ascending value. Every change to a bound looks one up, so that takes constant time as a rule.
#[derive(Default)]
pub(super) struct ValueTable {
    rows: Vec<Row>,
    /// The values from `base` on fall into buckets of `2^shift`.
    base: i64,
    shift: u32,
    /// The first row of each bucket, and then the number of rows. Empty if each bucket is one row.
    starts: Box<[u32]>,
}

impl ValueTable {
    /// The rows from `value` on.
    #[inline]
    pub fn from(&self, value: i64) -> &[Row] {
        &self.rows[self.position(value)..]
    }

    #[inline(always)]
    fn bucket(&self, value: i64) -> usize {
        (value.saturating_sub(self.base).max(0) >> self.shift) as usize
    }

    #[inline(always)]
    fn position(&self, value: i64) -> usize {
        if self.starts.is_empty() {
            return self.bucket(value).min(self.rows.len());
        }
        let bucket = self.bucket(value).min(self.starts.len() - 2);
        let (mut first, end) = (self.starts[bucket] as usize, self.starts[bucket + 1] as usize);
        if end - first > 8 {
            return first + self.rows[first..end].partition_point(|row| row.value < value);
        }
        while first < end && self.rows[first].value < value {
            first += 1;
        }
        first
    }

    #[inline]
    pub fn get(&self, value: i64) -> Option<&Row> {
        self.rows.get(self.position(value)).filter(|row| row.value == value)
    }

    /// Assigns what follows when the lower bound of `side` rises from `old` to `new`.
    #[inline]
    pub fn assign_raised(&self, literals: &mut Literals, side: Side, old: i64, new: i64, event: u32) {
        // As values of the variable: those that are lost, and those whose `x ≥ v` is decided.
        let (lost, decided) =
            if side.is_negated() { (1 - new..=-old, 1 - new..=-old) } else { (old..=new - 1, old + 1..=new) };
        for row in self.from(*lost.start()).iter().take_while(|row| row.value <= *decided.end()) {
            if row.at_least != Lit::NONE && row.value >= *decided.start() {
                literals.assign(row.at_least.negated_if(side.is_negated()), event);
            }
            if row.equal != Lit::NONE && row.value <= *lost.end() && literals.is_open(row.equal) {
                literals.assign(!row.equal, event);
            }
        }
    }

    /// The row of a value that lies within the variable's `root` bounds.
    #[inline]
    pub fn row(&mut self, value: i64, root: impl FnOnce() -> (i64, i64)) -> &mut Row {
        let mut at = self.position(value);
        if self.rows.get(at).is_none_or(|row| row.value != value) {
            self.insert(at, value, root());
            at = self.position(value);
        }
        &mut self.rows[at]
    }

    fn insert(&mut self, at: usize, value: i64, (min, max): (i64, i64)) {
        self.rows.insert(at, Row::blank(value));
        // The root bounds may have moved past some rows since those were made.
        let (min, max) = (min.min(self.rows[0].value), max.max(self.rows[self.rows.len() - 1].value));
        if max.saturating_sub(min) < WIDEST_DENSE.max(DENSE_SHARE * self.rows.len() as i64) {
            self.fill(min, max);
        } else if self.rows.len().is_power_of_two() {
            self.spread();
        } else {
            let bucket = self.bucket(value).min(self.starts.len() - 2);
            self.starts[bucket + 1..].iter_mut().for_each(|start| *start += 1);
        }
    }

    /// Frees the open literals that `gives_up` agrees to. A sparse table loses the rows that are then blank.
    pub fn free_literals(&mut self, literals: &mut Literals, mut gives_up: impl FnMut(Lit) -> bool) {
        let mut has_freed = false;
        for lit in self.rows.iter_mut().flat_map(|row| [&mut row.at_least, &mut row.equal]) {
            if *lit != Lit::NONE && literals.is_open(*lit) && gives_up(*lit) {
                literals.free(std::mem::replace(lit, Lit::NONE));
                has_freed = true;
            }
        }
        if has_freed && !self.starts.is_empty() {
            self.rows.retain(|&row| row != Row::blank(row.value));
            if self.rows.is_empty() { *self = Self::default() } else { self.spread() }
        }
    }

    /// Gives every value a row, for good.
    fn fill(&mut self, min: i64, max: i64) {
        let mut rows: Vec<_> = (min..=max).map(Row::blank).collect();
        self.rows.iter().for_each(|&row| rows[(row.value - min) as usize] = row);
        *self = Self { rows, base: min, ..Self::default() };
    }

    /// Lays a few buckets for each row over the values that there are.
    fn spread(&mut self) {
        let count = 4 * self.rows.len();
        self.base = self.rows[0].value;
        let span = self.rows[self.rows.len() - 1].value.abs_diff(self.base);
        self.shift = (span / count as u64).checked_ilog2().map_or(0, |bits| bits + 1);
        let mut starts = vec![0; count + 1];
        self.rows.iter().for_each(|row| starts[self.bucket(row.value).min(count - 1) + 1] += 1);
        (0..count).for_each(|bucket| starts[bucket + 1] += starts[bucket]);
        self.starts = starts.into();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn a_table_that_fills_up_keeps_its_rows() {
        let mut table = ValueTable::default();
        let values = || (0..500).map(|step| step * 7 % 500);
        values().for_each(|value| table.row(value, || (0, 499)).removed_at = value as u32);
        assert!(values().all(|value| table.get(value).is_some_and(|row| row.removed_at == value as u32)));
    }

    #[test]
    fn freed_literals_leave_their_rows_and_are_used_again() {
        let (mut table, mut literals) = (ValueTable::default(), Literals::default());
        for value in [1000, 2000, 3000, 4000] {
            table.row(value, || (0, 5000)).at_least = literals.create(Side::of(1).at_least(value));
        }
        let [decided, kept, freed] = [0, 1, 2].map(Lit::positive);
        literals.assign(decided, 0);
        table.row(4000, || (0, 5000)).removed_at = 7;
        table.free_literals(&mut literals, |lit| lit != kept);
        let rows: Vec<_> = table.from(0).iter().map(|row| (row.value, row.at_least)).collect();
        assert_eq!(rows, [(1000, decided), (2000, kept), (4000, Lit::NONE)]);
        let atom = Side::of(2).at_least(5);
        assert!([literals.create(atom), literals.create(atom)].contains(&freed));
        assert_eq!((literals.atom(freed), literals.pair_count()), (atom, 4));
    }

    #[test]
    fn a_sparse_table_finds_every_row() {
        let (mut table, mut random, mut values) = (ValueTable::default(), Random::new(1), Vec::new());
        for _ in 0..300 {
            let scale = 1 << random.below(40);
            values.push(random.below(scale) as i64 - 1000);
            table.row(values[values.len() - 1], || (-1000, 1 << 40));
            for probe in values.iter().flat_map(|&value| [value - 1, value, value + 1]) {
                let expected = values.iter().copied().filter(|&value| value >= probe).min();
                assert_eq!(table.from(probe).first().map(|row| row.value), expected);
            }
        }
    }
}
