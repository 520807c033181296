//! The machine: its registers and stacks, the run loop, exceptions, the collector and tables.

mod aids;
mod builtin;
mod call;
mod clauses;
mod compiling;
mod constraints;
mod copy;
mod declare;
mod dynamic;
pub(crate) mod flags;
mod gc;
mod link;
mod memory;
mod report;
mod run;
mod select;
mod service;
mod solve;
pub(crate) mod sources;
mod state;
mod suspension;
pub(crate) mod tables;
mod text;
mod timers;

pub(crate) use aids::Origin;
pub(crate) use builtin::{Builtin, Builtins, Flow, control, det, nested};
pub(crate) use clauses::Placement;
pub(crate) use constraints::{Constraints, Host};
pub(crate) use copy::Bag;
pub(crate) use dynamic::Access;
pub(crate) use solve::Barrier;
pub(crate) use state::Machine;
pub(crate) use suspension::Suspension;
pub(crate) use text::Form;
pub(crate) use timers::Timers;
