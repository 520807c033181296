//! The iterations of the dual simplex method, and its two phases.
//!
//! Invariant: every non-basic variable is at the bound that its reduced cost asks for, so the cost of the values
//! is a lower bound on the optimum. Each pivot brings one basic variable within its bounds, and raises that cost.

use super::basis::{Basis, Place};
use super::sparse::add_scaled;
use super::{DUAL_TOLERANCE, Simplex, Verdict};

/// Costs are perturbed once so many more pivots of a solve have gained nothing than have gained.
const MOST_STALLED: u32 = 40;
/// After so many rounds of perturbing and cleaning up, a basis is taken as it is.
const MOST_ROUNDS: i32 = 4;
/// The pivot is computed by row and by column. If the two differ by more than this share, the factors are stale.
const PIVOT_AGREEMENT: f64 = 1e-7;
/// A longer step leaves errors near the tolerance in the values.
const LARGEST_TRUSTED_STEP: f64 = 1e5;
/// For each variable. A solve rarely needs more than three.
const MOST_ITERATIONS: usize = 100;
const LEAST_WEIGHT: f64 = 1e-4;

impl Simplex {
    /// Solves until the optimum is known to be above `cutoff`, or until about `work` more is done.
    pub fn solve(&mut self, cutoff: f64, work: u64) -> Verdict {
        self.stuck = None;
        let verdict = self.run_phases(cutoff, self.work.saturating_add(work));
        if verdict != Verdict::Unfinished {
            self.iterations = 0;
        }
        if verdict == Verdict::Lost {
            self.basis = Basis::new(self.columns);
            (0..self.row_count()).for_each(|_| self.basis.add_slack());
            self.restore_costs();
        }
        verdict
    }

    fn run_phases(&mut self, cutoff: f64, last_work: u64) -> Verdict {
        for round in 0..=MOST_ROUNDS {
            self.refresh(false);
            if !self.basis.is_dual_feasible {
                match self.seek_dual_feasibility(round, last_work) {
                    Verdict::Optimal => {}
                    Verdict::Unfinished => return Verdict::Unfinished,
                    _ => return Verdict::Lost,
                }
            }
            let has_ray = !self.basis.is_dual_feasible;
            if has_ray {
                // Only feasibility is left to settle, and any costs will do for that.
                self.settle_all(true);
            }
            self.update_values();
            let verdict = self.iterate(cutoff / self.cost_unit, round, last_work);
            if verdict == Verdict::Unfinished || !self.basis.is_perturbed {
                return verdict;
            }
            self.restore_costs();
            match verdict {
                Verdict::Optimal if has_ray => return Verdict::Unbounded,
                Verdict::Optimal => {}
                _ => return verdict,
            }
        }
        Verdict::Optimal
    }

    /// Computes whichever of the factors and the reduced costs are out of date.
    fn refresh(&mut self, shifting: bool) {
        if !self.basis.is_factored {
            self.factor();
        }
        if !self.basis.has_duals {
            self.compute_duals();
            self.settle_all(shifting);
        }
    }

    /// The first phase solves the program in which each bound is 0 and each missing bound is ±1. Its optimum is
    /// minus the total of the reduced costs that no bound serves. If that is not zero, its solution is a ray.
    fn seek_dual_feasibility(&mut self, round: i32, last_work: u64) -> Verdict {
        let boxed =
            |bounds: &[f64]| bounds.iter().map(|it| if it.is_finite() { 0.0 } else { it.signum() }).collect();
        let (lower, upper) = (boxed(&self.lower), boxed(&self.upper));
        let bounds = (std::mem::replace(&mut self.lower, lower), std::mem::replace(&mut self.upper, upper));
        let mut verdict = Verdict::Optimal;
        for round in round..=MOST_ROUNDS {
            self.basis.has_values = false;
            self.settle_all(false);
            self.update_values();
            verdict = self.iterate(f64::INFINITY, round, last_work);
            if verdict != Verdict::Optimal || !self.basis.is_perturbed {
                break;
            }
            self.restore_costs();
            self.compute_duals();
        }
        self.ray = (0..self.columns).map(|column| self.value(column)).collect();
        (self.lower, self.upper) = bounds;
        (self.basis.has_values, self.stuck) = (false, None);
        self.settle_all(false);
        verdict
    }

    /// Pivots until no basic variable is out of its bounds.
    fn iterate(&mut self, cutoff: f64, round: i32, last_work: u64) -> Verdict {
        let cost = |basis: &Basis| basis.costs.iter().zip(&basis.values).map(|(a, b)| a * b).sum::<f64>();
        let (mut objective, mut stalled) = (cost(&self.basis), 0_u32);
        self.work += self.by_column.len() as u64;
        loop {
            self.iterations += 1;
            if self.iterations > 1000 + MOST_ITERATIONS * self.by_column.len() || !objective.is_finite() {
                return Verdict::Lost;
            }
            if !self.basis.is_factored || self.basis.factors.is_worn() {
                self.basis.is_factored = false;
                self.refresh(true);
                self.update_values();
                objective = cost(&self.basis);
            }
            let Some(position) = self.choose_leaving() else {
                if self.basis.largest_step < LARGEST_TRUSTED_STEP {
                    return Verdict::Optimal;
                }
                self.basis.has_values = false;
                self.update_values();
                continue;
            };
            if objective > cutoff && !self.basis.is_perturbed {
                return Verdict::Cutoff;
            }
            if self.work >= last_work {
                return Verdict::Unfinished;
            }
            if stalled >= MOST_STALLED {
                self.perturb_costs(round);
                stalled = 0;
            }
            let leaving = self.basis.basic[position] as usize;
            let value = self.basis.values[leaving];
            let bound = value.max(self.lower[leaving]).min(self.upper[leaving]);
            let sign = (bound - value).signum();
            self.compute_pivot_row(position);
            let Some(entering) = self.choose_entering(sign, (bound - value).abs(), &mut objective) else {
                if self.is_beyond_rounding(position, (bound - value).abs()) {
                    self.stuck = Some((position, sign));
                    return Verdict::Infeasible;
                }
                continue;
            };
            let gains = self.basis.reduced_costs[entering].abs() > DUAL_TOLERANCE;
            stalled = if gains { stalled.saturating_sub(1) } else { stalled + 1 };
            self.follow_moves();
            self.pivot(position, entering, bound, &mut objective);
        }
    }

    /// Whether a variable that is stuck at this distance from its bounds shows infeasibility. If rounding may
    /// be to blame, the values are computed anew, and after that the variable is left where it is.
    fn is_beyond_rounding(&mut self, position: usize, distance: f64) -> bool {
        let terms =
            self.room.pivot_row.iter().map(|&(var, entry)| (entry * self.basis.values[var as usize]).abs());
        let size = terms.sum::<f64>();
        if distance <= 1e-6 * size.max(1.0) && self.basis.factors.update_count > 0 {
            self.basis.is_factored = false;
        } else if distance <= 1e-15 * size {
            self.basis.violations[position] = 0.0;
        } else {
            return true;
        }
        false
    }

    /// The position whose violation is greatest for the length of its dual edge: steepest-edge pricing
    /// (Forrest and Goldfarb, 1992).
    fn choose_leaving(&mut self) -> Option<usize> {
        self.work += self.row_count() as u64;
        let (mut best, mut steepest) = (None, 0.0);
        for (position, (violation, weight)) in
            self.basis.violations.iter().zip(&self.basis.weights).enumerate()
        {
            if *violation > steepest * weight {
                (best, steepest) = (Some(position), violation / weight);
            }
        }
        best
    }

    /// The entries of the non-basic variables in a row of the tableau.
    fn compute_pivot_row(&mut self, position: usize) {
        let (basis, room) = (&mut self.basis, &mut self.room);
        room.dense[position] = 1.0;
        self.work += basis.factors.solve_transposed(&mut room.dense, &mut room.inverse_row, true);
        room.pivot_row.clear();
        let mut entries = 0;
        for &(row, multiplier) in &room.inverse_row {
            add_scaled(&mut room.wide, multiplier, &self.by_row[row as usize]);
            entries += self.by_row[row as usize].len();
            if basis.places[self.columns + row as usize] != Place::Basic {
                room.pivot_row.push((self.columns as u32 + row, -multiplier));
            }
        }
        let mut collect = |column: usize| {
            let entry = std::mem::take(&mut room.wide[column]);
            if entry != 0.0 && basis.places[column] != Place::Basic {
                room.pivot_row.push((column as u32, entry));
            }
        };
        if entries < self.columns {
            let rows = room.inverse_row.iter().map(|entry| &self.by_row[entry.0 as usize]);
            rows.flatten().for_each(|entry| collect(entry.0 as usize));
        } else {
            (0..self.columns).for_each(collect);
        }
        self.work += (entries + 2 * entries.min(self.columns)) as u64;
    }

    /// Lets `entering` take the position of a variable that goes to `bound`, unless the factors prove stale.
    fn pivot(&mut self, position: usize, entering: usize, bound: f64, objective: &mut f64) {
        let (basis, room) = (&mut self.basis, &mut self.room);
        add_scaled(&mut room.dense, 1.0, &self.by_column[entering]);
        self.work += basis.factors.solve(&mut room.dense, &mut room.pivot_column, true);
        let entry_at = |entries: &[super::Entry], index: usize| {
            entries.iter().find(|entry| entry.0 as usize == index).map_or(0.0, |entry| entry.1)
        };
        let (pivot, by_row) = (entry_at(&room.pivot_column, position), entry_at(&room.pivot_row, entering));
        if (pivot - by_row).abs() > PIVOT_AGREEMENT * pivot.abs() {
            if basis.factors.update_count > 0 {
                basis.is_factored = false;
                return;
            } else if pivot * by_row <= 0.0 {
                // Even fresh factors cannot tell the sign of the pivot, so this row is passed over.
                basis.violations[position] = 0.0;
                return;
            }
        }

        let (leaving, cost) = (basis.basic[position] as usize, basis.reduced_costs[entering]);
        // A reduced cost that is just on the wrong side of zero would make the step go backward.
        let is_backward = cost * if basis.places[entering] == Place::Upper { -1.0 } else { 1.0 } < 0.0;
        let dual_step =
            if is_backward && basis.places[entering] != Place::Free { 0.0 } else { cost / by_row };
        if dual_step != 0.0 {
            add_scaled(&mut basis.reduced_costs, -dual_step, &room.pivot_row);
        }
        (basis.reduced_costs[entering], basis.reduced_costs[leaving]) = (0.0, -dual_step);
        self.update_weights(position, pivot);

        let step = (self.basis.values[leaving] - bound) / pivot;
        *objective += cost * step;
        let column = std::mem::take(&mut self.room.pivot_column);
        self.move_basics(step, &column);
        self.room.pivot_column = column;
        let basis = &mut self.basis;
        basis.largest_step = basis.largest_step.max(step.abs());
        basis.values[entering] += step;
        basis.values[leaving] = bound;
        basis.places[leaving] = match (bound == self.lower[leaving], bound == self.upper[leaving]) {
            (true, true) => Place::Fixed,
            (true, false) => Place::Lower,
            (false, _) => Place::Upper,
        };
        (basis.places[entering], basis.basic[position]) = (Place::Basic, entering as u32);
        basis.factors.replace(position, pivot);
        self.measure_violation(position);
        self.pivots += 1;
        self.work += 200 + self.room.pivot_row.len() as u64 + 8 * self.room.pivot_column.len() as u64;
    }

    /// Row `i` of the inverse loses `ratio` times the leaving row, which gives its new norm.
    fn update_weights(&mut self, position: usize, pivot: f64) {
        let (basis, room) = (&mut self.basis, &mut self.room);
        let weight: f64 = room.inverse_row.iter().map(|entry| entry.1 * entry.1).sum();
        add_scaled(&mut room.dense, 1.0, &room.inverse_row);
        self.work += basis.factors.solve(&mut room.dense, &mut room.solved, false);
        add_scaled(&mut room.dense, 1.0, &room.solved);
        for &(at, entry) in &room.pivot_column {
            let (ratio, own) = (entry / pivot, &mut basis.weights[at as usize]);
            *own = (*own + ratio * (ratio * weight - 2.0 * room.dense[at as usize])).max(LEAST_WEIGHT);
        }
        room.solved.iter().for_each(|entry| room.dense[entry.0 as usize] = 0.0);
        basis.weights[position] = (weight / (pivot * pivot)).max(LEAST_WEIGHT);
    }
}
