//! The variables that the search sets at each restart.

use fd_solver::{FloatVar, IntVar};

use super::{Builtin, builtin};
use crate::value::Value;

/// What such a variable is set to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RestartKind {
    /// How the last round ended.
    Status,
    /// The number of rounds so far.
    Round,
    /// Any value of its domain.
    Uniform,
    /// The value of the watched variable in the last solution.
    Solution,
    /// The last value of the watched variable.
    Last,
    /// Nothing: the model sets it, to end the search.
    Complete,
}

/// The variable that is set, and the one that it watches.
#[derive(Clone, Copy)]
pub(crate) enum RestartVar {
    Int(IntVar, IntVar),
    Float(FloatVar, FloatVar),
}

pub(crate) struct RestartInput {
    pub kind: RestartKind,
    pub var: RestartVar,
}

pub(super) const TABLE: &[Builtin] = &[builtin(
    "hb_on_restart",
    "string, var int, var int -> var bool | string, var float, var float -> var bool",
    |ev, call| {
        let kind = match call[0].as_str()? {
            "status" => RestartKind::Status,
            "round" => RestartKind::Round,
            "uniform" => RestartKind::Uniform,
            "sol" => RestartKind::Solution,
            "last" => RestartKind::Last,
            _ => RestartKind::Complete,
        };
        let var = match call[1].is_float() {
            true => RestartVar::Float(ev.float_var(&call[1])?, ev.float_var(&call[2])?),
            false => RestartVar::Int(ev.var(&call[1])?, ev.var(&call[2])?),
        };
        ev.restart_inputs.push(RestartInput { kind, var });
        Ok(Value::Bool(true))
    },
)];
