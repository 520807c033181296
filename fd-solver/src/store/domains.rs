//! The current domains, and every way to read them.

use super::holes::WideHoles;
use super::literals::Lit;
use super::wake::Events;
use crate::model::domain::Domain;
use crate::model::var::{Atom, IntVar, Kind, Side, is_finite};

/// `State::holes` of a domain that is an interval.
pub(super) const NO_HOLES: u32 = u32::MAX;
/// `State::holes` of a domain whose holes are in `State::bits`.
pub(super) const IN_WORD: u32 = u32::MAX - 1;

/// Bits of `State::traits`.
pub(crate) mod traits {
    /// Made with the domain `0..=1`: its only events are bounds, and it has at most one literal.
    pub const BOOLEAN: u8 = 1;
    /// Some atom of it has a literal.
    pub const HAS_LITERALS: u8 = 2;
    /// It is a term of an incremental sum.
    pub const IN_SUMS: u8 = 4;
    /// It may still lack a bound.
    pub const UNBOUNDED: u8 = 8;
    /// Its bounds have crept on this branch, and some of their steps may not have been passed on.
    pub const CREEPING: u8 = 16;
    /// With either, the next change that is passed on has to stand for both bounds.
    pub const MUTED: u8 = UNBOUNDED | CREEPING;
}

/// All that a change to a variable touches, apart from its bounds.
#[derive(Clone, Copy)]
pub(super) struct State {
    /// Bit `i` is clear if `base + i` is a hole. Bits outside the bounds are left as they were.
    pub bits: u64,
    pub base: i64,
    /// `NO_HOLES`, `IN_WORD`, or a position in `Domains::wide`.
    pub holes: u32,
    /// The depth at which the domain was last saved.
    pub saved_at: u32,
    /// For a Boolean, the literal of `x ≥ 1`.
    pub literal: Lit,
    pub traits: u8,
    /// The events that some propagator may subscribe to.
    pub subscribed: Events,
    /// The events on which some primitive may act.
    pub triggers: Events,
    /// The events that the primitives have not seen yet.
    pub pending: Events,
}

/// Invariant: both bounds of every variable are members of its domain.
#[derive(Default)]
pub(crate) struct Domains {
    /// The lower bound of each side.
    pub(super) bounds: Vec<i64>,
    pub(super) states: Vec<State>,
    pub(super) wide: Vec<WideHoles>,
}

impl Domains {
    /// The number of variables, the constant zero included.
    #[inline]
    pub fn var_count(&self) -> usize {
        self.bounds.len() / 2
    }

    #[inline]
    pub fn lower(&self, side: Side) -> i64 {
        self.bounds[side.index()]
    }

    #[inline]
    pub fn upper(&self, side: Side) -> i64 {
        -self.lower(-side)
    }

    #[inline]
    pub fn min(&self, x: IntVar) -> i64 {
        self.lower(x.side) + x.offset
    }

    #[inline]
    pub fn max(&self, x: IntVar) -> i64 {
        self.upper(x.side) + x.offset
    }

    #[inline]
    pub fn bounds(&self, x: IntVar) -> (i64, i64) {
        (self.min(x), self.max(x))
    }

    #[inline]
    pub fn is_fixed(&self, x: IntVar) -> bool {
        self.lower(x.side) == self.upper(x.side)
    }

    #[inline]
    pub fn value(&self, x: IntVar) -> Option<i64> {
        self.is_fixed(x).then(|| self.min(x))
    }

    #[inline]
    pub fn is_bounded(&self, x: IntVar) -> bool {
        is_finite(self.lower(x.side)) && is_finite(self.upper(x.side))
    }

    #[inline]
    pub fn is_boolean(&self, var: usize) -> bool {
        self.states[var].traits & traits::BOOLEAN != 0
    }

    /// `max - min`, saturating.
    #[inline]
    pub fn width(&self, x: IntVar) -> i64 {
        self.upper(x.side).saturating_sub(self.lower(x.side))
    }

    #[inline(always)]
    pub fn contains(&self, x: IntVar, value: i64) -> bool {
        self.min(x) <= value && value <= self.max(x) && !self.is_hole(x.index(), x.underlying(value))
    }

    #[inline(always)]
    pub(super) fn has_member(&self, var: usize, value: i64) -> bool {
        self.contains(IntVar::from_index(var), value)
    }

    /// Like [`Self::contains`] without a branch, and so true also for the holes of a wide domain.
    #[inline(always)]
    pub fn may_contain(&self, x: IntVar, value: i64) -> bool {
        let (state, own) = (&self.states[x.index()], x.underlying(value));
        let [min, negated_max] = self.bounds.as_chunks().0[x.index()];
        (min <= own)
            & (negated_max <= -own)
            & (state.bits.wrapping_shr(own.wrapping_sub(state.base) as u32) & 1 != 0)
    }

    /// Bit `i` is [`Self::may_contain`] for `from + i`, likewise without a branch.
    #[inline(always)]
    pub fn possible_word(&self, var: usize, from: i64) -> u64 {
        let (state, [min, negated_max]) = (&self.states[var], self.bounds.as_chunks().0[var]);
        let (low, high) = (min.saturating_sub(from), (-negated_max).saturating_sub(from));
        let within = (u64::MAX << low.clamp(0, 63)) & (u64::MAX >> (63 - high.clamp(0, 63)));
        let overlaps = u64::from((low < 64) & (high >= 0)).wrapping_neg();
        within & overlaps & state.bits.rotate_right(from.wrapping_sub(state.base) as u32)
    }

    /// Has at least the bits of [`Self::possible_word`], and is quicker for a domain whose holes are in its word.
    #[inline(always)]
    pub fn rough_word(&self, var: usize, from: i64) -> u64 {
        let state = &self.states[var];
        if state.holes != IN_WORD {
            return self.possible_word(var, from);
        }
        state.members(self.bounds.as_chunks().0[var]).rotate_right(from.wrapping_sub(state.base) as u32)
    }

    /// Whether `value` was removed from between the bounds, now or before they moved past it.
    #[inline(always)]
    pub(super) fn is_hole(&self, var: usize, value: i64) -> bool {
        let state = &self.states[var];
        match state.holes {
            NO_HOLES => false,
            IN_WORD => {
                let bit = value.wrapping_sub(state.base) as u64;
                bit < 64 && state.bits >> bit & 1 == 0
            }
            wide => self.wide[wide as usize].is_hole(value),
        }
    }

    #[inline(always)]
    pub fn is_true(&self, atom: Atom) -> bool {
        match atom.kind {
            Kind::AtLeast => self.lower(atom.side) >= atom.value,
            Kind::Equal => self.lower(atom.side) == atom.value && self.upper(atom.side) == atom.value,
            Kind::NotEqual => !self.has_member(atom.side.var(), atom.value),
        }
    }

    #[inline(always)]
    pub fn is_false(&self, atom: Atom) -> bool {
        self.is_true(!atom)
    }

    #[inline(always)]
    pub fn truth(&self, atom: Atom) -> Option<bool> {
        if self.is_true(atom) { Some(true) } else { self.is_false(atom).then_some(false) }
    }

    /// The least value of `side` that is at least `value`, which must be within its bounds.
    #[inline(always)]
    pub(super) fn skip_holes(&self, side: Side, value: i64) -> i64 {
        let state = &self.states[side.var()];
        match state.holes {
            NO_HOLES => value,
            IN_WORD if side.is_negated() => {
                value + i64::from((state.bits << (63 + value + state.base)).leading_zeros())
            }
            IN_WORD => value + i64::from((state.bits >> (value - state.base)).trailing_zeros()),
            wide => side.orient(self.wide[wide as usize].skip(side.orient(value), !side.is_negated())),
        }
    }

    /// The least value of `x` that is at least `from`.
    #[inline(always)]
    pub fn next_value(&self, x: IntVar, from: i64) -> Option<i64> {
        let from = from.max(self.min(x));
        (from <= self.max(x)).then(|| self.skip_holes(x.side, from - x.offset) + x.offset)
    }

    /// The values of a bounded `x`, ascending.
    pub fn values(&self, x: IntVar) -> impl Iterator<Item = i64> + '_ {
        std::iter::successors(Some(self.min(x)), move |&value| self.next_value(x, value + 1))
    }

    /// The least hole of a variable that lies at or above `from`, and below its upper bound.
    pub(super) fn next_hole(&self, var: usize, from: i64) -> Option<i64> {
        let (state, side) = (&self.states[var], Side::of(var));
        let (from, to) = (from.max(self.lower(side)), self.upper(side));
        match state.holes {
            _ if from >= to => None,
            NO_HOLES => None,
            IN_WORD => Some(from + i64::from((state.bits >> (from - state.base)).trailing_ones()))
                .filter(|&hole| hole < to),
            wide => self.wide[wide as usize].first_hole(from, to),
        }
    }

    /// The first run of holes of a variable that has a value at or above `from`.
    #[inline]
    pub fn next_gap(&self, var: usize, from: i64) -> Option<(i64, i64)> {
        let first = self.next_hole(var, from)?;
        Some((first, self.skip_holes(Side::of(var), first) - 1))
    }

    /// The runs of holes of `x`, in the order of its variable.
    pub fn gaps(&self, x: IntVar) -> impl Iterator<Item = (i64, i64)> + '_ {
        let first = self.next_gap(x.index(), i64::MIN);
        let gaps = std::iter::successors(first, move |gap| self.next_gap(x.index(), gap.1 + 1));
        gaps.map(move |(first, last)| (x.seen(first).min(x.seen(last)), x.seen(first).max(x.seen(last))))
    }

    /// Bit `i` tells whether `x` can be `from + i`.
    #[inline]
    pub fn word(&self, x: IntVar, from: i64) -> u64 {
        let (low, high) = (self.min(x).saturating_sub(from).max(0), self.max(x).saturating_sub(from).min(63));
        if low > high {
            return 0;
        }
        let within = (u64::MAX << low) & (u64::MAX >> (63 - high));
        let state = &self.states[x.index()];
        let shifted =
            |bits: u64, base: i64| if base >= from { bits << (base - from) } else { bits >> (from - base) };
        match state.holes {
            NO_HOLES => within,
            IN_WORD if x.is_negated() => within & shifted(state.bits.reverse_bits(), x.seen(state.base + 63)),
            IN_WORD => within & shifted(state.bits, x.seen(state.base)),
            wide if x.is_negated() => {
                within & !self.wide[wide as usize].word(x.underlying(from + 63)).reverse_bits()
            }
            wide => within & !self.wide[wide as usize].word(x.underlying(from)),
        }
    }

    /// The number of values, which is at least 2⁶¹ if `x` is unbounded.
    #[inline(always)]
    pub fn size(&self, x: IntVar) -> u64 {
        let (state, side) = (&self.states[x.index()], Side::of(x.index()));
        let (min, max) = (self.lower(side), self.upper(side));
        match state.holes {
            NO_HOLES => max.abs_diff(min) + 1,
            IN_WORD => ((state.bits >> (min - state.base)) << (63 - (max - min))).count_ones().into(),
            wide => max.abs_diff(min) + 1 - self.wide[wide as usize].count(min, max),
        }
    }

    pub fn domain(&self, x: IntVar) -> Domain {
        let plain = IntVar::from_index(x.index());
        let hull = Domain::range(self.min(plain), self.max(plain));
        let mut gaps = self.gaps(plain).peekable();
        let whole = if gaps.peek().is_some() {
            hull.intersection(&Domain::from_intervals(gaps).complement())
        } else {
            hull
        };
        whole.seen_through(x)
    }

    /// The lower bound of every variable, by index.
    pub fn lower_bounds(&self) -> impl Iterator<Item = i64> + '_ {
        self.bounds.iter().step_by(2).copied()
    }

    /// The same fact as a bound, if the variable is a Boolean.
    #[inline]
    pub fn canonical(&self, atom: Atom) -> Atom {
        if atom.kind == Kind::AtLeast || !self.is_boolean(atom.side.var()) {
            return atom;
        }
        match (atom.holds_at(0), atom.holds_at(1)) {
            (false, true) => atom.side.at_least(1),
            (true, false) => (-atom.side).at_least(0),
            (always, _) => Atom::from(always),
        }
    }
}

/// The positions of the set bits, ascending.
#[inline]
pub(crate) fn set_bits(mut word: u64) -> impl Iterator<Item = i64> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| i64::from(word.trailing_zeros()));
        word &= word.wrapping_sub(1);
        bit
    })
}
