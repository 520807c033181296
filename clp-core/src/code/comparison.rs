//! The relation of an arithmetic constraint.

use crate::term::{self, atom};

/// How a sum compares with zero.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Comparison(pub term::Atom);

impl Comparison {
    pub fn named(name: term::Atom) -> Option<Self> {
        Self(name).arithmetic().map(|_| Self(name))
    }

    /// The arithmetic test that means the same on integers.
    pub fn arithmetic(self) -> Option<term::Atom> {
        Some(match self.0 {
            atom::FD_EQUAL => atom::EQUAL,
            atom::FD_NOT_EQUAL => atom::NOT_EQUAL,
            atom::FD_LESS => atom::LESS,
            atom::FD_GREATER => atom::GREATER,
            atom::FD_LESS_EQUAL => atom::LESS_EQUAL,
            atom::FD_GREATER_EQUAL => atom::GREATER_EQUAL,
            _ => return None,
        })
    }
}
