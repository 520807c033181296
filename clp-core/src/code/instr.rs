//! The instruction set.

use super::{Code, Comparison, Held, Place, Stub, Switch, types};
use crate::arith::{Binary, Unary};
use crate::term::{Atom, Functor, Term};

/// A predicate's number in the database.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PredId(pub u32);

/// A built-in's number in the machine's table.
#[derive(Clone, Copy)]
pub(crate) struct BuiltinId(pub u16);

/// The most arguments that a predicate can have.
pub(crate) const MAX_ARITY: usize = 1024;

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

/// A term to build: cells that are copied to the heap, then completed from registers.
pub(crate) struct Template {
    /// A pointer, as if the cells were copied to address 0.
    pub root: Term,
    pub length: usize,
    pub blocks: Box<[Block]>,
    /// Cells that take a register's value.
    pub inputs: Box<[(u32, Reg)]>,
    /// New variables that a register must remember.
    pub outputs: Box<[(u32, Reg)]>,
}

/// Cells that are copied together, without a branch.
pub(crate) struct Block {
    pub cells: [Term; Template::BLOCK],
    /// All ones for a cell that is a pointer, and else zero.
    pub pointers: [u64; Template::BLOCK],
}

impl Template {
    pub const BLOCK: usize = 4;

    /// The last block is padded.
    pub fn blocks(cells: &[Term]) -> Box<[Block]> {
        let block = |chunk: &[Term]| {
            let cells = std::array::from_fn(|index| chunk.get(index).copied().unwrap_or(Term::NIL));
            Block { cells, pointers: cells.map(|cell: Term| if cell.is_pointer() { u64::MAX } else { 0 }) }
        };
        cells.chunks(Self::BLOCK).map(block).collect()
    }
}

/// A new variable that a call puts in an argument register, and also in a slot.
#[derive(Clone, Copy)]
pub(crate) struct Fresh(i8, i8);

impl Fresh {
    pub fn new(to: Reg, also: Reg) -> Option<Self> {
        Some(Self(to.0.try_into().ok()?, also.0.try_into().ok()?))
    }

    #[inline(always)]
    pub fn registers(self) -> (Reg, Reg) {
        (Reg(self.0.into()), Reg(self.1.into()))
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Input {
    Register(Reg),
    Value(Term),
}

/// Up to `N` copies that an instruction makes besides its own work, in order.
#[derive(Clone, Copy)]
pub(crate) struct Copies<const N: usize> {
    count: u8,
    /// The two registers of each, as [`Reg`] numbers them.
    pairs: [(i8, i8); N],
}

impl<const N: usize> Copies<N> {
    pub const NONE: Self = Self { count: 0, pairs: [(0, 0); N] };

    /// As many of the last moves as fit, which are taken from the list.
    pub fn take_last(moves: &mut Vec<(Reg, Reg)>) -> Self {
        let narrow = |&(to, from): &(Reg, Reg)| Some((i8::try_from(to.0).ok()?, i8::try_from(from.0).ok()?));
        let mut copies = Self::NONE;
        for pair in moves.iter().rev().map_while(narrow).take(N) {
            copies.pairs.rotate_right(1);
            copies.pairs[0] = pair;
            copies.count += 1;
        }
        moves.truncate(moves.len() - usize::from(copies.count));
        copies
    }

    #[inline(always)]
    pub fn for_each(&self, mut copy: impl FnMut(Reg, Reg)) {
        for index in 0..N {
            if index == usize::from(self.count) {
                break;
            }
            copy(Reg(self.pairs[index].0.into()), Reg(self.pairs[index].1.into()));
        }
    }
}

/// Declares the instructions, and an opcode with the name and number of each.
macro_rules! instructions {
    ($($(#[$doc:meta])* $name:ident $({ $($fields:tt)* })?,)*) => {
        /// An offset counts from the next instruction. A test whose `otherwise` is 0 backtracks.
        #[derive(Clone, Copy)]
        #[repr(u8)]
        pub(crate) enum Instr {
            $($(#[$doc])* $name $({ $($fields)* })?,)*
        }

        #[derive(Clone, Copy)]
        pub(crate) enum Opcode {
            $($name,)*
        }

        impl Opcode {
            pub const COUNT: usize = [$(Self::$name),*].len();
        }
    };
}

instructions! {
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
    /// Each does the work of the `Proceed` after it too.
    GetConstAndProceed { from: Reg, value: Term },
    GetValueAndProceed { left: Reg, right: Reg },
    /// Enters a list cell or a structure in a register, whose arguments the `Unify` instructions read or write.
    GetList { from: Reg },
    GetStruct { from: Reg, functor: Functor },
    UnifyVar { to: Reg },
    UnifyVar2 { first: Reg, second: Reg },
    UnifyValue { from: Reg },
    UnifyConst { value: Term },
    /// Each does the work of a `GetList` or a `GetStruct`, and of the `Unify` instructions in its name.
    GetListVarVar { from: Reg, head: Reg, tail: Reg },
    GetListVarValue { from: Reg, head: Reg, tail: Reg },
    GetListValueVar { from: Reg, head: Reg, tail: Reg },
    GetListValue { from: Reg, head: Reg },
    GetListConstVar { from: Reg, tail: Reg, head: Term },
    GetStructVar { from: Reg, to: Reg, functor: Functor },
    GetStructValue { from: Reg, first: Reg, functor: Functor },
    GetStructVarVar { from: Reg, first: Reg, second: Reg, functor: Functor },
    GetStructVarValue { from: Reg, first: Reg, second: Reg, functor: Functor },
    GetStructValueVar { from: Reg, first: Reg, second: Reg, functor: Functor },

    /// Makes a frame, and copies arguments into its slots.
    Allocate { slots: u16, saves: Copies<8> },
    AllocateAndSaveCut { slots: u16, cut: Reg, saves: Copies<8> },
    /// Makes a frame that is too large to track, with a new variable in each slot.
    AllocateFilled { slots: u16 },
    /// A call first makes the last copies into the argument registers.
    Call { loads: Copies<6>, pred: PredId, live: Live },
    CallWithVar { loads: Copies<6>, fresh: Fresh, pred: PredId, live: Live },
    Execute { loads: Copies<8>, pred: PredId },
    LeaveAndExecute { loads: Copies<8>, pred: PredId },
    /// Either of those, from the program into the library. It notes its place for an error to name.
    ExecuteNoted { framed: bool, loads: Copies<8>, pred: PredId },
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

    /// `tags` has a bit for each tag whose terms all pass.
    Type { tags: u8, from: Reg, types: u16, otherwise: i32 },
    Compare { outcomes: u8, left: Reg, right: Reg, otherwise: i32 },
    CompareInt { outcomes: u8, left: Reg, otherwise: i32, value: Term },
    Order { outcomes: u8, left: Reg, right: Reg, otherwise: i32 },
    Identical { wanted: bool, left: Reg, right: Reg, otherwise: i32 },

    Evaluate { to: Reg, from: Reg },
    Add { to: Reg, left: Reg, right: Reg },
    AddInt { to: Reg, left: Reg, value: Term },
    Subtract { to: Reg, left: Reg, right: Reg },
    Multiply { to: Reg, left: Reg, right: Reg },
    BinaryInt { to: Reg, left: Reg, value: Term, function: &'static Binary },
    Binary { to: Reg, left: Reg, right: Reg, function: &'static Binary },
    Unary { to: Reg, from: Reg, function: &'static Unary },
    /// Posts a constraint that compares a sum of multiples with zero.
    Post { comparison: Comparison, items: Held<Vec<(i64, Input)>> },
    Inline { args: [Reg; 3], builtin: BuiltinId },
    /// `arg/3` and `functor/3` with new variables for their results. On a structure they do the work, and jump over
    /// the general code that follows.
    Arg { to: Reg, index: Reg, term: Reg, offset: i32 },
    Functor { term: Reg, name: Reg, arity: Reg, offset: i32 },
    /// `compare/3` with a new variable for the order.
    Ordering { to: Reg, left: Reg, right: Reg },

    /// The entries of predicates.
    Builtin { builtin: BuiltinId },
    Unlinked { pred: PredId },
    Qualify { arguments: u32, module: Atom },
    Goto { target: Code },
    Dynamic { pred: PredId },
    Stub { stub: Held<Stub> },
    Switch { from: Reg, list: Code, switch: Held<Switch> },
    PartSwitch { place: Place, list: Code, switch: Held<Switch> },
    /// The targets are for less, equal and greater, and for operands that are not both small integers.
    OrderGuard { left: Place, right: Place, targets: Held<[Code; 4]> },
    IntGuard { left: Place, value: Term, targets: Held<[Code; 4]> },
    /// The targets are for terms that are identical, that cannot unify, and that may be either.
    LikenessGuard { left: Place, right: Place, targets: Held<[Code; 3]> },
    /// The targets are by type. The second is quicker for an argument that is a plain variable.
    TypeGuard { place: Place, targets: Held<[Code; types::COUNT]> },
    VariableGuard { from: Reg, free: Code, targets: Held<[Code; types::COUNT]> },
    /// Enters a clause, with a choice point that leads through `rest`: a run of `Retry` that ends in `Trust`.
    Try { arity: u16, clause: Code, rest: Code },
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

    /// What debug builds leave in place of code that was freed.
    #[cfg_attr(not(debug_assertions), allow(dead_code))]
    Freed,
}

const _: () = assert!(size_of::<Instr>() <= 24);

impl Instr {
    /// Has instructions do the work of the next one too. That stays, so no offset changes.
    pub fn fuse(instrs: &mut [Self]) {
        for at in 1..instrs.len() {
            instrs[at - 1] = match (instrs[at - 1], instrs[at]) {
                (Self::GetConst { from, value }, Self::Proceed) => Self::GetConstAndProceed { from, value },
                (Self::GetValue { left, right }, Self::Proceed) => Self::GetValueAndProceed { left, right },
                (
                    Self::Wake { framed, live, registers } | Self::WakeAndCut { framed, live, registers },
                    next,
                ) => match next {
                    Self::NeckCut => Self::WakeAndCut { framed, live, registers },
                    _ => Self::Wake { framed, live, registers },
                },
                (other, _) => other,
            };
        }
    }
}
