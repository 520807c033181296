//! Branch and cut: the relaxation is strengthened at the root, and then steers a search that takes the open node
//! with the best bound first.
//!
//! A node is a list of assumptions for a learner, so propagation and learnt clauses prune as everywhere else. Where
//! the values of the relaxation are whole and yet no solution, the learner searches the node in its own way.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::{Record, Strategy};
use crate::driver::glue::Glue;
use crate::driver::relaxed::Relaxed;
use crate::driver::state::{Ending, Flow, State, overflow};
use crate::learning::learner::{Learner, Style};
use crate::learning::linear::Role;
use crate::model::var::{Atom, INFINITY};
use crate::parameters::cuts::{LEAST_CUT_GAIN, MOST_CUT_ROUNDS, PROBING_WORK};
use crate::parameters::linear::*;
use crate::parameters::search::TURN_WORK;
use crate::relaxation::Split;
use crate::search::depth_first::Stop;
use crate::search::report::Status;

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
        let started = state.work;
        if state.linear.is_none() {
            let mut learner = state.new_learner()?;
            state.update(&mut learner);
            state.share_domains(&mut learner);
            learner.relax(&state.problem.source(), Role::Branching);
            let bound = state.problem.cost.as_ref().map_or(0.0, |cost| cost.number(state.bound));
            state.linear = Some(Relaxed::new(learner, bound));
        }
        state.with_relaxed(|state, learner| {
            state.account(learner);
            // Going back to a node costs pivots, so turns grow.
            let last_work = state.work + TURN_WORK.get() + record.work / 16;
            learner.style = Style::GUIDED;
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
            self.publish_bound(state, record.work + state.work - started);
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

    fn publish_bound(&self, state: &mut State, work: u64) {
        let nodes = || self.plunge.iter().chain(self.open.peek());
        let least = nodes().map(|node| node.bound).min();
        let estimate =
            nodes().filter(|node| node.path.is_some()).map(|node| node.estimates.0).reduce(f64::min);
        if let Some((cost, relaxed)) = state.problem.cost.as_ref().zip(state.linear.as_mut()) {
            relaxed
                .pace
                .note(work, estimate.map_or(relaxed.linear_bound, |it| it + cost.var.offset() as f64));
        }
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
        let is_solved = Self::enter(state, learner, &[], last_work)? == Some(true);
        note_root_bound(state, learner, is_solved);
        if !is_solved {
            return Flow::Continue(());
        }
        self.seen_best = state.best;
        if !self.is_cut {
            if self.add_cuts(state, learner) {
                return Flow::Continue(());
            }
            state.linear.iter_mut().for_each(|relaxed| relaxed.is_cut = true);
            (self.is_cut, self.started_at) = (true, record.work);
        }
        // A tree that has taken much work is given up less readily.
        let is_young = record.work - self.started_at <= TURN_WORK.get() + 4 * self.started_at;
        let most_fixed = if is_young { REBUILDING_SHARE.get() } else { 2.0 * REBUILDING_SHARE.get() };
        if learner.relaxation().0.fixed_share() > most_fixed {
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

    /// Adds a round of cuts to a solved root, unless they have ceased to gain. Returns whether it has.
    fn add_cuts(&mut self, state: &State, learner: &mut Learner) -> bool {
        let best = state.problem.cost.as_ref().zip(state.best);
        let best = best.map(|(cost, best)| cost.number(best - cost.var.offset()));
        learner.probe_items(PROBING_WORK.get());
        let (relaxation, engine) = learner.relaxation();
        self.rounds.push(relaxation.estimate());
        let has_added =
            self.do_cuts_gain(best) && relaxation.is_solved() && relaxation.add_cuts(engine, true);
        if !has_added {
            relaxation.drop_slack_cuts();
        }
        has_added
    }

    fn do_cuts_gain(&self, best: Option<f64>) -> bool {
        let [first, .., earlier, _, _, last] = self.rounds[..] else { return true };
        let scale = best.map_or(0.3 * (last - first), |best| (best - last).min(last - first));
        self.rounds.len() < MOST_CUT_ROUNDS.get()
            && last - earlier > LEAST_CUT_GAIN.get() * scale + 1e-9 * last.abs()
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
            if next.estimates.0 > least + PLUNGE_SHARE.get() * (most - least)
                && self.open.len() < MOST_OPEN_NODES.get()
            {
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
        let allowance = TURN_WORK.get() + learner.work() / 3;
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
            if state.run(learner, DIVE_CONFLICTS.get(), state.longest_turn(), &mut Glue::default())?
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

/// Notes what the relaxation is worth. The dual method's estimate only rises, so it shows that even before it is solved.
fn note_root_bound(state: &mut State, learner: &mut Learner, is_solved: bool) {
    let relaxed = state.linear.as_mut().expect("there is a relaxation");
    relaxed.is_solved |= is_solved;
    if let Some(cost) = &state.problem.cost {
        let estimate = learner.relaxation().0.estimate() + cost.var.offset() as f64;
        relaxed.linear_bound = match is_solved {
            // The bound at the root may be one that another strategy has found.
            true => estimate.min(cost.number(learner.root_min(cost.var))),
            false => estimate.max(relaxed.linear_bound),
        };
    }
}
