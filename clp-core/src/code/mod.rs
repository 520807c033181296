//! Instructions and the data that they point to. Nothing here builds or runs them.

mod comparison;
mod compiled;
mod instr;
mod key;
mod pointer;
mod selection;

pub(crate) use comparison::Comparison;
pub(crate) use compiled::{Certainty, Chore, Compiled, Demand, Opening, Operand, Place};
pub(crate) use instr::{
    BuiltinId, Copies, Fresh, Input, Instr, Live, MAX_ARITY, Opcode, PredId, Reg, Template,
};
pub(crate) use key::{Key, outcome, types};
pub(crate) use pointer::{Code, Held, Keep};
pub(crate) use selection::{Known, Stub, Switch};
