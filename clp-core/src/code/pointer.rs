//! The pointers that lead into compiled code.
//!
//! Invariant: what a [`Code`] or a [`Held`] points to is constant data or belongs to a [`Keep`]. The
//! database drops a `Keep` only with the machine, or once no frame and no choice point leads into it.
//! Every sequence ends in a jump, and offsets stay within their sequence: [`Keep::code`] checks both. Debug
//! builds overwrite freed code and hold on to it for a while, so that running it panics.
//!
//! To safe code a `Code` is opaque: it is the start of a sequence, or a checked place in one. Only `machine` has
//! methods that read one or move it along, in `reading.rs`.
#![allow(unsafe_code)]

use std::any::Any;
use std::ops::Deref;
use std::rc::Rc;

use super::Instr;
use crate::term::Term;

impl Instr {
    /// Its position among the variants.
    #[inline(always)]
    pub const fn number(&self) -> u8 {
        // SAFETY: an enum with `repr(u8)` starts with its discriminant.
        unsafe { *std::ptr::from_ref(self).cast::<u8>() }
    }
}

/// The address of an instruction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Code(*const Instr);

impl Default for Code {
    fn default() -> Self {
        Self::FAIL
    }
}

impl Code {
    pub const FAIL: Self = Self(&Instr::Fail);
    pub const PROCEED: Self = Self(&Instr::Proceed);

    /// # Safety
    ///
    /// The address must keep the module's invariant for as long as it is read or run.
    #[inline(always)]
    pub const unsafe fn at(address: *const Instr) -> Self {
        Self(address)
    }

    #[inline(always)]
    pub const fn address(self) -> *const Instr {
        self.0
    }

    /// The instruction, in place.
    ///
    /// # Safety
    ///
    /// The reference must not be used once the code may have been freed, or the stub at this address built.
    #[inline(always)]
    pub unsafe fn instr<'a>(self) -> &'a Instr {
        // SAFETY: by the module's invariant the pointer is valid now, and the caller answers for how long.
        unsafe { &*self.0 }
    }

    /// The address as a cell, for a frame to hold.
    #[inline(always)]
    pub fn to_cell(self) -> Term {
        Term::from_bits(self.0.expose_provenance() as u64)
    }

    /// # Safety
    ///
    /// The cell must come from [`to_cell`](Self::to_cell), of code that is still kept.
    #[inline(always)]
    pub unsafe fn from_cell(cell: Term) -> Self {
        Self(std::ptr::with_exposed_provenance(cell.bits() as usize))
    }
}

/// A pointer to data that an instruction needs.
pub(crate) struct Held<T>(*const T);

impl<T> Clone for Held<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Held<T> {}

impl<T> Deref for Held<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: see the module's invariant.
        unsafe { &*self.0 }
    }
}

/// Owns code and its data, at addresses that never change.
#[derive(Default)]
pub(crate) struct Keep(Vec<Rc<dyn Any>>);

impl Keep {
    pub fn hold<T: 'static>(&mut self, value: T) -> Held<T> {
        let value = Rc::new(value);
        let held = Held(Rc::as_ptr(&value));
        self.0.push(value);
        held
    }

    pub fn code(&mut self, instrs: Vec<Instr>) -> Code {
        assert!(is_closed(&instrs), "control cannot run out of a sequence");
        Code(self.hold(instrs).as_ptr())
    }

    /// The instructions of the sequence that starts at `entry`, which must be kept here.
    pub fn sequence(&self, entry: Code) -> &[Instr] {
        let mut sequences = self.0.iter().rev().filter_map(|held| held.downcast_ref::<Vec<Instr>>());
        sequences.find(|instrs| instrs.as_ptr() == entry.0).expect("the sequence is kept here")
    }

    /// The place after so many instructions of that sequence.
    pub fn place(&self, entry: Code, skipped: usize) -> Code {
        let instrs = self.sequence(entry);
        assert!(skipped < instrs.len(), "a place lies within its sequence");
        Code(instrs.as_ptr().wrapping_add(skipped))
    }
}

#[cfg(debug_assertions)]
impl Drop for Keep {
    fn drop(&mut self) {
        thread_local! {
            static FREED: std::cell::RefCell<std::collections::VecDeque<Rc<dyn Any>>> = Default::default();
        }
        for mut held in self.0.drain(..) {
            let Some(instrs) = Rc::get_mut(&mut held).and_then(|held| held.downcast_mut::<Vec<Instr>>())
            else {
                continue;
            };
            instrs.fill(Instr::Freed);
            _ = FREED.try_with(|freed| {
                let mut freed = freed.borrow_mut();
                freed.push_front(held);
                freed.truncate(4096);
            });
        }
    }
}

/// Whether control cannot run out of a sequence.
fn is_closed(instrs: &[Instr]) -> bool {
    use Instr::*;
    let stays_inside = |(at, instr): (usize, &Instr)| match *instr {
        TryElse { offset }
        | Jump { offset }
        | Arg { offset, .. }
        | Functor { offset, .. }
        | Type { otherwise: offset, .. }
        | Compare { otherwise: offset, .. }
        | CompareInt { otherwise: offset, .. }
        | Order { otherwise: offset, .. }
        | Identical { otherwise: offset, .. } => {
            usize::try_from(offset).is_ok_and(|offset| at + 1 + offset < instrs.len())
        }
        _ => true,
    };
    let ends = matches!(
        instrs.last(),
        Some(Execute { .. } | LeaveAndExecute { .. } | Proceed | LeaveAndProceed | Fail | Goto { .. })
            | Some(ExecuteNoted { .. } | Builtin { .. } | Unlinked { .. } | Dynamic { .. } | Trust { .. })
    );
    ends && instrs.iter().enumerate().all(stays_inside)
}

#[cfg(test)]
mod tests {
    use super::{Instr, is_closed};
    use crate::code::Reg;

    #[test]
    fn a_test_may_not_lead_out_of_its_sequence() {
        let with = |otherwise| {
            [
                Instr::Identical { wanted: true, left: Reg(0), right: Reg(1), otherwise },
                Instr::Fail,
                Instr::Proceed,
            ]
        };
        assert_eq!([-1, 0, 1, 2].map(|otherwise| is_closed(&with(otherwise))), [false, true, true, false]);
    }
}
