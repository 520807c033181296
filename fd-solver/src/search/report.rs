//! What a search tells its caller.

use std::ops::{AddAssign, ControlFlow};

use super::plan::Search;
use crate::model::Model;
use crate::model::check::Assignment;
use crate::model::float::{FloatVar, simplest_in_cells};
use crate::model::var::{Atom, IntVar};

/// A value for every variable of a model.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solution {
    /// By variable index. For a real variable, the cell of the value that was picked from its interval.
    pub(crate) values: Vec<i64>,
}

impl Solution {
    /// The value of `x`.
    pub fn value(&self, x: IntVar) -> i64 {
        Assignment(&self.values).value(x)
    }

    /// The truth of `atom`.
    pub fn holds(&self, atom: Atom) -> bool {
        Assignment(&self.values).holds(atom)
    }

    /// The value of `x`: the shortest decimal that is within a few floats of the one that the search found.
    pub fn float(&self, x: FloatVar) -> f64 {
        simplest_in_cells(self.value(x.0), self.value(x.0))
    }
}

/// Counts of the work done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Branches taken.
    pub nodes: u64,
    /// Branches that failed.
    pub failures: u64,
    /// Complete assignments reached, whether or not they were solutions.
    pub leaves: u64,
    /// Solutions reported.
    pub solutions: u64,
    /// Returns to the root.
    pub restarts: u64,
    /// Propagator runs.
    pub propagations: u64,
    /// Clauses learnt.
    pub nogoods: u64,
    /// The most decisions on one branch.
    pub peak_depth: u64,
}

impl AddAssign for Statistics {
    fn add_assign(&mut self, other: Self) {
        self.nodes += other.nodes;
        self.failures += other.failures;
        self.leaves += other.leaves;
        self.solutions += other.solutions;
        self.restarts += other.restarts;
        self.propagations += other.propagations;
        self.nogoods += other.nogoods;
        self.peak_depth = self.peak_depth.max(other.peak_depth);
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Nothing is left to search: there is no further solution, or no better one.
    Complete,
    /// The observer asked to stop, or only one solution was wanted.
    Stopped,
    /// A limit was reached.
    LimitReached,
    /// What is left to search needs this variable to take a value past [`LIMIT`](crate::LIMIT).
    Overflow(IntVar),
    /// There are solutions, and none is optimal: the objective improves without end.
    Unbounded,
    /// An enumeration has ended, but left out some of the infinitely many values of a real. Or the objective goes on
    /// improving toward a point at which a function has no value, so that no solution is the best. Or it has passed over a
    /// point too near to such a one for its printed values to be a solution.
    Sampled,
    /// The solver has a fault: it came to a solution that breaks the constraint at this position, and withheld it.
    Faulty(usize),
}

/// A value that the objective is proved not to beat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bound {
    /// For an integer objective.
    Int(i64),
    /// For a real one.
    Float(f64),
}

/// The end of a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Why it ended.
    pub status: Status,
    /// The work done, by all threads.
    pub statistics: Statistics,
    /// What each strategy did, by all threads.
    pub contributions: Contributions,
}

/// What one strategy has done. The strategies and their names may change in any release.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contribution {
    /// Its name, as among the [`parameters`](crate::parameters).
    pub strategy: &'static str,
    /// Its counted work.
    pub work: u64,
    /// The solutions that it found. On several threads, some may have been overtaken before they could be reported.
    pub solutions: u64,
    /// The turns in which it raised the bound on the cost.
    pub bounds: u64,
}

/// A [`Contribution`] for each strategy that has had a turn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Contributions([Contribution; 24]);

impl Contributions {
    /// They come in the order of their first turns.
    pub fn iter(&self) -> impl Iterator<Item = Contribution> {
        self.0.into_iter().take_while(|it| !it.strategy.is_empty())
    }

    pub(crate) fn credit(&mut self, turn: Contribution) {
        let own = self.0.iter_mut().find(|it| it.strategy == turn.strategy || it.strategy.is_empty());
        let own = own.expect("there is room for every strategy");
        own.strategy = turn.strategy;
        own.work += turn.work;
        own.solutions += turn.solutions;
        own.bounds += turn.bounds;
    }
}

impl AddAssign for Contributions {
    fn add_assign(&mut self, other: Self) {
        other.iter().for_each(|it| self.credit(it));
    }
}

/// A branch of the search tree. See [`Observer::node`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// From 1. Its parent is the latest node that is one less deep.
    pub depth: usize,
    /// What the branch assumes.
    pub atom: Atom,
    /// Whether that failed at once.
    pub failed: bool,
}

/// Follows a search. It is always called on the thread that started the search.
///
/// A closure `|solution: &Solution| -> ControlFlow<()>` is an observer.
pub trait Observer {
    /// Receives each solution. With an objective, each is better than the one before.
    fn solution(&mut self, solution: &Solution) -> ControlFlow<()>;

    /// Whether [`solution`](Self::solution) should be called. If not, enumeration only counts.
    fn wants_solutions(&self) -> bool {
        true
    }

    /// Called when an [`explore`](crate::explore) run starts, with what it is to search.
    fn begin(&mut self, _model: &Model, _search: &Search) {}

    /// Receives each node of an [`explore`](crate::explore) run, in order. A solution follows its node.
    fn node(&mut self, _node: Node) {}

    /// Called about ten times a second.
    fn progress(&mut self, _statistics: &Statistics) {}

    /// Receives the bound on the objective when it has moved.
    fn bound(&mut self, _bound: Bound) {}

    /// Asked every few milliseconds. Once it is true, the search ends as it does at a limit.
    fn has_enough(&self) -> bool {
        false
    }

    /// An integer objective value that was reached elsewhere. Only better solutions are then sought.
    fn best_elsewhere(&mut self) -> Option<i64> {
        None
    }

    /// Called before a shard is searched. Shards add up to the whole only if they are given the same text here.
    fn split(&mut self, _description: &str) {}

    /// Called when a subproblem of a split search is done, with the seconds that it took.
    fn subproblem_done(&mut self, _seconds: f64) {}
}

impl<F: FnMut(&Solution) -> ControlFlow<()>> Observer for F {
    fn solution(&mut self, solution: &Solution) -> ControlFlow<()> {
        self(solution)
    }
}
