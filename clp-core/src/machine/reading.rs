//! Reading code, and moving along it. These methods are private to `machine`, as only it can tell that they are right.
//!
//! Invariant: the machine moves a [`Code`] only to the next instruction of one that falls through, to the call before a
//! continuation, or by an instruction's own offset, and reads only code that a frame, a choice point or the database
//! keeps. A constant sequence is one that the run loop does not run out of.
#![allow(unsafe_code)]

use std::cell::Cell;

use super::Machine;
use crate::code::{Code, Instr, Live};

impl Code {
    pub(super) const fn constant<const N: usize>(instrs: &'static [Instr; N]) -> Self {
        const { assert!(N > 0) };
        // SAFETY: the data is constant.
        unsafe { Self::at(instrs.as_ptr()) }
    }

    /// A place to return to, after an instruction that says which slots are live.
    pub(super) const fn continuation(instrs: &'static [Instr; 2]) -> Self {
        Self::constant(instrs).offset(1)
    }

    /// The address of a stub's instruction.
    pub(super) fn of_cell(cell: &Cell<Instr>) -> Self {
        // SAFETY: the database keeps each stub.
        unsafe { Self::at(cell.as_ptr()) }
    }

    /// A copy of the instruction.
    #[inline(always)]
    pub(super) fn read(self) -> Instr {
        // SAFETY: the reference ends here.
        unsafe { *self.instr() }
    }

    #[inline(always)]
    pub(super) const fn offset(self, distance: i32) -> Self {
        // SAFETY: see the module's invariant.
        unsafe { Self::at(self.address().wrapping_offset(distance as isize)) }
    }

    /// The live slots of the frame that this continuation returns to.
    pub(super) fn live(self) -> Live {
        match self.offset(-1).read() {
            Instr::Call { live, .. }
            | Instr::CallWithVar { live, .. }
            | Instr::Wake { live, .. }
            | Instr::WakeAndCut { live, .. }
            | Instr::Else { live } => live,
            _ => unreachable!("a continuation follows an instruction that lists the live slots"),
        }
    }
}

impl Machine {
    /// The frame and the continuation that a frame returns to.
    #[inline(always)]
    pub(super) fn parent(&self, frame: usize) -> (usize, Code) {
        // SAFETY: a frame's second cell is its continuation, whose code is kept as long as the frame is.
        (self.stack[frame].bits() as usize, unsafe { Code::from_cell(self.stack[frame + 1]) })
    }
}
