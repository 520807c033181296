//! The tableau: which variables are basic, their rows, the bounds and the present values, and undoing changes.
//!
//! A basic variable equals its row, a sum of non-basic variables, and the values satisfy every row.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::rc::Rc;

use super::field::Field;
use super::sum::{Sum, Value, Var};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    pub fn opposite(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// The side that a variable moves to, for its multiple to move to this side.
    pub fn through(self, factor: &impl Field) -> Self {
        if factor.is_positive() { self } else { self.opposite() }
    }

    /// How a value that is past a bound on this side compares with it.
    pub fn beyond(self) -> Ordering {
        if self == Self::Lower { Ordering::Less } else { Ordering::Greater }
    }
}

#[derive(Clone)]
pub(crate) struct Bound<F> {
    /// The bound moved inward by δ, whether or not it is strict: see [`super::simplex`].
    pub inner: Value<F>,
    pub is_strict: bool,
}

#[derive(Clone)]
pub(crate) struct Variable<F> {
    /// A variable that is fixed has a row without terms, and no bounds.
    pub row: Option<Rc<Sum<F>>>,
    pub value: Value<F>,
    pub bounds: [Option<Bound<F>>; 2],
    /// The values that disequations forbid.
    pub excluded: Vec<F>,
    /// The number of the level that has its earlier state.
    saved_in: usize,
}

impl<F: Field> Variable<F> {
    pub fn bound(&self, side: Side) -> Option<&Bound<F>> {
        self.bounds[side as usize].as_ref()
    }

    pub fn is_free(&self) -> bool {
        self.bounds.iter().all(Option::is_none)
    }

    pub fn fixed(&self) -> Option<&F> {
        self.row.as_ref().filter(|row| row.terms.is_empty()).map(|row| &row.constant)
    }
}

struct Level {
    variables: usize,
    saved: usize,
    bytes: usize,
}

pub(crate) struct Tableau<F> {
    variables: Vec<Variable<F>>,
    /// For each non-basic variable, the basic ones whose rows have it, among others whose rows once had.
    columns: Vec<Vec<Var>>,
    levels: Vec<Level>,
    saved: Vec<(Var, Variable<F>)>,
    /// The basic variables that may be past a bound, or newly fixed.
    pub(super) suspects: BTreeSet<Var>,
    /// The variables that have been fixed, until the caller takes them.
    pub newly_fixed: Vec<Var>,
    /// An estimate of the memory in use.
    pub bytes: usize,
}

impl<F> Default for Tableau<F> {
    fn default() -> Self {
        let (variables, columns, levels, saved, suspects, newly_fixed) = Default::default();
        Self { variables, columns, levels, saved, suspects, newly_fixed, bytes: 0 }
    }
}

impl<F> std::ops::Index<Var> for Tableau<F> {
    type Output = Variable<F>;

    fn index(&self, x: Var) -> &Variable<F> {
        &self.variables[x]
    }
}

impl<F: Field> Tableau<F> {
    pub fn count(&self) -> usize {
        self.variables.len()
    }

    pub fn depth(&self) -> usize {
        self.levels.len()
    }

    pub fn push(&mut self) {
        self.levels.push(Level { variables: self.count(), saved: self.saved.len(), bytes: self.bytes });
        self.bytes += size_of::<Level>();
    }

    /// Undoes all but the first `depth` levels.
    pub fn pop_to(&mut self, depth: usize) {
        let Some(&Level { variables, saved, bytes }) = self.levels.get(depth) else { return };
        for (x, earlier) in self.saved.drain(saved..).rev().filter(|entry| entry.0 < variables) {
            let later = std::mem::replace(&mut self.variables[x], earlier).row;
            let Some(row) = &self.variables[x].row else { continue };
            if later.as_ref().is_none_or(|later| !Rc::ptr_eq(later, row)) {
                let was_lost = |&y: &Var| later.as_ref().is_none_or(|later| later.factor(y).is_none());
                row.vars().filter(was_lost).for_each(|y| self.columns[y].push(x));
            }
        }
        self.variables.truncate(variables);
        self.columns.truncate(variables);
        self.levels.truncate(depth);
        self.suspects.clear();
        self.newly_fixed.clear();
        self.bytes = bytes;
    }

    /// Runs an experiment in a level of its own, and undoes it.
    pub fn tentatively<T>(&mut self, experiment: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.depth();
        self.push();
        let result = experiment(self);
        self.pop_to(depth);
        result
    }

    /// A variable for changing. It is saved once in each level.
    pub(super) fn change(&mut self, x: Var) -> &mut Variable<F> {
        let (depth, variable) = (self.levels.len(), &mut self.variables[x]);
        if variable.saved_in != depth {
            self.bytes += size_of::<Variable<F>>() + variable.row.as_ref().map_or(0, |row| row.bytes());
            self.saved.push((x, variable.clone()));
            variable.saved_in = depth;
        }
        variable
    }

    pub fn new_var(&mut self) -> Var {
        let (value, saved_in) = (Value::exactly(F::ZERO), self.depth());
        self.variables.push(Variable {
            row: None,
            value,
            bounds: [None, None],
            excluded: Vec::new(),
            saved_in,
        });
        self.columns.push(Vec::new());
        self.bytes += size_of::<Variable<F>>() + size_of::<Vec<Var>>();
        self.count() - 1
    }

    /// A new basic variable that equals a sum of non-basic ones.
    pub(super) fn new_row(&mut self, row: Sum<F>) -> Var {
        let x = self.new_var();
        self.variables[x].value = self.value_of(&row);
        self.define(x, row);
        x
    }

    fn define(&mut self, x: Var, row: Sum<F>) {
        for y in row.vars() {
            // Before a column grows, it sheds the rows that no longer have its variable.
            if self.columns[y].len() >= 8 && self.columns[y].len() == self.columns[y].capacity() {
                self.tidy(y);
                let length = self.columns[y].len();
                self.columns[y].reserve(length);
            }
            self.columns[y].push(x);
        }
        self.set_row(x, Some(row));
    }

    fn set_row(&mut self, x: Var, row: Option<Sum<F>>) {
        self.bytes += row.as_ref().map_or(0, Sum::bytes);
        let old = std::mem::replace(&mut self.change(x).row, row.map(Rc::new));
        self.bytes -= old.map_or(0, |row| row.bytes());
    }

    fn tidy(&mut self, x: Var) {
        let (column, variables) = (&mut self.columns[x], &self.variables);
        column.sort_unstable();
        column.dedup();
        column.retain(|&basic| variables.get(basic).and_then(|own| own.row.as_ref()?.factor(x)).is_some());
    }

    /// The basic variables whose rows have `x`, each with its factor there.
    pub(super) fn column(&mut self, x: Var) -> Vec<(Var, F)> {
        self.tidy(x);
        let entry = |&basic: &Var| Some((basic, self[basic].row.as_ref()?.factor(x)?.clone()));
        self.columns[x].iter().filter_map(entry).collect()
    }

    /// At least the number of rows that have `x`.
    pub(super) fn column_size(&self, x: Var) -> usize {
        self.columns[x].len()
    }

    pub(super) fn value_of(&self, sum: &Sum<F>) -> Value<F> {
        let start = Value::exactly(sum.constant.clone());
        sum.terms.iter().fold(start, |total, (x, factor)| total.plus_multiple(factor, &self[*x].value))
    }

    /// The same sum over non-basic variables.
    pub fn expanded(&self, sum: &Sum<F>) -> Sum<F> {
        let (mut constant, mut terms) = (sum.constant.clone(), Vec::new());
        for (x, factor) in &sum.terms {
            match &self[*x].row {
                None => terms.push((*x, factor.clone())),
                Some(row) => {
                    constant = constant.plus(&factor.times(&row.constant));
                    terms.extend(row.terms.iter().map(|(y, own)| (*y, own.times(factor))));
                }
            }
        }
        Sum::new(constant, terms)
    }

    /// Gives a non-basic variable a value, and the basic ones theirs.
    pub(super) fn move_to(&mut self, x: Var, value: Value<F>) {
        let step = value.minus(&self[x].value);
        self.change(x).value = value;
        if step.is_zero() {
            return;
        }
        for (basic, factor) in self.column(x) {
            self.change(basic).value = self[basic].value.plus_multiple(&factor, &step);
            self.suspect(basic);
        }
    }

    pub(super) fn suspect(&mut self, x: Var) {
        if !self[x].is_free() || self[x].fixed().is_some() {
            self.suspects.insert(x);
        }
    }

    /// Makes a non-basic variable equal a sum of the others, and takes it out of all rows.
    pub(super) fn eliminate(&mut self, x: Var, definition: Sum<F>) {
        self.move_to(x, self.value_of(&definition));
        self.make_basic(x, definition);
    }

    /// As [`Self::eliminate`], where the values already agree.
    fn make_basic(&mut self, x: Var, definition: Sum<F>) {
        for (basic, factor) in self.column(x) {
            let Some(old) = &self.variables[basic].row else { continue };
            let row = old.substituted(x, &factor, &definition, |y| self.columns[y].push(basic));
            if !F::IS_EXACT {
                // Updates in steps would let rounding errors pile up.
                self.change(basic).value = self.value_of(&row);
            }
            self.set_row(basic, Some(row));
            if self[basic].fixed().is_some() {
                self.suspect(basic);
            }
        }
        self.columns[x].clear();
        self.define(x, definition);
        self.suspect(x);
    }

    /// Exchanges a basic variable for one in its row. No value changes.
    pub(super) fn pivot(&mut self, leaving: Var, entering: Var) {
        let Some(mut zero) = self[leaving].row.as_deref().cloned() else { return };
        zero.terms.insert(zero.terms.partition_point(|term| term.0 < leaving), (leaving, F::ONE.negated()));
        let Some(definition) = zero.factor(entering).map(|factor| zero.solved_for(entering, factor)) else {
            return;
        };
        self.set_row(leaving, None);
        self.make_basic(entering, definition);
    }

    /// The variables that rows link to these, and these.
    pub fn connected(&mut self, start: &[Var]) -> BTreeSet<Var> {
        let (mut found, mut waiting) = (BTreeSet::new(), start.to_vec());
        while let Some(x) = waiting.pop() {
            if !found.insert(x) {
                continue;
            }
            self.tidy(x);
            waiting.extend(&self.columns[x]);
            waiting.extend(self[x].row.iter().flat_map(|row| row.vars()));
        }
        found
    }
}
