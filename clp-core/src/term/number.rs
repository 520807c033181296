//! Numbers, and the boxes that hold floats, big integers and fractions on the heap.

use std::cmp::Ordering;

use dashu_int::{IBig, Sign, UBig, Word};
use dashu_ratio::RBig;

use super::{Atom, Functor, Heap, Tag, Term, atom};

/// A number. `Big` holds only what `Int` cannot, and `Ratio` no integer.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    Int(i64),
    Big(IBig),
    Float(f64),
    Ratio(Box<RBig>),
}

impl From<IBig> for Number {
    fn from(value: IBig) -> Self {
        i64::try_from(&value).map_or(Self::Big(value), Self::Int)
    }
}

impl From<RBig> for Number {
    fn from(value: RBig) -> Self {
        if value.denominator().is_one() { value.into_parts().0.into() } else { Self::Ratio(Box::new(value)) }
    }
}

impl Number {
    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Int(value) => *value as f64,
            Self::Big(value) => value.to_f64().value(),
            Self::Float(value) => *value,
            Self::Ratio(value) => value.to_f64().value(),
        }
    }

    /// The value, if it is an integer.
    pub fn into_big(self) -> Option<IBig> {
        match self {
            Self::Int(value) => Some(value.into()),
            Self::Big(value) => Some(value),
            Self::Float(_) | Self::Ratio(_) => None,
        }
    }

    /// The exact value, unless it is an infinity or a NaN.
    pub fn into_ratio(self) -> Option<RBig> {
        match self {
            Self::Ratio(value) => Some(*value),
            Self::Float(value) => RBig::try_from(value).ok(),
            _ => self.into_big().map(RBig::from),
        }
    }

    /// As [`Self::into_ratio`], but for a float the first convergent of its continued fraction that rounds to it.
    pub fn rationalized(self) -> Option<RBig> {
        let Self::Float(float) = self else { return self.into_ratio() };
        let (mut rest, divisor) = RBig::try_from(float.abs()).ok()?.into_parts();
        let mut divisor = IBig::from(divisor);
        let (mut before, mut last) = ([IBig::ZERO, IBig::ONE], [IBig::ONE, IBig::ZERO]);
        loop {
            let quotient = &rest / &divisor;
            let next = [0, 1].map(|part| &quotient * &last[part] + &before[part]);
            let convergent = RBig::from_parts_signed(next[0].clone(), next[1].clone());
            let remainder = rest - quotient * &divisor;
            if remainder.is_zero() || convergent.to_f64().value() == float.abs() {
                return Some(if float < 0.0 { -convergent } else { convergent });
            }
            (rest, divisor, before, last) = (divisor, remainder, last, next);
        }
    }

    /// Compares by value, exactly. Only a NaN is unordered.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            (Self::Float(_), _) => other.compare(self).map(Ordering::reverse),
            (Self::Int(a), Self::Float(b)) if a.unsigned_abs() < 1 << 53 => (*a as f64).partial_cmp(b),
            (Self::Ratio(_), _) | (_, Self::Ratio(_)) => match other.clone().into_ratio() {
                Some(b) => Some(self.clone().into_ratio()?.cmp(&b)),
                None => 0.0.partial_cmp(&other.to_f64()),
            },
            (_, Self::Float(b)) => match IBig::try_from(b.floor()) {
                Ok(floor) => Some(self.clone().into_big()?.cmp(&floor).then(b.floor().total_cmp(b))),
                Err(_) => 0.0.partial_cmp(b),
            },
            _ => Some(self.clone().into_big().cmp(&other.clone().into_big())),
        }
    }
}

/// How many bits of an integer each cell of its box holds.
pub(super) const CELL_BITS: usize = 60;
pub(super) const WORD_BITS: usize = Word::BITS as usize;
pub(super) const CELL_MASK: i64 = (1 << CELL_BITS) - 1;
/// So many words fill so many cells exactly. Within such a block every shift is a constant.
const BLOCK_WORDS: usize = 15;
const BLOCK_CELLS: usize = BLOCK_WORDS * WORD_BITS / CELL_BITS;
/// The first cell of a fraction has the count of its denominator's words in so many low bits.
const COUNT_BITS: u32 = 28;

impl Heap {
    #[inline]
    pub fn new_number(&mut self, number: Number) -> Term {
        match number {
            Number::Int(value) => Term::try_int(value).unwrap_or_else(|| self.new_big(&value.into())),
            Number::Big(value) => self.new_big(&value),
            Number::Float(value) => self.new_float(value),
            Number::Ratio(value) => self.new_ratio(&value),
        }
    }

    #[inline]
    pub fn new_float(&mut self, value: f64) -> Term {
        let at = self.cells.claim(3);
        self.cells.slice_mut(at..at + 3).copy_from_slice(&Self::float_box(value));
        Term::pointer(Tag::Boxed, at)
    }

    #[inline(always)]
    pub fn float_box(value: f64) -> [Term; 3] {
        let (high, low) = (value.to_bits() >> 32, value.to_bits() as u32);
        [Functor::new(atom::BOXED_FLOAT, 2).header(), Term::int(high as i64), Term::int(low.into())]
    }

    /// A box whose first cell is the count of words, with the integer's sign. Their bits follow.
    fn new_big(&mut self, value: &IBig) -> Term {
        let (sign, words) = value.as_sign_words();
        let length = if sign == Sign::Negative { -(words.len() as i64) } else { words.len() as i64 };
        self.new_words(atom::BOXED_INTEGER, length, words)
    }

    /// Like an integer's box, with the denominator's words after the numerator's.
    fn new_ratio(&mut self, value: &RBig) -> Term {
        let ((sign, above), below) = (value.numerator().as_sign_words(), value.denominator().as_words());
        let counts = (above.len() as i64) << COUNT_BITS | below.len() as i64;
        let first = if sign == Sign::Negative { -counts } else { counts };
        self.new_words(atom::BOXED_RATIO, first, &[above, below].concat())
    }

    fn new_words(&mut self, kind: Atom, first: i64, words: &[Word]) -> Term {
        let (term, cells) = self.new_box(kind, first, (words.len() * WORD_BITS).div_ceil(CELL_BITS));
        for (cells, words) in cells.chunks_mut(BLOCK_CELLS).zip(words.chunks(BLOCK_WORDS)) {
            let mut block = [0; BLOCK_WORDS + 2];
            block[..words.len()].copy_from_slice(words);
            let packed: [Term; BLOCK_CELLS] = std::array::from_fn(|index| {
                let (at, offset) = (index * CELL_BITS / WORD_BITS, index * CELL_BITS % WORD_BITS);
                let parts = (0..(offset + CELL_BITS).div_ceil(WORD_BITS)).rev();
                let wide = parts.fold(0, |wide, part| wide << WORD_BITS | u128::from(block[at + part]));
                Term::int((wide >> offset) as i64 & CELL_MASK)
            });
            cells.copy_from_slice(&packed[..cells.len()]);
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
            signed(length, &words(cells, length.unsigned_abs() as usize))
        })
    }

    /// The value of a rational number that is no integer.
    fn ratio(&self, term: Term) -> Option<RBig> {
        (self.box_kind(term) == Some(atom::BOXED_RATIO)).then(|| {
            let (first, cells) = self.box_parts(term);
            let counts = first.unsigned_abs();
            let (above, below) = ((counts >> COUNT_BITS) as usize, (counts % (1 << COUNT_BITS)) as usize);
            let words = words(cells, above + below);
            RBig::from_parts(signed(first, &words[..above]), UBig::from_words(&words[above..]))
        })
    }

    #[inline]
    pub fn number(&self, term: Term) -> Option<Number> {
        match term.tag() {
            Tag::Int => Some(Number::Int(term.value())),
            Tag::Boxed => self.float(term).map(Number::Float).or_else(|| self.exact_in_box(term)),
            _ => None,
        }
    }

    fn exact_in_box(&self, term: Term) -> Option<Number> {
        self.integer(term).map(Number::from).or_else(|| self.ratio(term).map(Number::from))
    }
}

/// The first so many words in the cells of a box.
fn words(cells: &[Term], length: usize) -> Vec<Word> {
    let mut words = Vec::with_capacity(length + BLOCK_WORDS);
    for cells in cells.chunks(BLOCK_CELLS) {
        let mut block = [Term::int(0); BLOCK_CELLS + 1];
        block[..cells.len()].copy_from_slice(cells);
        words.extend(std::array::from_fn::<Word, BLOCK_WORDS, _>(|index| {
            let (at, offset) = (index * WORD_BITS / CELL_BITS, index * WORD_BITS % CELL_BITS);
            let [low, high] = [at, at + 1].map(|at| block[at].bits() >> 3);
            (low >> offset | high << (CELL_BITS - offset)) as Word
        }));
    }
    words.truncate(length);
    words
}

fn signed(sign: i64, words: &[Word]) -> IBig {
    IBig::from_parts(if sign < 0 { Sign::Negative } else { Sign::Positive }, UBig::from_words(words))
}
