//! Depth-first search without learning. It can stop anywhere and go on later.

use super::branching::{Branch, Brancher, Cursor};
use super::report::{Node, Statistics};
use crate::engine::Engine;
use crate::model::var::Atom;
use crate::store::Pruned;

/// Why a search handed control back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// Every variable is fixed.
    Solution,
    /// There is a notice that cannot wait.
    Notice,
    /// Nothing is left.
    Exhausted,
    /// The budget is used up, or propagation was interrupted.
    Budget,
}

/// A branch whose negation is still to be searched.
#[derive(Clone, Copy)]
struct Frame {
    branch: Branch,
    cursor: Cursor,
    /// The number of branches above this one.
    level: u32,
    /// The share of the whole tree that is taken to lie under the negation.
    share: f32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Unstarted,
    Descending,
    /// The current node is done with.
    Retreating,
}

pub(crate) struct DepthFirst {
    frames: Vec<Frame>,
    cursor: Cursor,
    level: u32,
    /// The share of the whole tree that is taken to lie under the current node.
    share: f32,
    state: State,
    /// The depth of the engine before the search, and the length of its notices.
    base: (usize, usize),
    assumptions: Vec<Atom>,
    /// Holds in every solution that is still wanted.
    pub bound: Atom,
    pub statistics: Statistics,
    /// If set, collects the nodes.
    pub trace: Option<Vec<Node>>,
}

impl DepthFirst {
    pub fn new(assumptions: Vec<Atom>) -> Self {
        Self {
            frames: Vec::new(),
            cursor: Cursor::default(),
            level: 0,
            share: 1.0,
            state: State::Unstarted,
            base: (0, 0),
            assumptions,
            bound: Atom::TRUE,
            statistics: Statistics::default(),
            trace: None,
        }
    }

    pub fn has_alternatives(&self) -> bool {
        !self.frames.is_empty()
    }

    /// Gives up the alternatives of the phases from `first` on.
    pub fn commit_phases_from(&mut self, first: usize) {
        self.frames.truncate(self.frames.partition_point(|frame| (frame.cursor.phase as usize) < first));
    }

    /// The share of the tree that is done, if each value of a variable has as much under it as any other.
    pub fn covered(&self) -> f64 {
        (1.0 - f64::from(self.share) - self.frames.iter().map(|frame| f64::from(frame.share)).sum::<f64>())
            .max(0.0)
    }

    /// Searches until something happens, or `budget` more nodes are done.
    pub fn run(&mut self, engine: &mut Engine, brancher: &mut Brancher, budget: u64) -> Stop {
        let last_node = self.statistics.nodes.saturating_add(budget);
        if self.state == State::Unstarted {
            self.base = (engine.depth(), engine.notices.log.len());
            engine.push();
            let assumed =
                self.assumptions.iter().chain([&self.bound]).try_for_each(|&atom| engine.require(atom));
            self.state = if assumed.and_then(|()| engine.propagate()).is_ok() {
                State::Descending
            } else {
                State::Retreating
            };
        }
        loop {
            if engine.interrupted || self.statistics.nodes >= last_node {
                return Stop::Budget;
            }
            let mut branch = None;
            if self.state == State::Retreating {
                let Some(frame) = self.frames.pop() else {
                    engine.pop_to(self.base.0);
                    return Stop::Exhausted;
                };
                engine.pop_to(self.base.0 + 1 + self.frames.len());
                (self.cursor, self.level, self.share) = (frame.cursor, frame.level, frame.share);
                let bounded = engine.require(self.bound);
                if !self.take(engine, brancher, !frame.branch.atom, bounded) {
                    continue;
                }
                if brancher.stays_with_variable(self.cursor) && !engine.is_fixed(frame.branch.var) {
                    branch = Some(brancher.branch_on(engine, frame.branch.var, self.cursor));
                }
            }
            if branch.is_none() && engine.notices.urgent > self.base.1 {
                self.state = State::Retreating;
                return Stop::Notice;
            }
            let Some(branch) = branch.or_else(|| brancher.decide(engine, &mut self.cursor, usize::MAX))
            else {
                self.statistics.leaves += 1;
                self.state = State::Retreating;
                return Stop::Solution;
            };
            let first_share = self.share * branch.share(engine);
            self.frames.push(Frame {
                branch,
                cursor: self.cursor,
                level: self.level,
                share: self.share - first_share,
            });
            self.share = first_share;
            self.statistics.peak_depth = self.statistics.peak_depth.max(self.frames.len() as u64);
            engine.push();
            self.take(engine, brancher, branch.atom, Ok(()));
        }
    }

    /// Takes a branch. Returns whether it is still alive.
    #[inline]
    fn take(&mut self, engine: &mut Engine, brancher: &mut Brancher, atom: Atom, so_far: Pruned) -> bool {
        let alive = so_far.and_then(|()| engine.require(atom)).and_then(|()| engine.propagate()).is_ok();
        self.statistics.nodes += 1;
        self.level += 1;
        if let Some(trace) = &mut self.trace {
            trace.push(Node { depth: self.level as usize, atom, failed: !alive });
        }
        self.state = if alive { State::Descending } else { State::Retreating };
        if !alive {
            self.statistics.failures += 1;
            brancher.blame(atom.side.var());
            brancher.blame(engine.store.conflict.0.side.var());
        }
        alive
    }
}
