//! Decides how a worker searches next. It goes by counted work, never by the clock, so runs repeat exactly.
//!
//! The methods take turns. Each is charged for its work, the less the more it is trusted, and the one that
//! has been charged least goes next.

mod trust;

use super::neighbourhood::Neighbourhoods;
use super::problem::Problem;
use crate::learning::learner::{Learner, Style};
use crate::model::var::{Atom, is_finite};
use crate::search::plan::Restart;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    /// Learning, with the model's branching.
    Phases,
    /// Learning, on the most active literals.
    Activity,
    /// Learning, close to the best solution.
    Neighbourhood,
    /// The model's branching without learning.
    Plain,
}

const METHODS: [Method; 4] = [Method::Phases, Method::Activity, Method::Neighbourhood, Method::Plain];

/// From this many solutions on, enumeration stops learning: a clause for each would cost too much.
const MOST_BLOCKED_SOLUTIONS: u64 = 500;
/// The conflicts that one neighbourhood may take.
const NEIGHBOURHOOD_CONFLICTS: u64 = 50;

/// The length of a turn that is not measured in conflicts.
const TURN_WORK: u64 = 400_000;
/// The conflicts between restarts, times the Luby series.
const RESTART_SCALE: u64 = 50;
/// The work before the plain search gets a turn. Most models are solved by then, and need no second engine.
const PLAIN_DELAY: u64 = 2_000_000;

/// Each time that the work has doubled, one part in this many goes to probing.
const PROBING_SHARE: u64 = 20;

/// A search that follows the model takes this many improvements one by one before it aims further.
const IMPROVEMENTS_BEFORE_STRIDES: u64 = 50;

/// What a method has done so far.
#[derive(Clone, Copy, Default, Debug)]
struct Record {
    turns: u64,
    work: u64,
    charged: f64,
    /// Its work when it last found a solution.
    work_at_success: u64,
    /// Moving averages over its conflicts: the depths that a clause spans, and the depth of the conflict.
    glue: f64,
    depth: f64,
    conflicts: u64,
}

/// What part of a turn has done.
#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    pub work: u64,
    pub conflicts: u64,
    pub glue: u64,
    pub depth: u64,
}

pub(super) struct Schedule<'a> {
    problem: &'a Problem<'a>,
    /// Its place in a portfolio, if it is in one.
    rank: Option<usize>,
    method: Method,
    /// What is left of the turn.
    conflicts_left: u64,
    work_left: u64,
    records: [Record; METHODS.len()],
    neighbourhoods: Neighbourhoods,
    /// The work at which to probe next, and the variable to start from.
    next_probe: (u64, usize),
    solutions: u64,
    /// The least cost, and how far below it the next turn aims.
    best: Option<i64>,
    stride: i64,
    /// The share of its tree that the plain search has done.
    pub plain_covered: f64,
}

impl<'a> Schedule<'a> {
    pub fn new(problem: &'a Problem<'a>, rank: Option<usize>, seed: u64) -> Self {
        let relaxed = problem.search.relax_and_reconstruct.as_ref().filter(|_| !problem.is_free());
        let vars = relaxed.map_or_else(
            || problem.decision_vars(),
            |(vars, _)| vars.iter().map(|&x| problem.presolved.view(x)).collect(),
        );
        Self {
            problem,
            rank,
            method: Method::Phases,
            conflicts_left: 0,
            work_left: 0,
            records: Default::default(),
            neighbourhoods: Neighbourhoods::new(vars, seed),
            next_probe: (PLAIN_DELAY, 0),
            solutions: 0,
            best: None,
            stride: 1,
            plain_covered: 0.0,
        }
    }

    /// Whether the learner may still come to a solution that the plain search has reported.
    pub fn may_learn(&self) -> bool {
        self.trust(Method::Phases) > 0.0
    }

    pub fn method(&self) -> Method {
        self.method
    }

    /// The conflicts and the work that are left of the turn.
    pub fn allowance(&self) -> (u64, u64) {
        (self.conflicts_left, self.work_left)
    }

    pub fn needs_turn(&self) -> bool {
        self.conflicts_left == 0 || self.work_left == 0
    }

    pub fn abandon_turn(&mut self) {
        self.conflicts_left = 0;
        self.work_left = 0;
    }

    fn record(&self, method: Method) -> &Record {
        &self.records[method as usize]
    }

    /// In a portfolio, only the first worker follows the model.
    fn is_free(&self) -> bool {
        self.problem.is_free() || self.rank.is_some_and(|rank| rank > 0)
    }

    fn total_work(&self) -> u64 {
        self.records.iter().map(|record| record.work).sum()
    }

    /// Picks the next method, and sets the learner up for it.
    pub fn start_turn(&mut self, learner: &mut Learner, region: &[Atom]) {
        if self.method == Method::Neighbourhood && self.conflicts_left == 0 && self.work_left > 0 {
            self.neighbourhoods.adapt(!learner.wishes_hold());
        }
        let trusted = METHODS.into_iter().filter(|&method| self.trust(method) > 0.0);
        self.method = trusted
            .min_by(|&a, &b| self.record(a).charged.total_cmp(&self.record(b).charged))
            .unwrap_or(Method::Phases);
        // A method that has been left out does not get to catch up.
        let charged = self.record(self.method).charged;
        self.records.iter_mut().for_each(|record| record.charged = record.charged.max(charged));
        let turn = self.record(self.method).turns;
        self.records[self.method as usize].turns += 1;

        (self.conflicts_left, self.work_left) = match self.method {
            Method::Plain => (u64::MAX, TURN_WORK),
            _ if self.never_restarts() => (u64::MAX, TURN_WORK),
            Method::Neighbourhood => (NEIGHBOURHOOD_CONFLICTS, u64::MAX),
            _ => (self.restarts().allowance(turn), u64::MAX),
        };
        if self.method != Method::Plain {
            self.prepare(learner, region);
        }
    }

    fn restarts(&self) -> Restart {
        if self.is_free() {
            Restart::Luby(RESTART_SCALE << (self.rank.unwrap_or(0) / 2 % 4))
        } else {
            self.problem.search.restart.unwrap_or(Restart::Never)
        }
    }

    fn never_restarts(&self) -> bool {
        self.restarts() == Restart::Never && self.problem.search.relax_and_reconstruct.is_none()
    }

    fn prepare(&mut self, learner: &mut Learner, region: &[Atom]) {
        let by_phases = self.method == Method::Phases;
        let leading_phases = if by_phases { self.problem.given_phases().max(1) } else { 0 };
        learner.style = Style { leading_phases, guided: !by_phases || self.best.is_none() };
        if self.never_restarts()
            && self.stride == 1
            && learner.wishes.is_empty()
            && learner.assumptions == region
        {
            // The turn goes on from where the last one ended.
            return;
        }
        if self.total_work() >= self.next_probe.0 {
            let budget = self.total_work() / PROBING_SHARE;
            self.next_probe = (2 * self.total_work(), learner.probe(self.next_probe.1, budget));
        }
        learner.restart();
        learner.assumptions = region.to_vec();
        learner.wishes = self.wishes(learner);
    }

    /// The objective value to aim for, and the values to keep.
    fn wishes(&mut self, learner: &Learner) -> Vec<Atom> {
        let free = self.is_free();
        let (Some(cost), Some(best)) = (self.problem.cost, self.best) else { return Vec::new() };
        if let Some((_, percent)) = self.problem.search.relax_and_reconstruct.as_ref().filter(|_| !free) {
            return self.neighbourhoods.keep_at_random(&learner.guide, f64::from(*percent) / 100.0);
        }
        if !free && (self.solutions < IMPROVEMENTS_BEFORE_STRIDES || self.stride == 1) {
            self.stride = 1;
            return Vec::new();
        }
        let least = learner.engine.min(cost);
        let room = if is_finite(least) { (best - least) / 2 } else { best.abs().max(1 << 20) };
        let aim = cost.at_most(best - self.stride.min(room).max(1));
        self.stride = (self.stride / 2).max(1);
        let kept = if self.method == Method::Neighbourhood {
            self.neighbourhoods.next(&learner.engine, &learner.guide)
        } else {
            Vec::new()
        };
        [aim].into_iter().chain(kept).collect()
    }

    pub fn account(&mut self, effort: Effort) {
        self.conflicts_left = self.conflicts_left.saturating_sub(effort.conflicts);
        self.work_left = self.work_left.saturating_sub(effort.work);
        let trust = self.trust(self.method).max(1e-3);
        let record = &mut self.records[self.method as usize];
        record.work += effort.work;
        record.charged += effort.work as f64 / trust;
        record.conflicts += effort.conflicts;
        if effort.conflicts > 0 {
            let weight = effort.conflicts as f64 / record.conflicts.min(5000).max(effort.conflicts) as f64;
            record.glue += weight * (effort.glue as f64 / effort.conflicts as f64 - record.glue);
            record.depth += weight * (effort.depth as f64 / effort.conflicts as f64 - record.depth);
        }
    }

    /// Notes that the current method has found a solution.
    pub fn credit(&mut self) {
        self.solutions += 1;
        let record = &mut self.records[self.method as usize];
        record.work_at_success = record.work;
        if self.problem.is_enumeration() && self.solutions == MOST_BLOCKED_SOLUTIONS {
            self.abandon_turn();
        }
    }

    /// Notes a new least cost. While solutions keep coming, each turn aims further ahead than the last.
    pub fn improve(&mut self, cost: i64) {
        if let Some(before) = self.best.replace(cost) {
            self.stride = (before - cost).min(self.stride.saturating_mul(4)).saturating_mul(2);
        }
        if self.method != Method::Plain {
            self.abandon_turn();
        }
    }
}
