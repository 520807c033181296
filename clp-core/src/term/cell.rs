//! The tagged 64-bit cell.

use super::atom::{self, Atom};

/// What the low three bits of a cell say about the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    /// The address of a variable, which is unbound if the cell there points to itself.
    Ref,
    /// Like `Ref`, for a variable whose next two cells are its solver variable and its attributes.
    Attributed,
    /// The address of a header, followed by the arguments.
    Struct,
    /// The address of a head and a tail.
    List,
    /// A float, big integer, fraction or string. It is laid out as a structure of small integers, so that
    /// copying, unifying and collecting need no special case.
    Boxed,
    /// A name and an arity.
    Header,
    Atom,
    /// A 61-bit integer. All three bits are set, so one `and` tests two cells.
    Int,
}

/// A term, or a pointer to one on the heap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Term(u64);

impl Term {
    pub const NIL: Self = Self::atom(atom::NIL);
    pub const TRUE: Self = Self::atom(atom::TRUE);

    #[inline(always)]
    pub const fn pointer(tag: Tag, address: usize) -> Self {
        Self((address as u64) << 3 | tag as u64)
    }

    #[inline(always)]
    pub const fn var(address: usize) -> Self {
        Self::pointer(Tag::Ref, address)
    }

    #[inline(always)]
    pub const fn atom(atom: Atom) -> Self {
        Self((atom.0 as u64) << 3 | Tag::Atom as u64)
    }

    /// An integer that is known to fit.
    #[inline(always)]
    pub const fn int(value: i64) -> Self {
        debug_assert!(value << 3 >> 3 == value);
        Self((value << 3) as u64 | Tag::Int as u64)
    }

    #[inline(always)]
    pub const fn index(value: usize) -> Self {
        Self::int(value as i64)
    }

    /// Whether it is `[]` or the name of a dict, which are no atoms to a program.
    #[inline(always)]
    pub fn is_reserved(self) -> bool {
        self == Self::NIL || self == Self::atom(super::atom::DICT)
    }

    #[inline(always)]
    pub fn try_int(value: i64) -> Option<Self> {
        (value << 3 >> 3 == value).then(|| Self::int(value))
    }

    #[inline(always)]
    pub const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub const fn tag(self) -> Tag {
        match self.0 & 7 {
            0 => Tag::Ref,
            1 => Tag::Attributed,
            2 => Tag::Struct,
            3 => Tag::List,
            4 => Tag::Boxed,
            5 => Tag::Header,
            6 => Tag::Atom,
            _ => Tag::Int,
        }
    }

    #[inline(always)]
    pub const fn is(self, tag: Tag) -> bool {
        self.0 & 7 == tag as u64
    }

    #[inline(always)]
    pub const fn is_var(self) -> bool {
        self.0 & 6 == 0
    }

    #[inline(always)]
    pub const fn is_compound(self) -> bool {
        self.0 & 6 == 2
    }

    #[inline(always)]
    pub const fn is_callable(self) -> bool {
        self.is_compound() || self.is(Tag::Atom)
    }

    #[inline(always)]
    pub const fn is_atomic(self) -> bool {
        self.0 & 4 != 0
    }

    /// An atom or a small integer: equal only to a cell with the same bits.
    #[inline(always)]
    pub const fn is_immediate(self) -> bool {
        self.0 & 6 == 6
    }

    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        self.0 & 7 < Tag::Header as u64
    }

    #[inline(always)]
    pub const fn address(self) -> usize {
        (self.0 >> 3) as usize
    }

    #[inline(always)]
    pub const fn with_address(self, address: usize) -> Self {
        Self((address as u64) << 3 | self.0 & 7)
    }

    /// A `Ref` to the cell that a pointer leads to.
    #[inline(always)]
    pub const fn as_ref(self) -> Self {
        Self(self.0 & !7)
    }

    /// Like [`Self::as_ref`], and quicker, for a pointer whose tag is known.
    #[inline(always)]
    pub const fn untagged(self, tag: Tag) -> Self {
        debug_assert!(self.is(tag));
        Self(self.0 - tag as u64)
    }

    /// A `Ref` as a pointer of another kind.
    #[inline(always)]
    pub const fn tagged(self, tag: Tag) -> Self {
        debug_assert!(self.is(Tag::Ref));
        Self(self.0 + tag as u64)
    }

    /// The pointer to so many cells further on.
    #[inline(always)]
    pub const fn after(self, cells: usize) -> Self {
        Self(self.0 + ((cells as u64) << 3))
    }

    #[inline(always)]
    pub const fn has_tag_of(self, other: Self) -> bool {
        (self.0 ^ other.0) & 7 == 0
    }

    /// Whether this variable is the one to be bound, of two: a plain one to an attributed one, and otherwise the
    /// younger to the older.
    #[inline(always)]
    pub const fn binds_to(self, other: Self) -> bool {
        (self.0 ^ 1).rotate_right(1) > (other.0 ^ 1).rotate_right(1)
    }

    /// The same cell in a block that moved up by `distance`.
    #[inline(always)]
    pub const fn shifted(self, distance: usize) -> Self {
        Self(self.0 + if self.is_pointer() { (distance as u64) << 3 } else { 0 })
    }

    /// The value of a cell that is known to be a small integer.
    #[inline(always)]
    pub const fn value(self) -> i64 {
        self.0 as i64 >> 3
    }

    #[inline(always)]
    pub fn as_int(self) -> Option<i64> {
        self.is(Tag::Int).then_some(self.value())
    }

    #[inline(always)]
    pub fn as_atom(self) -> Option<Atom> {
        self.is(Tag::Atom).then_some(Atom((self.0 >> 3) as u32))
    }

    /// The atom, or the name in a header.
    #[inline]
    pub fn mentioned_atom(self) -> Option<Atom> {
        if self.is(Tag::Header) { Some(Functor::of_header(self).name()) } else { self.as_atom() }
    }

    #[inline(always)]
    pub const fn both_ints(self, other: Self) -> bool {
        self.0 & other.0 & 7 == 7
    }

    /// The sum of two small integers, if it is small too.
    #[inline(always)]
    pub fn checked_add(self, other: Self) -> Option<Self> {
        (self.0 as i64).checked_add(other.0 as i64 - 7).map(|sum| Self(sum as u64))
    }

    /// The difference of two small integers, if it is small too.
    #[inline(always)]
    pub fn checked_sub(self, other: Self) -> Option<Self> {
        (self.0 as i64).checked_sub(other.0 as i64 - 7).map(|difference| Self(difference as u64))
    }
}

/// A name and an arity, with the bits of the header cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Functor(u64);

impl Functor {
    pub const MAX_ARITY: usize = (1 << 29) - 1;
    pub const LIST: Self = Self::new(atom::CONS, 2);

    #[inline(always)]
    pub const fn new(name: Atom, arity: usize) -> Self {
        debug_assert!(arity <= Self::MAX_ARITY);
        Self((name.0 as u64) << 32 | (arity as u64) << 3 | Tag::Header as u64)
    }

    #[inline(always)]
    pub const fn of_header(cell: Term) -> Self {
        Self(cell.0)
    }

    #[inline(always)]
    pub const fn header(self) -> Term {
        Term(self.0)
    }

    #[inline(always)]
    pub const fn name(self) -> Atom {
        Atom((self.0 >> 32) as u32)
    }

    #[inline(always)]
    pub const fn arity(self) -> usize {
        (self.0 as u32 >> 3) as usize
    }

    #[inline(always)]
    pub const fn parts(self) -> (Atom, usize) {
        (self.name(), self.arity())
    }
}
