//! The compiler and the machine that runs its code.

mod builtin;
mod call;
mod clause;
mod code;
mod compile;
mod copy;
mod database;
mod declare;
mod dynamic;
pub(crate) mod fd;
pub(crate) mod flags;
mod gc;
mod index;
mod link;
mod machine;
mod memory;
mod report;
mod run;
mod service;
mod solve;
pub(crate) mod sources;
mod suspension;
pub(crate) mod tables;
mod text;

pub(crate) use builtin::{Builtin, Flow, control, det, nested, redo};
pub(crate) use clause::{Clause, Source};
pub(crate) use code::{Code, Instr, Reg};
pub(crate) use copy::Bag;
pub(crate) use database::{Placement, PredId};
pub(crate) use dynamic::Access;
pub(crate) use machine::Machine;
pub(crate) use solve::Barrier;
pub(crate) use suspension::Suspension;
pub(crate) use text::Form;
