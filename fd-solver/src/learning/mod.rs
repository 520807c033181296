//! Conflict-driven search: analysis of conflicts, the activity of literals, and the loop that uses them.

mod activity;
pub(crate) mod analysis;
pub(crate) mod antecedents;
pub(crate) mod learner;
mod minimise;
mod probing;
