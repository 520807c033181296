//! What tests and indexes tell terms apart by.

use crate::term::{Functor, Tag, Term};

/// What an index knows of an argument: equal terms have equal keys, and a variable has none.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key(pub u64);

impl Key {
    pub const ANY: Self = Self(0);
    pub const LIST: Self = Self(Functor::LIST.header().bits());

    /// The key of a dereferenced term, whose cells `cell` reads.
    #[inline(always)]
    pub fn of(term: Term, cell: impl Fn(usize) -> Term) -> Self {
        if term.is_immediate() {
            Self(term.bits())
        } else if term.is_compound() {
            if term.is(Tag::List) { Self::LIST } else { Self(cell(term.address()).bits()) }
        } else if term.is_var() {
            Self::ANY
        } else {
            Self::of_box(term.address(), cell)
        }
    }

    #[cold]
    fn of_box(at: usize, cell: impl Fn(usize) -> Term) -> Self {
        let cells = (at..=at + Functor::of_header(cell(at)).arity()).map(cell);
        let hash =
            cells.fold(0u64, |hash, cell| (hash.rotate_left(23) ^ cell.bits()).wrapping_mul(0x2545_f491));
        Self(Term::pointer(Tag::Boxed, hash as usize).bits())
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

    /// The outcome for two small integers.
    #[inline(always)]
    pub fn of_ints(left: super::Term, right: super::Term) -> u8 {
        let (left, right) = (left.bits() as i64, right.bits() as i64);
        if left < right { LESS } else { EQUAL << u8::from(left > right) }
    }

    /// The same test with its operands exchanged.
    pub fn mirrored(outcomes: u8) -> u8 {
        outcomes & EQUAL | (outcomes & LESS) << 2 | (outcomes & GREATER) >> 2
    }
}

/// Sets of types, as bits: one for each tag, and then for floats, big integers, strings, reserved symbols and fractions.
pub(crate) mod types {
    use super::Key;
    use crate::term::{Functor, Heap, Tag, Term, atom};

    pub const fn bit(tag: Tag) -> u16 {
        1 << tag as u16
    }

    pub const COUNT: usize = 13;
    pub const RATIO: u16 = 1 << 12;
    pub const FLOAT: u16 = 1 << 8;
    pub const INTEGER: u16 = bit(Tag::Int) | 1 << 9;
    pub const VAR: u16 = bit(Tag::Ref) | bit(Tag::Attributed);
    pub const COMPOUND: u16 = bit(Tag::Struct) | bit(Tag::List);

    /// The tags all of whose terms have one of the types.
    pub fn whole_tags(types: u16) -> u8 {
        let lacks = |all: u16, tag: Tag| if types & all == all { 0 } else { bit(tag) };
        (types & !lacks(bit(Tag::Atom) | 1 << 11, Tag::Atom) & !lacks(7 << 8 | RATIO, Tag::Boxed)) as u8
    }

    /// The number of a term's bit.
    #[inline(always)]
    pub fn of(heap: &Heap, term: Term) -> u16 {
        match heap.box_kind(term) {
            None if term.is_reserved() => 11,
            None => term.bits() as u16 & 7,
            Some(atom::BOXED_FLOAT) => 8,
            Some(atom::BOXED_INTEGER) => 9,
            Some(atom::BOXED_RATIO) => 12,
            Some(_) => 10,
        }
    }

    /// The types of the terms that have a key, if it narrows them usefully.
    pub fn of_key(key: Key) -> Option<u16> {
        let cell = Term::from_bits(key.0);
        match cell.tag() {
            Tag::Int | Tag::Atom if !cell.is_reserved() => Some(bit(cell.tag())),
            Tag::Atom => Some(1 << 11),
            Tag::Header => match Functor::of_header(cell).name() {
                atom::BOXED_FLOAT | atom::BOXED_INTEGER | atom::BOXED_RATIO | atom::BOXED_STRING => None,
                _ => Some(COMPOUND),
            },
            _ => None,
        }
    }
}
