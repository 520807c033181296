//! Strings, in boxes. Each character has a fixed width, so that any is found at once.
//!
//! The first cell is the count of characters. It is negated unless all are ASCII.

use std::ops::Range;

use super::{Heap, Term, atom};

/// How many characters a cell holds, and the bits for each.
fn layout(is_ascii: bool) -> (usize, usize) {
    if is_ascii { (8, 7) } else { (2, 21) }
}

impl Heap {
    pub fn new_string(&mut self, text: &str) -> Term {
        if text.is_ascii() {
            return self.packed(text.len() as i64, text.bytes().map(i64::from));
        }
        self.packed(-(text.chars().count() as i64), text.chars().map(|c| c as i64))
    }

    fn packed(&mut self, length: i64, mut codes: impl Iterator<Item = i64>) -> Term {
        let (per_cell, bits) = layout(length >= 0);
        let (term, cells) =
            self.new_box(atom::BOXED_STRING, length, (length.unsigned_abs() as usize).div_ceil(per_cell));
        for cell in cells {
            *cell = Term::int(
                (0..per_cell).zip(&mut codes).fold(0, |cell, (place, code)| cell | code << (place * bits)),
            );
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
        let code = |at: usize, (per_cell, bits): (usize, usize)| {
            cells[at / per_cell].value() >> (at % per_cell * bits) & ((1 << bits) - 1)
        };
        if length >= 0 {
            return String::from_utf8(range.map(|at| code(at, layout(true)) as u8).collect()).ok();
        }
        range.map(|at| char::from_u32(code(at, layout(false)) as u32)).collect()
    }
}
