//! The three ways to narrow a domain: raise a bound, remove a value, fix a value.

use super::domains::{IN_WORD, NO_HOLES, traits};
use super::history::{Event, Reason};
use super::holes::WideHoles;
use super::literals::{Lit, NOWHERE};
use super::wake::Events;
use super::{Conflict, Pruned, Saved, Store};
use crate::model::var::{Atom, IntVar, Kind, LIMIT, Side};

impl Store {
    /// Makes `atom` true.
    #[inline]
    pub fn enforce<const LEARNING: bool>(&mut self, atom: Atom, reason: Reason) -> Pruned {
        match atom.kind {
            Kind::AtLeast if atom.value <= self.domains.lower(atom.side) => Ok(()),
            Kind::AtLeast => self.raise::<LEARNING>(atom.side, atom.value, reason),
            Kind::Equal => self.fix::<LEARNING>(atom.side.var(), atom.value, reason),
            Kind::NotEqual if !self.domains.has_member(atom.side.var(), atom.value) => Ok(()),
            Kind::NotEqual => self.remove::<LEARNING>(atom.side.var(), atom.value, reason),
        }
    }

    /// Records that `reason` implies `atom`, which is false.
    #[inline]
    pub fn fail(&mut self, atom: Atom, reason: Reason) -> Conflict {
        self.conflict = (atom, reason);
        Conflict
    }

    /// Raises the lower bound of `side` to `value`, which must be above it.
    #[inline(always)]
    pub fn raise<const LEARNING: bool>(&mut self, side: Side, value: i64, reason: Reason) -> Pruned {
        debug_assert!(value > self.domains.lower(side));
        if !LEARNING && self.try_raise_plain(side, value) {
            Ok(())
        } else {
            self.raise_any::<LEARNING>(side, value, reason)
        }
    }

    fn raise_any<const LEARNING: bool>(&mut self, side: Side, value: i64, reason: Reason) -> Pruned {
        if value > self.domains.upper(side) {
            return Err(self.fail(side.at_least(value), reason));
        }
        let var = side.var();
        if self.domains.states[var].traits & traits::MUTED != 0 {
            self.raise_muted::<LEARNING>(side, value, reason);
            return Ok(());
        }
        let events = self.raise_past_holes::<LEARNING>(side, value, reason);
        self.notify(var, events);
        Ok(())
    }

    #[inline(always)]
    fn raise_past_holes<const LEARNING: bool>(&mut self, side: Side, value: i64, reason: Reason) -> Events {
        let landed = self.domains.skip_holes(side, value);
        if LEARNING {
            self.move_bound::<true>(side, value, reason);
            if landed != value {
                self.move_bound::<true>(side, landed, Reason::Holes);
            }
        } else {
            self.save(side.var());
            self.move_bound::<false>(side, landed, reason);
        }
        if landed != self.domains.upper(side) {
            return Events::raised(side);
        }
        self.record_value::<LEARNING>(side.var(), side.orient(landed), Reason::BoundsMet);
        Events::raised(side) | Events::FIXED
    }

    #[cold]
    fn raise_muted<const LEARNING: bool>(&mut self, side: Side, value: i64, reason: Reason) {
        if !self.has_crept(side.var()) {
            return self.raise_unbounded::<LEARNING>(side, value, reason);
        }
        // A width can lose a bit only 62 times, and fixing the variable takes its last.
        let bits = |store: &Self| store.domains.width(side.view()).checked_ilog2();
        let (before, events) = (bits(self), self.raise_past_holes::<LEARNING>(side, value, reason));
        if !self.is_muting || bits(self) != before {
            self.wake_sums(side.var());
            self.notify(side.var(), events | Events::BOUNDS);
        }
    }

    fn wake_sums(&mut self, var: usize) {
        let sums = [Side::of(var), -Side::of(var)].map(|side| self.listeners.sums.get(side.index()));
        sums.into_iter().flatten().for_each(|term| self.agenda.wake(term.propagator));
    }

    /// A bound past `LIMIT` is weakened, never wrapped, and a variable that must go past it is reported.
    fn raise_unbounded<const LEARNING: bool>(&mut self, side: Side, value: i64, reason: Reason) {
        let var = side.var();
        if value > LIMIT && !self.overflows.contains(&var) {
            self.overflows.push(var);
        }
        let value = value.min(LIMIT);
        if value < -LIMIT || value <= self.domains.lower(side) {
            return;
        }
        let events = self.raise_past_holes::<LEARNING>(side, value, reason);
        if self.domains.is_bounded(side.view()) {
            if !LEARNING {
                self.domains.states[var].traits &= !traits::UNBOUNDED;
            }
        } else if self.patience == 0 {
            // The bounds of `x > y ∧ y > x` would climb for ever. Nobody is told, until `x` is bounded.
            return;
        } else {
            self.patience -= 1;
        }
        self.notify(var, events | Events::BOUNDS);
    }

    #[inline(always)]
    fn move_bound<const LEARNING: bool>(&mut self, side: Side, value: i64, reason: Reason) {
        let old = std::mem::replace(&mut self.domains.bounds[side.index()], value);
        let event = if LEARNING {
            self.history.push_bound(side.at_least(value), old, reason, self.depth() as u32)
        } else {
            NOWHERE
        };
        let state = &self.domains.states[side.var()];
        if state.traits & traits::HAS_LITERALS != 0 {
            if state.traits & traits::BOOLEAN != 0 {
                self.literals.assign(state.literal.negated_if(side.is_negated()), event);
            } else {
                self.tables[side.var()].assign_raised(&mut self.literals, side, old, value, event);
            }
        }
        if state.traits & traits::IN_SUMS != 0 {
            for term in self.listeners.sums.get(side.index()) {
                let cells = &mut self.cells[term.slack as usize..][..2];
                cells[0] -= term.factor * (value - old);
                if cells[0] < cells[1] && state.traits & traits::CREEPING == 0 {
                    self.agenda.wake(term.propagator);
                }
            }
        }
    }

    /// Notes that `var = value` has become true.
    #[inline(always)]
    fn record_value<const LEARNING: bool>(&mut self, var: usize, value: i64, reason: Reason) {
        let kind = self.domains.states[var].traits;
        if kind & traits::BOOLEAN != 0 {
            return;
        }
        let mut event = NOWHERE;
        if LEARNING {
            event = self.record(Atom::equal(var, value), 0, reason);
            self.history.fixed_at[var] = event;
        }
        if kind & traits::HAS_LITERALS != 0
            && let Some(row) = self.tables[var].get(value).filter(|row| row.equal != Lit::NONE)
        {
            self.literals.assign(row.equal, event);
        }
    }

    #[inline]
    fn record(&mut self, atom: Atom, old: i64, reason: Reason) -> u32 {
        let depth = self.depth() as u32;
        self.history.events.push(Event {
            atom,
            old,
            reason,
            previous: NOWHERE,
            far_previous: NOWHERE,
            depth,
        });
        self.history.now() - 1
    }

    pub fn fix<const LEARNING: bool>(&mut self, var: usize, value: i64, reason: Reason) -> Pruned {
        let side = Side::of(var);
        let (min, max) = (self.domains.lower(side), self.domains.upper(side));
        if !self.domains.has_member(var, value) {
            return Err(self.fail(Atom::equal(var, value), reason));
        }
        if min == max {
            return Ok(());
        }
        let kind = self.domains.states[var].traits;
        if kind & traits::BOOLEAN != 0 || value.abs() > LIMIT {
            return self.raise::<LEARNING>(if value > 0 { side } else { -side }, value.abs(), reason);
        }
        if !LEARNING {
            self.save(var);
        }
        self.record_value::<LEARNING>(var, value, reason);
        let mut events = Events::FIXED;
        if kind & traits::MUTED != 0 {
            events = Events::ANY;
            self.wake_sums(var);
        }
        if value > min {
            self.move_bound::<LEARNING>(side, value, Reason::Fixed(var as u32));
            events |= Events::LOWER;
        }
        if value < max {
            self.move_bound::<LEARNING>(-side, -value, Reason::Fixed(var as u32));
            events |= Events::UPPER;
        }
        self.notify(var, events);
        Ok(())
    }

    /// Removes `value`, which must be in the domain.
    pub fn remove<const LEARNING: bool>(&mut self, var: usize, value: i64, mut reason: Reason) -> Pruned {
        debug_assert!(self.domains.has_member(var, value));
        let side = Side::of(var);
        let (min, max) = (self.domains.lower(side), self.domains.upper(side));
        let atom = !Atom::equal(var, value);
        if min == max {
            return Err(self.fail(atom, reason));
        }
        let inner = min < value && value < max;
        let kind = self.domains.states[var].traits;
        if kind & traits::UNBOUNDED != 0 && value.abs() > LIMIT {
            return Ok(());
        }
        if LEARNING && kind & traits::BOOLEAN == 0 {
            let event = self.record(atom, inner.into(), reason);
            let row = self.tables[var].row(value, || self.history.root_bounds(&self.domains, var));
            row.removed_at = event;
            if row.equal != Lit::NONE {
                self.literals.assign(!row.equal, event);
            }
            reason = Reason::Holes;
        }
        if !inner {
            let side = if value == min { side } else { -side };
            return self.raise::<LEARNING>(side, side.orient(value) + 1, reason);
        }
        self.punch::<LEARNING>(var, value, value);
        self.notify(var, Events::HOLE);
        Ok(())
    }

    /// Removes every value in `first..=last`. There is no event for that, so it serves only without learning.
    pub fn remove_range(&mut self, x: IntVar, first: i64, last: i64) -> Pruned {
        let (var, side) = (x.index(), Side::of(x.index()));
        let (one, other) = (x.underlying(first), x.underlying(last));
        let (mut first, last) = (one.min(other), one.max(other));
        if first <= self.domains.lower(side) {
            return self.enforce::<false>(side.at_least(last + 1), Reason::Decision);
        }
        if last >= self.domains.upper(side) {
            return self.enforce::<false>((-side).at_least(1 - first), Reason::Decision);
        }
        loop {
            first = self.domains.skip_holes(side, first);
            if first > last {
                return Ok(());
            }
            let end = self.domains.next_hole(var, first).map_or(last, |hole| last.min(hole - 1));
            self.punch::<false>(var, first, end);
            self.notify(var, Events::HOLE);
            first = end + 1;
        }
    }

    /// Makes holes of values that are present, and strictly between the bounds.
    #[inline(always)]
    fn punch<const LEARNING: bool>(&mut self, var: usize, first: i64, last: i64) {
        if !LEARNING {
            self.save(var);
        }
        if self.domains.states[var].holes == NO_HOLES {
            self.allow_holes::<LEARNING>(var);
        }
        let state = &mut self.domains.states[var];
        if state.holes == IN_WORD {
            state.bits &= !(u64::MAX >> (63 - (last - first)) << (first - state.base));
        } else {
            self.domains.wide[state.holes as usize].remove(first, last);
            if !LEARNING && !self.marks.is_empty() {
                self.punched.push((state.holes, first, last));
            }
        }
        if !LEARNING && state.traits & traits::HAS_LITERALS != 0 {
            for row in self.tables[var].from(first).iter().take_while(|row| row.value <= last) {
                if row.equal != Lit::NONE {
                    self.literals.assign(!row.equal, NOWHERE);
                }
            }
        }
    }

    /// Without learning, backtracking takes the room away again, so it need only span the current bounds.
    fn allow_holes<const LEARNING: bool>(&mut self, var: usize) {
        let x = IntVar::from_index(var);
        let (min, max) =
            if LEARNING { self.history.root_bounds(&self.domains, var) } else { self.domains.bounds(x) };
        let state = &mut self.domains.states[var];
        if max.saturating_sub(min) < 64 {
            (state.holes, state.base, state.bits) = (IN_WORD, min, u64::MAX);
            return;
        }
        state.holes = self.wide_in_use;
        match self.domains.wide.get_mut(self.wide_in_use as usize) {
            Some(spare) => spare.reset(min, max),
            None => self.domains.wide.push(WideHoles::new(min, max)),
        }
        self.wide_in_use += 1;
    }

    /// Saves a domain, once for each choice point.
    #[inline(always)]
    fn save(&mut self, var: usize) {
        let depth = self.depth() as u32;
        let state = &mut self.domains.states[var];
        if state.saved_at != depth {
            let bounds = [self.domains.bounds[2 * var], self.domains.bounds[2 * var + 1]];
            let unbounded = state.traits & traits::UNBOUNDED;
            let (bits, holes, saved_at) = (state.bits, state.holes, state.saved_at);
            self.saved.push(Saved { bounds, bits, holes, saved_at, var: var as u32, unbounded });
            state.saved_at = depth;
        }
    }

    #[inline(always)]
    fn notify(&mut self, var: usize, events: Events) {
        self.check_change(var);
        let state = &mut self.domains.states[var];
        if state.triggers.meets(events) {
            if state.pending == Events::NONE {
                self.changed.push(var as u32);
            }
            state.pending |= events;
        }
        if state.subscribed.meets(events) {
            for subscriber in self.listeners.subscribers.get(var) {
                if subscriber.events.meets(events) {
                    self.agenda.wake(subscriber.propagator);
                }
            }
        }
    }
}
