//! The backtrackable store: domains, their changes, and who hears of them.
//!
//! It runs in two modes. Without learning, a domain is saved once for each choice point. With learning,
//! every change is an event with a reason, and the events are undone one by one. The mode may change only
//! at the root, where nothing is recorded either way.

pub(crate) mod domains;
pub(crate) mod history;
mod holes;
pub(crate) mod lists;
pub(crate) mod literals;
mod plain;
mod prune;
mod queue;
mod values;
pub(crate) mod wake;
pub(crate) mod witness;

use crate::model::var::{Atom, IntVar, Kind, Side, is_finite};
use domains::{Domains, IN_WORD, NO_HOLES, State, traits};
use history::{History, Reason, Track};
use literals::{Lit, Literals, NOWHERE};
use queue::Queue;
use values::ValueTable;
use wake::{Agenda, Events, Listeners, Subscriber, SumTerm};
use witness::Witness;

/// The constraints cannot all hold. The solver is of no use until it has backtracked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conflict;

impl std::fmt::Display for Conflict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the constraints cannot all hold")
    }
}

impl std::error::Error for Conflict {}

pub(crate) type Pruned = Result<(), Conflict>;

/// An integer of a propagator that backtracking restores.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell(u32);

impl Cell {
    /// The cell that was made `steps` after this one.
    #[inline]
    pub fn offset(self, steps: usize) -> Self {
        Self(self.0 + steps as u32)
    }
}

#[derive(Clone, Copy)]
struct Saved {
    bounds: [i64; 2],
    bits: u64,
    var: u32,
    holes: u32,
    saved_at: u32,
    unbounded: u8,
}

#[derive(Clone, Copy)]
enum Undo {
    Cell(u32, i64),
    Retired(u32),
    Creeping(u32),
    Subscriber(u32),
    SumTerm(Side),
}

/// The heights of the stacks at a choice point.
#[derive(Clone, Copy)]
struct Mark {
    vars: u32,
    cells: u32,
    wide: u32,
    saved: u32,
    punched: u32,
    undo: u32,
    literals: u32,
    events: u32,
    reasons: u32,
}

pub(crate) struct Store {
    pub domains: Domains,
    pub agenda: Agenda,
    pub listeners: Listeners,
    pub history: History,
    pub literals: Literals,
    /// The atoms of the explanations that were given eagerly.
    pub reasons: Vec<Atom>,
    /// The last failure: an atom that is false, and the reason why it should be true.
    pub conflict: (Atom, Reason),
    /// The variables that had to go past `LIMIT`.
    pub overflows: Vec<usize>,
    /// How many more changes to unbounded domains are passed on in this round of propagation.
    pub patience: usize,
    /// Whether the small steps of creeping variables are kept quiet for the rest of this round.
    pub is_muting: bool,
    /// The number of this round.
    pub round: u64,
    pub learning: bool,
    pub witness: Witness,
    /// By variable. Empty unless literals are in use.
    tables: Vec<ValueTable>,
    uses_literals: bool,
    /// The variables with pending events.
    changed: Queue,
    /// The fixed variables whose values are still to be removed from their groups.
    pub unchecked: Vec<u32>,
    cells: Vec<i64>,
    wide_in_use: u32,
    marks: Vec<Mark>,
    saved: Vec<Saved>,
    /// Runs that were removed from wide domains.
    punched: Vec<(u32, i64, i64)>,
    undo: Vec<Undo>,
}

impl Store {
    /// With `uses_literals`, variables are made only at the root, and learning may be switched on.
    pub fn new(uses_literals: bool) -> Self {
        let mut store = Self {
            domains: Domains::default(),
            agenda: Agenda::default(),
            listeners: Listeners::default(),
            history: History::default(),
            literals: Literals::default(),
            reasons: Vec::new(),
            conflict: (Atom::FALSE, Reason::Decision),
            overflows: Vec::new(),
            patience: 0,
            is_muting: false,
            round: 0,
            learning: false,
            witness: Witness::default(),
            tables: Vec::new(),
            uses_literals,
            changed: Queue::default(),
            unchecked: Vec::new(),
            cells: Vec::new(),
            wide_in_use: 0,
            marks: Vec::new(),
            saved: Vec::new(),
            punched: Vec::new(),
            undo: Vec::new(),
        };
        store.new_var(0, 0);
        store
    }

    #[inline]
    pub fn uses_literals(&self) -> bool {
        self.uses_literals
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.marks.len()
    }

    /// The first event of a depth above the root.
    #[inline]
    pub fn first_event_of(&self, depth: usize) -> u32 {
        self.marks[depth - 1].events
    }

    #[inline]
    pub fn new_var(&mut self, min: i64, max: i64) -> IntVar {
        debug_assert!(min <= max);
        let kind = match (min, max) {
            (0, 1) => traits::BOOLEAN,
            _ if is_finite(min) && is_finite(max) => 0,
            _ => traits::UNBOUNDED,
        };
        self.domains.bounds.extend([min, -max]);
        self.domains.states.push(State {
            bits: u64::MAX,
            base: min,
            holes: NO_HOLES,
            saved_at: self.depth() as u32,
            literal: Lit::NONE,
            traits: kind,
            subscribed: Events::NONE,
            triggers: Events::NONE,
            pending: Events::NONE,
        });
        if self.uses_literals {
            self.tables.push(ValueTable::default());
            self.history.tracks.extend([Track { last: NOWHERE, count: 0, root: 0 }; 2]);
            self.history.fixed_at.push(NOWHERE);
        }
        IntVar::from_index(self.domains.var_count() - 1)
    }

    pub fn new_cell(&mut self, value: i64) -> Cell {
        self.cells.push(value);
        Cell(self.cells.len() as u32 - 1)
    }

    #[inline]
    pub fn cell(&self, cell: Cell) -> i64 {
        self.cells[cell.0 as usize]
    }

    #[inline]
    pub fn set_cell(&mut self, cell: Cell, value: i64) {
        let old = std::mem::replace(&mut self.cells[cell.0 as usize], value);
        if old != value {
            self.remember(Undo::Cell(cell.0, old));
        }
    }

    #[inline]
    fn remember(&mut self, undo: Undo) {
        if !self.marks.is_empty() {
            self.undo.push(undo);
        }
    }

    #[inline]
    pub fn subscribe(&mut self, propagator: u32, var: usize, events: Events) {
        if !self.domains.is_fixed(IntVar::from_index(var)) {
            self.domains.states[var].subscribed |= events;
            self.listeners.subscribers.push(var, Subscriber { propagator, events });
            self.remember(Undo::Subscriber(var as u32));
        }
    }

    /// From now on, `slack` falls by `factor` for each step that `side` rises, and is restored with it.
    /// The propagator wakes when it falls below the cell after it.
    pub fn add_to_sum(&mut self, propagator: u32, slack: Cell, factor: i64, side: Side) {
        self.domains.states[side.var()].traits |= traits::IN_SUMS;
        self.listeners.sums.push(side.index(), SumTerm { propagator, slack: slack.0, factor });
        self.remember(Undo::SumTerm(side));
    }

    /// Has `next_changed` report these events of a variable.
    #[inline]
    pub fn trigger_on(&mut self, var: usize, events: Events) {
        self.domains.states[var].triggers |= events;
    }

    #[inline]
    pub fn next_changed(&mut self) -> Option<(usize, Events)> {
        let var = self.changed.pop()? as usize;
        Some((var, std::mem::take(&mut self.domains.states[var].pending)))
    }

    /// A group is long, so it waits for the cheap propagators: they may fail first, and then run only once.
    #[inline]
    pub fn next_unchecked(&mut self) -> Option<usize> {
        if self.unchecked.is_empty() || self.agenda.has_cheap() {
            None
        } else {
            self.unchecked.pop().map(|var| var as usize)
        }
    }

    /// Stops a propagator, which must not be queued, from running again on this branch.
    #[inline]
    pub fn retire(&mut self, propagator: u32) {
        self.agenda.set_retired(propagator, true);
        self.remember(Undo::Retired(propagator));
    }

    pub fn has_crept(&self, var: usize) -> bool {
        self.domains.states[var].traits & traits::CREEPING != 0
    }

    /// For the rest of this round, wakes nobody for the small steps of a bounded variable.
    pub fn mute(&mut self, var: usize) {
        if !self.has_crept(var) {
            self.domains.states[var].traits |= traits::CREEPING;
            self.remember(Undo::Creeping(var as u32));
        }
        self.is_muting = true;
    }

    /// Makes a choice point. Propagation must be finished.
    #[inline]
    pub fn push(&mut self) {
        self.marks.push(Mark {
            vars: self.domains.var_count() as u32,
            cells: self.cells.len() as u32,
            wide: self.wide_in_use,
            saved: self.saved.len() as u32,
            punched: self.punched.len() as u32,
            undo: self.undo.len() as u32,
            literals: self.literals.trail.len() as u32,
            events: self.history.now(),
            reasons: self.reasons.len() as u32,
        });
    }

    /// Returns to the state in which the choice point above `depth` was made.
    #[inline]
    pub fn pop_to(&mut self, depth: usize, reopened: impl FnMut(Lit)) {
        let mark = self.marks[depth];
        self.marks.truncate(depth);
        self.witness.backtrack(depth, mark.events);
        while self.next_changed().is_some() {}
        self.unchecked.clear();
        self.agenda.clear();
        // Sums lose their terms first, so that restoring a bound touches only the sums that remain.
        for undo in self.undo.drain(mark.undo as usize..).rev() {
            match undo {
                Undo::Cell(cell, value) => self.cells[cell as usize] = value,
                Undo::Retired(propagator) => self.agenda.set_retired(propagator, false),
                Undo::Creeping(var) => self.domains.states[var as usize].traits &= !traits::CREEPING,
                Undo::Subscriber(var) => self.listeners.subscribers.pop(var as usize),
                Undo::SumTerm(side) => self.listeners.sums.pop(side.index()),
            }
        }
        if self.uses_literals {
            self.literals.backtrack(mark.literals as usize, mark.events, reopened);
        }
        if self.learning {
            self.undo_events(mark);
        } else {
            self.restore_saved(mark);
        }
        self.overflows.clear();
    }

    #[inline]
    fn restore_saved(&mut self, mark: Mark) {
        while self.saved.len() > mark.saved as usize {
            let saved = self.saved.pop().expect("the stack is higher than the mark");
            let (var, side) = (saved.var as usize, Side::of(saved.var as usize));
            let state = &mut self.domains.states[var];
            (state.bits, state.holes, state.saved_at) = (saved.bits, saved.holes, saved.saved_at);
            state.traits |= saved.unbounded;
            if state.traits & traits::IN_SUMS != 0 {
                self.restore_sums(side, saved.bounds[0]);
                self.restore_sums(-side, saved.bounds[1]);
            }
            self.domains.bounds[2 * var..][..2].copy_from_slice(&saved.bounds);
        }
        while self.punched.len() > mark.punched as usize {
            let (wide, first, last) = self.punched.pop().expect("the stack is higher than the mark");
            self.domains.wide[wide as usize].restore(first, last);
        }
        self.wide_in_use = mark.wide;
        self.cells.truncate(mark.cells as usize);
        self.domains.bounds.truncate(2 * mark.vars as usize);
        self.domains.states.truncate(mark.vars as usize);
    }

    fn undo_events(&mut self, mark: Mark) {
        for at in (mark.events as usize..self.history.events.len()).rev() {
            let event = self.history.events[at];
            let Atom { side, kind, value } = event.atom;
            let state = &mut self.domains.states[side.var()];
            match kind {
                Kind::AtLeast => {
                    if state.traits & traits::IN_SUMS != 0 {
                        self.restore_sums(side, event.old);
                    }
                    self.domains.bounds[side.index()] = event.old;
                    let track = &mut self.history.tracks[side.index()];
                    (track.last, track.count) = (event.previous, track.count - 1);
                }
                Kind::Equal => self.history.fixed_at[side.var()] = NOWHERE,
                Kind::NotEqual => {
                    self.tables[side.var()].row(value, || unreachable!("removing made the row")).removed_at =
                        NOWHERE;
                    match state.holes {
                        _ if event.old == 0 => {}
                        IN_WORD => state.bits |= 1 << (value - state.base),
                        wide => self.domains.wide[wide as usize].restore(value, value),
                    }
                }
            }
        }
        self.history.events.truncate(mark.events as usize);
        self.reasons.truncate(mark.reasons as usize);
    }

    /// Gives back the slack that `side` has taken since its bound was `old`.
    #[inline]
    fn restore_sums(&mut self, side: Side, old: i64) {
        let rise = self.domains.lower(side) - old;
        if rise != 0 {
            for term in self.listeners.sums.get(side.index()) {
                self.cells[term.slack as usize] += term.factor * rise;
            }
        }
    }
}
