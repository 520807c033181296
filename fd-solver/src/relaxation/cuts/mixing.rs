//! Mixes inequalities that ask more and more of the same stock, as the first periods of a plan do.
//!
//! Take `stock + Σ a·y ≥ bₖ` for `0 < b₁ < … < bₙ`, where the stock is a sum of terms that are never negative, and each
//! inequality has some *switches* `y`, which are whole and never negative. Give a switch the steps `bₖ − bₖ₋₁` of all the
//! inequalities that it is in. Then `stock + Σ steps·y ≥ bₙ`: the stock reaches the last `bₖ` whose switches are all 0,
//! and each later step is paid by a switch that is 1 or more (Günlük and Pochet, 2001). In lot sizing these are the
//! `(l, S)` inequalities.

use super::shifted::Term;
use crate::relaxation::Relaxation;
use crate::relaxation::number::Number;
use crate::relaxation::program::Row;

/// A term, its greatest coefficient so far, and the steps of the inequalities that it is in.
struct Mixed<N> {
    term: Term,
    greatest: N,
    steps: N,
}

impl<N: Number> Mixed<N> {
    /// An integer is a switch if that gives it the smaller coefficient, and else a part of the stock.
    fn factor(&self) -> N {
        if self.term.is_integer && self.steps < self.greatest { self.steps } else { self.greatest }
    }
}

impl Relaxation {
    /// The cuts that mix the first two of these sums of rows, the first three, and so on.
    pub(super) fn mix_rows(&mut self, sums: &[Vec<(usize, f64)>], cuts: &mut Vec<Row>) {
        match self.scale_for(&sums.concat()) {
            Some(scale) => self.mix::<i128>(sums, scale, cuts),
            None => self.mix::<f64>(sums, 1.0, cuts),
        }
    }

    /// Coefficients are rounded up, and what is asked is rounded down.
    fn mix<N: Number>(&mut self, sums: &[Vec<(usize, f64)>], scale: f64, cuts: &mut Vec<Row>) {
        let (mut mixed, mut asked): (Vec<Mixed<N>>, _) = (Vec::new(), N::ZERO);
        for rows in sums {
            let Some(mut sum) = self.shifted::<N>(rows, scale) else { return };
            // A 0..1 term that would be dropped serves as a switch from its other bound.
            let is_turned = |term: &&mut Term| {
                term.is_integer && term.range == 1.0 && term.value > 1e-6 && term.coefficient > 0
            };
            for term in sum.terms.iter_mut().filter(is_turned) {
                sum.rhs = sum.rhs.plus(term.complement());
            }
            let negated = |whole: i128| N::above(-whole).times(N::of(scale / sum.scale));
            let next = -negated(-sum.rhs);
            if next <= asked || sum.rhs.rough().abs() > 1e35 {
                return;
            }
            let (step, is_first) = (next.plus(-asked), asked == N::ZERO);
            asked = next;
            self.operations += (sum.terms.len() * (10 + mixed.len())) as u64;
            for &term in sum.terms.iter().filter(|term| term.coefficient < 0) {
                let factor = negated(term.coefficient);
                match mixed.iter_mut().find(|it| (it.term.origin, it.term.sign) == (term.origin, term.sign)) {
                    Some(known) if known.greatest < factor => {
                        (known.greatest, known.steps) = (factor, known.steps.plus(step));
                    }
                    Some(known) => known.steps = known.steps.plus(step),
                    None => mixed.push(Mixed { term, greatest: factor, steps: step }),
                }
            }
            let given: f64 = mixed.iter().map(|it| it.factor().rough() * it.term.value).sum();
            if !is_first && given < 0.999 * asked.rough() {
                cuts.extend(self.unshifted(mixed.iter().map(|it| (-it.factor(), &it.term)), -asked));
            }
        }
    }
}
