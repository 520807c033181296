//! How a learner uses a linear relaxation: for pruning, for decisions, and for the values of the reals.

use super::learner::{Learner, Next};
use crate::model::var::Atom;
use crate::parameters::linear::{CONFLICT_REWARD, MOST_NODE_ROUNDS, THRIFTY_SHARE};
use crate::relaxation::{Leaf, Relaxation, Source};

/// What a search wants of the relaxation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    /// Nothing but the values of the reals.
    Resting,
    /// Pruning, for as long as that pays.
    Thrifty,
    /// Pruning at every node, and branching by pseudo-costs.
    Branching,
    /// Pruning at every node, and rounding one value after another with this boldness.
    Diving(f64),
}

pub(crate) struct Linear {
    pub relaxation: Relaxation,
    pub role: Role,
    /// The solves at the current node.
    rounds: u32,
    /// While the search follows whole values of the relaxation, the atoms that are left of them, last first.
    plan: Option<Vec<Atom>>,
    /// The work that conflicts have earned, and the work of the last solve if it may yet end in one.
    earned: u64,
    stake: u64,
    /// The depth from which reals are being bisected, as the relaxation could not tell their values.
    bisecting_from: Option<usize>,
}

impl Linear {
    /// Notes that the search has moved to a node at this depth.
    pub(super) fn enter(&mut self, depth: usize, has_backtracked: bool) {
        self.rounds = 0;
        if has_backtracked {
            self.plan = None;
            self.earned += CONFLICT_REWARD.get() * self.stake;
            self.bisecting_from = self.bisecting_from.filter(|&from| from <= depth);
        }
        self.stake = 0;
    }
}

impl Learner {
    /// Builds a relaxation, in place of any earlier one.
    pub fn relax(&mut self, source: &Source, role: Role) {
        if self.settle_root() {
            self.drop_relaxation();
            let relaxation = Relaxation::new(&mut self.engine, source);
            let (rounds, plan, earned, stake, bisecting_from) = Default::default();
            self.linear =
                Some(Box::new(Linear { relaxation, role, rounds, plan, earned, stake, bisecting_from }));
        }
    }

    pub(super) fn drop_relaxation(&mut self) {
        self.retired_work += self.linear.take().map_or(0, |old| old.relaxation.work());
    }

    /// The relaxation with its engine. There must be one.
    pub fn relaxation(&mut self) -> (&mut Relaxation, &crate::engine::Engine) {
        (&mut self.linear.as_mut().expect("the learner has a relaxation").relaxation, &self.engine)
    }

    /// From the root, sets each item in turn that the relaxation has fractional, and tells it what follows. An item that
    /// fails is ruled out.
    pub fn probe_items(&mut self, work: u64) {
        let (last_work, (relaxation, engine)) = (self.work() + work, self.relaxation());
        for (way, atom) in relaxation.unprobed(engine) {
            if self.work() >= last_work || self.settle().is_some() {
                return;
            } else if self.engine.truth(atom).is_none() {
                self.decide(atom);
                if self.settle().is_none() && self.engine.depth() == 1 {
                    let (relaxation, engine) = self.relaxation();
                    relaxation.note_probe(way, engine);
                }
                self.backtrack(0);
            }
        }
    }

    /// Solves the relaxation if it is due. Returns whether the node needs another look.
    pub(super) fn consult(&mut self, last_work: u64) -> bool {
        let (total, Some(linear)) = (self.work(), &mut self.linear) else { return false };
        let before = linear.relaxation.work();
        let allowed = match linear.role {
            _ if linear.plan.is_some() => 0,
            Role::Resting => 0,
            Role::Thrifty => ((total - before) / THRIFTY_SHARE.get() + linear.earned).saturating_sub(before),
            _ => last_work.saturating_sub(total).max(1),
        };
        if allowed == 0 || linear.rounds >= MOST_NODE_ROUNDS.get() {
            return false;
        }
        // A solve that is cut short is mostly lost, so a thrifty one may run into debt.
        let is_thrifty = linear.role == Role::Thrifty;
        let has_more =
            self.solve_relaxation(if is_thrifty { allowed + total / THRIFTY_SHARE.get() } else { allowed });
        let linear = self.linear.as_mut().expect("it is still there");
        linear.stake += linear.relaxation.work() - before;
        has_more || (!is_thrifty && linear.relaxation.is_unfinished())
    }

    fn solve_relaxation(&mut self, work: u64) -> bool {
        let Some(linear) = &mut self.linear else { return false };
        let relaxation = &mut linear.relaxation;
        let has_more = relaxation.tighten(&mut self.engine, work)
            || (linear.rounds + 2 < MOST_NODE_ROUNDS.get()
                && relaxation.is_solved()
                && relaxation.add_cuts(&self.engine, false));
        linear.rounds += u32::from(has_more);
        has_more
    }

    /// The decision that the values of the relaxation suggest, if the search goes by them.
    pub(super) fn linear_decision(&mut self) -> Option<Next> {
        let linear =
            self.linear.as_mut().filter(|linear| !matches!(linear.role, Role::Resting | Role::Thrifty))?;
        let (relaxation, engine) = (&mut linear.relaxation, &self.engine);
        if linear.plan.is_none() && relaxation.has_values() {
            let guide = Some(&self.guide[..]).filter(|guide| self.style.guided && !guide.is_empty());
            let atom = match linear.role {
                Role::Diving(boldness) => relaxation.rounding(engine, boldness),
                _ => relaxation.best_split(engine).map(|split| split.atom(split.leans_up(guide))),
            };
            if atom.is_some() {
                return atom.map(Next::Decide);
            }
            linear.plan = Some(relaxation.whole_values(engine, None).into_iter().rev().collect());
        }
        while let Some(atom) = linear.plan.as_mut()?.pop() {
            match engine.truth(atom) {
                None => return Some(Next::Decide(atom)),
                Some(true) => {}
                Some(false) => {
                    linear.plan = None;
                    return (linear.rounds < MOST_NODE_ROUNDS.get()).then(|| {
                        linear.rounds += 1;
                        Next::Again
                    });
                }
            }
        }
        None
    }

    /// What to do once all integers are fixed, unless that is to bisect the reals.
    pub(super) fn complete_reals(&mut self, last_work: u64) -> Option<Next> {
        let (total, depth) = (self.work(), self.engine.depth());
        let linear = self.linear.as_mut().filter(|linear| linear.relaxation.has_continuous())?;
        let is_affordable = linear.relaxation.work() < total / 2;
        if linear.bisecting_from.is_some() && !is_affordable {
            return None;
        }
        if linear.rounds < 2 * MOST_NODE_ROUNDS.get()
            && self.solve_relaxation(last_work.saturating_sub(total).max(1))
        {
            return Some(Next::Again);
        }
        let linear = self.linear.as_mut()?;
        match linear.relaxation.complete(&self.engine) {
            _ if linear.relaxation.is_unfinished() => return Some(Next::Again),
            Leaf::Solved(values) => self.vertex = Some(values),
            Leaf::Unbounded => linear.relaxation.is_unbounded = true,
            Leaf::Exhausted => {
                self.block(self.decisions().collect());
                return Some(Next::Again);
            }
            Leaf::Branch(atom) => return Some(Next::Decide(atom)),
            Leaf::Unknown => {
                linear.relaxation.track_reals();
                linear.bisecting_from.get_or_insert(depth);
                return None;
            }
        }
        Some(Next::Solution)
    }
}
