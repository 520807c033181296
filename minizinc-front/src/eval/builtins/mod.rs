//! Functions that are written in Rust. Each is one entry in a table: its name, its signatures and its code.
//!
//! A signature's `var` allows a variable; the result is a variable only if an argument is one. Names that
//! start with `hb_` serve the library. The signatures' notation is described at `check::signature::parse_signatures`.

mod array;
mod logic;
mod native;
mod number;
mod reflection;
mod regex;
mod restart;
mod set;
mod text;

use std::sync::LazyLock;

use fd_solver::Domain;

use super::Evaluator;
use crate::error::Result;
use crate::ir::Expr;
use crate::types::Type;
use crate::value::Value;
pub(super) use native::Table;
pub(crate) use native::{Argument, NATIVES, Native};
pub(crate) use number::next_random;
pub(crate) use restart::{RestartInput, RestartKind, RestartVar};

pub(crate) struct Builtin {
    pub name: &'static str,
    pub signatures: &'static str,
    pub run: fn(&mut Evaluator, &Call) -> Result<Value>,
}

const fn builtin(
    name: &'static str,
    signatures: &'static str,
    run: fn(&mut Evaluator, &Call) -> Result<Value>,
) -> Builtin {
    Builtin { name, signatures, run }
}

const TABLES: [&[Builtin]; 8] = [
    array::TABLE,
    set::TABLE,
    number::TABLE,
    logic::TABLE,
    text::TABLE,
    reflection::TABLE,
    native::TABLE,
    restart::TABLE,
];

/// Every built-in. Its position here is its id.
pub(crate) fn all() -> impl Iterator<Item = &'static Builtin> {
    TABLES.into_iter().flatten()
}

#[inline]
pub(crate) fn get(id: usize) -> &'static Builtin {
    static ALL: LazyLock<Vec<&Builtin>> = LazyLock::new(|| all().collect());
    ALL[id]
}

/// The first built-in of this name.
pub(crate) fn id_of(name: &str) -> usize {
    all().position(|builtin| builtin.name == name).expect("the checker names only built-ins that exist")
}

/// The arguments of a call, which the checker has held to a signature.
pub(crate) struct Call<'c> {
    pub(super) name: &'static str,
    pub(super) values: Vec<Value>,
    pub(super) operands: &'c [Expr],
    /// The type of the result.
    pub(super) ty: &'c Type,
}

impl std::ops::Index<usize> for Call<'_> {
    type Output = Value;

    fn index(&self, at: usize) -> &Value {
        &self.values[at]
    }
}

impl Call<'_> {
    fn int(&self, at: usize) -> Result<i64> {
        self[at].as_int()
    }

    fn ints(&self, at: usize) -> Result<Vec<i64>> {
        self[at].parts().iter().map(Value::as_int).collect()
    }

    fn set(&self, at: usize) -> Result<&Domain> {
        self[at].as_set()
    }

    fn last(&self) -> &Value {
        &self.values[self.values.len() - 1]
    }

    fn type_of(&self, at: usize) -> &Type {
        &self.operands[at].ty
    }
}
