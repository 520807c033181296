//! The current basis, and how to compute its values and reduced costs from scratch.

use super::factors::Factors;
use super::sparse::add_scaled;
use super::{DUAL_TOLERANCE, Entry, PRIMAL_TOLERANCE, Simplex, retain_at};

/// A reduced cost that no bound can serve is put down to rounding up to this size.
const EXCUSED_COST: f64 = 1e-8;
/// The size of the first perturbation, relative to a cost.
const PERTURBATION: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Basic,
    Lower,
    Upper,
    /// Its bounds are equal.
    Fixed,
    /// It has no bounds, and rests at zero.
    Free,
}

#[derive(Clone)]
pub(super) struct Basis {
    /// By variable.
    pub places: Vec<Place>,
    pub values: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    /// The costs that the method goes by. They are the true ones unless `is_perturbed`.
    pub costs: Vec<f64>,
    /// By position: the variable, the squared norm of its row of the inverse, and its squared distance from
    /// its bounds.
    pub basic: Vec<u32>,
    pub weights: Vec<f64>,
    pub violations: Vec<f64>,
    pub factors: Factors,
    /// The moves of non-basic variables that the basic ones have yet to follow.
    pub moves: Vec<Entry>,
    /// The largest step since the values were computed from scratch. Their error is in proportion to it.
    pub largest_step: f64,
    pub is_factored: bool,
    pub has_values: bool,
    pub has_duals: bool,
    pub is_dual_feasible: bool,
    pub is_perturbed: bool,
}

impl Basis {
    pub fn new(columns: usize) -> Self {
        Self {
            places: vec![Place::Free; columns],
            values: vec![0.0; columns],
            reduced_costs: vec![0.0; columns],
            costs: vec![0.0; columns],
            basic: Vec::new(),
            weights: Vec::new(),
            violations: Vec::new(),
            factors: Factors::default(),
            moves: Vec::new(),
            largest_step: 0.0,
            is_factored: false,
            has_values: false,
            has_duals: false,
            is_dual_feasible: false,
            is_perturbed: false,
        }
    }

    pub fn add_slack(&mut self) {
        self.basic.push(self.places.len() as u32);
        self.weights.push(1.0);
        self.places.push(Place::Basic);
        for list in [&mut self.values, &mut self.reduced_costs, &mut self.costs] {
            list.push(0.0);
        }
        self.is_factored = false;
    }

    pub fn retain(&mut self, is_kept: impl Fn(usize) -> bool + Copy) {
        debug_assert!((0..self.places.len()).all(|var| is_kept(var) || self.places[var] == Place::Basic));
        let mut count = 0;
        let number = |var: usize| {
            count += u32::from(is_kept(var));
            count.wrapping_sub(1)
        };
        let numbers: Vec<u32> = (0..self.places.len()).map(number).collect();
        retain_at(&mut self.weights, |position| is_kept(self.basic[position] as usize));
        self.basic.retain(|&var| is_kept(var as usize));
        self.basic.iter_mut().for_each(|var| *var = numbers[*var as usize]);
        retain_at(&mut self.places, is_kept);
        for list in [&mut self.values, &mut self.reduced_costs, &mut self.costs] {
            retain_at(list, is_kept);
        }
        self.is_factored = false;
    }
}

impl Simplex {
    /// Puts a non-basic variable at the bound that its reduced cost asks for. Returns whether it has that bound.
    pub(super) fn settle(&mut self, var: usize) -> bool {
        let (lower, upper, basis) = (self.lower[var], self.upper[var], &mut self.basis);
        let cost = basis.reduced_costs[var];
        let wants_upper = if cost.abs() <= DUAL_TOLERANCE {
            basis.values[var] >= upper || basis.places[var] == Place::Upper
        } else {
            cost < 0.0
        };
        let (place, value, excess) = match (lower.is_finite(), upper.is_finite()) {
            _ if lower == upper => (Place::Fixed, lower, 0.0),
            (true, true) if wants_upper => (Place::Upper, upper, 0.0),
            (true, true) => (Place::Lower, lower, 0.0),
            (true, false) => (Place::Lower, lower, -cost),
            (false, true) => (Place::Upper, upper, cost),
            (false, false) => (Place::Free, 0.0, cost.abs()),
        };
        if value != basis.values[var] {
            basis.moves.push((var as u32, value - basis.values[var]));
        }
        (basis.places[var], basis.values[var]) = (place, value);
        excess <= EXCUSED_COST
    }

    /// Settles every non-basic variable. With `shifting`, changes the costs that no bound can serve.
    pub(super) fn settle_all(&mut self, shifting: bool) {
        self.basis.is_dual_feasible = true;
        for var in 0..self.by_column.len() {
            if self.basis.places[var] != Place::Basic && !self.settle(var) {
                let basis = &mut self.basis;
                if shifting {
                    basis.costs[var] -= std::mem::take(&mut basis.reduced_costs[var]);
                    basis.is_perturbed = true;
                } else {
                    basis.is_dual_feasible = false;
                }
            }
        }
        self.work += 3 * self.by_column.len() as u64;
    }

    /// Factors the basis. Slacks take the place of columns that depend on the others.
    pub(super) fn factor(&mut self) {
        let (basis, elimination, size) = (&mut self.basis, &mut self.room.elimination, self.by_row.len());
        elimination.run(size, |position| &self.by_column[basis.basic[position] as usize]);
        let work = 2 * std::mem::take(&mut elimination.work);
        // Values and reduced costs are computed anew after each factoring, and that is part of its cost.
        let old_positions = basis.factors.adopt(elimination, work + 8 * self.by_column.len() as u64);
        self.work += work;
        basis.basic.iter().for_each(|&var| basis.places[var as usize] = Place::Free);
        let moved = |(row, old): (usize, Option<u32>)| match old {
            Some(old) => (basis.basic[old as usize], basis.weights[old as usize]),
            None => ((self.columns + row) as u32, 1.0),
        };
        (basis.basic, basis.weights) = old_positions.into_iter().enumerate().map(moved).unzip();
        basis.basic.iter().for_each(|&var| basis.places[var as usize] = Place::Basic);
        basis.violations.resize(size, 0.0);
        self.room.dense.resize(size, 0.0);
        (basis.is_factored, basis.has_values, basis.has_duals) = (true, false, false);
    }

    pub(super) fn compute_duals(&mut self) {
        let (basis, room) = (&mut self.basis, &mut self.room);
        room.dense.iter_mut().zip(&basis.basic).for_each(|(cost, &var)| *cost = basis.costs[var as usize]);
        self.work += basis.factors.solve_transposed(&mut room.dense, &mut room.solved, false);
        basis.reduced_costs.copy_from_slice(&basis.costs);
        for &(row, dual) in &room.solved {
            add_scaled(&mut basis.reduced_costs, -dual, &self.by_row[row as usize]);
            basis.reduced_costs[self.columns + row as usize] += dual;
            self.work += self.by_row[row as usize].len() as u64;
        }
        basis.basic.iter().for_each(|&var| basis.reduced_costs[var as usize] = 0.0);
        basis.has_duals = true;
    }

    /// Brings the basic variables into line with the others.
    pub(super) fn update_values(&mut self) {
        let basis = &mut self.basis;
        if !basis.has_values {
            basis.basic.iter().for_each(|&var| basis.values[var as usize] = 0.0);
            basis.moves.clear();
            basis.moves.extend((0..).zip(basis.values.iter().copied()).filter(|it| it.1 != 0.0));
            self.follow_moves();
            (self.basis.has_values, self.basis.largest_step) = (true, 0.0);
        }
        self.follow_moves();
        (0..self.row_count()).for_each(|position| self.measure_violation(position));
        self.work += 3 * self.row_count() as u64;
    }

    pub(super) fn follow_moves(&mut self) {
        if self.basis.moves.is_empty() {
            return;
        }
        for (var, step) in self.basis.moves.drain(..) {
            add_scaled(&mut self.room.dense, step, &self.by_column[var as usize]);
            self.basis.largest_step = self.basis.largest_step.max(step.abs());
            self.work += self.by_column[var as usize].len() as u64;
        }
        let mut changes = std::mem::take(&mut self.room.solved);
        self.work += self.basis.factors.solve(&mut self.room.dense, &mut changes, false);
        self.move_basics(1.0, &changes);
        self.room.solved = changes;
    }

    /// Takes `step` times `changes` from the basic variables.
    #[inline]
    pub(super) fn move_basics(&mut self, step: f64, changes: &[Entry]) {
        for &(position, change) in changes {
            self.basis.values[self.basis.basic[position as usize] as usize] -= step * change;
            self.measure_violation(position as usize);
        }
        self.work += 4 * changes.len() as u64;
    }

    #[inline]
    pub(super) fn measure_violation(&mut self, position: usize) {
        let var = self.basis.basic[position] as usize;
        let value = self.basis.values[var];
        let distance = (self.lower[var] - value).max(value - self.upper[var]);
        let is_out = distance > PRIMAL_TOLERANCE + 1e-13 * value.abs();
        self.basis.violations[position] = if is_out { distance * distance } else { 0.0 };
    }

    /// Moves each reduced cost away from zero by a random amount. Without ties every pivot gains, so no basis
    /// comes twice. Each later `round` moves them less.
    pub(super) fn perturb_costs(&mut self, round: i32) {
        let (basis, size) = (&mut self.basis, PERTURBATION * 0.1_f64.powi(round));
        for var in 0..basis.places.len() {
            let sign = match basis.places[var] {
                Place::Lower => 1.0,
                Place::Upper => -1.0,
                _ => continue,
            };
            let chance = self.random.next() as f64 / u64::MAX as f64;
            let change = sign * size * (1.0 + basis.costs[var].abs().min(100.0)) * (1.0 + chance);
            basis.costs[var] += change;
            basis.reduced_costs[var] += change;
        }
        basis.is_perturbed = true;
    }

    pub(super) fn restore_costs(&mut self) {
        let (columns, slacks) = self.basis.costs.split_at_mut(self.columns);
        columns.copy_from_slice(&self.costs);
        slacks.fill(0.0);
        (self.basis.is_perturbed, self.basis.has_duals) = (false, false);
    }
}
