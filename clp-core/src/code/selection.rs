//! The nodes of clause selection for static predicates: a decision tree that grows as calls explore it.
//!
//! Each node starts as a stub. When a call first reaches it, it becomes a switch on an argument, a
//! comparison or type test that decides the clauses' opening guards, or a chain of those that remain.

use std::cell::Cell;
use std::rc::Rc;

use super::{Code, Compiled, Instr, Key, Opening, Operand, outcome, types};

pub(crate) struct Switch {
    pub unbound: Code,
    pub list: Code,
    /// An open-addressed table. Its empty slots lead to the clauses that match any other key.
    pub slots: Box<[(Key, Code)]>,
    pub shift: u32,
}

impl Switch {
    #[inline(always)]
    pub fn slot(&self, key: Key) -> usize {
        let mut at = (key.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.shift) as usize;
        while self.slots[at].0 != key && self.slots[at].0 != Key::ANY {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }
}

pub(crate) struct Guard {
    pub left: Operand,
    pub right: Operand,
    /// For less, equal and greater, and for operands that are not both small integers.
    pub targets: [Code; 4],
}

pub(crate) struct TypeGuard {
    pub operand: Operand,
    /// By the operand's type bit, and last for the head of what is no list.
    pub targets: [Code; types::COUNT + 1],
}

/// What is known of a call at some node.
#[derive(Clone, Default)]
pub(crate) struct Known {
    /// The arguments that were switched on, and those whose key every candidate accepts.
    pub tested: u64,
    pub matched: u64,
    /// The comparisons that were made, each with its outcome, or 0 if that was left open.
    pub compared: Vec<(Operand, Operand, u8)>,
    /// The types that operands may have.
    pub typed: Vec<(Operand, u16)>,
}

impl Known {
    pub fn types(&self, operand: Operand) -> Option<u16> {
        self.typed.iter().rfind(|known| known.0 == operand).map(|known| known.1)
    }

    /// Whether an opening holds, if it was tested; `Some(None)` if that left it open.
    pub fn decides(&self, opening: Opening, code: &Compiled) -> Option<Option<bool>> {
        match opening {
            Opening::Compare { left, right, outcomes } => self.compared.iter().find_map(|&(a, b, found)| {
                let wanted = match (left, right) {
                    pair if pair == (a, b) => outcomes,
                    pair if pair == (b, a) => outcome::mirrored(outcomes),
                    _ => return None,
                };
                Some((found != 0).then_some(wanted & found != 0))
            }),
            Opening::Type { operand, types: wanted } => self.types(operand).map(|possible| {
                // Unifying the head may bind a variable before the test sees it.
                let is_settled =
                    possible & types::VAR == 0 || code.plain_head.is_some_and(|keys| self.has(keys));
                let all_or_none = [0, possible].contains(&(possible & wanted));
                (is_settled && all_or_none).then_some(possible & wanted != 0)
            }),
        }
    }

    pub fn has(&self, keys: u64) -> bool {
        keys & !self.matched == 0
    }

    /// Where a clause is entered.
    pub fn entry(&self, code: &Compiled) -> Code {
        if self.holds(code) == Some(true) { code.proven } else { code.entry }
    }

    pub fn holds(&self, code: &Compiled) -> Option<bool> {
        code.opening.map_or(Some(true), |opening| self.decides(opening, code).flatten())
    }

    /// The cases in which a clause commits, of those that the keys and the opening leave.
    pub fn commits(&self, code: &Compiled) -> impl Iterator<Item = Option<Operand>> {
        let possible =
            code.commits.iter().filter(|case| self.has(case.keys) && self.holds(code) == Some(true));
        possible.map(|case| case.output.map(Operand::Argument))
    }
}

pub(crate) struct Stub {
    pub instr: Cell<Instr>,
    pub arity: usize,
    pub candidates: Vec<Rc<Compiled>>,
    pub known: Known,
}
