//! Numbers, and the boxes that hold floats and big integers on the heap.

use std::cmp::Ordering;

use dashu_int::{IBig, Sign, UBig, Word};

use super::{Atom, Functor, Heap, Tag, Term, atom};

/// A number. `Big` holds only what `Int` cannot.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    Int(i64),
    Big(IBig),
    Float(f64),
}

impl From<IBig> for Number {
    fn from(value: IBig) -> Self {
        i64::try_from(&value).map_or(Self::Big(value), Self::Int)
    }
}

impl Number {
    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Int(value) => *value as f64,
            Self::Big(value) => value.to_f64().value(),
            Self::Float(value) => *value,
        }
    }

    /// The value, unless it is a float.
    pub fn into_big(self) -> Option<IBig> {
        match self {
            Self::Int(value) => Some(value.into()),
            Self::Big(value) => Some(value),
            Self::Float(_) => None,
        }
    }

    /// Compares by value, exactly. Only a NaN is unordered.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            (Self::Float(_), _) => other.compare(self).map(Ordering::reverse),
            (Self::Int(a), Self::Float(b)) if a.unsigned_abs() < 1 << 53 => (*a as f64).partial_cmp(b),
            (_, Self::Float(b)) => match IBig::try_from(b.floor()) {
                Ok(floor) => Some(self.clone().into_big()?.cmp(&floor).then(b.floor().total_cmp(b))),
                Err(_) => 0.0.partial_cmp(b),
            },
            _ => Some(self.clone().into_big().cmp(&other.clone().into_big())),
        }
    }
}

/// How many bits of an integer each cell of its box holds.
const CELL_BITS: usize = 60;
const WORD_BITS: usize = Word::BITS as usize;

impl Heap {
    #[inline]
    pub fn new_number(&mut self, number: Number) -> Term {
        match number {
            Number::Int(value) => Term::try_int(value).unwrap_or_else(|| self.new_big(&value.into())),
            Number::Big(value) => self.new_big(&value),
            Number::Float(value) => self.new_float(value),
        }
    }

    #[inline]
    pub fn new_float(&mut self, value: f64) -> Term {
        let at = self.cells.claim(3);
        self.cells[at] = Functor::new(atom::BOXED_FLOAT, 2).header();
        self.cells[at + 1] = Term::int((value.to_bits() >> 32) as i64);
        self.cells[at + 2] = Term::int(i64::from(value.to_bits() as u32));
        Term::pointer(Tag::Boxed, at)
    }

    /// A box whose first cell is the count of words, with the integer's sign. Their bits follow.
    fn new_big(&mut self, value: &IBig) -> Term {
        let (sign, words) = value.as_sign_words();
        let length = if sign == Sign::Negative { -(words.len() as i64) } else { words.len() as i64 };
        let (term, cells) =
            self.new_box(atom::BOXED_INTEGER, length, (words.len() * WORD_BITS).div_ceil(CELL_BITS));
        let (mut pending, mut count, mut words) = (0u128, 0, words.iter());
        for cell in cells {
            while count < CELL_BITS {
                pending |= u128::from(words.next().copied().unwrap_or(0)) << count;
                count += WORD_BITS;
            }
            *cell = Term::int((pending as i64) & ((1 << CELL_BITS) - 1));
            (pending, count) = (pending >> CELL_BITS, count - CELL_BITS);
        }
        term
    }

    /// A box with a first cell, and so many more for the caller to fill.
    pub(super) fn new_box(&mut self, kind: Atom, first: i64, count: usize) -> (Term, &mut [Term]) {
        self.note_growth(count);
        let at = self.cells.claim(count + 2);
        self.cells[at] = Functor::new(kind, count + 1).header();
        self.cells[at + 1] = Term::int(first);
        (Term::pointer(Tag::Boxed, at), self.cells.slice_mut(at + 2..at + 2 + count))
    }

    /// The first cell of a box, and the others.
    pub(super) fn box_parts(&self, term: Term) -> (i64, &[Term]) {
        let at = term.address();
        (
            self.cells[at + 1].value(),
            self.cells.slice(at + 2..at + 1 + Functor::of_header(self.cells[at]).arity()),
        )
    }

    #[inline(always)]
    pub fn box_kind(&self, term: Term) -> Option<Atom> {
        term.is(Tag::Boxed).then(|| Functor::of_header(self.cells[term.address()]).name())
    }

    pub fn is_string(&self, term: Term) -> bool {
        self.box_kind(term) == Some(atom::BOXED_STRING)
    }

    pub fn is_integer(&self, term: Term) -> bool {
        term.is(Tag::Int) || self.box_kind(term) == Some(atom::BOXED_INTEGER)
    }

    pub fn is_number(&self, term: Term) -> bool {
        term.is(Tag::Int) || term.is(Tag::Boxed) && !self.is_string(term)
    }

    #[inline]
    pub fn float(&self, term: Term) -> Option<f64> {
        let half = |i: usize| self.cells[term.address() + i].value() as u64;
        (self.box_kind(term) == Some(atom::BOXED_FLOAT)).then(|| f64::from_bits(half(1) << 32 | half(2)))
    }

    /// The value of an integer of any size.
    pub fn integer(&self, term: Term) -> Option<IBig> {
        if let Some(value) = term.as_int() {
            return Some(value.into());
        }
        (self.box_kind(term) == Some(atom::BOXED_INTEGER)).then(|| {
            let (length, cells) = self.box_parts(term);
            let (mut pending, mut count, mut cells) = (0u128, 0, cells.iter());
            let words: Vec<Word> = (0..length.unsigned_abs())
                .map(|_| {
                    while count < WORD_BITS {
                        pending |= u128::from(cells.next().map_or(0, |cell| cell.bits() >> 3)) << count;
                        count += CELL_BITS;
                    }
                    let word = pending as Word;
                    (pending, count) = (pending >> WORD_BITS, count - WORD_BITS);
                    word
                })
                .collect();
            IBig::from_parts(
                if length < 0 { Sign::Negative } else { Sign::Positive },
                UBig::from_words(&words),
            )
        })
    }

    #[inline]
    pub fn number(&self, term: Term) -> Option<Number> {
        match term.tag() {
            Tag::Int => Some(Number::Int(term.value())),
            Tag::Boxed => {
                self.float(term).map(Number::Float).or_else(|| self.integer(term).map(Number::from))
            }
            _ => None,
        }
    }
}
