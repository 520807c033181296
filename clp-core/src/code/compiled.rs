//! A compiled clause, and what clause selection knows of it.

use super::{Code, Keep, Key};
use crate::term::Term;

/// A value that clause selection can read without entering the clause.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operand {
    Argument(u16),
    /// The first item of an argument that is a list.
    Head(u16),
    Int(Term),
}

/// The test that a clause's body opens with.
#[derive(Clone, Copy)]
pub(crate) enum Opening {
    Compare { left: Operand, right: Operand, outcomes: u8 },
    Type { operand: Operand, types: u16 },
}

/// What makes a head sure to unify.
#[derive(Clone, Copy)]
pub(crate) struct Certainty {
    /// A bit for each argument that must have the clause's key.
    pub keys: u64,
    /// An argument that must be a variable without attributes.
    pub output: Option<u16>,
}

pub(crate) struct Compiled {
    pub(crate) entry: Code,
    /// Where to enter once the opening is known to hold.
    pub(crate) proven: Code,
    pub(crate) end: Code,
    pub(crate) opening: Option<Opening>,
    /// The keys that make the head unify without binding anything, if some do.
    pub(crate) plain_head: Option<u64>,
    /// The cases in which the clause is sure to reach a cut once its opening holds.
    pub(crate) commits: Vec<Certainty>,
    /// The key of each argument of the head. Boxes are told apart only by their headers.
    pub keys: Box<[Key]>,
    pub _keep: Keep,
}
