//! The cost as a weighted sum whose terms are rewritten as cores are found. See `strategies::cores`.

use rustc_hash::FxHashSet;

use super::state::Flow;
use crate::constraints::linear;
use crate::engine::Engine;
use crate::engine::reals::Quantity;
use crate::learning::learner::Learner;
use crate::model::constraint::{Control, Relation};
use crate::model::var::{Atom, IntVar};
use crate::presolve::objective::Cost;
use crate::search::report::Status;

/// With larger weights or values, the sums could overflow.
const LARGEST: f64 = 1e15;

/// In every solution, `cost ≥ Σ weight·term + constant`, with equality if each sum is as small as it can be.
pub(super) struct Terms {
    terms: Vec<(i64, IntVar)>,
    constant: i64,
    /// The terms before this position are assumed. The newest sums wait until those have a solution, which makes for
    /// cores that share few terms.
    ripe: usize,
    /// The least weight of an assumed term.
    stratum: i64,
    /// The propagator that ties the cost to the terms.
    tie: Option<u32>,
}

impl Terms {
    pub fn new(cost: &Cost, engine: &Engine) -> Option<Self> {
        let size = |&(weight, x): &(f64, Quantity)| {
            let (least, most) = x.bounds(engine);
            weight * least.abs().max(most.abs())
        };
        (cost.terms.iter().map(size).sum::<f64>() + cost.constant.abs() <= LARGEST).then(|| {
            let terms = cost.terms.iter().map(|&(weight, x)| (weight as i64, x.side.view())).collect();
            let mut new = Self {
                terms,
                constant: cost.constant as i64,
                ripe: cost.terms.len(),
                stratum: i64::MAX,
                tie: None,
            };
            new.widen();
            new
        })
    }

    pub fn count(&self) -> usize {
        self.terms.len()
    }

    pub fn least_cost(&self, learner: &Learner) -> i64 {
        self.constant + self.terms.iter().map(|&(weight, x)| weight * learner.root_min(x)).sum::<i64>()
    }

    /// That no term adds more than `gap` to its least.
    pub fn limits(&self, learner: &Learner, gap: i64) -> Vec<Atom> {
        self.terms.iter().map(|&(weight, x)| x.at_most(learner.root_min(x) + gap / weight)).collect()
    }

    /// That the heaviest terms are at their least.
    pub fn assumptions(&self, learner: &Learner) -> Vec<Atom> {
        let assumed = self.terms[..self.ripe].iter().filter(|term| term.0 >= self.stratum);
        assumed.map(|&(_, x)| x.at_most(learner.root_min(x))).collect()
    }

    /// Whether no term is left out for its weight.
    pub fn has_lightest(&self) -> bool {
        self.stratum == 1
    }

    pub fn are_all_assumed(&self) -> bool {
        self.has_lightest() && self.ripe == self.terms.len()
    }

    /// Lets the waiting sums in, or else the terms down to half of the next weight.
    pub fn widen(&mut self) {
        if self.terms[self.ripe..].iter().all(|term| term.0 < self.stratum) {
            let lighter = self.terms.iter().map(|term| term.0).filter(|&weight| weight < self.stratum);
            self.stratum = lighter.max().map_or(1, |weight| weight / 2 + 1);
        }
        self.ripe = self.terms.len();
    }

    /// Posts `Σ weight·term + constant ≤ cost` in place of the last such sum. The engine must be at its root.
    pub fn tie(&mut self, engine: &mut Engine, cost: IntVar) -> Flow {
        self.tie.into_iter().for_each(|old| engine.store.retire(old));
        let count = engine.propagators.len();
        post_at_most(engine, self.terms.iter().copied(), cost - self.constant)?;
        self.tie = (engine.propagators.len() > count).then_some(count as u32);
        Flow::Continue(())
    }

    /// Moves the common weight of a core to a new term. Returns the term that has risen, if there is one.
    pub fn relax(&mut self, learner: &mut Learner, core: &[Atom]) -> Flow<Option<IntVar>> {
        learner.add_clause(core.iter().map(|&atom| !atom), 0);
        let is_open = |learner: &Learner| core.iter().all(|&atom| learner.engine.truth(atom).is_none());
        if !learner.settle_root() || !is_open(learner) {
            return Flow::Continue(if let [only] = core { Some(-only.side.view()) } else { None });
        }
        let engine = &mut learner.engine;
        let sides: FxHashSet<_> = core.iter().map(|atom| -atom.side).collect();
        let members: Vec<usize> =
            (0..self.ripe).filter(|&at| sides.contains(&self.terms[at].1.side)).collect();
        let weight = members.iter().map(|&at| self.terms[at].0).min().expect("the core is not empty");
        let mut parts: Vec<IntVar> =
            members.iter().map(|&at| self.terms[at].1 - engine.min(self.terms[at].1)).collect();
        let least = parts.iter().filter_map(|&x| engine.next_value(x, 1)).min().expect("its terms are open");
        for &at in &members {
            self.constant += weight * engine.min(self.terms[at].1);
            self.terms[at].0 -= weight;
        }
        self.ripe -= self.terms[..self.ripe].iter().filter(|term| term.0 == 0).count();
        self.terms.retain(|term| term.0 > 0);
        // A tree of sums lets a clause name the total of some parts, where it would otherwise have to list them.
        while parts.len() > 2 {
            let mut sums = Vec::new();
            for pair in parts.chunks(2) {
                sums.push(if let [only] = pair { *only } else { new_sum(engine, pair, 0)? });
            }
            parts = sums;
        }
        let sum = new_sum(engine, &parts, least)?;
        self.terms.push((weight, sum));
        Flow::Continue(Some(sum))
    }
}

/// A new variable that is at least `least`, and at least the sum of the parts.
fn new_sum(engine: &mut Engine, parts: &[IntVar], least: i64) -> Flow<IntVar> {
    let sum = engine.new_var(least, parts.iter().map(|&x| engine.max(x)).sum());
    engine.store.witness.define(sum, parts);
    post_at_most(engine, parts.iter().map(|&x| (1, x)), sum)?;
    Flow::Continue(sum)
}

fn post_at_most(engine: &mut Engine, terms: impl Iterator<Item = (i64, IntVar)>, most: IntVar) -> Flow {
    match linear::post(engine, terms.chain([(-1, most)]), Relation::AtMost, 0, Control::Always) {
        Err(_) if engine.interrupted => Flow::Break(Status::LimitReached),
        Err(_) => Flow::Break(Status::Complete),
        Ok(()) => Flow::Continue(()),
    }
}
