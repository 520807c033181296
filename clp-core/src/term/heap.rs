//! The heap and the trail: making variables, binding them, and undoing that.

use super::atom::Atoms;
use super::error::{Error, Res};
use super::{Buffer, OccursCheck, Tag, Term, system_can_spare};

/// Work that a binding left for the machine's next safe point.
#[derive(Clone, Copy)]
pub(crate) enum Woken {
    /// The attributed variable at this address was bound.
    Bound(usize),
    /// This goal is due.
    Goal(Term),
}

/// Every variable and compound term lives here; registers and frames only point to them.
pub(crate) struct Heap {
    pub cells: Buffer<Term>,
    /// What backtracking must undo. An entry is an unbound variable's own cell; or an old value
    /// and then a `Struct` pointer to its place; or an integer, which stands for a solver level.
    pub trail: Buffer<Term>,
    /// Changes below this address are trailed.
    pub boundary: usize,
    /// Backtracking keeps the cells below this address, which non-backtrackable assignments use.
    pub floor: usize,
    /// Calls left before the machine stops to wake goals, collect garbage and check its limits.
    pub fuel: i64,
    /// The count of inferences at which the fuel runs out.
    fuel_end: i64,
    pub woken: Vec<Woken>,
    /// The trail position of each solver level that is still in force.
    pub solver_levels: Vec<usize>,
    /// The most cells that the heap and the stacks may hold together.
    pub limit: usize,
    pub occurs_check: OccursCheck,
    pub atoms: Atoms,
    /// Scratch space for traversals of two terms.
    pub(super) pairs: Vec<(usize, usize, usize)>,
    /// Scratch space for copying.
    pub(super) copied_vars: Vec<Term>,
}

impl Heap {
    /// Fewer cells than this can wait for the next regular check of the memory.
    const LARGE: usize = 4096;

    pub fn new() -> Self {
        let (mut cells, trail) = (Buffer::new(), Buffer::new());
        // Address 0 stays unused, so that a zero cell can mean "no term".
        cells.push(Term::NIL);
        Self {
            cells,
            trail,
            boundary: 0,
            floor: 1,
            fuel: 0,
            fuel_end: 0,
            woken: Vec::new(),
            solver_levels: Vec::new(),
            limit: usize::MAX,
            occurs_check: OccursCheck::Off,
            atoms: Atoms::new(),
            pairs: Vec::new(),
            copied_vars: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn top(&self) -> usize {
        self.cells.top
    }

    /// Drops the cells from `top` up, except those that must outlive backtracking.
    #[inline(always)]
    pub fn truncate(&mut self, top: usize) {
        self.cells.top = top.max(self.floor);
    }

    /// Makes all that is on the heap outlive backtracking.
    pub fn freeze(&mut self) {
        self.floor = self.top();
        self.boundary = self.top();
    }

    /// Refuses an allocation that cannot fit, and has the machine check its memory after a big one.
    #[inline]
    pub fn reserve(&mut self, cells: usize) -> Res<()> {
        if cells > Self::LARGE { self.reserve_large(cells) } else { Ok(()) }
    }

    fn reserve_large(&mut self, cells: usize) -> Res<()> {
        // Some of the heap may be garbage, which cannot be collected within a built-in.
        if cells > self.limit || self.top() + cells > self.limit.saturating_add(self.limit / 4) {
            return Err(Error::resource("stack_overflow"));
        }
        // Building the term may take a scratch copy besides.
        if cells > 1 << 21 && !system_can_spare(cells.saturating_mul(2 * size_of::<Term>())) {
            return Err(Error::resource("memory"));
        }
        self.refuel(0);
        Ok(())
    }

    /// Has the machine check its memory soon, if so many cells are a lot.
    #[inline]
    pub fn note_growth(&mut self, cells: usize) {
        if cells > Self::LARGE {
            self.refuel(0);
        }
    }

    pub fn inferences(&self) -> u64 {
        (self.fuel_end - self.fuel) as u64
    }

    #[inline]
    pub fn refuel(&mut self, fuel: i64) {
        self.fuel_end += fuel - self.fuel;
        self.fuel = fuel;
    }

    #[inline(always)]
    pub fn deref(&self, mut term: Term) -> Term {
        while term.is_var() {
            let next = self.cells[term.address()];
            if next == term {
                break;
            }
            term = next;
        }
        term
    }

    /// The term in the cell at an address.
    #[inline(always)]
    pub fn at(&self, address: usize) -> Term {
        self.deref(self.cells[address])
    }

    #[inline(always)]
    pub fn new_var(&mut self) -> Term {
        let var = Term::var(self.top());
        self.cells.push(var);
        var
    }

    /// The attributed form of an unbound variable, which is made on first use.
    #[inline]
    pub fn attributed(&mut self, var: Term) -> Term {
        if var.is(Tag::Attributed) {
            return var;
        }
        let at = self.cells.claim(3);
        let attributed = Term::pointer(Tag::Attributed, at);
        self.cells[at] = attributed;
        self.cells[at + 1] = Term::NIL;
        self.cells[at + 2] = Term::NIL;
        self.bind_quietly(var, attributed);
        attributed
    }

    /// Whether a term is a variable with a solver variable or with attributes.
    pub fn has_attributes(&self, term: Term) -> bool {
        term.is(Tag::Attributed) && (1..=2).any(|offset| self.at(term.address() + offset) != Term::NIL)
    }

    /// Binds an unbound variable, and wakes it if it has attributes.
    #[inline(always)]
    pub fn bind(&mut self, var: Term, value: Term) {
        self.bind_quietly(var, value);
        if var.is(Tag::Attributed) {
            self.wake(Woken::Bound(var.address()));
        }
    }

    #[inline(always)]
    pub fn bind_quietly(&mut self, var: Term, value: Term) {
        self.cells[var.address()] = value;
        if var.address() < self.boundary {
            self.trail.push(var);
        }
    }

    #[cold]
    #[inline(never)]
    pub fn wake(&mut self, woken: Woken) {
        self.woken.push(woken);
        self.refuel(0);
    }

    /// Overwrites a cell until backtracking.
    #[inline]
    pub fn assign(&mut self, address: usize, value: Term) {
        if address < self.boundary {
            self.trail.push(self.cells[address]);
            self.trail.push(Term::pointer(Tag::Struct, address));
        }
        self.cells[address] = value;
    }

    /// Notes that the solver has opened a level, which backtracking to here will close.
    pub fn trail_solver_level(&mut self) {
        self.solver_levels.push(self.trail.top);
        self.trail.push(Term::int(0));
    }

    /// Undoes all that was trailed since the trail had this height.
    #[inline(always)]
    pub fn undo(&mut self, height: usize) {
        let mut top = self.trail.top;
        if top > height {
            // One check of the trail serves all its entries.
            let trail = self.trail.slice(0..top);
            while top > height {
                top -= 1;
                let entry = trail[top];
                if entry.is_var() {
                    self.cells[entry.address()] = entry;
                } else if entry.is(Tag::Struct) {
                    top -= 1;
                    self.cells[entry.address()] = trail[top];
                } else {
                    self.solver_levels.pop();
                }
            }
            self.trail.top = top;
        }
    }

    /// Runs an experiment, then undoes its bindings and forgets what they woke.
    pub fn tentatively<T>(&mut self, experiment: impl FnOnce(&mut Self) -> T) -> T {
        let (boundary, height, woken) = (self.boundary, self.trail.top, self.woken.len());
        self.boundary = usize::MAX;
        let result = experiment(self);
        self.undo(height);
        self.woken.truncate(woken);
        self.boundary = boundary;
        result
    }
}
