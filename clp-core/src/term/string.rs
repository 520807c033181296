//! Strings, in boxes. Each character has a fixed width, so that any is found at once.
//!
//! The first cell is the count of characters. It is negated unless all are ASCII.

use std::ops::Range;

use super::{Heap, Term, atom};

/// A cell holds eight characters of ASCII, with seven bits for each, or else two with so many.
const WIDE_BITS: usize = 21;

impl Heap {
    pub fn new_string(&mut self, text: &str) -> Term {
        if text.is_ascii() {
            let (term, cells) = self.new_box(atom::BOXED_STRING, text.len() as i64, text.len().div_ceil(8));
            for (cell, bytes) in cells.iter_mut().zip(text.as_bytes().chunks(8)) {
                *cell = Term::int(bytes.iter().rev().fold(0, |cell, &byte| cell << 7 | i64::from(byte)));
            }
            return term;
        }
        let (length, mut codes) = (text.chars().count(), text.chars().map(|c| c as i64));
        let (term, cells) = self.new_box(atom::BOXED_STRING, -(length as i64), length.div_ceil(2));
        for cell in cells {
            *cell = Term::int(codes.next().unwrap_or(0) | codes.next().unwrap_or(0) << WIDE_BITS);
        }
        term
    }

    /// The count of characters, if the term is a string.
    pub fn string_length(&self, term: Term) -> Option<usize> {
        self.is_string(term).then(|| self.box_parts(term).0.unsigned_abs() as usize)
    }

    pub fn string(&self, term: Term) -> Option<String> {
        self.substring(term, 0..self.string_length(term)?)
    }

    /// Some characters of a string, if it has them all.
    pub fn substring(&self, term: Term, range: Range<usize>) -> Option<String> {
        let (length, cells) = (range.end <= self.string_length(term)?).then(|| self.box_parts(term))?;
        if length >= 0 {
            let mut bytes = Vec::with_capacity(range.len() + 16);
            for cell in &cells[range.start / 8..range.end.div_ceil(8)] {
                bytes.extend(std::array::from_fn::<u8, 8, _>(|at| (cell.value() >> (7 * at)) as u8 & 0x7f));
            }
            bytes.drain(..range.start % 8);
            bytes.truncate(range.len());
            return String::from_utf8(bytes).ok();
        }
        let code = |at: usize| cells[at / 2].value() >> (at % 2 * WIDE_BITS) & ((1 << WIDE_BITS) - 1);
        range.map(|at| char::from_u32(code(at) as u32)).collect()
    }
}
