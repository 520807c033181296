//! Solves whole models. Strategies depend on the state that they share, and never the other way.

pub(crate) mod conflict;
pub(crate) mod explore;
mod glue;
mod neighbourhood;
mod pace;
pub(crate) mod persistent;
mod problem;
mod reduced;
mod referee;
mod relaxed;
mod restarts;
pub(crate) mod run;
mod sharing;
mod split;
mod state;
pub(crate) mod strategies;
mod switches;
mod terms;
mod threads;
mod unbounded;
mod worker;

pub use unbounded::solve;
