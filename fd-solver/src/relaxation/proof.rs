//! Prunes by the inequalities that the relaxation derives, and explains that pruning.
//!
//! With every term at its least, `Σ factor·term ≤ rhs` has some slack left. If that is negative there is a
//! conflict, and otherwise no term can rise by more than the slack. Applied to the objective this is its lower
//! bound, and applied to the columns it is reduced-cost fixing. The reason is the terms that are above their
//! least at the root, less as many as the conclusion can spare.

use super::combination::Inequality;
use super::program::{Column, Program};
use crate::engine::propagator::{Context, Lazy, Progress, Propagated, Propagator, Subscriptions};
use crate::engine::reals::{Quantity, is_worth_moving};
use crate::model::var::{Atom, Kind};
use crate::store::history::Explanation;
use crate::store::wake::Cost;
use crate::store::{Cell, Store};

#[derive(Clone, Copy)]
enum Operand {
    Var(Quantity),
    Atom(Atom),
}

/// A term that is above its least at the root.
#[derive(Clone, Copy)]
struct Premise {
    atom: Atom,
    /// The slack that it takes, and how much of that each step of an integer's bound takes (else infinity).
    gain: f64,
    step: f64,
}

/// An inequality, as it stands on the current branch.
#[derive(Default)]
pub(super) struct Proof {
    /// The terms that may still rise, each with its positive factor and its least value.
    open: Vec<(f64, Operand, f64)>,
    premises: Vec<Premise>,
    /// Infinite if a term has no least value.
    pub slack: f64,
}

impl Proof {
    /// Reads `conditions → inequality − weight·cost ≤ 0`. Only the columns that are `tracked` count as they are now.
    pub fn new(
        inequality: &Inequality,
        cost: Option<(f64, Quantity)>,
        conditions: &[Atom],
        (program, tracked): (&Program, &[bool]),
        store: &Store,
    ) -> Self {
        let premises =
            conditions.iter().map(|&atom| Premise { atom, gain: f64::INFINITY, step: f64::INFINITY });
        let mut proof = Self { open: Vec::new(), premises: premises.collect(), slack: inequality.rhs };
        let mut size = inequality.rhs.abs();
        for &(at, factor) in &inequality.entries {
            let (lower, upper) = program.root[at as usize];
            let (operand, constant) = match program.columns[at as usize] {
                Column::Var(x) if tracked[at as usize] => {
                    (Operand::Var(if factor > 0.0 { x } else { -x }), 0.0)
                }
                Column::Atom(atom) if lower < upper && factor > 0.0 => (Operand::Atom(atom), 0.0),
                Column::Atom(atom) if lower < upper => (Operand::Atom(!atom), factor),
                _ => {
                    let least = factor * if factor > 0.0 { lower } else { upper };
                    (proof.slack, size) = (proof.slack - least, size + least.abs());
                    continue;
                }
            };
            proof.slack -= constant;
            size += constant.abs() + proof.add(factor.abs(), operand, store);
        }
        if let Some((weight, cost)) = cost {
            // A cost with no upper bound can still be given a lower one.
            let is_bounded = (-cost).least(&store.domains).abs() < 1e15 * (1.0 + size / weight);
            if is_bounded {
                size += proof.add(weight, Operand::Var(-cost), store);
            } else {
                proof.open = vec![(weight, Operand::Var(-cost), f64::NEG_INFINITY)];
            }
        }
        proof.slack += (inequality.entries.len() + 8) as f64 * f64::EPSILON * size + f64::MIN_POSITIVE;
        if proof.slack.is_nan() {
            proof.slack = f64::INFINITY;
        }
        proof
    }

    /// Returns the magnitude of the term.
    #[inline]
    fn add(&mut self, factor: f64, operand: Operand, store: &Store) -> f64 {
        match operand {
            Operand::Atom(atom) => match store.domains.truth(atom) {
                None => self.open.push((factor, operand, 0.0)),
                Some(false) => {}
                Some(true) => {
                    self.slack -= factor;
                    self.premises.push(Premise { atom, gain: factor, step: f64::INFINITY });
                    return factor;
                }
            },
            Operand::Var(x) => {
                let (lower, root) = (store.domains.lower(x.side), store.root_lower(x.side));
                let least = x.least_at(lower);
                self.slack -= factor * least;
                if lower < store.domains.upper(x.side) {
                    self.open.push((factor, operand, least));
                }
                if lower > root {
                    let step = if x.is_real || lower - 1 == root { f64::INFINITY } else { factor };
                    let gain = factor * (least - x.least_at(root)) * (1.0 + 4.0 * f64::EPSILON);
                    self.premises.push(Premise { atom: x.side.at_least(lower), gain, step });
                }
                return (factor * least).abs();
            }
        }
        0.0
    }

    /// Whether the inequality cannot hold.
    pub fn is_refutation(&self) -> bool {
        self.slack < 0.0 && self.open.first().is_none_or(|term| term.2.is_finite())
    }
}

/// One change that a proof made.
#[derive(Clone, Copy)]
struct Conclusion {
    /// Where the premises of its proof start and end.
    premises: (u32, u32),
    /// By how much the inequality would be missed if `atom` were false, and how much more for each step past it.
    surplus: f64,
    step: f64,
    atom: Atom,
}

/// Holds the proofs that have pruned on the current branch.
pub(super) struct Proofs {
    pub next: Option<Proof>,
    premises: Vec<Premise>,
    conclusions: Vec<Conclusion>,
    /// How many of the conclusions are on the current branch.
    height: Cell,
}

impl Proofs {
    pub fn new(store: &mut Store) -> Self {
        Self { next: None, premises: Vec::new(), conclusions: Vec::new(), height: store.new_cell(0) }
    }

    /// Keeps a conclusion, and with the first of a proof its premises.
    fn conclude<const LEARNING: bool>(
        &mut self,
        cx: &mut Context<LEARNING>,
        (start, premises): (usize, &mut Vec<Premise>),
        (atom, surplus, step): (Atom, f64, f64),
    ) -> Lazy {
        if LEARNING {
            premises.sort_unstable_by(|a, b| a.gain.total_cmp(&b.gain));
            self.premises.append(premises);
            let premises = (start as u32, self.premises.len() as u32);
            self.conclusions.push(Conclusion { premises, surplus, step, atom });
            cx.set_cell(self.height, self.conclusions.len() as i64);
        }
        Lazy((self.conclusions.len() as u32).wrapping_sub(1))
    }
}

impl Propagator for Proofs {
    const COST: Cost = Cost::Constant;

    fn subscribe(&self, _: &mut Subscriptions) {}

    fn propagate<const LEARNING: bool>(&mut self, cx: &mut Context<LEARNING>) -> Propagated {
        let Some(mut proof) = self.next.take() else { return Ok(Progress::Fixpoint) };
        self.conclusions.truncate(cx.cell(self.height) as usize);
        self.premises.truncate(self.conclusions.last().map_or(0, |last| last.premises.1 as usize));
        let (start, slack) = (self.premises.len(), proof.slack);
        if proof.is_refutation() {
            let why = self.conclude(cx, (start, &mut proof.premises), (Atom::FALSE, -slack, 0.0));
            return Err(cx.fail(why));
        }
        for &(factor, operand, least) in &proof.open {
            let conclusion = match operand {
                Operand::Atom(atom) if factor > slack && !cx.is_false(atom) => (!atom, factor - slack, 0.0),
                Operand::Atom(_) => continue,
                Operand::Var(x) => {
                    let (base, most) = (if least.is_finite() { least } else { 0.0 }, -(-x).least(cx));
                    let bound = base + slack / factor;
                    let bound = bound + 4.0 * f64::EPSILON * (bound.abs() + base.abs());
                    if bound >= most || bound.is_nan() || (!x.is_real && bound.abs() > 1e15) {
                        continue;
                    } else if !x.is_real {
                        (x.at_most(bound), factor * (bound.floor() + 1.0 - bound), factor)
                    } else if is_worth_moving(most, bound, most - least) || !LEARNING {
                        (x.at_most(bound), 0.0, 0.0)
                    } else {
                        continue;
                    }
                }
            };
            let why = self.conclude(cx, (start, &mut proof.premises), conclusion);
            cx.enforce(conclusion.0, why)?;
        }
        Ok(Progress::Fixpoint)
    }

    fn explain(&self, token: u32, needed: Atom, why: &mut Explanation) {
        let Conclusion { premises: (start, end), mut surplus, step, atom } = self.conclusions[token as usize];
        if step > 0.0 && needed.kind == Kind::AtLeast && needed.side == atom.side {
            surplus += step * (atom.value - needed.value).max(0) as f64;
        }
        // The inequality has to be missed strictly, whatever the rounding below.
        surplus *= 1.0 - 1e-9;
        for premise in &self.premises[start as usize..end as usize] {
            if premise.gain < surplus {
                surplus -= premise.gain;
            } else if premise.step < surplus {
                let steps = (surplus / premise.step).floor().min(1e9);
                surplus -= steps * premise.step;
                why.push(premise.atom.side.at_least(premise.atom.value - steps as i64));
            } else {
                why.push(premise.atom);
            }
        }
    }
}
