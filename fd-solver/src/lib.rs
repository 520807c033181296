//! A finite-domain constraint solver with optional clause learning.
//!
//! There are two ways in. To solve a whole problem, build a [`Model`] and call [`solve`]:
//!
//! ```
//! use std::ops::ControlFlow;
//! use fd_solver::{Constraint, Model, Objective, Options, Relation, Search, Solution, Status};
//!
//! // A knapsack: at most 10 kg, of as much value as possible.
//! let mut model = Model::new();
//! let (pans, tents, value) = (model.new_var(0..=5), model.new_var(0..=5), model.new_var(0..=99));
//! model.post(Constraint::linear([(3, pans), (4, tents)], Relation::AtMost, 10));
//! model.post(Constraint::linear([(5, pans), (7, tents), (-1, value)], Relation::Equal, 0));
//!
//! let mut search = Search::default();
//! search.objective = Some(Objective::Maximize(value));
//! let mut best = None;
//! let outcome = fd_solver::solve(&model, &search, &Options::default(), &mut |found: &Solution| {
//!     best = Some((found.value(pans), found.value(tents)));
//!     ControlFlow::Continue(())
//! });
//! assert_eq!((outcome.status, best), (Status::Complete, Some((2, 1))));
//! ```
//!
//! To post constraints in the middle of a search of your own and undo them again, as Prolog does, use a
//! [`Solver`] and a [`Labeling`]. Both ways run the same propagators on the same store.
//!
//! To search one model again and again, under assumptions and with more constraints, use a [`PersistentSolver`].
//!
//! [`explore`] runs a model under the textbook strategies. [`minimal_conflict`] says why one has no solution, and
//! [`smallest_repair`] what to drop for one. [`custom`] adds a propagator or a brancher of your own.

mod arrange;
pub mod clock;
mod constraints;
pub mod custom;
mod driver;
mod engine;
mod learning;
mod limits;
mod local;
mod model;
pub mod parameters;
mod partition;
mod presolve;
mod random;
mod relaxation;
mod search;
mod simplex;
mod solver;
mod store;
mod structure;
mod symmetry;
#[cfg(test)]
mod tests;

pub use constraints::Constraint;
pub use driver::conflict::{MinimalConflict, Repair, minimal_conflict, smallest_repair};
pub use driver::explore::{
    Branch, Exploration, Explored, Explorer, Filter, Narrowed, Order, Plan, Revision, Rule, Strategy, Tally,
    bound_by_constraints, explore, explore_branches, explore_by, explore_over,
};
pub use driver::persistent::PersistentSolver;
pub use driver::solve;
pub use engine::notices::{Change, Notice, Watch};
pub use limits::Limits;
pub use model::Model;
pub use model::constraint::{
    Automaton, BinaryFunction, Control, FloatConstraint, FloatRelation, Operation, Rectangle, Relation,
    Strength, Task, UnaryFunction,
};
pub use model::domain::Domain;
pub use model::float::FloatVar;
pub use model::formula::{Formula, Step};
pub use model::var::{Atom, Comparison, INFINITY, IntVar, LIMIT};
pub use search::labeling::{Labeled, Labeling};
pub use search::plan::{Choice, Objective, Options, Phase, Restart, Search, Selection, Shard};
pub use search::report::{
    Bound, Contribution, Contributions, Node, Observer, Outcome, Solution, Statistics, Status,
};
pub use solver::{Effort, Extract, Solver};
pub use store::Conflict;
