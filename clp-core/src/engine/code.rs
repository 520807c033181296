//! The instruction set, and the pointers that lead into compiled code.
//!
//! Invariant: what a [`Code`] or a [`Held`] points to is constant data or belongs to a [`Keep`]. The
//! database drops a `Keep` only with the machine, or once no frame and no choice point leads into it.
//! Every sequence ends in a jump, and offsets stay within their sequence; debug builds check both.
#![allow(unsafe_code)]

use std::any::Any;
use std::cell::Cell;
use std::ops::Deref;
use std::rc::Rc;

use super::index::{Guard, Stub, Switch, TypeGuard};
use super::{Builtin, PredId};
use crate::arith::{Binary, Unary};
use crate::engine::fd::Comparison;
use crate::term::{Atom, Functor, Term};

/// A register if not negative; otherwise a slot of the current frame, counted down from -1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reg(pub i16);

impl Reg {
    pub const COUNT: usize = i16::MAX as usize;

    pub fn arg(index: usize) -> Self {
        Self(index as i16)
    }
}

/// The slots of a frame that hold terms at some point: a bit for each, or all of a large frame.
#[derive(Clone, Copy)]
pub(crate) struct Live(pub u32);

impl Live {
    pub const MAX_TRACKED: usize = 31;

    pub fn all(slots: usize) -> Self {
        Self(1 << Self::MAX_TRACKED | slots as u32)
    }

    pub fn slots(self) -> impl Iterator<Item = usize> {
        let (all, bits) = (self.0 >> Self::MAX_TRACKED != 0, self.0 & !(1 << Self::MAX_TRACKED));
        let count = if all { bits } else { u32::BITS - bits.leading_zeros() };
        (0..count as usize).filter(move |&slot| all || bits >> slot & 1 != 0)
    }
}

/// The outcomes of a comparison that count as success, as bits.
pub(crate) mod outcome {
    pub const LESS: u8 = 1;
    pub const EQUAL: u8 = 2;
    pub const GREATER: u8 = 4;

    #[inline(always)]
    pub fn of(order: std::cmp::Ordering) -> u8 {
        1 << (order as i8 + 1)
    }

    /// The same test with its operands exchanged.
    pub fn mirrored(outcomes: u8) -> u8 {
        outcomes & EQUAL | (outcomes & LESS) << 2 | (outcomes & GREATER) >> 2
    }
}

/// Sets of types, as bits: one for each tag, and then for floats, big integers, strings and `[]`.
pub(crate) mod types {
    use crate::engine::clause::Key;
    use crate::term::{Functor, Heap, Tag, Term, atom};

    pub const fn bit(tag: Tag) -> u16 {
        1 << tag as u16
    }

    pub const COUNT: usize = 12;
    pub const FLOAT: u16 = 1 << 8;
    pub const INTEGER: u16 = bit(Tag::Int) | 1 << 9;
    pub const VAR: u16 = bit(Tag::Ref) | bit(Tag::Attributed);
    pub const COMPOUND: u16 = bit(Tag::Struct) | bit(Tag::List);

    /// The number of a term's bit.
    #[inline(always)]
    pub fn of(heap: &Heap, term: Term) -> u16 {
        match heap.box_kind(term) {
            None if term == Term::NIL => 11,
            None => term.bits() as u16 & 7,
            Some(atom::BOXED_FLOAT) => 8,
            Some(atom::BOXED_INTEGER) => 9,
            Some(_) => 10,
        }
    }

    /// The types of the terms that have a key, if it narrows them usefully.
    pub fn of_key(key: Key) -> Option<u16> {
        let cell = Term::from_bits(key.0);
        match cell.tag() {
            Tag::Int | Tag::Atom if cell != Term::NIL => Some(bit(cell.tag())),
            Tag::Atom => Some(1 << 11),
            Tag::Header => match Functor::of_header(cell).name() {
                atom::BOXED_FLOAT | atom::BOXED_INTEGER | atom::BOXED_STRING => None,
                _ => Some(COMPOUND),
            },
            _ => None,
        }
    }
}

/// A term to build: a block that is copied to the heap, then completed from registers.
pub(crate) struct Template {
    pub root: Term,
    pub cells: Box<[Term]>,
    /// Cells that take a register's value.
    pub inputs: Box<[(u32, Reg)]>,
    /// New variables that a register must remember.
    pub outputs: Box<[(u32, Reg)]>,
}

#[derive(Clone, Copy)]
pub(crate) enum Input {
    Register(Reg),
    Value(Term),
}

/// An offset counts from the next instruction. A test whose `otherwise` is 0 backtracks.
#[derive(Clone, Copy)]
#[repr(u8)]
#[rustfmt::skip]
pub(crate) enum Instr {
    Move { to: Reg, from: Reg },
    Move2 { moves: [(Reg, Reg); 2] },
    Move3 { moves: [(Reg, Reg); 3] },
    PutConst { to: Reg, value: Term },
    PutVar { to: Reg, also: Reg },
    PutList { to: Reg, head: Reg, tail: Reg },
    PutPair { to: Reg, left: Reg, right: Reg, functor: Functor },
    Build { to: Reg, template: Held<Template> },

    GetConst { from: Reg, value: Term },
    GetValue { left: Reg, right: Reg },
    /// Enters a list cell or a structure, whose arguments the `Unify` instructions read or write.
    GetList { from: Reg },
    GetStruct { from: Reg, functor: Functor },
    UnifyVar { to: Reg },
    UnifyVar2 { first: Reg, second: Reg },
    UnifyValue { from: Reg },
    UnifyConst { value: Term },
    GetListVarVar { from: Reg, head: Reg, tail: Reg },
    GetListValueVar { from: Reg, head: Reg, tail: Reg },
    GetStructVar { from: Reg, to: Reg, functor: Functor },
    GetStructVarVar { from: Reg, first: Reg, second: Reg, functor: Functor },

    Allocate { slots: u16 },
    /// Makes a frame that is too large to track, with a new variable in each slot.
    AllocateFilled { slots: u16 },
    Call { pred: PredId, live: Live },
    Execute { pred: PredId },
    LeaveAndExecute { pred: PredId },
    Proceed,
    LeaveAndProceed,
    /// Runs the goals that bindings woke, with the given registers kept.
    Wake { framed: bool, live: Live, registers: Held<Vec<Reg>> },
    /// Like `Wake`, and does the work of the `NeckCut` after it if nothing woke.
    WakeAndCut { framed: bool, live: Live, registers: Held<Vec<Reg>> },

    NeckCut,
    /// Saves the height to which a cut in this clause goes back, as a `Header` cell, which is no term.
    SaveCut { to: Reg },
    /// Saves the present height of the choice stack.
    Mark { to: Reg },
    Cut { from: Reg },
    SoftCut { from: Reg },
    TryElse { offset: i32 },
    Else { live: Live },
    Jump { offset: i32 },
    Fail,

    Type { from: Reg, types: u16, otherwise: i32 },
    Compare { outcomes: u8, left: Reg, right: Reg, otherwise: i32 },
    CompareInt { outcomes: u8, left: Reg, otherwise: i32, value: Term },
    Order { outcomes: u8, left: Reg, right: Reg, otherwise: i32 },
    Identical { wanted: bool, left: Reg, right: Reg, otherwise: i32 },

    Evaluate { to: Reg, from: Reg },
    Add { to: Reg, left: Reg, right: Reg },
    AddInt { to: Reg, left: Reg, value: Term },
    Subtract { to: Reg, left: Reg, right: Reg },
    Multiply { to: Reg, left: Reg, right: Reg },
    Binary { to: Reg, left: Reg, right: Reg, function: &'static Binary },
    Unary { to: Reg, from: Reg, function: &'static Unary },
    /// Posts a constraint that compares a sum of multiples with zero.
    Post { comparison: Comparison, items: Held<Vec<(i64, Input)>> },
    Inline { args: [Reg; 3], builtin: &'static Builtin },

    /// The entries of predicates.
    Builtin { builtin: &'static Builtin },
    Unlinked { pred: PredId },
    Qualify { arguments: u32, module: Atom },
    Goto { target: Code },
    Dynamic { pred: PredId },
    Stub { stub: Held<Stub> },
    Switch { from: Reg, switch: Held<Switch> },
    Guard { guard: Held<Guard> },
    TypeGuard { guard: Held<TypeGuard> },
    /// Leaves a choice point that leads through `rest`, a run of `Retry` that ends in `Trust`.
    Try { arity: u16, rest: Code },
    Retry { clause: Code },
    Trust { clause: Code },

    /// The alternatives of special choice points.
    NextClause,
    Catch,
    Cleanup,
    Barrier,
    /// Where a query, and the goals that interrupted a call or a clause, return to.
    Exit,
    ResumeCall,
    ResumeClause,
}

const _: () = assert!(size_of::<Instr>() == 16);

/// The address of an instruction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Code(*const Instr);

impl Default for Code {
    fn default() -> Self {
        Self::FAIL
    }
}

impl Code {
    pub const FAIL: Self = Self::constant(&[Instr::Fail]);
    pub const PROCEED: Self = Self::constant(&[Instr::Proceed]);

    pub const fn constant(instrs: &'static [Instr]) -> Self {
        Self(instrs.as_ptr())
    }

    /// A place to return to, after an instruction that says which slots are live.
    pub const fn continuation(instrs: &'static [Instr; 2]) -> Self {
        Self::constant(instrs).offset(1)
    }

    pub(super) fn of_cell(cell: &Cell<Instr>) -> Self {
        Self(cell.as_ptr())
    }

    /// The instruction. The reference is not to be kept while a stub is built.
    #[inline(always)]
    pub fn instr<'a>(self) -> &'a Instr {
        // SAFETY: see the module's invariant.
        unsafe { &*self.0 }
    }

    #[inline(always)]
    pub const fn offset(self, distance: i32) -> Self {
        Self(self.0.wrapping_offset(distance as isize))
    }

    /// The live slots of the frame that this continuation returns to.
    pub(super) fn live(self) -> Live {
        match *self.offset(-1).instr() {
            Instr::Call { live, .. }
            | Instr::Wake { live, .. }
            | Instr::WakeAndCut { live, .. }
            | Instr::Else { live } => live,
            _ => unreachable!("a continuation follows an instruction that lists the live slots"),
        }
    }

    /// The address as a cell, for a frame to hold.
    #[inline(always)]
    pub(super) fn to_cell(self) -> Term {
        Term::from_bits(self.0.expose_provenance() as u64)
    }

    #[inline(always)]
    pub(super) fn from_cell(cell: Term) -> Self {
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
        debug_assert!(is_closed(&instrs));
        Code(self.hold(instrs).as_ptr())
    }
}

/// Whether control cannot run out of a sequence.
fn is_closed(instrs: &[Instr]) -> bool {
    use Instr::*;
    let stays_inside = |(at, instr): (usize, &Instr)| match *instr {
        TryElse { offset } | Jump { offset } => at + 1 + (offset as usize) < instrs.len(),
        _ => true,
    };
    let ends = matches!(
        instrs.last(),
        Some(Execute { .. } | LeaveAndExecute { .. } | Proceed | LeaveAndProceed | Fail | Goto { .. })
            | Some(Builtin { .. } | Unlinked { .. } | Dynamic { .. } | Trust { .. })
    );
    ends && instrs.iter().enumerate().all(stays_inside)
}
