//! Conflict-driven search: analysis of conflicts, the activity of literals, and the loop that uses them.

mod activity;
pub(crate) mod analysis;
pub(crate) mod antecedents;
mod core;
mod forgetting;
pub(crate) mod learner;
pub(crate) mod linear;
mod minimise;
mod root;
mod scope;
pub(crate) mod target;
