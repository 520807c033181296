//! The commonest operations on big integers, from cell to cell. Unpacking them would take longer than the work.

use std::cmp::Ordering;
use std::ops::Range;

use super::number::{CELL_BITS, CELL_MASK, WORD_BITS};
use super::{Functor, Heap, Term, atom};

impl Heap {
    /// The sign and the addresses of the digits of a boxed integer.
    fn digits(&self, term: Term) -> Option<(i64, Range<usize>)> {
        let (length, cells) =
            (self.box_kind(term) == Some(atom::BOXED_INTEGER)).then(|| self.box_parts(term))?;
        Some((length.signum(), term.address() + 2..term.address() + 2 + cells.len()))
    }

    /// A boxed integer of at most one word more than `count` digits hold, unless it turns out small. `fill` gets the
    /// older heap and the digits.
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
        if last == 0 || sign < 0 && new[..=last] == [Term::int(0), Term::int(1)] {
            return None;
        }
        let words = (last * CELL_BITS + new[last].value().ilog2() as usize + 1).div_ceil(WORD_BITS);
        let count = (words * WORD_BITS).div_ceil(CELL_BITS);
        self.cells[at] = Functor::new(atom::BOXED_INTEGER, count + 1).header();
        self.cells[at + 1] = Term::int(sign * words as i64);
        self.cells.top = at + 2 + count;
        Some(term)
    }

    /// How two integers compare, if at least one is boxed.
    pub fn big_order(&self, a: Term, b: Term) -> Option<Ordering> {
        match (self.digits(a), self.digits(b)) {
            (Some((1, first)), Some((1, second))) => Some(self.order_of_digits(&first, &second)),
            (Some((-1, first)), Some((-1, second))) => Some(self.order_of_digits(&second, &first)),
            (Some((sign, _)), other) => (other.is_some() || b.as_int().is_some()).then(|| sign.cmp(&0)),
            (None, other) => a.as_int().and(other).map(|(sign, _)| 0.cmp(&sign)),
        }
    }

    fn order_of_digits(&self, a: &Range<usize>, b: &Range<usize>) -> Ordering {
        let magnitude = |at: &Range<usize>| self.cells.slice(at.clone()).iter().rev().map(|cell| cell.bits());
        a.len().cmp(&b.len()).then_with(|| magnitude(a).cmp(magnitude(b)))
    }

    /// The sum of a boxed integer and another times `factor`, which is 1 or -1, unless that is a small integer.
    pub fn big_sum(&mut self, a: Term, b: Term, factor: i64) -> Option<Term> {
        let (first, (sign, digits)) = (self.digits(a)?, self.digits(b)?);
        let second = (sign * factor, digits);
        let order = self.order_of_digits(&first.1, &second.1);
        let ((sign, large), (other, small)) = if order.is_ge() { (first, second) } else { (second, first) };
        self.new_digits(sign, large.len(), |old, new| match sign == other {
            true => combine(&old[large], &old[small], new, u64::wrapping_add),
            false => combine(&old[large], &old[small], new, u64::wrapping_sub),
        })
    }

    /// The product of a boxed integer and a positive small one, unless it could have `most_bits`.
    pub fn big_multiple(&mut self, big: Term, small: Term, most_bits: usize) -> Option<Term> {
        let (sign, digits) = self.digits(big).filter(|own| (own.1.len() + 1) * CELL_BITS < most_bits)?;
        let factor = small.as_int().filter(|&factor| factor > 0)? as u64;
        self.new_digits(sign, digits.len(), |old, new| {
            let (count, mut carry) = (digits.len(), 0u64);
            for (cell, x) in new.iter_mut().zip(&old[digits]) {
                // With the digit at the top of its word, the product's high word is the carry.
                let product = u128::from(untagged(*x) << 1) * u128::from(factor);
                let low = (product as u64 >> (u64::BITS as usize - CELL_BITS)) + carry;
                *cell = Term::int(low as i64 & CELL_MASK);
                carry = (product >> u64::BITS) as u64 + (low >> CELL_BITS);
            }
            new[count] = Term::int(carry as i64);
        })
    }

    /// The quotient of a boxed integer and a positive small one, rounded toward zero, unless that is a small integer.
    pub fn big_quotient(&mut self, big: Term, small: Term) -> Option<Term> {
        let (sign, digits) = self.digits(big)?;
        let divisor = Divisor::new(small.as_int().filter(|&divisor| divisor > 0)? as u64);
        self.new_digits(sign, digits.len(), |old, new| {
            let mut rest = 0;
            for (cell, x) in new.iter_mut().zip(&old[digits]).rev() {
                *cell = Term::int(divisor.next_digit(&mut rest, x.value() as u64) as i64);
            }
        })
    }

    /// The negation of a boxed integer, unless that is a small integer.
    pub fn big_negation(&mut self, big: Term) -> Option<Term> {
        let (sign, digits) = self.digits(big)?;
        self.new_digits(-sign, digits.len(), |old, new| new[..digits.len()].copy_from_slice(&old[digits]))
    }
}

/// A small integer that divides by multiplying with its reciprocal (Möller and Granlund, 2011, algorithm 4).
struct Divisor {
    /// The integer, shifted so far left that its top bit is set.
    shifted: u64,
    shift: u32,
    /// (2¹²⁸ - 1) / `shifted`, without its leading bit.
    reciprocal: u64,
}

impl Divisor {
    fn new(value: u64) -> Self {
        let shift = value.leading_zeros();
        Self { shifted: value << shift, shift, reciprocal: (u128::MAX / u128::from(value << shift)) as u64 }
    }

    /// One step of long division. `rest` is the remainder so far, shifted as the divisor is.
    #[inline(always)]
    fn next_digit(&self, rest: &mut u64, digit: u64) -> u64 {
        let dividend = u128::from(*rest) << CELL_BITS | u128::from(digit) << (self.shift % u64::BITS);
        let estimate = (dividend >> u64::BITS) * u128::from(self.reciprocal) + dividend;
        let mut quotient = (estimate >> u64::BITS) as u64 + 1;
        *rest = (dividend as u64).wrapping_sub(quotient.wrapping_mul(self.shifted));
        // No branch, as this goes either way too often to predict.
        let is_over = u64::from(*rest > estimate as u64);
        (quotient, *rest) = (quotient - is_over, rest.wrapping_add(is_over.wrapping_neg() & self.shifted));
        if *rest >= self.shifted {
            (quotient, *rest) = (quotient + 1, *rest - self.shifted);
        }
        quotient
    }
}

/// Eight times a digit. The top bit is then free for a carry or a borrow.
#[inline(always)]
fn untagged(digit: Term) -> u64 {
    digit.bits() ^ Term::int(0).bits()
}

/// Adds or subtracts digits, into at least one more than `large` has. `small` has at least one, and is no greater.
///
/// A carry seldom goes further than one digit. So each is first taken from the operands' digits before it alone, which
/// lets the processor work on several at once, and only then is any that is left passed along.
#[inline(always)]
fn combine(large: &[Term], small: &[Term], new: &mut [Term], operation: impl Fn(u64, u64) -> u64) {
    const TOP: u64 = 1 << 63;
    let with_carry = |own: u64, before: u64| operation(own & !TOP, (before & TOP) >> CELL_BITS);
    let (mut before, mut left) = (0, 0);
    // The tag of one operand passes through, below the digits.
    for ((cell, x), y) in new.iter_mut().zip(large).zip(small) {
        let own = operation(x.bits(), untagged(*y));
        let bits = with_carry(own, before);
        (*cell, before, left) = (Term::from_bits(bits), own, left | bits);
    }
    let count = small.len();
    new[count..large.len()].copy_from_slice(&large[count..]);
    let bits = with_carry(new[count].bits(), before);
    new[count] = Term::from_bits(bits);
    if (left | bits) & TOP != 0 {
        let mut before = 0;
        for digit in new {
            let bits = with_carry(digit.bits(), before);
            // A digit that has already overflowed cannot do so again.
            before = bits | digit.bits();
            *digit = Term::from_bits(bits & !TOP);
        }
    }
}
