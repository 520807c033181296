//! Prunes by the inequalities that the relaxation derives, and explains that pruning.
//!
//! With every term at its least, `Σ factor·term ≤ rhs` has some slack left. If that is negative there is a
//! conflict, and otherwise no term can rise by more than the slack. Applied to the objective this is its lower
//! bound, and applied to the columns it is reduced-cost fixing. The reason is the terms that are above their
//! least at the root, less as many as the conclusion can spare.
//!
//! Slacks and gains are never too small: see `number`.

use super::combination::{Combination, Part};
use super::number::Number;
use super::program::{Column, Goal, Program};
use crate::engine::Engine;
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

/// An integer is given no bound past this, so that the bound is exact as a float.
const LARGEST_BOUND: f64 = 1e15;

/// A term that is above its least at the root.
#[derive(Clone, Copy)]
struct Premise<N> {
    atom: Atom,
    /// The slack that it takes, and how much of that each step of an integer's bound takes (else infinity).
    gain: N,
    step: N,
}

/// What a proof is made from: `conditions → Σ multiples − weight·cost ≤ 0`.
pub(super) struct Sum<'a> {
    /// If there is a goal, its part comes last.
    pub multiples: &'a [(f64, Part<'a>)],
    pub goal: Option<&'a Goal>,
    pub conditions: &'a [Atom],
    pub program: &'a Program,
    /// By column: whether it counts as it is now, and not as it is at the root.
    pub tracked: &'a [bool],
}

/// An inequality, as it stands on the current branch.
pub(super) struct Proof<N> {
    /// The terms that may still rise, each with its positive factor and its least value.
    open: Vec<(N, Operand, f64)>,
    premises: Vec<Premise<N>>,
    slack: N,
}

impl<N: Number> Proof<N> {
    /// Scales the multipliers by `scale`. There is no proof if a term has no least value.
    pub fn new(sum: &Sum, scale: f64, combination: &mut Combination, store: &Store) -> Option<Self> {
        let mut last = N::ZERO;
        for &(multiplier, part) in sum.multiples {
            last = part.multiplier(multiplier * scale);
            combination.add(last, part);
        }
        let inequality = combination.finish::<N>(sum.program)?;
        combination.work += 12 * inequality.entries.len() as u64;
        let premises =
            sum.conditions.iter().map(|&atom| Premise { atom, gain: N::INFINITY, step: N::INFINITY });
        let mut proof = Self { open: Vec::new(), premises: premises.collect(), slack: inequality.rhs };
        for (at, factor) in inequality.entries {
            let ((lower, upper), is_positive) = (sum.program.root[at as usize], factor > N::ZERO);
            let operand = match sum.program.columns[at as usize] {
                Column::Var(x) if sum.tracked[at as usize] => Operand::Var(if is_positive { x } else { -x }),
                Column::Atom(atom) if lower < upper && is_positive => Operand::Atom(atom),
                Column::Atom(atom) if lower < upper => {
                    proof.slack = proof.slack.plus(-factor);
                    Operand::Atom(!atom)
                }
                _ => {
                    proof.slack = proof.slack.less_least(factor, (lower, upper));
                    continue;
                }
            };
            proof.add(factor.magnitude(), operand, store);
        }
        if let Some(goal) = sum.goal {
            if !(last > N::ZERO && last.times(N::of(goal.weight)) < N::INFINITY) {
                return None;
            }

            // A product of floats may be a little off, as may the goal's own coefficients. Their sum has allowed for that.
            let weight = last.times(N::of(goal.weight));
            // A cost with no upper bound, or one that would swamp the slack, can still be given a lower one.
            let size = if goal.cost.is_real { 1.0 + proof.slack.rough().abs() / weight.rough() } else { 1.0 };
            if (-goal.cost).least(&store.domains).abs() < LARGEST_BOUND * size {
                proof.add(weight, Operand::Var(-goal.cost), store);
            } else {
                proof.open = vec![(weight, Operand::Var(-goal.cost), f64::NEG_INFINITY)];
            }
        }
        (proof.slack < N::INFINITY).then_some(proof)
    }

    #[inline]
    fn add(&mut self, factor: N, operand: Operand, store: &Store) {
        match operand {
            Operand::Atom(atom) => match store.domains.truth(atom) {
                None => self.open.push((factor, operand, 0.0)),
                Some(false) => {}
                Some(true) => {
                    self.slack = self.slack.plus(-factor);
                    self.premises.push(Premise { atom, gain: factor, step: N::INFINITY });
                }
            },
            Operand::Var(x) => {
                let (lower, root) = (store.domains.lower(x.side), store.root_lower(x.side));
                let least = x.least_at(lower);
                self.slack = self.slack.less(factor, least);
                if lower < store.domains.upper(x.side) {
                    self.open.push((factor, operand, least));
                }
                if lower > root {
                    let step = if x.is_real || lower - 1 == root { N::INFINITY } else { factor };
                    let gain = factor.times(N::of(least).plus(N::of(-x.least_at(root))));
                    self.premises.push(Premise { atom: x.side.at_least(lower), gain, step });
                }
            }
        }
    }

    /// Whether the inequality cannot hold.
    fn is_refutation(&self) -> bool {
        self.slack < N::ZERO && self.open.first().is_none_or(|term| term.2.is_finite())
    }
}

pub(super) enum AnyProof {
    Exact(Proof<i128>),
    Rounded(Proof<f64>),
}

/// Adds a propagator for each kind of proof. Returns the number of the first.
pub(super) fn add_propagators(engine: &mut Engine) -> u32 {
    let (exact, rounded) = (Proofs::<i128>::new(&mut engine.store), Proofs::<f64>::new(&mut engine.store));
    engine.add(exact);
    engine.add(rounded);
    engine.propagators.len() as u32 - 2
}

impl AnyProof {
    pub fn is_refutation(&self) -> bool {
        match self {
            Self::Exact(proof) => proof.is_refutation(),
            Self::Rounded(proof) => proof.is_refutation(),
        }
    }

    /// Has the next propagation prune by it.
    pub fn submit(self, engine: &mut Engine, first_propagator: u32) {
        match self {
            Self::Exact(proof) => engine.wake::<Proofs<i128>>(first_propagator).next = Some(proof),
            Self::Rounded(proof) => engine.wake::<Proofs<f64>>(first_propagator + 1).next = Some(proof),
        }
    }
}

/// One change that a proof made.
#[derive(Clone, Copy)]
struct Conclusion<N> {
    /// Where the premises of its proof start and end.
    premises: (u32, u32),
    /// The slack if `atom` were false, which is negative, and how much less it is for each step past that.
    slack: N,
    step: N,
    atom: Atom,
}

/// Holds the proofs that have pruned on the current branch.
struct Proofs<N> {
    next: Option<Proof<N>>,
    premises: Vec<Premise<N>>,
    conclusions: Vec<Conclusion<N>>,
    /// How many of the conclusions are on the current branch.
    height: Cell,
}

impl<N: Number> Proofs<N> {
    fn new(store: &mut Store) -> Self {
        Self { next: None, premises: Vec::new(), conclusions: Vec::new(), height: store.new_cell(0) }
    }

    /// Keeps a conclusion, and with the first of a proof its premises.
    fn conclude<const LEARNING: bool>(
        &mut self,
        cx: &mut Context<LEARNING>,
        (start, premises): (usize, &mut Vec<Premise<N>>),
        (atom, slack, step): (Atom, N, N),
    ) -> Lazy {
        if LEARNING {
            premises.sort_unstable_by(|a, b| a.gain.partial_cmp(&b.gain).expect("a gain is a number"));
            self.premises.append(premises);
            let premises = (start as u32, self.premises.len() as u32);
            self.conclusions.push(Conclusion { premises, slack, step, atom });
            cx.set_cell(self.height, self.conclusions.len() as i64);
        }
        Lazy((self.conclusions.len() as u32).wrapping_sub(1))
    }
}

impl<N: Number> Propagator for Proofs<N> {
    const COST: Cost = Cost::Constant;

    fn subscribe(&self, _: &mut Subscriptions) {}

    fn propagate<const LEARNING: bool>(&mut self, cx: &mut Context<LEARNING>) -> Propagated {
        let Some(mut proof) = self.next.take() else { return Ok(Progress::Fixpoint) };
        self.conclusions.truncate(cx.cell(self.height) as usize);
        self.premises.truncate(self.conclusions.last().map_or(0, |last| last.premises.1 as usize));
        let (start, slack) = (self.premises.len(), proof.slack);
        if proof.is_refutation() {
            let why = self.conclude(cx, (start, &mut proof.premises), (Atom::FALSE, slack, N::ZERO));
            return Err(cx.fail(why));
        }
        for &(factor, operand, least) in &proof.open {
            let conclusion = match operand {
                Operand::Atom(atom) if factor > slack && !cx.is_false(atom) => {
                    (!atom, slack.plus(-factor), N::ZERO)
                }
                Operand::Atom(_) => continue,
                Operand::Var(x) => {
                    let (base, most) = (if least.is_finite() { least } else { 0.0 }, -(-x).least(cx));
                    if factor.times(N::of(most - base)) <= slack {
                        continue;
                    }
                    let rise = slack.over(factor).rough();
                    let (steps, bound) = (rise.floor(), base.plus(rise));
                    if !x.is_real && base + steps < most && base.abs().max(steps.abs()) <= LARGEST_BOUND {
                        (x.at_most(base + steps), slack.less(factor, steps + 1.0), factor)
                    } else if x.is_real
                        && bound < most
                        && (is_worth_moving(most, bound, most - least) || !LEARNING)
                    {
                        (x.at_most(bound), N::ZERO, N::ZERO)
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

    /// Drops and weakens premises for as long as the slack stays negative.
    fn explain(&self, token: u32, needed: Atom, why: &mut Explanation) {
        let Conclusion { premises: (start, end), mut slack, step, atom } = self.conclusions[token as usize];
        if needed.kind == Kind::AtLeast && needed.side == atom.side {
            slack = slack.less(step, (atom.value - needed.value).clamp(0, 1 << 52) as f64);
        }
        for premise in &self.premises[start as usize..end as usize] {
            if premise.gain < -slack {
                slack = slack.plus(premise.gain);
            } else if premise.step < -slack {
                let steps = (-slack.over(premise.step).rough().floor() - 1.0).clamp(0.0, LARGEST_BOUND);
                slack = slack.less(premise.step, -steps);
                why.push(premise.atom.side.at_least(premise.atom.value - steps as i64));
            } else {
                why.push(premise.atom);
            }
        }
    }
}
