//! The linear relaxation of a model, kept in step with a learning search.
//!
//! Floating point proposes and a checked inequality decides. The simplex method only suggests multipliers for the
//! rows. `combination` adds the rows up, in integers or with a bound on its rounding, and `proof` prunes by the result like any
//! linear propagator, with reasons that clauses are learnt from.

mod bounds;
mod branching;
pub(crate) mod build;
mod combination;
mod cuts;
mod number;
mod pool;
pub(crate) mod program;
mod proof;
mod ray;
mod vertex;
mod witness;

pub(crate) use bounds::{bound_integers, falls_without_end};
pub(crate) use branching::Split;
pub(crate) use number::LARGEST_WHOLE;
pub(crate) use vertex::Leaf;

use crate::Constraint;
use crate::engine::Engine;
use crate::engine::reals::Quantity;
use crate::model::domain::Domain;
use crate::model::float::simplest_ends;
use crate::model::fractions::common_denominator;
use crate::parameters::linear::{OPERATIONS_PER_WORK, SOLVE_SLICE};
use crate::random::Random;
use crate::simplex::{Entry, Simplex, Verdict};
use crate::store::Cell;
use branching::PseudoCosts;
use combination::{Combination, exact_scale};
use program::{Column, Program};
use proof::{AnyProof, Proof, Sum};

/// The simplex method loses all precision at a bound past this, and does better without it.
const LARGEST_BOUND: f64 = 1e18;

/// What a relaxation is made from.
pub(crate) struct Source<'a> {
    pub constraints: Vec<&'a Constraint>,
    /// By variable, as declared.
    pub domains: &'a [Domain],
    /// The real variables.
    pub floats: &'a [usize],
    /// What is minimised.
    pub cost: Option<Quantity>,
}

pub(crate) struct Relaxation {
    program: Program,
    simplex: Simplex,
    /// By row of the simplex: its place in the program.
    loaded: Vec<u32>,
    /// The rows of the simplex that have conditions, each with whether those hold.
    switched: Vec<(usize, bool)>,
    /// By column: whether the simplex follows its bounds in the store, the last ones that it saw, and the widest.
    tracked: Vec<bool>,
    seen: Vec<(f64, f64)>,
    declared: Vec<(f64, f64)>,
    /// By column, after a solve.
    values: Vec<f64>,
    /// How the last solve ended, unless the program has changed since.
    verdict: Option<Verdict>,
    /// The number of the first of the propagators that prune by proofs.
    proofs: u32,
    /// The number of the last proof and the bound on the cost that it saw. The cell has that number while the proof
    /// is on the current branch.
    last_proof: (i64, f64),
    stamp: Cell,
    combination: Combination,
    multipliers: Vec<Entry>,
    pseudo_costs: PseudoCosts,
    conflicts: Option<cuts::Conflicts>,
    reals: vertex::Reals,
    /// The solves since rows were last unloaded.
    solves: u32,
    /// Whether the cost is known to fall without end from any solution.
    pub is_unbounded: bool,
    random: Random,
    /// Operations outside the simplex method.
    operations: u64,
}

impl Relaxation {
    /// The engine must be at its root, and propagated.
    pub fn new(engine: &mut Engine, source: &Source) -> Self {
        let reals = vertex::Reals::new(engine, source);
        let program = Program {
            is_straight: !reals.is_curved(),
            ..build::build(engine, &source.constraints, source.cost)
        };
        let is_cost = |x: Quantity| source.cost.is_some_and(|cost| cost.side.var() == x.side.var());
        let (mut declared, mut tracked) = (Vec::new(), Vec::new());
        for (&column, &root) in program.columns.iter().zip(&program.root) {
            let (bounds, is_tracked) = match column {
                // The bounds that propagation finds for a real follow from the rows, and would only add ties.
                Column::Var(x) if x.is_real || is_cost(x) => {
                    let domain = &source.domains[x.side.var()];
                    let ends = (domain.min(), domain.max());
                    let bounds = if x.is_real {
                        simplest_ends(ends)
                    } else {
                        (x.least_at(ends.0), -x.least_at(-ends.1))
                    };
                    (bounds, !is_cost(x) && (reals.is_curved() || !engine.reals.is_continuous(x)))
                }
                _ => (root, column != Column::Share),
            };
            declared.push(bounds);
            tracked.push(is_tracked);
        }
        let seen: Vec<_> = declared.iter().map(|&bounds| usable(bounds)).collect();
        let typical: Vec<_> = program.rows.iter().map(program::Row::as_constraint).collect();
        let mut simplex = Simplex::new(&seen, &typical);
        simplex.set_costs(program.goal.as_ref().map_or(&[], |goal| &goal.entries));
        let proofs = proof::add_propagators(engine);
        let mut relaxation = Self {
            combination: Combination::new((0..seen.len()).map(|column| simplex.unit(column)).collect()),
            values: vec![0.0; seen.len()],
            pseudo_costs: PseudoCosts::new(seen.len()),
            operations: 150 * program.rows.iter().map(|row| row.entries.len() as u64 + 2).sum::<u64>(),
            program,
            simplex,
            loaded: Vec::new(),
            switched: Vec::new(),
            tracked,
            seen,
            declared,
            verdict: None,
            proofs,
            last_proof: (0, f64::NAN),
            stamp: engine.store.new_cell(-1),
            multipliers: Vec::new(),
            conflicts: None,
            reals,
            solves: 0,
            is_unbounded: false,
            random: Random::new(0),
        };
        relaxation.check_all_rows(&engine.store.witness);
        relaxation.load_eager_rows();
        relaxation
    }

    /// On the scale of `Engine::work`.
    pub fn work(&self) -> u64 {
        (self.simplex.work + self.combination.work + self.operations) / OPERATIONS_PER_WORK.get()
    }

    /// Whether the values satisfy the rows, for the bounds at the last `tighten`.
    pub fn has_values(&self) -> bool {
        matches!(self.verdict, Some(Verdict::Optimal | Verdict::Unbounded))
    }

    /// Whether the last solve stopped at the bound on the cost.
    pub fn is_cut_off(&self) -> bool {
        self.verdict == Some(Verdict::Cutoff)
    }

    /// Whether the values are an optimum for the bounds at the last `tighten`.
    pub fn is_solved(&self) -> bool {
        self.verdict == Some(Verdict::Optimal)
    }

    /// Whether the last `tighten` ran out of work.
    pub fn is_unfinished(&self) -> bool {
        self.verdict == Some(Verdict::Unfinished)
    }

    /// The value of the cost's side at the current values. Unlike its bound in the store, this is not proved.
    pub fn estimate(&self) -> f64 {
        let goal = self.program.goal.as_ref();
        goal.map_or(0.0, |goal| (self.simplex.objective() + goal.constant) / goal.weight)
    }

    /// Makes the simplex method follow the bounds of the reals too, as it must once the search decides on them.
    pub fn track_reals(&mut self) {
        for (tracked, column) in self.tracked.iter_mut().zip(&self.program.columns) {
            *tracked |=
                matches!(column, Column::Var(x) if x.is_real && self.reals.cost != Some(x.side.var()));
        }
    }

    /// Solves the relaxation for the current bounds, with about this much work at most. Returns whether it has
    /// given the engine something to propagate.
    pub fn tighten(&mut self, engine: &mut Engine, work: u64) -> bool {
        let has_moved = self.follow(engine);
        let (cutoff, pivots) = (self.cutoff(engine), self.simplex.pivots);
        let is_proved = engine.store.cell(self.stamp) == self.last_proof.0 && self.last_proof.1 == cutoff;
        if !has_moved && is_proved && self.verdict.is_some_and(|verdict| verdict != Verdict::Unfinished) {
            return false;
        }
        let (last_work, before) = (self.work().saturating_add(work), self.simplex.objective());
        let mut verdict = self.solve(engine, cutoff, last_work);
        if verdict == Verdict::Optimal
            && is_proved
            && pivots == self.simplex.pivots
            && before == self.simplex.objective()
        {
            return false;
        }
        let mut proof = self.prove(engine, verdict);
        if verdict == Verdict::Cutoff && !proof.as_ref().is_some_and(AnyProof::is_refutation) {
            verdict = self.solve(engine, f64::INFINITY, last_work);
            proof = self.prove(engine, verdict);
        }
        self.last_proof = (self.last_proof.0 + 1, cutoff);
        engine.store.set_cell(self.stamp, self.last_proof.0);
        let Some(proof) = proof else { return false };
        proof.submit(engine, self.proofs);
        true
    }

    /// The objective of the simplex method above which no solution is wanted.
    fn cutoff(&self, engine: &Engine) -> f64 {
        self.program.goal.as_ref().map_or(f64::INFINITY, |goal| {
            let limit = goal.weight * -(-goal.cost).least(engine) - goal.constant;
            limit + 1e-9 * limit.abs() + if goal.cost.is_real { 0.0 } else { 1e-6 }
        })
    }

    /// Passes the bounds of the store on. Returns whether any has changed.
    fn follow(&mut self, engine: &Engine) -> bool {
        let mut has_moved = self.switch_rows(engine);
        for (at, &column) in self.program.columns.iter().enumerate() {
            if engine.depth() == 0 {
                self.program.root[at] = column.bounds(engine);
            }
            let bounds = match column {
                Column::Var(x) if x.is_real && self.tracked[at] => {
                    usable(within(x.bounds(engine), self.declared[at]))
                }
                Column::Var(x) if self.tracked[at] || (!x.is_real && engine.is_fixed(x.side.view())) => {
                    usable(x.bounds(engine))
                }
                Column::Atom(_) => column.bounds(engine),
                _ => usable(self.declared[at]),
            };
            if bounds != self.seen[at] {
                self.seen[at] = bounds;
                self.simplex.set_bounds(at, bounds);
                has_moved = true;
            }
        }
        self.operations += 5 * self.seen.len() as u64;
        has_moved
    }

    /// Solves, and loads the rows that the solution breaks until there are none.
    fn solve(&mut self, engine: &mut Engine, cutoff: f64, last_work: u64) -> Verdict {
        self.unload_idle_rows();
        let verdict = loop {
            let left = last_work.saturating_sub(self.work()).min(SOLVE_SLICE.get());
            let verdict = self.simplex.solve(cutoff, left * OPERATIONS_PER_WORK.get());
            if matches!(verdict, Verdict::Optimal | Verdict::Unbounded) {
                self.values.iter_mut().enumerate().for_each(|(at, value)| *value = self.simplex.value(at));
            }
            match verdict {
                Verdict::Unfinished if engine.limits.reached() => {
                    engine.interrupted = true;
                    break verdict;
                }
                Verdict::Unfinished if self.work() < last_work => {}
                Verdict::Optimal if self.load_violated_rows(engine) => {}
                Verdict::Unbounded if self.load_all_rows(engine) => {}
                _ => break verdict,
            }
        };
        self.is_unbounded |= verdict == Verdict::Unbounded && self.has_free_ray(engine);
        self.verdict = Some(verdict);
        verdict
    }

    /// The inequality that the multipliers of the last solve give.
    fn prove(&mut self, engine: &Engine, verdict: Verdict) -> Option<AnyProof> {
        let with_goal = match verdict {
            Verdict::Infeasible => false,
            Verdict::Optimal | Verdict::Cutoff if self.program.goal.is_some() => true,
            _ => return None,
        };
        self.simplex.multipliers(&mut self.multipliers);
        let proof = self.combine(engine, with_goal, 1.0);
        // An integer with no bound has to cancel exactly, and with whole multipliers it may.
        proof.or_else(|| {
            let largest = self.multipliers.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
            self.multipliers.retain(|entry| entry.1.abs() > 1e-9 * largest);
            let unit = if with_goal { 1.0 } else { largest.recip() };
            let scale = common_denominator(self.multipliers.iter().map(|entry| entry.1 * unit), 1e-12, 1e8)?;
            self.multipliers.iter_mut().for_each(|entry| entry.1 = (entry.1 * scale * unit).round());
            self.combine(engine, with_goal, scale)
        })
    }

    /// Adds up the rows that are in force by their multipliers, and the goal by `weight` if that is wanted.
    fn combine(&mut self, engine: &Engine, with_goal: bool, weight: f64) -> Option<AnyProof> {
        let (program, mut conditions) = (&self.program, Vec::new());
        let mut multiples = Vec::with_capacity(self.multipliers.len() + 1);
        for &(at, multiplier) in &self.multipliers {
            let row = &program.rows[self.loaded[at as usize] as usize];
            if row.limit(multiplier).is_finite() && pool::is_in_force(row, engine) {
                multiples.push((multiplier, row.at(row.limit(multiplier))));
                conditions.extend(&row.conditions);
            }
        }
        let goal = program.goal.as_ref().filter(|_| with_goal);
        multiples.extend(goal.map(|goal| (weight, goal.as_part(program))));
        let sum =
            Sum { multiples: &multiples, goal, conditions: &conditions, program, tracked: &self.tracked };
        match exact_scale(multiples.iter().copied(), program) {
            Some(scale) => Proof::new(&sum, scale, &mut self.combination, &engine.store).map(AnyProof::Exact),
            None => Proof::new(&sum, 1.0, &mut self.combination, &engine.store).map(AnyProof::Rounded),
        }
    }
}

fn usable((lower, upper): (f64, f64)) -> (f64, f64) {
    let lower = if lower < -LARGEST_BOUND { f64::NEG_INFINITY } else { lower.min(LARGEST_BOUND) };
    (lower, if upper > LARGEST_BOUND { f64::INFINITY } else { upper.max(-LARGEST_BOUND) })
}

fn within((lower, upper): (f64, f64), (least, most): (f64, f64)) -> (f64, f64) {
    (lower.clamp(least, most), upper.clamp(least, most))
}
