//! Labeling on an incremental solver, one solution at a time.

use std::fmt;

use super::branching::Brancher;
use super::depth_first::{DepthFirst, Stop};
use super::plan::Phase;
use super::report::Statistics;
use crate::solver::Solver;

/// How far a [`Labeling`] got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Labeled {
    /// All the variables are fixed.
    Solution,
    /// A [watched](Solver::watch) variable changed, or one overflowed. What lies below this node is left to
    /// the caller, who can act on the notices and then start a new labeling of the same variables.
    Paused,
    /// There is no further solution. The solver is as it was before the labeling.
    Exhausted,
    /// The solver's [limits](Solver::set_limits) were reached. The labeling cannot go on.
    Interrupted,
}

/// A depth-first search that runs in the solver's own loop.
///
/// It makes choice points of its own above the depth at which it starts. Between calls the caller may make
/// more, and may drop the labeling and keep its solution.
pub struct Labeling {
    search: DepthFirst,
    brancher: Brancher,
}

impl fmt::Debug for Labeling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Labeling").field("statistics", &self.statistics()).finish_non_exhaustive()
    }
}

impl Labeling {
    /// Prepares to label the variables of `phase`, which should be bounded.
    pub fn new(solver: &Solver, phase: Phase, seed: u64) -> Self {
        Self {
            search: DepthFirst::new(Vec::new()),
            brancher: Brancher::new(vec![phase], &solver.engine, seed),
        }
    }

    /// Backtracks from the last result, if there was one, and searches on.
    pub fn next(&mut self, solver: &mut Solver) -> Labeled {
        loop {
            if let Some(result) = self.next_within(solver, u64::MAX) {
                return result;
            }
        }
    }

    /// Like [`next`](Self::next), but returns `None` after about `nodes` nodes. A later call goes on from there.
    pub fn next_within(&mut self, solver: &mut Solver, mut nodes: u64) -> Option<Labeled> {
        while nodes > 0 {
            let slice = nodes.min(1 << 12);
            match self.search.run(&mut solver.engine, &mut self.brancher, slice) {
                Stop::Solution => return Some(Labeled::Solution),
                Stop::Notice => return Some(Labeled::Paused),
                Stop::Exhausted => return Some(Labeled::Exhausted),
                Stop::Budget if solver.take_interruption() || solver.engine.limits.reached() => {
                    return Some(Labeled::Interrupted);
                }
                Stop::Budget => nodes -= slice,
            }
        }
        None
    }

    /// Whether any branch is left. If not, the last result is the final one.
    pub fn has_alternatives(&self) -> bool {
        self.search.has_alternatives()
    }

    /// The work done so far.
    pub fn statistics(&self) -> Statistics {
        self.search.statistics
    }
}
