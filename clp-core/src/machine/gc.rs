//! Garbage collection: marks the live cells in a bitmap and slides them down, which keeps their order.
//! Only the part of the heap that belongs to the innermost query moves.

use std::time::Duration;

use fd_solver::clock::Instant;
use rustc_hash::FxHashSet;

use super::Machine;
use crate::code::{Code, Reg};
use crate::term::{Buffer, Functor, Tag, Term};

/// The least growth of the heap between two collections, in cells.
const MIN_GROWTH: usize = 1 << 19;

pub(crate) struct Collector {
    /// The size of heap and trail at which the next collection is due.
    pub(super) threshold: usize,
    /// The count of retired clauses at which their code is next examined.
    pub(super) retired_limit: usize,
    /// The memory for atoms at which they are next collected.
    pub(super) atom_threshold: usize,
    pub runs: usize,
    pub time: Duration,
}

impl Default for Collector {
    fn default() -> Self {
        Self {
            threshold: MIN_GROWTH,
            retired_limit: 1000,
            atom_threshold: 1 << 19,
            runs: 0,
            time: Duration::ZERO,
        }
    }
}

/// A set of positions from `low` up.
struct Marks {
    low: usize,
    words: Vec<u64>,
    /// The count of marks before each word, once marking is over.
    before: Vec<usize>,
}

impl Marks {
    fn new(low: usize, high: usize) -> Self {
        Self { low, words: vec![0; (high - low) / 64 + 1], before: Vec::new() }
    }

    #[inline]
    fn contains(&self, at: usize) -> bool {
        self.words[(at - self.low) / 64] >> ((at - self.low) % 64) & 1 != 0
    }

    /// Returns whether the position is new to the set.
    #[inline]
    fn insert(&mut self, at: usize) -> bool {
        let is_new = !self.contains(at);
        self.words[(at - self.low) / 64] |= 1 << ((at - self.low) % 64);
        is_new
    }

    #[inline]
    fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (index, mut word) in self.words.iter().copied().enumerate() {
            while word != 0 {
                visit(self.low + index * 64 + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }

    /// Marks the heap cells that a term reaches.
    fn trace(&mut self, cells: &Buffer<Term>, root: Term, waiting: &mut Vec<Term>) {
        waiting.push(root);
        while let Some(term) = waiting.pop() {
            let start = term.address();
            if !term.is_pointer() || start < self.low {
                continue;
            }
            let size = match term.tag() {
                Tag::Ref => 1,
                Tag::List => 2,
                Tag::Attributed => 3,
                _ if self.contains(start) => continue,
                _ => Functor::of_header(cells[start]).arity() + 1,
            };
            for at in (start..start + size).rev() {
                if self.insert(at) && cells[at].is_pointer() {
                    waiting.push(cells[at]);
                }
            }
        }
    }

    fn finish(&mut self) {
        let counts = self.words.iter().map(|word| word.count_ones() as usize);
        self.before = counts.scan(0, |sum, count| Some(std::mem::replace(sum, *sum + count))).collect();
    }

    /// Where a position lies once the marked cells have slid down.
    #[inline]
    fn moved(&self, at: usize) -> usize {
        let Some(offset) = at.checked_sub(self.low) else { return at };
        let below = self.words[offset / 64] & ((1 << (offset % 64)) - 1);
        self.low + self.before[offset / 64] + below.count_ones() as usize
    }

    #[inline]
    fn forwarded(&self, term: Term) -> Term {
        if term.is_pointer() { term.with_address(self.moved(term.address())) } else { term }
    }
}

/// A trail entry that backtracking still needs, and the height of the choice point that it follows.
struct Trailed {
    choice: usize,
    entry: Term,
    old_value: Term,
}

impl Machine {
    /// Collects the heap. The first `arity` registers are live.
    pub fn collect_garbage(&mut self, arity: usize) {
        let started = Instant::now();
        let low = self.choices[self.base].heap;
        let slots = self.live_slots(arity);
        let trailed = self.needed_trail();
        // Older cells lead to newer ones only if they were changed, which leaves a record.
        self.untrailed.retain(|&at| at < low);
        let changed = trailed.iter().filter(|t| t.entry.is_pointer()).map(|t| t.entry.address());
        let mut older: Vec<usize> =
            changed.filter(|&at| at < low).chain(self.untrailed.iter().copied()).collect();
        older.sort_unstable();
        older.dedup();

        let (mut marks, mut waiting) = (Marks::new(low, self.heap.top()), Vec::new());
        let cells = &self.heap.cells;
        let mut trace = |root| marks.trace(cells, root, &mut waiting);
        slots.for_each(|at| trace(self.stack[at]));
        older.iter().for_each(|&at| trace(cells[at]));
        self.globals.values().for_each(|&global| trace(global));
        self.domains.iter().for_each(|domain| trace(domain.holder));
        self.constraints.for_each_root(&self.heap, &mut |root| trace(*root));
        for &Trailed { entry, old_value, .. } in &trailed {
            trace(old_value);
            match entry.tag() {
                Tag::Attributed => trace(entry),
                Tag::Struct => trace(Term::var(entry.address())),
                _ => {}
            }
        }
        marks.finish();

        let (cells, mut top) = (&mut self.heap.cells, low);
        marks.for_each(|at| {
            cells[top] = marks.forwarded(cells[at]);
            top += 1;
        });
        cells.top = top;
        older.iter().for_each(|&at| cells[at] = marks.forwarded(cells[at]));
        slots.for_each(|at| self.stack[at] = marks.forwarded(self.stack[at]));
        self.globals.values_mut().for_each(|global| *global = marks.forwarded(*global));
        self.domains.iter_mut().for_each(|domain| domain.holder = marks.forwarded(domain.holder));
        self.constraints.for_each_root(&self.heap, &mut |root| *root = marks.forwarded(*root));
        self.heap.floor = marks.moved(self.heap.floor);
        self.rewrite_trail(&trailed, &marks);
        self.drop_choices(self.choices.top);

        self.collector.threshold = top + self.heap.trail.top + MIN_GROWTH.max(self.cells_in_use());
        self.collector.runs += 1;
        self.collector.time += started.elapsed();
    }

    /// The positions on the stack that hold live terms of the innermost query.
    fn live_slots(&self, arity: usize) -> Marks {
        let (mut slots, mut visited) = (Marks::new(0, self.stack_top()), Marks::new(0, self.stack_top()));
        let mut visit_chain = |slots: &mut Marks, mut frame: usize, mut continuation: Code| {
            while frame > self.choices[self.base].frame {
                continuation.live().slots().for_each(|slot| _ = slots.insert(frame - 1 - slot));
                if !visited.insert(frame) {
                    break;
                }
                (frame, continuation) = self.parent(frame);
            }
        };
        (0..arity).for_each(|at| _ = slots.insert(at));
        visit_chain(&mut slots, self.frame, self.continuation);
        for choice in self.choices.slice(self.base + 1..self.choices.top) {
            (choice.stack - choice.saved..choice.stack).for_each(|at| _ = slots.insert(at));
            visit_chain(&mut slots, choice.frame, choice.continuation);
        }
        slots
    }

    /// The query's trail, without entries that a cut made needless and without repeated assignments.
    fn needed_trail(&self) -> Vec<Trailed> {
        let (mut needed, mut position, mut choice) = (Vec::new(), self.heap.trail.top, self.choices.top - 1);
        while position > self.choices[self.base].trail {
            let entry = self.heap.trail[position - 1];
            let is_assignment = entry.is(Tag::Struct);
            position -= 1 + usize::from(is_assignment);
            while self.choices[choice].trail > position {
                choice -= 1;
            }
            if !entry.is_pointer() || entry.address() < self.choices[choice].heap.max(self.heap.floor) {
                let old_value = if is_assignment { self.heap.trail[position] } else { Term::NIL };
                needed.push(Trailed { choice, entry, old_value });
            }
        }
        needed.reverse();
        let mut assigned = FxHashSet::default();
        needed.retain(|t| !t.entry.is(Tag::Struct) || assigned.insert((t.choice, t.entry)));
        needed
    }

    fn rewrite_trail(&mut self, trailed: &[Trailed], marks: &Marks) {
        let start = self.choices[self.base].trail;
        self.heap.trail.top = start;
        self.heap.solver_levels.retain(|&position| position < start);
        let mut trailed = trailed.iter().peekable();
        for height in self.base..self.choices.top {
            let choice = &mut self.choices[height];
            (choice.heap, choice.trail) = (marks.moved(choice.heap), self.heap.trail.top);
            while let Some(&Trailed { entry, old_value, .. }) = trailed.next_if(|t| t.choice == height) {
                if !entry.is_pointer() {
                    self.heap.trail_solver_level();
                } else if entry.address() < marks.low || marks.contains(entry.address()) {
                    if entry.is(Tag::Struct) {
                        self.heap.trail.push(marks.forwarded(old_value));
                    }
                    self.heap.trail.push(marks.forwarded(entry));
                }
            }
        }
    }

    /// Frees the code of erased clauses, except what a frame or a choice point still leads into.
    pub(super) fn free_retired_code(&mut self) {
        let mut visited = Marks::new(0, self.stack_top());
        let mut in_use = Vec::new();
        let choices = self.choices.slice(0..self.choices.top).iter();
        let chains = choices.map(|choice| (choice.frame, choice.continuation));
        for (mut frame, mut continuation) in chains.chain([(self.frame, self.continuation)]) {
            in_use.push(continuation);
            while frame > Reg::COUNT && visited.insert(frame) {
                (frame, continuation) = self.parent(frame);
                in_use.push(continuation);
            }
        }
        in_use.sort_unstable();
        self.db.retired.retain(|compiled| {
            let first = in_use.partition_point(|&code| code < compiled.entry);
            in_use.get(first).is_some_and(|&code| code.address() <= compiled.end)
        });
        self.collector.retired_limit = 1000 + 2 * self.db.retired.len() + in_use.len() / 4;
    }
}
