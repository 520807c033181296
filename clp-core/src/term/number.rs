//! Numbers, and the boxes that hold floats, big integers and strings on the heap.

use std::cmp::Ordering;

use dashu_int::{IBig, Sign, UBig};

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

/// How many bytes each cell of a box holds.
const BYTES_PER_CELL: usize = 7;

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

    fn new_big(&mut self, value: &IBig) -> Term {
        let (sign, words) = value.as_sign_words();
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        let length = bytes.len() as i64;
        self.new_bytes(atom::BOXED_INTEGER, if sign == Sign::Negative { -length } else { length }, &bytes)
    }

    pub fn new_string(&mut self, text: &str) -> Term {
        self.new_bytes(atom::BOXED_STRING, text.len() as i64, text.as_bytes())
    }

    /// A box whose first cell is the count of bytes, with the sign of an integer.
    fn new_bytes(&mut self, kind: Atom, signed_length: i64, bytes: &[u8]) -> Term {
        let count = bytes.len().div_ceil(BYTES_PER_CELL);
        self.note_growth(count);
        let at = self.cells.claim(count + 2);
        self.cells[at] = Functor::new(kind, count + 1).header();
        self.cells[at + 1] = Term::int(signed_length);
        for (i, chunk) in bytes.chunks(BYTES_PER_CELL).enumerate() {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            self.cells[at + 2 + i] = Term::int(i64::from_le_bytes(word));
        }
        Term::pointer(Tag::Boxed, at)
    }

    fn boxed_bytes(&self, term: Term) -> Vec<u8> {
        let at = term.address();
        let length = self.cells[at + 1].value().unsigned_abs() as usize;
        let mut bytes = Vec::with_capacity(length + BYTES_PER_CELL);
        for cell in self.cells.slice(at + 2..at + 2 + length.div_ceil(BYTES_PER_CELL)) {
            bytes.extend_from_slice(&cell.value().to_le_bytes()[..BYTES_PER_CELL]);
        }
        bytes.truncate(length);
        bytes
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

    pub fn string(&self, term: Term) -> Option<String> {
        self.is_string(term).then(|| String::from_utf8(self.boxed_bytes(term)).unwrap_or_default())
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
            let sign =
                if self.cells[term.address() + 1].value() < 0 { Sign::Negative } else { Sign::Positive };
            IBig::from_parts(sign, UBig::from_le_bytes(&self.boxed_bytes(term)))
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
