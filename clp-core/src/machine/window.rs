//! The machine as a step sees it: with the addresses of the heap, the registers and the frame at hand.
//!
//! The compiler cannot know that writing a cell leaves the machine's own fields alone, so it would load each address
//! again after every write. A [`Window`] keeps them in the processor's registers instead.
//!
//! Invariant: the three pointers are those of the machine as it is now. Whatever can move a buffer or change the frame
//! gets the machine from [`Window::outside`], which then renews them. Release builds do not check
//! positions: the compiler keeps registers and slots within the stack, and a term points into the heap. Debug builds
//! check all this at each access.
#![allow(unsafe_code)]

use std::hint::select_unpredictable;
use std::ops::Deref;

use super::Machine;
use crate::code::{Code, Reg};
use crate::term::{Tag, Term};

pub(super) struct Window<'m> {
    machine: &'m mut Machine,
    cells: *mut Term,
    registers: *mut Term,
    frame: *mut Term,
}

/// Tells the compiler that the path which calls this is the rarer one.
#[cold]
#[inline(always)]
pub(super) fn unlikely() {}

impl Deref for Window<'_> {
    type Target = Machine;

    #[inline(always)]
    fn deref(&self) -> &Machine {
        self.machine
    }
}

impl<'m> Window<'m> {
    #[inline(always)]
    pub fn new(machine: &'m mut Machine) -> Self {
        let (cells, registers) = (machine.heap.cells.start(), machine.stack.start());
        Self { cells, registers, frame: registers.wrapping_add(machine.frame), machine }
    }

    #[inline(always)]
    pub fn into_parts(self) -> (&'m mut Machine, [*mut Term; 3]) {
        (self.machine, [self.cells, self.registers, self.frame])
    }

    /// # Safety
    ///
    /// The parts must come from [`Self::into_parts`], and the machine must not have changed since.
    #[inline(always)]
    pub unsafe fn from_parts(machine: &'m mut Machine, [cells, registers, frame]: [*mut Term; 3]) -> Self {
        Self { machine, cells, registers, frame }
    }

    /// Lends out the whole machine.
    #[inline(always)]
    pub fn outside<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> T {
        let result = work(self.machine);
        (self.cells, self.registers) = (self.machine.heap.cells.start(), self.machine.stack.start());
        self.frame = self.registers.wrapping_add(self.machine.frame);
        result
    }

    #[inline(always)]
    fn home(&self, base: *mut Term, reg: Reg) -> *mut Term {
        let home = base.wrapping_offset(reg.0.into());
        debug_assert!(self.stack.has_given_out(home));
        debug_assert_eq!(base, self.registers.wrapping_add(if reg.0 < 0 { self.machine.frame } else { 0 }));
        home
    }

    /// A branch here would serve every clause, and so be hard to predict.
    #[inline(always)]
    fn base(&self, reg: Reg) -> *mut Term {
        select_unpredictable(reg.0 < 0, self.frame, self.registers)
    }

    #[inline(always)]
    pub fn get(&self, reg: Reg) -> Term {
        // SAFETY: see the module's invariant.
        unsafe { *self.home(self.base(reg), reg) }
    }

    #[inline(always)]
    pub fn set(&mut self, reg: Reg, value: Term) {
        // SAFETY: see the module's invariant.
        unsafe { *self.home(self.base(reg), reg) = value }
    }

    /// Like [`Self::get`], for what is no slot.
    #[inline(always)]
    pub fn register(&self, reg: Reg) -> Term {
        // SAFETY: see the module's invariant.
        unsafe { *self.home(self.registers, reg) }
    }

    #[inline(always)]
    pub fn set_register(&mut self, reg: Reg, value: Term) {
        // SAFETY: see the module's invariant.
        unsafe { *self.home(self.registers, reg) = value }
    }

    #[inline(always)]
    pub fn set_slot(&mut self, reg: Reg, value: Term) {
        // SAFETY: see the module's invariant.
        unsafe { *self.home(self.frame, reg) = value }
    }

    #[inline(always)]
    fn pointee(&self, pointer: Term) -> *mut Term {
        // An address times the size of a cell is the pointer without its tag.
        debug_assert!(pointer.is(Tag::Ref));
        let cell = self.cells.wrapping_byte_add(pointer.bits() as usize);
        debug_assert!(self.heap.cells.has_given_out(cell));
        cell
    }

    /// The cell that a term with the tag `Ref` points to.
    #[inline(always)]
    pub fn cell(&self, pointer: Term) -> Term {
        // SAFETY: see the module's invariant.
        unsafe { *self.pointee(pointer) }
    }

    #[inline(always)]
    pub fn set_cell(&mut self, pointer: Term, value: Term) {
        // SAFETY: see the module's invariant.
        unsafe { *self.pointee(pointer) = value }
    }

    /// Claims cells if the heap has room, and returns a `Ref` to the first.
    #[inline(always)]
    pub fn claim(&mut self, count: usize) -> Option<Term> {
        self.claim_with_room(count, 0)
    }

    /// Like [`Self::claim`], where so many `more` cells may be written and then forgotten.
    #[inline(always)]
    pub fn claim_with_room(&mut self, count: usize, more: usize) -> Option<Term> {
        let cells = &mut self.machine.heap.cells;
        let top = cells.top;
        if !cells.try_reach(top + count + more) {
            unlikely();
            return None;
        }
        cells.top = top + count;
        Some(Term::var(top))
    }

    /// Binds an unbound variable, unless it has attributes or the trail is full.
    #[inline(always)]
    pub fn bind(&mut self, var: Term, value: Term) -> bool {
        let heap = &mut self.machine.heap;
        if var.bits() & Tag::Attributed as u64 != 0
            || var.address() < heap.boundary && !heap.trail.try_push(var)
        {
            unlikely();
            return false;
        }
        self.set_cell(var, value);
        true
    }

    /// Cuts to a height, unless that must run cleanup goals.
    #[inline(always)]
    pub fn cut(&mut self, height: usize) -> bool {
        let is_plain = height >= self.cleanup_height;
        if is_plain && height < self.choices.top {
            self.machine.drop_choices(height);
        }
        is_plain
    }

    #[inline(always)]
    pub fn set_cursor(&mut self, cursor: Term) {
        self.machine.cursor = cursor;
    }

    /// Counts a turn, and returns whether the chain of steps may go on.
    #[inline(always)]
    pub fn take_turn(&mut self) -> bool {
        self.machine.turns -= 1;
        self.turns != 0
    }

    /// Backtracking moves no buffer.
    #[inline(always)]
    pub fn backtrack(&mut self) -> Code {
        let alternative = self.machine.backtrack();
        self.frame = self.registers.wrapping_add(self.machine.frame);
        alternative
    }

    /// Leaves a choice point, if the stacks have room.
    #[inline(always)]
    pub fn push_choice(&mut self, alternative: Code, saved: usize) -> bool {
        self.machine.try_push_choice(alternative, saved)
    }

    /// Starts a call, and returns whether there is fuel for it.
    #[inline(always)]
    pub fn start_call(&mut self) -> bool {
        self.machine.cut_height = self.choices.top;
        self.machine.heap.fuel -= 1;
        self.heap.fuel > 0
    }

    #[inline(always)]
    pub fn set_continuation(&mut self, code: Code) {
        self.machine.continuation = code;
    }

    /// Makes a frame, if the stack has room.
    #[inline(always)]
    pub fn allocate(&mut self, slots: usize) -> bool {
        let frame = self.stack_top() + slots;
        if !self.machine.stack.try_reach(frame + 2) {
            unlikely();
            return false;
        }
        let link = [Term::from_bits(self.machine.frame as u64), self.continuation.to_cell()];
        (self.machine.frame, self.frame) = (frame, self.registers.wrapping_add(frame));
        debug_assert!(self.stack.has_given_out(self.frame.wrapping_add(1)));
        // SAFETY: the stack has just been made to reach these two cells.
        unsafe { (*self.frame, *self.frame.add(1)) = (link[0], link[1]) };
        true
    }

    #[inline(always)]
    pub fn deallocate(&mut self) {
        debug_assert!(self.stack.has_given_out(self.frame.wrapping_add(1)));
        // SAFETY: see the module's invariant. `allocate` has put a continuation in the second cell.
        let (parent, continuation) =
            unsafe { ((*self.frame).bits() as usize, Code::from_cell(*self.frame.add(1))) };
        (self.machine.frame, self.frame) = (parent, self.registers.wrapping_add(parent));
        self.machine.continuation = continuation;
    }
}
