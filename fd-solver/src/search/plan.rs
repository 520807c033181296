//! What to search for and how, as plain data.

use std::sync::Arc;

use crate::custom::{Brancher, Shared};
use crate::limits::Limits;
use crate::model::float::FloatVar;
use crate::model::var::IntVar;

/// Which variable to branch on next. Ties go to the leftmost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// The first that is not fixed.
    #[default]
    InputOrder,
    /// The one with the fewest values.
    FirstFail,
    /// The one with the most values.
    AntiFirstFail,
    /// The one with the least lower bound.
    Smallest,
    /// The one with the greatest upper bound.
    Largest,
    /// The one in the most constraints.
    Occurrence,
    /// The one with the fewest values, and of those the one in the most constraints.
    MostConstrained,
    /// The one with the widest gap between its two least values.
    MaxRegret,
    /// The one with the fewest values for the number of failures that it took part in.
    DomainOverWeight,
    /// Any, at random.
    Random,
}

/// Which branch to try first. The other branch is its negation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Choice {
    /// The least value.
    #[default]
    Min,
    /// The greatest value.
    Max,
    /// The middle one of the values.
    Median,
    /// The value closest to the mean of the bounds.
    Middle,
    /// Any value, at random.
    Random,
    /// The lower half.
    Split,
    /// The upper half.
    ReverseSplit,
    /// The first interval of the domain, or the lower half if there is only one.
    Interval,
    /// All but the least value.
    ExcludeMin,
    /// All but the greatest value.
    ExcludeMax,
    /// All but the middle one of the values.
    ExcludeMedian,
    /// All but one value, at random.
    ExcludeRandom,
    /// Each value in turn, ascending, without selecting the variable anew.
    EachAscending,
    /// Each value in turn, descending, without selecting the variable anew.
    EachDescending,
}

/// A group of variables and the way to branch on them.
#[derive(Clone, Debug)]
pub struct Phase {
    pub(crate) vars: Vec<IntVar>,
    pub(crate) selection: Selection,
    pub(crate) choice: Choice,
    /// Set if the variables number the cells of reals.
    pub(crate) precision: Option<f64>,
    /// Is asked before the selection and the choice.
    pub(crate) custom: Option<Shared<dyn Brancher>>,
}

impl Phase {
    /// Branches on integers until all are fixed.
    pub fn new(vars: Vec<IntVar>, selection: Selection, choice: Choice) -> Self {
        Self { vars, selection, choice, precision: None, custom: None }
    }

    /// Branches on integers as a brancher of your own says, until all are fixed. See [`custom`](crate::custom).
    pub fn custom(vars: Vec<IntVar>, brancher: impl Brancher) -> Self {
        Self {
            custom: Some(Shared(Arc::new(brancher))),
            ..Self::new(vars, Selection::InputOrder, Choice::Min)
        }
    }

    /// Bisects reals until each interval is no wider than `precision`.
    pub fn floats(vars: &[FloatVar], precision: f64, selection: Selection, choice: Choice) -> Self {
        Self {
            precision: Some(precision),
            ..Self::new(vars.iter().map(|x| x.0).collect(), selection, choice)
        }
    }
}

/// What to optimise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The least value.
    Minimize(IntVar),
    /// The greatest value.
    Maximize(IntVar),
    /// The least value, to one part in a million of what is not constant in it.
    MinimizeFloat(FloatVar),
    /// The greatest value, to one part in a million of what is not constant in it.
    MaximizeFloat(FloatVar),
}

impl Objective {
    /// The view to minimise.
    pub(crate) fn cost(self) -> IntVar {
        match self {
            Self::Minimize(x) | Self::MinimizeFloat(FloatVar(x)) => x,
            Self::Maximize(x) | Self::MaximizeFloat(FloatVar(x)) => -x,
        }
    }
}

/// After how many failures a search starts again from the root.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Restart {
    /// Never.
    Never,
    /// After the same number each time.
    Constant(u64),
    /// After the number times 1, 2, 3, …
    Linear(u64),
    /// After the number times 1, base, base², …
    Geometric(f64, u64),
    /// After the number times 1, 1, 2, 1, 1, 2, 4, …
    Luby(u64),
}

/// What a model asks of the search. Start from `Search::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Search {
    /// What to optimise, if anything.
    pub objective: Option<Objective>,
    /// The branching to follow. Variables that it leaves open are searched afterwards.
    pub phases: Vec<Phase>,
    /// The variables on which any two solutions differ. All integer variables, if `None`.
    pub distinct: Option<Vec<IntVar>>,
    /// The reals in which solutions may differ too. If one has infinitely many values, not all are reported, and
    /// the search ends as [`Status::Sampled`](crate::Status::Sampled).
    pub distinct_floats: Vec<FloatVar>,
    /// The restart schedule for the phases.
    pub restart: Option<Restart>,
    /// Values to try first. If they are part of a solution, that is the first one, and else the search starts by mending
    /// them. An enumeration, a shard and a [`PersistentSolver`](crate::PersistentSolver) only branch toward them.
    pub warm_start: Vec<(IntVar, i64)>,
    /// At each restart, keep this percentage of these variables as they are in the best solution.
    pub relax_and_reconstruct: Option<(Vec<IntVar>, u32)>,
}

/// One of `count` parts of a search. The parts are the same on every machine, and together they cover it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    /// Which part, from 0.
    pub index: usize,
    /// How many parts there are.
    pub count: usize,
}

/// The work that a search with a favourite strategy starts from.
#[cfg(test)]
pub(crate) const HEAD_START: u64 = 1 << 30;

/// What a user asks of the search. Start from `Options::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Without an objective, go on after the first solution, until the observer stops the search.
    pub enumerate: bool,
    /// The solver may depart from the phases.
    pub free: bool,
    /// Forces clause learning on or off. By default the solver decides.
    pub learning: Option<bool>,
    /// When to give up.
    pub limits: Limits,
    /// Give up too once a thread has met this many failures, or soon after.
    pub most_failures: Option<u64>,
    /// On one thread, the same seed gives the same run.
    pub seed: u64,
    /// The number of threads, where 0 means 1.
    pub threads: usize,
    /// Search only this part.
    pub shard: Option<Shard>,
    /// Picks a strategy to get nearly all the work, and starts those that wait for a search to run long.
    #[cfg(test)]
    pub(crate) favourite: Option<u64>,
    /// Ends the search when its work reaches this.
    #[cfg(test)]
    pub(crate) most_work: Option<u64>,
}
