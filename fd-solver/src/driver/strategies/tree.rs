//! Branch and cut: the relaxation is strengthened at the root, and then steers a search that takes the open node
//! with the best bound first.
//!
//! A node is a list of assumptions for a learner, so propagation and learnt clauses prune as everywhere else. Where
//! the values of the relaxation are whole and yet no solution, the learner searches the node in its own way.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::{Record, Strategy};
use crate::driver::state::{Ending, Flow, Glue, State, overflow};
use crate::learning::learner::{Learner, Style};
use crate::learning::linear::Role;
use crate::model::var::{Atom, INFINITY};
use crate::parameters::linear::*;
use crate::parameters::search::TURN_WORK;
use crate::presolve::objective::Cost;
use crate::relaxation::Split;
use crate::search::depth_first::Stop;
use crate::search::report::Status;

/// The learner that the relaxation steers, and what is known of the relaxation's worth.
pub(in crate::driver) struct Relaxed {
    /// Absent while a strategy has it.
    learner: Option<Box<Learner>>,
    /// Whether the root has been solved.
    pub is_solved: bool,
    /// Whether its rounds of cuts have ended.
    is_cut: bool,
    /// The bound on the cost without the relaxation, and with it.
    plain_bound: f64,
    linear_bound: f64,
    /// Whether the cost falls without end from any solution.
    pub is_unbounded: bool,
}

impl State<'_> {
    /// Lends out the learner with the relaxation, which must exist.
    pub(super) fn with_relaxed<T>(
        &mut self,
        work: impl FnOnce(&mut Self, &mut Learner) -> Flow<T>,
    ) -> Flow<T> {
        let mut learner =
            self.linear.as_mut().and_then(|it| it.learner.take()).expect("there is a relaxation to lend");
        self.update(&mut learner);
        let result = work(self, &mut learner);
        self.account(&mut learner);
        let relaxed = self.linear.as_mut().expect("it is still there");
        relaxed.is_unbounded = learner.is_unbounded();
        relaxed.learner = Some(learner);
        if relaxed.is_unbounded && self.best.is_some() { Flow::Break(Status::Unbounded) } else { result }
    }

    /// How much of the work the strategies that go by the relaxation should get. That grows with the share of the gap
    /// between the best solution and the bound of propagation that the relaxation closes.
    pub(super) fn trust_in_relaxation(&self) -> f64 {
        let problem = self.problem;
        let at_first = if problem.is_linear { LINEAR_TRUST } else { TRIAL_TRUST };
        let delay = match () {
            _ if problem.is_continuous || problem.has_unbounded_sums => 0,
            _ if problem.is_linear => LINEAR_DELAY,
            _ => problem.second_engine_delay(),
        };
        if !self.roams() || problem.is_enumeration() || !problem.may_gain_by_relaxing() || self.work < delay {
            return 0.0;
        }
        let Some(relaxed) = &self.linear else { return at_first };
        let gain = relaxed.linear_bound - relaxed.plain_bound;
        let trust = match problem.cost.as_ref().zip(self.best) {
            Some((cost, best)) => {
                let odds = gain.max(0.0) / (cost.number(best) - relaxed.linear_bound).max(1e-300);
                at_first.sqrt() * odds / 4.0
            }
            None if gain > 0.0 => at_first,
            None => at_first / 16.0,
        };
        let trust = if relaxed.is_cut { trust } else { trust.max(at_first) };
        trust.clamp(if problem.is_continuous { at_first.clamp(1.0, 2.0) } else { TREE_TRUST.0 }, TREE_TRUST.1)
    }
}

/// The decisions that lead to a node, last first.
struct Path {
    atom: Atom,
    above: Option<Rc<Path>>,
}

impl Drop for Path {
    /// A long path would overflow the stack if it were freed by recursion.
    fn drop(&mut self) {
        while let Some(mut above) = self.above.take().and_then(Rc::into_inner) {
            self.above = above.above.take();
        }
    }
}

struct Node {
    path: Option<Rc<Path>>,
    /// No solution here costs less.
    bound: i64,
    /// The estimate of the relaxation at its parent, and what it is expected to be here.
    estimates: (f64, f64),
    /// The branch that made it, until its gain is known.
    branch: Option<(Split, bool)>,
    /// Later nodes have higher numbers.
    number: u64,
}

/// The greatest node has the least bound, and of those the least estimate, and of those is the latest.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_estimate = other.estimates.1.total_cmp(&self.estimates.1);
        other.bound.cmp(&self.bound).then(by_estimate).then(self.number.cmp(&other.number))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Eq for Node {}

#[derive(Default)]
pub(super) struct Tree {
    /// The estimate at the root before each round of cuts, while those go on.
    rounds: Vec<f64>,
    is_cut: bool,
    /// The nodes of the current plunge, deepest last, and the other open ones.
    plunge: Vec<Node>,
    open: BinaryHeap<Node>,
    nodes: u64,
    /// The best cost when the root was last looked at.
    seen_best: Option<i64>,
    /// The work when the domains were last shared, and when the current tree was started.
    shared_at: u64,
    started_at: u64,
}

impl Strategy for Tree {
    fn trust(&self, state: &State, _: &Record) -> f64 {
        state.trust_in_relaxation()
    }

    fn take_turn(&mut self, state: &mut State, record: &Record) -> Flow {
        if state.linear.is_none() {
            let mut learner = state.new_learner()?;
            state.update(&mut learner);
            state.share_domains(&mut learner);
            learner.relax(&state.problem.source(), Role::Branching);
            let bound = state.problem.cost.as_ref().map_or(0.0, |cost| cost.number(state.bound));
            let (learner, is_solved, is_unbounded) = (Some(Box::new(learner)), false, false);
            state.linear = Some(Relaxed {
                learner,
                is_solved,
                is_cut: false,
                plain_bound: bound,
                linear_bound: bound,
                is_unbounded,
            });
        }
        state.with_relaxed(|state, learner| {
            state.account(learner);
            // Going back to a node costs pivots, so turns grow.
            let last_work = state.work + TURN_WORK + record.work / 16;
            learner.style = Style { leading_phases: 0, guided: true };
            while state.work < last_work {
                state.update(learner);
                let was_cut = self.is_cut;
                match self.is_cut && self.seen_best == state.best {
                    true => self.visit_node(state, learner, last_work)?,
                    false => self.visit_root(state, learner, record, last_work)?,
                }
                state.account(learner);
                if self.nodes.is_multiple_of(16) {
                    state.check_in()?;
                }
                // Once the root is done, a dive should come before the tree.
                if self.is_cut
                    && !was_cut
                    && matches!(learner.relaxation(), (it, engine) if it.is_fractional(engine))
                {
                    break;
                }
            }
            self.publish_bound(state);
            Flow::Continue(())
        })
    }

    fn forget_region(&mut self) {
        self.plant();
    }
}

impl Tree {
    /// Starts a new tree.
    fn plant(&mut self) {
        self.open.clear();
        self.plunge =
            vec![Node { path: None, bound: -INFINITY, estimates: (0.0, 0.0), branch: None, number: 0 }];
    }

    fn publish_bound(&self, state: &mut State) {
        let least = self.plunge.iter().chain(self.open.peek()).map(|node| node.bound).min();
        if state.region.is_empty() {
            state.bound = state.bound.max(least.unwrap_or(-INFINITY));
        }
    }

    /// Takes the learner to the node with these assumptions. Returns whether it is open, unless the work runs out.
    fn enter(state: &mut State, learner: &mut Learner, atoms: &[Atom], last_work: u64) -> Flow<Option<bool>> {
        learner.assume(atoms);
        learner.set_role(Role::Branching);
        match learner.reach(last_work.saturating_sub(state.work).max(1)) {
            None => Flow::Continue(Some(true)),
            Some(_) if learner.is_refuted() => Flow::Break(Status::Complete),
            Some(Stop::Exhausted) => Flow::Continue(Some(false)),
            Some(Stop::Notice) => Flow::Break(overflow(&learner.engine)),
            Some(_) if learner.engine.interrupted => Flow::Break(Status::LimitReached),
            Some(_) => Flow::Continue(None),
        }
    }

    /// Solves the root, and adds a round of cuts while they gain. A better solution fixes more columns there by their
    /// reduced costs, and once that is many the relaxation is built anew.
    fn visit_root(
        &mut self,
        state: &mut State,
        learner: &mut Learner,
        record: &Record,
        last_work: u64,
    ) -> Flow {
        if Self::enter(state, learner, &[], last_work)? != Some(true) {
            // The dual method's estimate only rises, so it shows early what the relaxation will be worth.
            if let Some((cost, relaxed)) = state.problem.cost.as_ref().zip(state.linear.as_mut()) {
                let estimate = learner.relaxation().0.estimate() + cost.var.offset() as f64;
                relaxed.linear_bound = relaxed.linear_bound.max(estimate);
            }
            return Flow::Continue(());
        }
        // The bound at the root may be one that another strategy has found.
        let estimate = learner.relaxation().0.estimate();
        let own =
            |cost: &Cost| cost.number(learner.root_min(cost.var)).min(estimate + cost.var.offset() as f64);
        let bound = state.problem.cost.as_ref().map_or(0.0, own);
        let relaxed = state.linear.as_mut().expect("there is a relaxation");
        (relaxed.is_solved, relaxed.linear_bound, self.seen_best) = (true, bound, state.best);
        let best = state
            .problem
            .cost
            .as_ref()
            .zip(state.best)
            .map(|(cost, best)| cost.number(best - cost.var.offset()));
        let (relaxation, engine) = learner.relaxation();
        if !self.is_cut {
            self.rounds.push(relaxation.estimate());
            if self.do_cuts_gain(best) && relaxation.is_solved() && relaxation.add_cuts(engine, true) {
                return Flow::Continue(());
            }
            relaxation.drop_slack_cuts();
            state.linear.iter_mut().for_each(|relaxed| relaxed.is_cut = true);
            (self.is_cut, self.started_at) = (true, record.work);
        }
        let is_young = record.work - self.started_at <= TURN_WORK + 4 * self.started_at;
        if relaxation.fixed_share() > if is_young { REBUILDING_SHARE } else { 2.0 * REBUILDING_SHARE } {
            learner.relax(&state.problem.source(), Role::Branching);
            (self.is_cut, self.rounds) = (false, Vec::new());
            self.plant();
        }
        if state.work > self.shared_at + 20 * learner.engine.var_count() as u64 {
            self.shared_at = state.work;
            state.share_domains(learner);
        }
        Flow::Continue(())
    }

    fn do_cuts_gain(&self, best: Option<f64>) -> bool {
        let [first, .., earlier, _, _, last] = self.rounds[..] else { return true };
        let scale = best.map_or(0.3 * (last - first), |best| (best - last).min(last - first));
        self.rounds.len() < MOST_CUT_ROUNDS && last - earlier > LEAST_CUT_GAIN * scale + 1e-9 * last.abs()
    }

    /// The next node of the plunge while that is promising, and else the best.
    fn next_node(&mut self, state: &State) -> Option<Node> {
        if let Some(((cost, best), (next, top))) = state
            .problem
            .cost
            .as_ref()
            .zip(state.best)
            .zip(self.plunge.last().zip(self.open.iter().take(1).chain(&self.plunge).max()))
        {
            let (least, most) = (top.estimates.0, cost.number(best - cost.var.offset()));
            if next.estimates.0 > least + PLUNGE_SHARE * (most - least) && self.open.len() < MOST_OPEN_NODES {
                self.open.extend(self.plunge.drain(..));
            }
        }
        self.plunge.pop().or_else(|| self.open.pop())
    }

    fn visit_node(&mut self, state: &mut State, learner: &mut Learner, last_work: u64) -> Flow {
        let Some(mut node) = self.next_node(state) else { return Flow::Break(Status::Complete) };
        let cost = state.problem.cost.as_ref().map_or(0.into(), |cost| cost.var);
        if node.bound > -learner.root_min(-cost) {
            return Flow::Continue(());
        }
        let path = std::iter::successors(node.path.as_deref(), |path| path.above.as_deref());
        let mut atoms: Vec<Atom> = path.map(|path| path.atom).chain(state.region.iter().copied()).collect();
        atoms.reverse();
        self.nodes += 1;
        state.work += 10 + atoms.len() as u64;
        let Some(is_open) = Self::enter(state, learner, &atoms, last_work)? else {
            self.plunge.push(node);
            return Flow::Continue(());
        };
        let allowance = TURN_WORK + learner.work() / 3;
        let (relaxation, engine) = learner.relaxation();
        let estimate = relaxation.estimate();
        if let Some((split, is_up)) = node.branch.take().filter(|_| is_open || relaxation.is_cut_off()) {
            relaxation.record_gain(&split, is_up, estimate - node.estimates.0);
        }
        if !is_open {
            return Flow::Continue(());
        }
        node.bound = node.bound.max(engine.min(cost));
        let Some(split) =
            relaxation.has_values().then(|| relaxation.tried_split(engine, allowance)).flatten()
        else {
            if state.run(learner, DIVE_CONFLICTS, state.longest_turn(), &mut Glue::default())?
                != Ending::Exhausted
            {
                self.plunge.push(node);
            }
            return Flow::Continue(());
        };
        let leans_up = split.leans_up(Some(&state.guide[..]).filter(|_| state.best.is_some()));
        for is_up in [!leans_up, leans_up] {
            let path = Some(Rc::new(Path { atom: split.atom(is_up), above: node.path.clone() }));
            let (estimates, number) =
                ((estimate, estimate + split.gains[usize::from(is_up)]), 2 * self.nodes + u64::from(is_up));
            self.plunge.push(Node {
                path,
                bound: node.bound,
                estimates,
                branch: Some((split, is_up)),
                number,
            });
        }
        Flow::Continue(())
    }
}
