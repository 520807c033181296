//! The compiler and the machine that runs its code.

mod builtin;
mod call;
mod clause;
mod code;
mod compile;
mod copy;
mod database;
mod dynamic;
mod gc;
mod index;
mod link;
mod machine;
mod run;
mod service;
mod solve;
mod suspension;

pub(crate) use builtin::{Builtin, Flow, control, det, nested};
pub(crate) use clause::{Clause, Source};
pub(crate) use code::{Code, Instr, Reg};
pub(crate) use copy::Bag;
pub(crate) use database::{Placement, PredId};
pub(crate) use dynamic::Access;
pub(crate) use machine::Machine;
pub(crate) use solve::Barrier;
pub(crate) use suspension::Suspension;
