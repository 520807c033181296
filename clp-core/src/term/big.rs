//! The commonest operations on big integers, from cell to cell. Unpacking them would take longer than the work.

use super::number::{CELL_BITS, CELL_MASK, WORD_BITS};
use super::{Functor, Heap, Term, atom};

impl Heap {
    /// The sign and the addresses of the digits of a boxed integer.
    fn digits(&self, term: Term) -> Option<(i64, std::ops::Range<usize>)> {
        let (length, cells) =
            (self.box_kind(term) == Some(atom::BOXED_INTEGER)).then(|| self.box_parts(term))?;
        Some((length.signum(), term.address() + 2..term.address() + 2 + cells.len()))
    }

    /// A boxed integer of at most one word more than `count` digits hold. `fill` gets the older heap and the digits.
    fn new_digits(
        &mut self,
        sign: i64,
        count: usize,
        fill: impl FnOnce(&[Term], &mut [Term]),
    ) -> Option<Term> {
        let term = self.new_box(atom::BOXED_INTEGER, 0, count + 2).0;
        let (at, top) = (term.address(), self.top());
        let (old, new) = self.cells.slice_mut(0..top).split_at_mut(at + 2);
        new[count..].fill(Term::int(0));
        fill(old, new);
        let last = new.iter().rposition(|cell| cell.value() != 0)?;
        let words = (last * CELL_BITS + new[last].value().ilog2() as usize + 1).div_ceil(WORD_BITS);
        let count = (words * WORD_BITS).div_ceil(CELL_BITS);
        self.cells[at] = Functor::new(atom::BOXED_INTEGER, count + 1).header();
        self.cells[at + 1] = Term::int(sign * words as i64);
        self.cells.top = at + 2 + count;
        Some(term)
    }

    /// The sum of two boxed integers of one sign.
    pub fn big_sum(&mut self, a: Term, b: Term) -> Option<Term> {
        let ((sign, first), (other, second)) = (self.digits(a)?, self.digits(b)?);
        let (long, short) = if first.len() >= second.len() { (first, second) } else { (second, first) };
        if sign != other {
            return None;
        }
        self.new_digits(sign, long.len(), |old, new| {
            let (long, short, mut carry) = (&old[long], &old[short], 0);
            let mut store = |cell: &mut Term, sum: i64| {
                carry += sum;
                *cell = Term::int(carry & CELL_MASK);
                carry >>= CELL_BITS;
            };
            for ((cell, x), y) in new.iter_mut().zip(long).zip(short) {
                store(cell, x.value() + y.value());
            }
            for (at, cell) in new.iter_mut().enumerate().skip(short.len()) {
                store(cell, long.get(at).map_or(0, |x| x.value()));
            }
        })
    }

    /// The product of a boxed integer and a positive small one, unless it could have `most_bits`.
    pub fn big_multiple(&mut self, big: Term, small: Term, most_bits: usize) -> Option<Term> {
        let (sign, digits) = self.digits(big).filter(|own| (own.1.len() + 1) * CELL_BITS < most_bits)?;
        let factor = small.as_int().filter(|&factor| factor > 0)? as u64;
        self.new_digits(sign, digits.len(), |old, new| {
            let (count, mut carry) = (digits.len(), 0u64);
            for (cell, x) in new.iter_mut().zip(&old[digits]) {
                let product = u128::from(x.bits() >> 3) * u128::from(factor);
                let low = (product as u64 & CELL_MASK as u64) + carry;
                *cell = Term::int(low as i64 & CELL_MASK);
                carry = (product >> CELL_BITS) as u64 + (low >> CELL_BITS);
            }
            new[count] = Term::int(carry as i64);
        })
    }
}
