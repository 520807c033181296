//! Who is told when a domain changes, and the queues that they wait in.

use std::ops::{BitOr, BitOrAssign};

use super::lists::Lists;
use super::queue::Queue;
use crate::model::var::{Atom, Kind, Side};

/// A set of kinds of change to a variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Events(u8);

impl Events {
    pub const NONE: Self = Self(0);
    pub const LOWER: Self = Self(1);
    pub const UPPER: Self = Self(2);
    pub const BOUNDS: Self = Self(3);
    pub const FIXED: Self = Self(4);
    pub const HOLE: Self = Self(8);
    pub const ANY: Self = Self(15);

    /// The lower bound of `side` rose.
    #[inline]
    pub fn raised(side: Side) -> Self {
        Self(1 << (side.0 & 1))
    }

    #[inline(always)]
    pub fn of_change(lower: bool, upper: bool, fixed: bool, hole: bool) -> Self {
        Self(u8::from(lower) | u8::from(upper) << 1 | u8::from(fixed) << 2 | u8::from(hole) << 3)
    }

    /// The changes that can make `atom` true.
    pub fn implying(atom: Atom) -> Self {
        match atom.kind {
            Kind::AtLeast => Self::raised(atom.side),
            Kind::Equal => Self::FIXED,
            Kind::NotEqual => Self::ANY,
        }
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Events {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Events {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// Cheaper propagators run first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cost {
    Constant,
    Linear,
    Quadratic,
}

#[derive(Clone, Copy)]
pub(crate) struct Subscriber {
    pub propagator: u32,
    pub events: Events,
}

/// A term of a sum whose slack the store keeps up to date.
#[derive(Clone, Copy)]
pub(crate) struct SumTerm {
    pub propagator: u32,
    /// The cell with the slack. The next cell holds the slack below which the propagator wakes.
    pub slack: u32,
    pub factor: i64,
}

const WOKEN: u8 = 1;
const RUNNING: u8 = 2;
const RETIRED: u8 = 4;

#[derive(Clone, Copy)]
struct Slot {
    /// Zero while the propagator sleeps.
    status: u8,
    cost: Cost,
}

/// The propagators that are due to run.
#[derive(Default)]
pub(crate) struct Agenda {
    slots: Vec<Slot>,
    queues: [Queue; 3],
}

impl Agenda {
    pub fn add(&mut self, cost: Cost) {
        self.slots.push(Slot { status: 0, cost });
    }

    pub fn truncate(&mut self, count: usize) {
        self.slots.truncate(count);
    }

    #[inline]
    pub fn wake(&mut self, propagator: u32) {
        let slot = &mut self.slots[propagator as usize];
        if slot.status == 0 {
            self.queues[slot.cost as usize].push(propagator);
        }
        slot.status |= WOKEN;
    }

    /// Wakes those that subscribe to some of the events. Which of the cheap ones sleep is hard to predict.
    #[inline(always)]
    pub fn wake_each(&mut self, subscribers: &[Subscriber], events: Events) {
        let ([cheap, costly @ ..], slots) = (&mut self.queues, &mut self.slots[..]);
        cheap.reserve(subscribers.len());
        for subscriber in subscribers {
            let (slot, is_due) =
                (&mut slots[subscriber.propagator as usize], subscriber.events.meets(events));
            if slot.cost == Cost::Constant {
                cheap.push_if(is_due & (slot.status == 0), subscriber.propagator);
            } else if is_due && slot.status == 0 {
                costly[slot.cost as usize - 1].push(subscriber.propagator);
            }
            slot.status |= u8::from(is_due) * WOKEN;
        }
    }

    /// The next propagator to run. It must be given back to `finish`.
    #[inline]
    pub fn start_next(&mut self) -> Option<u32> {
        let [cheap, linear, quadratic] = &mut self.queues;
        let propagator = cheap.pop().or_else(|| linear.pop()).or_else(|| quadratic.pop())?;
        self.slots[propagator as usize].status = RUNNING;
        Some(propagator)
    }

    /// Puts the costly propagators that wait into the queue of the cheap ones, for one run.
    pub fn promote_waiting(&mut self) {
        let [cheap, costly @ ..] = &mut self.queues;
        for queue in costly {
            while let Some(propagator) = queue.pop() {
                cheap.push(propagator);
            }
        }
    }

    #[inline]
    pub fn has_cheap(&self) -> bool {
        !self.queues[Cost::Constant as usize].is_empty()
    }

    /// Puts a propagator to sleep or, if it `may_repeat` and woke itself, back in the queue.
    #[inline]
    pub fn finish(&mut self, propagator: u32, may_repeat: bool) {
        let status = std::mem::take(&mut self.slots[propagator as usize].status);
        if may_repeat && status & WOKEN != 0 {
            self.wake(propagator);
        }
    }

    #[inline]
    pub(super) fn set_retired(&mut self, propagator: u32, retired: bool) {
        self.slots[propagator as usize].status = if retired { RETIRED } else { 0 };
    }

    pub fn is_retired(&self, propagator: u32) -> bool {
        self.slots[propagator as usize].status & RETIRED != 0
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        for queue in &mut self.queues {
            while let Some(propagator) = queue.pop() {
                self.slots[propagator as usize].status = 0;
            }
        }
    }
}

#[derive(Default)]
pub(crate) struct Listeners {
    /// By variable.
    pub subscribers: Lists<Subscriber>,
    /// By side.
    pub sums: Lists<SumTerm>,
}
