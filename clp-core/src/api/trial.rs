//! Runs a goal under one search strategy, to compare it with the others.

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use fd_solver::{IntVar, Limits, Model, Node, Observer, Search, Solution, Statistics, Status, Strategy};
use rustc_hash::FxHashSet;

use super::{Error, Prolog};
use crate::machine::Machine;
use crate::syntax::ReadTerm;
use crate::term::error::{Kind, Res};

/// What a goal came to under one strategy.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// How often the goal succeeded. An optimising `labeling/2` yields only its best solution.
    pub solutions: u64,
    /// A hash of the goal's answers that ignores their order. It is comparable within one [`Prolog`].
    pub digest: u64,
    /// The best value that the last optimising `labeling/2` found.
    pub optimum: Option<i64>,
    /// The nodes, failures and leaves of all calls of `labeling/2`.
    pub statistics: Statistics,
    /// The predicates called.
    pub inferences: u64,
    /// Whether the goal ran to its end within the time limit.
    pub complete: bool,
    /// The number of assignments that the declared domains allow, over all calls of `labeling/2`.
    pub space: f64,
    /// The share of that space that was searched.
    pub covered: f64,
    /// What the goal calls the variables of its first search: `X`, or `Rows[2][3]` for an item of a list.
    pub names: Vec<(IntVar, String)>,
}

/// Passes a search on to the caller's observer, and its solutions to the machine too.
struct Both<'a> {
    caller: &'a mut dyn Observer,
    machine: &'a mut dyn FnMut(&Solution) -> ControlFlow<()>,
}

impl Observer for Both<'_> {
    fn solution(&mut self, solution: &Solution) -> ControlFlow<()> {
        (self.machine)(solution)?;
        self.caller.solution(solution)
    }

    fn begin(&mut self, model: &Model, search: &Search) {
        self.caller.begin(model, search);
    }

    fn progress(&mut self, statistics: &Statistics) {
        self.caller.progress(statistics);
    }

    fn node(&mut self, node: Node) {
        self.caller.node(node);
    }
}

impl Prolog {
    /// Finds all solutions of a goal, with each `labeling/2` searching by the given strategy.
    ///
    /// Domains and constraints are recorded without propagation, so generate-and-test starts from the
    /// declared domains. The observer follows each of the searches, which run to their end even if the
    /// goal then cuts their solutions off.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run). Reaching the time limit is no error.
    pub fn trial(
        &mut self,
        goal: &str,
        strategy: Strategy,
        limit: Duration,
        observer: &mut dyn Observer,
    ) -> Result<Trial, Error> {
        let m = &mut self.machine;
        let (top, inferences) = (m.heap.top(), m.heap.inferences());
        let goal = m.parse_goal(goal)?;
        let barrier = m.open_query().map_err(|error| m.explain(&error))?;
        let mut trial = Trial { complete: true, ..Trial::default() };
        m.fd().set_recording(Some(Box::default()));
        m.timers.deadlines.push(Instant::now().checked_add(limit));
        let result = m.run_trial(&goal, strategy, observer, &mut trial);
        let is_late = m.timers.deadlines.pop() == Some(None);
        let result = match result {
            Err(error) if is_late && matches!(*error.0, Kind::Ball(ball) if ball.as_atom().is_some()) => {
                Ok(())
            }
            result => result.map_err(|error| m.explain(&error)),
        };
        _ = m.close_query(barrier, true);
        trial.optimum = m.fd().set_recording(None).and_then(|recording| recording.optimum);
        trial.complete &= !is_late;
        trial.inferences = m.heap.inferences() - inferences;
        m.heap.truncate(top);
        result.map(|()| trial)
    }
}

impl Machine {
    /// The solver variables in a goal's variables and their lists, each by its shortest path.
    fn solver_names(&mut self, read: &ReadTerm) -> Vec<(IntVar, String)> {
        let named = read.variables.iter().map(|named| (named.var, self.heap.name(named.name).to_string()));
        let named = named.filter(|(_, name)| !name.starts_with('_'));
        let (mut waiting, mut seen, mut names) =
            (VecDeque::from_iter(named), FxHashSet::default(), Vec::new());
        while let Some((term, name)) = waiting.pop_front() {
            let term = self.heap.deref(term);
            if !seen.insert(term) {
                continue;
            }
            let items = self.heap.items(term).unwrap_or_default();
            waiting
                .extend(items.into_iter().zip(1..).map(|(item, place)| (item, format!("{name}[{place}]"))));
            names.extend(self.fd().fd_index(term).map(|x| (x, name)));
        }
        names
    }

    fn run_trial(
        &mut self,
        read: &ReadTerm,
        strategy: Strategy,
        observer: &mut dyn Observer,
        trial: &mut Trial,
    ) -> Res<()> {
        let mut limits = Limits::default();
        (limits.deadline, limits.interrupt) =
            (self.timers.deadlines[self.timers.deadlines.len() - 1], Some(self.timers.interrupt.clone()));
        let (timer, mut done) = (self.timers.deadlines.len() - 1, 0.0);
        let (goal, mut is_first) = (read.term, true);
        let mut found = self.first_solution(goal)?;
        while found {
            let served = self.fd().fd_serve(&mut |model, search, machine| {
                fd_solver::explore(model, search, strategy, &limits, &mut Both { caller: observer, machine })
            });
            match served {
                Some(exploration) => {
                    if std::mem::take(&mut is_first) {
                        trial.names = self.solver_names(read);
                    }
                    trial.statistics += exploration.statistics;
                    trial.space += exploration.space;
                    done += exploration.space * exploration.covered;
                    trial.covered = done / trial.space;
                    // What a search found before the limit still goes through the rest of the goal.
                    if exploration.status != Status::Complete && std::mem::take(&mut trial.complete) {
                        self.timers.deadlines[timer] = Some(Instant::now() + Duration::from_millis(500));
                    }
                }
                None => {
                    trial.solutions += 1;
                    let hash = rustc_hash::FxBuildHasher.hash_one(self.heap.record(&[goal]));
                    trial.digest = trial.digest.wrapping_add(hash.wrapping_mul(hash >> 29 | 1));
                }
            }
            found = self.next_solution()?;
        }
        Ok(())
    }
}
