//! A finite-domain constraint solver with optional clause learning.
#![allow(dead_code)]

mod model;
mod search;

pub use model::Model;
pub use model::constraint::{Automaton, Constraint, Control, Operation, Rectangle, Relation, Strength, Task};
pub use model::domain::Domain;
pub use model::float::{BinaryFunction, FloatConstraint, FloatRelation, FloatVar, UnaryFunction};
pub use model::var::{Atom, Comparison, INFINITY, IntVar, LIMIT};
pub use search::plan::{Choice, Limits, Objective, Options, Phase, Restart, Search, Selection, Shard};
pub use search::report::{Observer, Outcome, Solution, Statistics, Status};
