//! The solver behind the machine, kept in step with backtracking.
//!
//! The first change under a choice point opens a level of the solver and leaves a mark on the trail.
//! Backtracking only drops marks; the solver catches up when it is next used. So a program without
//! constraints never touches it.

use fd_solver::{Atom, Constraint, Control, Domain, IntVar, Labeling, Operation, Relation, Solver};

use super::expression::Sum;
use super::{Bridge, Posted, Recording, require};
use crate::term::error::Res;
use crate::term::{Heap, Term};

/// The sizes to which closing a level returns.
struct Level {
    depth: usize,
    notices_seen: usize,
    variables: usize,
    named_later: usize,
    labelings: usize,
    with_helpers: usize,
    bytes: usize,
}

/// Estimates of what the solver takes for a variable, for a constraint, and for each operand of one.
const VARIABLE_BYTES: usize = 160;
const CONSTRAINT_BYTES: usize = 64;
const OPERAND_BYTES: usize = 48;

#[derive(Default)]
pub(crate) struct Store {
    pub(crate) solver: Solver,
    /// While strategies are compared, constraints are written down here and not propagated.
    pub recording: Option<Box<Recording>>,
    /// The accounts of the trial that is running.
    pub ledger: Option<Box<super::Ledger>>,
    pub progress: super::progress::Progress,
    levels: Vec<Level>,
    /// How many threads an optimising or counting search may use.
    pub threads: usize,
    /// Whether any variable may be dormant.
    pub has_dormant: bool,
    pub dialect: super::dialect::Dialect,
    /// The work of all labelings, and how many constraints were posted.
    pub statistics: fd_solver::Statistics,
    pub posted: u64,
    /// An estimate of the memory for the variables and constraints.
    pub bytes: usize,
    /// How many of the solver's notices have been acted on.
    pub(crate) notices_seen: usize,
    /// The Prolog variable of each solver variable, or `[]` for an auxiliary one without any.
    pub(crate) variables: Vec<Term>,
    /// The auxiliary variables that were given a Prolog variable.
    pub(crate) named_later: Vec<usize>,
    /// The operations for which the solver makes variables of its own, each with the count of ours before it.
    with_helpers: Vec<(usize, Constraint)>,
    /// The labelings that can be resumed, each with the count of notices before it.
    pub(crate) labelings: Vec<(Labeling, usize)>,
    /// Whether the constraints of any variable have gone to the exact propagators.
    pub(crate) has_overflowed: bool,
    /// Whether any variable has ever had a goal.
    pub(crate) has_watched: bool,
    /// The variables whose values in the candidate at hand are no solution together.
    pub(crate) ruled_out: Vec<Vec<IntVar>>,
    /// What `fd_conflict/3` has gathered so far.
    pub(crate) pieces: Vec<super::builtins::conflict::Piece>,
    /// The candidate at hand, or else the last optimal solution, which the next optimisation tries first.
    pub(crate) last_best: rustc_hash::FxHashMap<IntVar, i64>,
    /// The copy of the latest optimising labeling, and how many of those there have been.
    pub(crate) kept_copy: Option<super::copy::StoreCopy>,
    pub(crate) optimising_labelings: i64,
    /// Emptied sums, kept for their memory.
    pub(crate) spare_sums: Vec<Sum>,
}

impl Store {
    /// Closes the levels that backtracking has left.
    #[inline]
    pub(crate) fn catch_up(&mut self, heap: &Heap) {
        if self.levels.len() > heap.solver_levels.len() {
            self.close_levels(heap.solver_levels.len());
        }
    }

    fn close_levels(&mut self, kept: usize) {
        let level = &self.levels[kept];
        match &mut self.recording {
            Some(recording) => recording.pop_to(level.depth),
            None => self.solver.pop_to(level.depth),
        }
        (self.notices_seen, self.bytes) = (level.notices_seen, level.bytes);
        for index in self.named_later.drain(level.named_later..) {
            self.variables[index] = Term::NIL;
        }
        self.variables.truncate(level.variables);
        self.labelings.truncate(level.labelings);
        self.with_helpers.truncate(level.with_helpers);
        self.levels.truncate(kept);
    }

    pub(crate) fn take_interruption(&mut self) -> bool {
        self.solver.take_interruption()
    }

    /// A new variable, and the Prolog variable that stands for it or `[]`.
    #[inline]
    pub(crate) fn new_var(&mut self, (min, max): (i64, i64), owner: Term) -> IntVar {
        let x = match &mut self.recording {
            Some(recording) => recording.new_var(Domain::range(min, max)),
            None => self.solver.new_var(min, max),
        };
        self.bytes += VARIABLE_BYTES;
        // The gaps belong to variables that the solver made for itself.
        self.variables.resize(x.index(), Term::default());
        self.variables.push(owner);
        x
    }

    pub(crate) fn new_bool(&mut self) -> Atom {
        self.new_var((0, 1), Term::NIL).at_least(1)
    }

    pub(crate) fn post(&mut self, constraint: Constraint) -> Posted {
        self.bytes += CONSTRAINT_BYTES;
        self.posted += 1;
        constraint.for_each_var(|_| self.bytes += OPERAND_BYTES);
        match &mut self.recording {
            Some(recording) => require(recording.post(constraint)),
            None => {
                let posted = self.solver.post(&constraint);
                if let Constraint::Arithmetic {
                    operation: Operation::Modulo | Operation::Remainder | Operation::Power,
                    ..
                } = constraint
                {
                    self.with_helpers.push((self.variables.len(), constraint));
                }
                Ok(posted?)
            }
        }
    }

    /// The operations that may have made one of the solver's own variables.
    pub(super) fn owners_of(&self, x: IntVar) -> Vec<Constraint> {
        let earlier = &self.with_helpers[..self.with_helpers.partition_point(|entry| entry.0 <= x.index())];
        let latest = earlier.iter().rev().take_while(|entry| entry.0 == earlier[earlier.len() - 1].0);
        latest.map(|entry| entry.1.clone()).collect()
    }

    #[inline]
    pub(crate) fn post_linear(
        &mut self,
        terms: &[(i64, IntVar)],
        relation: Relation,
        rhs: i64,
        control: Control,
    ) -> Posted {
        match self.recording {
            Some(_) => self.post(Constraint::Linear { terms: terms.to_vec(), relation, rhs, control }),
            None => {
                self.posted += 1;
                self.bytes += CONSTRAINT_BYTES + terms.len() * OPERAND_BYTES;
                Ok(self.solver.post_linear(terms, relation, rhs, control)?)
            }
        }
    }

    pub(crate) fn clause(&mut self, atoms: impl Into<Vec<Atom>>) -> Posted {
        self.post(Constraint::Clause(atoms.into()))
    }

    /// Declares a domain, which a recording keeps apart from the constraints.
    #[inline]
    pub(crate) fn restrict(&mut self, x: IntVar, domain: &Domain) -> Posted {
        match (&mut self.recording, domain.value()) {
            (Some(recording), _) => require(recording.restrict(x, domain)),
            (None, Some(value)) => Ok(self.solver.assume(x.equals(value))?),
            (None, None) => Ok(self.solver.restrict(x, domain)?),
        }
    }

    pub(crate) fn domain(&self, x: IntVar) -> Domain {
        self.recording.as_ref().map_or_else(|| self.solver.domain(x), |recording| recording.domain(x))
    }

    #[inline]
    pub(crate) fn bounds(&self, x: IntVar) -> (i64, i64) {
        match &self.recording {
            Some(recording) => (recording.domain(x).min(), recording.domain(x).max()),
            None => self.solver.bounds(x),
        }
    }

    pub(crate) fn constraints_on(&self, x: IntVar) -> Vec<Constraint> {
        if self.recording.is_some() { Vec::new() } else { self.solver.constraints_on(x) }
    }
}

impl Bridge<'_> {
    /// Starts or ends a recording. No level may be in force.
    pub fn set_recording(&mut self, recording: Option<Box<Recording>>) -> Option<Box<Recording>> {
        self.fd.catch_up(self.heap);
        std::mem::replace(&mut self.fd.recording, recording)
    }

    /// Makes sure that backtracking to the newest choice point will undo the changes that follow.
    #[inline]
    pub(crate) fn fd_open_level(&mut self) {
        self.fd.catch_up(self.heap);
        if self.heap.solver_levels.last().is_some_and(|&mark| mark >= self.trail_at_choice) {
            return;
        }
        self.heap.trail_solver_level();
        let fd = &mut self.fd;
        let depth = match &mut fd.recording {
            Some(recording) => recording.push(),
            None => {
                fd.solver.push();
                fd.solver.depth() - 1
            }
        };
        let (variables, named_later, labelings) =
            (fd.variables.len(), fd.named_later.len(), fd.labelings.len());
        fd.levels.push(Level {
            depth,
            notices_seen: fd.notices_seen,
            variables,
            named_later,
            labelings,
            with_helpers: fd.with_helpers.len(),
            bytes: fd.bytes,
        });
    }

    /// Refuses a constraint on so many variables that they cannot fit.
    #[inline]
    pub fn fd_reserve(&mut self, variables: usize) -> Res<()> {
        self.heap.reserve(variables * VARIABLE_BYTES / size_of::<Term>())
    }
}
