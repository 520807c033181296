//! Making choice points, going back to them and dropping them.
//!
//! Invariant: there is always a choice point, and the stack reaches [`FEW`] cells past what each has saved. Only
//! `machine` can reach either buffer, and what it offers to the rest of the crate is checked.
#![allow(unsafe_code)]

use super::Machine;
use super::state::Choice;
use crate::code::Code;
use crate::term::error::Res;
use crate::term::{FEW, Term};

impl Machine {
    /// Leaves a choice point that restores the first `saved` registers and goes to `alternative`.
    #[inline(always)]
    pub(super) fn push_choice(&mut self, alternative: Code, saved: usize) {
        self.stack.reach(self.stack_top() + saved + FEW);
        self.choices.reach(self.choices.top + 1);
        self.try_push_choice(alternative, saved);
    }

    /// Like [`Self::push_choice`], if the stacks have room.
    #[inline(always)]
    pub(super) fn try_push_choice(&mut self, alternative: Code, saved: usize) -> bool {
        let start = self.stack_top();
        let (stack, heap) = (start + saved, self.heap.top());
        let (continuation, frame, trail) = (self.continuation, self.frame, self.heap.trail.top);
        let has_room = self.stack.try_reach(stack + FEW)
            && self.choices.try_push(Choice { alternative, continuation, frame, heap, trail, stack, saved });
        if has_room {
            (self.protected, self.heap.boundary) = (stack, heap);
            // SAFETY: the stack has just been made to reach past the copies, and the registers lie below them.
            unsafe { self.stack.copy_few(0, start, saved) };
        }
        has_room
    }

    /// Goes back to the state of the newest choice point, which stays, and returns its alternative.
    /// The registers that it did not save are lost.
    #[inline(always)]
    pub(super) fn restore(&mut self) -> Code {
        // SAFETY: see the module's invariant.
        let choice = unsafe { self.choices.unchecked(self.choices.top - 1) };
        self.heap.undo(choice.trail);
        // SAFETY: likewise.
        unsafe { self.stack.copy_few(choice.stack - choice.saved, 0, choice.saved) };
        self.heap.truncate(choice.heap);
        self.heap.woken.clear();
        self.frame = choice.frame;
        self.continuation = choice.continuation;
        choice.alternative
    }

    /// Changes what the newest choice point will restore a register to.
    #[inline]
    pub fn update_choice(&mut self, index: usize, value: Term) {
        let choice = self.choices[self.choices.top - 1];
        self.stack[choice.stack - choice.saved + index] = value;
    }

    #[inline(always)]
    pub fn pop_choice(&mut self) {
        assert!(self.choices.top > 1, "the first choice point stays");
        self.pop_own_choice();
    }

    /// Like [`Self::pop_choice`], for one that is known not to be the first.
    #[inline(always)]
    pub(super) fn pop_own_choice(&mut self) {
        self.drop_choices(self.choices.top - 1);
    }

    /// Drops choice points without running their cleanup goals.
    #[inline(always)]
    pub(super) fn drop_choices(&mut self, height: usize) {
        self.choices.top = height;
        // SAFETY: the machine cuts only to a height that it has had, so this choice point is still there.
        let choice = unsafe { self.choices.unchecked(height - 1) };
        self.protected = choice.stack;
        self.heap.boundary = choice.heap.max(self.heap.floor);
    }

    #[inline(always)]
    pub(super) fn cut(&mut self, height: usize) -> Res<()> {
        if height < self.cleanup_height {
            self.cut_with_cleanups(height)?;
        }
        if height < self.choices.top {
            self.drop_choices(height);
        }
        Ok(())
    }

    pub fn choice_height(&self) -> usize {
        self.choices.top
    }
}
