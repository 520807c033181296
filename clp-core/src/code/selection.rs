//! The nodes of clause selection for static predicates: a decision tree that grows as calls explore it.
//!
//! Each node starts as a stub. When a call first reaches it, it becomes a switch on a place in the call, a
//! test that decides some clause's head or opening, or a chain of the clauses that remain.

use std::cell::Cell;
use std::rc::Rc;

use super::{Certainty, Chore, Code, Compiled, Demand, Instr, Key, Opening, Operand, Place, outcome, types};
use crate::term::Tag;

pub(crate) struct Switch {
    pub unbound: Code,
    /// An open-addressed table. Its empty slots lead to the clauses that match any other key.
    slots: Box<[(Key, Code)]>,
    multiplier: u64,
}

impl Switch {
    /// So many hash functions are tried, for one under which no keys collide.
    const TRIES: u32 = 12;

    pub fn new(unbound: Code, keyed: &[(Key, Code)], otherwise: Code) -> Self {
        let slots = vec![(Key::ANY, otherwise); (keyed.len() * 4).next_power_of_two()].into();
        let mut switch = Self { unbound, slots, multiplier: 0 };
        for attempt in 0..Self::TRIES {
            switch.multiplier = 0x9e37_79b9_7f4a_7c15u64.wrapping_pow(attempt + 1);
            switch.slots.fill((Key::ANY, otherwise));
            keyed.iter().for_each(|&entry| switch.slots[switch.slot(entry.0)] = entry);
            if keyed.iter().all(|entry| switch.slot(entry.0) == switch.home(entry.0)) {
                break;
            }
        }
        switch
    }

    #[inline(always)]
    fn home(&self, key: Key) -> usize {
        (key.0.wrapping_mul(self.multiplier) >> 48) as usize & (self.slots.len() - 1)
    }

    #[inline(always)]
    fn slot(&self, key: Key) -> usize {
        let mut at = self.home(key);
        while self.slots.get(at).is_some_and(|slot| slot.0 != key && slot.0 != Key::ANY) {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    #[inline(always)]
    pub fn target(&self, key: Key) -> Code {
        match self.slots.get(self.home(key)) {
            Some(&(own, code)) if own == key => code,
            _ => self.slots.get(self.slot(key)).map_or(Code::FAIL, |slot| slot.1),
        }
    }
}

/// What is known of a call at some node.
#[derive(Clone, Default)]
pub(crate) struct Known {
    /// The places that were switched on. If one was bound, every candidate accepts its key.
    pub switched: Vec<(Place, bool)>,
    /// The comparisons that were made, each with its outcome, or 0 if that was left open.
    pub compared: Vec<(Place, Operand, u8)>,
    /// The pairs that were found identical, or unable to unify, or neither.
    pub likened: Vec<([Place; 2], Option<bool>)>,
    /// The types that places may have.
    pub typed: Vec<(Place, u16)>,
}

impl Known {
    pub fn has_switched(&self, place: Place) -> bool {
        self.switched.iter().any(|known| known.0 == place)
    }

    pub fn is_matched(&self, place: Place) -> bool {
        self.switched.contains(&(place, true))
    }

    /// Whether a place that some candidate has is sure to exist in the call.
    pub fn can_read(&self, place: Place) -> bool {
        place.part.is_none() || self.is_matched(place.whole())
    }

    pub fn types(&self, place: Place) -> Option<u16> {
        self.typed.iter().rfind(|known| known.0 == place).map(|known| known.1)
    }

    /// Whether two places are identical, if they were tested; `Some(None)` if that left it open.
    pub fn likeness(&self, a: Place, b: Place) -> Option<Option<bool>> {
        self.likened.iter().find(|known| known.0 == [a, b] || known.0 == [b, a]).map(|known| known.1)
    }

    /// Whether an opening holds, if it was tested; `Some(None)` if that left it open.
    pub fn decides(&self, opening: Opening, code: &Compiled) -> Option<Option<bool>> {
        match opening {
            Opening::Compare { left, right, outcomes } => self.compared.iter().find_map(|&(a, b, found)| {
                let wanted = match (left, right) {
                    pair if pair == (a, b) => outcomes,
                    _ if (Operand::Place(left), right) == (b, Operand::Place(a)) => {
                        outcome::mirrored(outcomes)
                    }
                    _ => return None,
                };
                Some((found != 0).then_some(wanted & found != 0))
            }),
            Opening::Identical { left, right, wanted } => {
                self.likeness(left, right).map(|found| found.map(|is_same| is_same == wanted))
            }
            Opening::Type { place, types: wanted } => self.types(place).map(|possible| {
                // Unifying the head may bind a variable before the test sees it.
                let is_settled =
                    possible & types::VAR == 0 || self.cases(code).any(|case| case.output.is_none());
                let all_or_none = [0, possible].contains(&(possible & wanted));
                (is_settled && all_or_none).then_some(possible & wanted != 0)
            }),
        }
    }

    pub fn holds(&self, code: &Compiled) -> Option<bool> {
        code.opening.map_or(Some(true), |opening| self.decides(opening, code).flatten())
    }

    fn meets(&self, demand: Demand) -> bool {
        match demand {
            Demand::Key(place, _) => self.is_matched(place),
            Demand::Same(a, b) => self.likeness(a, b) == Some(Some(true)),
        }
    }

    /// Whether a clause is sure to fail, though its keys are right.
    pub fn refutes(&self, code: &Compiled) -> bool {
        let clashes = |demand: &Demand| match *demand {
            Demand::Same(a, b) => self.likeness(a, b) == Some(Some(false)),
            Demand::Key(..) => false,
        };
        self.holds(code) == Some(false) || code.demands.iter().any(clashes)
    }

    /// A clause's certainties whose demands are met.
    pub fn cases<'a>(&self, code: &'a Compiled) -> impl Iterator<Item = &'a Certainty> {
        code.certainties.iter().filter(|case| case.demands.iter().all(|&demand| self.meets(demand)))
    }

    /// Whether a head is sure to unify, and to wake nothing.
    fn is_certain(&self, code: &Compiled) -> bool {
        let is_free = |output| self.types(output) == Some(types::bit(Tag::Ref));
        self.cases(code).any(|case| case.output.is_none_or(is_free))
    }

    /// Whether a clause is sure to reach a cut.
    pub fn commits(&self, code: &Compiled) -> bool {
        code.cuts && self.holds(code) == Some(true) && self.is_certain(code)
    }

    /// Where a clause is entered. If it `is_last`, its predicate has no choice point then.
    pub fn entry(&self, code: &Compiled, is_last: bool) -> Code {
        let is_quiet =
            self.is_certain(code) || !code.chores.iter().any(|chore| matches!(chore.1, Chore::Wake));
        code.entry_without(|chore| match chore {
            Chore::Demand(demand) => self.meets(demand),
            Chore::Wake => is_quiet,
            Chore::Opening => self.holds(code) == Some(true),
            // A goal that wakes may leave a choice point of its own.
            Chore::Cut => is_last && is_quiet,
        })
    }
}

pub(crate) struct Stub {
    pub instr: Cell<Instr>,
    pub arity: usize,
    pub candidates: Vec<Rc<Compiled>>,
    pub known: Known,
}
