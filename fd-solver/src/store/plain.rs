//! Narrows plain domains without learning: those that are bounded, have no literals, are in no long sum, and have their
//! holes in one word. Which bound moves is hard to predict, so these take few branches.

use std::hint::select_unpredictable;

use super::domains::{IN_WORD, NO_HOLES, State, set_bits, traits};
use super::history::Reason;
use super::wake::Events;
use super::{Pruned, Saved, Store};
use crate::model::var::{IntVar, Side};

impl State {
    #[inline(always)]
    fn is_plain(&self) -> bool {
        self.traits & !traits::BOOLEAN == 0 && matches!(self.holes, NO_HOLES | IN_WORD)
    }

    /// For a domain whose holes are in its word: bit `i` tells whether it has `base + i`.
    #[inline(always)]
    pub(super) fn members(&self, [min, negated_max]: [i64; 2]) -> u64 {
        self.bits & u64::MAX << (min - self.base) & u64::MAX >> (63 + self.base + negated_max)
    }
}

impl Store {
    /// Saves a plain domain, gives it new bounds and bits, and tells its listeners.
    #[inline(always)]
    fn replace(&mut self, var: usize, new_bounds: [i64; 2], new_bits: u64, events: Events) {
        let depth = self.marks.len() as u32;
        let state = &mut self.domains.states[var];
        let bounds = std::mem::replace(&mut self.domains.bounds.as_chunks_mut().0[var], new_bounds);
        let (bits, saved_at) = (std::mem::replace(&mut state.bits, new_bits), state.saved_at);
        if saved_at != depth {
            state.saved_at = depth;
            self.saved.push(Saved {
                bounds,
                bits,
                holes: state.holes,
                saved_at,
                var: var as u32,
                unbounded: 0,
            });
        }
        if state.triggers.meets(events) {
            if state.pending == Events::NONE {
                self.changed.push(var as u32);
            }
            state.pending |= events;
        }
        if state.subscribed.meets(events) {
            self.agenda.wake_each(self.listeners.subscribers.get(var), events);
        }
        self.check_change(var);
    }

    /// Does the work of [`Self::raise`] if the domain is plain and keeps some value. Returns whether it did.
    #[inline(never)]
    pub(super) fn try_raise_plain(&mut self, side: Side, value: i64) -> bool {
        let (var, is_upper) = (side.var(), side.is_negated());
        let (state, [min, negated_max]) = (&self.domains.states[var], self.domains.bounds.as_chunks().0[var]);
        if !state.is_plain() || value > -select_unpredictable(is_upper, min, negated_max) {
            return false;
        }
        let State { bits, base, .. } = *state;
        // An interval has all its bits set, so that nothing is skipped whatever the shift.
        let above = bits.wrapping_shr(value.wrapping_sub(base) as u32).trailing_zeros();
        let below = bits.wrapping_shl(value.wrapping_add(base).wrapping_add(63) as u32).leading_zeros();
        let landed = value + i64::from(select_unpredictable(is_upper, below, above));
        let bounds = [
            select_unpredictable(is_upper, min, landed),
            select_unpredictable(is_upper, landed, negated_max),
        ];
        self.replace(
            var,
            bounds,
            bits,
            Events::of_change(!is_upper, is_upper, bounds[0] == -bounds[1], false),
        );
        true
    }

    /// Takes the bits `lost` from a plain domain whose holes are in its word. Returns false, and does nothing, unless it
    /// is such a domain and would keep some value.
    #[inline(always)]
    fn lose(&mut self, var: usize, lost: impl FnOnce(i64) -> u64) -> bool {
        let (state, old) = (&self.domains.states[var], self.domains.bounds.as_chunks().0[var]);
        if state.holes != IN_WORD || state.traits != 0 {
            return false;
        }
        let (members, lost) = (state.members(old), lost(state.base));
        let left = members & !lost;
        if left != members && left != 0 {
            let new =
                [state.base + i64::from(left.trailing_zeros()), -(state.base + i64::from(left.ilog2()))];
            let has_new_hole = state.members(new) & lost != 0;
            let events =
                Events::of_change(new[0] != old[0], new[1] != old[1], new[0] == -new[1], has_new_hole);
            self.replace(var, new, state.bits & !(lost & members), events);
        }
        left != 0
    }

    /// Like [`Self::remove`] without learning, for a value that was within the bounds just before the last removals.
    #[inline(always)]
    pub fn remove_if_present(&mut self, var: usize, value: i64, reason: Reason) -> Pruned {
        if self.lose(var, |base| shifted(1, value - base)) || !self.domains.has_member(var, value) {
            return Ok(());
        }
        self.remove::<false>(var, value, reason)
    }

    /// Removes `from + i` for each bit `i` of `values`, without learning.
    #[inline(always)]
    pub fn remove_word(&mut self, var: usize, from: i64, values: u64, reason: Reason) -> Pruned {
        if self.lose(var, |base| shifted(values, from - base)) {
            return Ok(());
        }
        self.remove_each_of(var, from, values, reason)
    }

    #[inline(never)]
    fn remove_each_of(&mut self, var: usize, from: i64, values: u64, reason: Reason) -> Pruned {
        for value in set_bits(values & self.domains.possible_word(var, from)).map(|at| from + at) {
            if self.domains.has_member(var, value) {
                self.remove::<false>(var, value, reason)?;
            }
        }
        Ok(())
    }

    /// Gives two views the same domain at one stroke, if both are plain, rise with their variables, have their holes in
    /// their words, and share a value. Returns whether it did.
    #[inline(always)]
    pub fn equate_words(&mut self, x: IntVar, y: IntVar) -> bool {
        let word = |x: IntVar| {
            let state = &self.domains.states[x.index()];
            (state.holes == IN_WORD && state.traits == 0 && !x.is_negated())
                .then(|| (state.members(self.domains.bounds.as_chunks().0[x.index()]), state.base + x.offset))
        };
        let (Some((in_x, x_base)), Some((in_y, y_base))) = (word(x), word(y)) else { return false };
        self.lose(x.index(), |_| !shifted(in_y, y_base - x_base))
            && self.lose(y.index(), |_| !shifted(in_x, x_base - y_base))
    }
}

/// The bits moved up by a distance of any size and sign.
#[inline(always)]
fn shifted(bits: u64, distance: i64) -> u64 {
    let moved = select_unpredictable(
        distance >= 0,
        bits.wrapping_shl(distance as u32),
        bits.wrapping_shr(distance.wrapping_neg() as u32),
    );
    select_unpredictable(distance.unsigned_abs() < 64, moved, 0)
}
