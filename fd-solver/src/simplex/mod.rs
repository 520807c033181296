//! A dual simplex method for `min c·x` under `lower ≤ A·x ≤ upper` and bounds on `x`.
//!
//! It knows nothing of domains or propagation, and its results are only as good as floating point: whoever
//! prunes by them has to check them. Between solves, bounds may move and rows may come and go, and the next
//! solve starts from the last basis.
//!
//! Each row has a *slack* variable that equals its activity, so the system is `A·x − s = 0` and all limits are
//! bounds on variables. The columns come first among the variables, then the slacks. The method follows
//! Koberstein, *The Dual Simplex Method: Techniques for a Fast and Stable Implementation* (2005).

mod basis;
mod dual;
mod elimination;
mod factors;
mod ratio;
mod scaling;
mod sparse;

use crate::random::Random;
use basis::{Basis, Place};
use elimination::Elimination;
use ratio::Breakpoint;
pub(crate) use sparse::{Entry, dot};

/// By how much a scaled bound may be passed, and a scaled reduced cost may have the wrong sign.
const PRIMAL_TOLERANCE: f64 = 1e-9;
const DUAL_TOLERANCE: f64 = 1e-9;

/// `lower ≤ Σ entries ≤ upper`, where no column occurs twice.
#[derive(Clone, Copy)]
pub(crate) struct Constraint<'a> {
    pub entries: &'a [Entry],
    pub lower: f64,
    pub upper: f64,
}

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Optimal,
    /// The optimum is above the cutoff, as `multipliers` shows.
    Cutoff,
    /// There is no solution, as `multipliers` shows.
    Infeasible,
    /// The values are a solution, and it improves for ever along `ray`.
    Unbounded,
    /// The work ran out. Another solve goes on from here.
    Unfinished,
    /// Rounding errors have kept it from ending. The next solve starts afresh.
    Lost,
}

pub(crate) struct Simplex {
    columns: usize,
    by_row: Vec<Vec<Entry>>,
    /// By variable, the slacks too.
    by_column: Vec<Vec<Entry>>,
    /// By variable: the true value of a scaled 1. All other fields are scaled.
    units: Vec<f64>,
    cost_unit: f64,
    costs: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    basis: Basis,
    /// After `Infeasible`: the position whose variable cannot reach its bounds, and 1 if it is too low, else -1.
    stuck: Option<(usize, f64)>,
    ray: Vec<f64>,
    /// Roughly the multiplications done.
    pub work: u64,
    pub pivots: u64,
    /// The iterations since a solve last came to an end.
    iterations: usize,
    random: Random,
    room: Room,
}

/// Vectors that are kept only to save allocating them.
#[derive(Default)]
struct Room {
    elimination: Elimination,
    /// By row and by column. Both are zero between uses.
    dense: Vec<f64>,
    wide: Vec<f64>,
    /// The leaving position's row of the inverse, and of the tableau.
    inverse_row: Vec<Entry>,
    pivot_row: Vec<Entry>,
    /// The entering variable's column of the tableau.
    pivot_column: Vec<Entry>,
    solved: Vec<Entry>,
    breakpoints: Vec<Breakpoint>,
}

/// A basis to come back to while the rows stay the same.
pub(crate) struct Snapshot(Basis);

impl Simplex {
    /// A program with these columns and no rows or costs. It is scaled for rows like `typical`.
    pub fn new(bounds: &[(f64, f64)], typical: &[Constraint]) -> Self {
        let (columns, units) = (bounds.len(), scaling::column_units(bounds, typical));
        let (lower, upper) = bounds.iter().zip(&units).map(|(it, unit)| (it.0 / unit, it.1 / unit)).unzip();
        Self {
            columns,
            by_row: Vec::new(),
            by_column: vec![Vec::new(); columns],
            units,
            cost_unit: 1.0,
            costs: vec![0.0; columns],
            lower,
            upper,
            basis: Basis::new(columns),
            stuck: None,
            ray: Vec::new(),
            work: 0,
            pivots: 0,
            iterations: 0,
            random: Random::new(0),
            room: Room { wide: vec![0.0; columns], ..Room::default() },
        }
    }

    pub fn row_count(&self) -> usize {
        self.by_row.len()
    }

    /// Replaces the objective.
    pub fn set_costs(&mut self, costs: &[Entry]) {
        self.costs.fill(0.0);
        costs.iter().for_each(|&(at, cost)| self.costs[at as usize] = cost * self.units[at as usize]);
        self.cost_unit = scaling::cost_unit(&self.costs);
        self.costs.iter_mut().for_each(|cost| *cost /= self.cost_unit);
        self.restore_costs();
    }

    pub fn add_row(&mut self, row: Constraint) {
        let (number, unit) = (self.row_count() as u32, scaling::row_unit(row.entries, &self.units));
        let scaled = |&(at, value): &Entry| (at, value * self.units[at as usize] / unit);
        let entries: Vec<Entry> = row.entries.iter().map(scaled).collect();
        entries.iter().for_each(|&(at, value)| self.by_column[at as usize].push((number, value)));
        self.work += 4 * entries.len() as u64;
        self.by_row.push(entries);
        self.by_column.push(vec![(number, -1.0)]);
        self.units.push(unit);
        self.lower.push(row.lower / unit);
        self.upper.push(row.upper / unit);
        self.basis.add_slack();
    }

    /// Drops the rows that are not `kept`. Their slacks must be basic, so the rest of the basis stays optimal.
    pub fn retain_rows(&mut self, kept: &[bool]) {
        let columns = self.columns;
        let is_kept = |var: usize| var < columns || kept[var - columns];
        self.basis.retain(is_kept);
        for list in [&mut self.units, &mut self.lower, &mut self.upper] {
            retain_at(list, is_kept);
        }
        retain_at(&mut self.by_row, |row| kept[row]);
        self.by_column.truncate(columns + self.by_row.len());
        self.by_column.iter_mut().for_each(Vec::clear);
        for (row, entries) in self.by_row.iter().enumerate() {
            entries.iter().for_each(|&(at, value)| self.by_column[at as usize].push((row as u32, value)));
            self.by_column[columns + row].push((row as u32, -1.0));
            self.work += 2 * entries.len() as u64;
        }
    }

    /// The variable that is the slack of a row.
    pub fn slack(&self, row: usize) -> usize {
        self.columns + row
    }

    /// The size of a typical value of a variable.
    pub fn unit(&self, var: usize) -> f64 {
        self.units[var]
    }

    pub fn set_bounds(&mut self, var: usize, (lower, upper): (f64, f64)) {
        (self.lower[var], self.upper[var]) = (lower / self.units[var], upper / self.units[var]);
        if self.basis.places[var] != Place::Basic && self.basis.has_duals {
            self.basis.is_dual_feasible &= self.settle(var);
        }
    }

    pub fn value(&self, var: usize) -> f64 {
        self.basis.values[var] * self.units[var]
    }

    /// The distance from a bound that the method does not notice.
    pub fn tolerance(&self, var: usize) -> f64 {
        PRIMAL_TOLERANCE * self.units[var]
    }

    pub fn is_basic(&self, var: usize) -> bool {
        self.basis.places[var] == Place::Basic
    }

    /// The cost of the current values. Until they are feasible, that is a lower bound on the optimum.
    pub fn objective(&self) -> f64 {
        self.costs.iter().zip(&self.basis.values).map(|(cost, value)| cost * value).sum::<f64>()
            * self.cost_unit
    }

    /// After `Unbounded`, the direction of each column.
    pub fn ray(&self) -> &[f64] {
        &self.ray
    }

    /// A multiplier for each row, positive where its upper limit is used. After `Infeasible`, the rows add up to
    /// one that the bounds cannot meet. Otherwise, added to the costs they give the reduced costs.
    pub fn multipliers(&mut self, multipliers: &mut Vec<Entry>) {
        let scale = match self.stuck {
            Some((position, sign)) => {
                self.room.dense[position] = sign;
                1.0
            }
            None => {
                for (cost, &var) in self.room.dense.iter_mut().zip(&self.basis.basic) {
                    *cost = -self.costs.get(var as usize).unwrap_or(&0.0);
                }
                self.cost_unit
            }
        };
        self.combine_rows(scale, multipliers);
    }

    /// The multipliers of the rows whose sum has the basic variable `var` once, and no other basic variable.
    pub fn tableau_row(&mut self, var: usize, multipliers: &mut Vec<Entry>) {
        let position = self.basis.basic.iter().position(|&basic| basic as usize == var);
        self.room.dense[position.expect("the variable is basic")] = 1.0;
        self.combine_rows(self.units[var], multipliers);
    }

    fn combine_rows(&mut self, scale: f64, multipliers: &mut Vec<Entry>) {
        debug_assert!(self.basis.is_factored);
        self.work += self.basis.factors.solve_transposed(&mut self.room.dense, multipliers, false);
        let largest = multipliers.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
        multipliers.retain(|entry| entry.1.abs() > 1e-14 * largest);
        for (row, multiplier) in multipliers {
            *multiplier *= scale / self.units[self.columns + *row as usize];
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.basis.clone())
    }

    /// The bounds must be as they were at the snapshot.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        self.work += 2 * self.by_column.len() as u64 + 8 * self.by_row.len() as u64;
        self.basis.clone_from(&snapshot.0);
        (self.stuck, self.iterations) = (None, 0);
    }
}

/// Keeps the items whose position `is_kept`.
pub(crate) fn retain_at<T>(list: &mut Vec<T>, is_kept: impl Fn(usize) -> bool) {
    let mut positions = 0..;
    list.retain(|_| positions.next().is_some_and(&is_kept));
}
