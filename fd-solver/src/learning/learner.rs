//! The conflict-driven loop: decide, propagate, learn, jump back.

use super::activity::Activity;
use super::analysis::Analysis;
use crate::engine::Engine;
use crate::model::var::{Atom, IntVar, Kind};
use crate::search::branching::{Brancher, Cursor};
use crate::search::depth_first::Stop;
use crate::search::report::{Node, Statistics};
use crate::store::history::Reason;
use crate::store::literals::Lit;

/// In `Learner::guide`, a variable with no preferred value.
pub(crate) const UNGUIDED: i64 = i64::MIN;

const FIRST_CLAUSE_LIMIT: usize = 2000;
const CLAUSE_LIMIT_STEP: usize = 100;
/// Learnt clauses that are no longer than this, and span no more depths than this, go to other threads.
const LONGEST_SHARED: usize = 60;
const MOST_SHARED_GLUE: u32 = 8;

/// How decisions are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Style {
    /// The phases before this one come first, then the most active literals, then the other phases.
    pub leading_phases: usize,
    /// Whether variables are steered toward `Learner::guide`.
    pub guided: bool,
}

pub(crate) struct Learner {
    pub engine: Engine,
    pub brancher: Brancher,
    pub style: Style,
    /// Decided first, in order. The search is exhausted when one of them is false.
    pub assumptions: Vec<Atom>,
    /// Decided next, in order, but passed over when false.
    pub wishes: Vec<Atom>,
    /// By variable: the value to prefer. May be shorter than the variables.
    pub guide: Vec<i64>,
    pub statistics: Statistics,
    /// Set once there is no solution under any assumptions.
    refuted: bool,
    /// The sum over the conflicts of the depths that the clause spans, and of the depth of the conflict.
    pub glue_and_depth: (u64, u64),
    /// If set, collects the best clauses that are learnt, each with its glue.
    pub shared: Option<Vec<(Box<[Atom]>, u32)>>,
    /// If set, collects the nodes.
    pub trace: Option<Vec<Node>>,
    analysis: Analysis,
    activity: Activity,
    /// By depth: the decision that opened the next depth, and where branching stood.
    path: Vec<Step>,
    cursor: Cursor,
    /// How many of the assumptions and wishes are settled.
    assumed: usize,
    /// The branches above the current node: decisions, and what learnt clauses asserted.
    level: usize,
    clause_limit: usize,
    /// A change has failed and awaits analysis.
    failed: bool,
}

#[derive(Clone, Copy)]
struct Step {
    decision: Atom,
    cursor: Cursor,
    assumed: usize,
    level: usize,
}

impl Learner {
    /// The engine must be at its root, and propagated.
    pub fn new(mut engine: Engine, brancher: Brancher) -> Self {
        engine.store.learning = true;
        Self {
            engine,
            brancher,
            style: Style { leading_phases: usize::MAX, guided: false },
            assumptions: Vec::new(),
            wishes: Vec::new(),
            guide: Vec::new(),
            statistics: Statistics::default(),
            refuted: false,
            glue_and_depth: (0, 0),
            shared: None,
            trace: None,
            analysis: Analysis::default(),
            activity: Activity::default(),
            path: Vec::new(),
            cursor: Cursor::default(),
            assumed: 0,
            level: 0,
            clause_limit: FIRST_CLAUSE_LIMIT,
            failed: false,
        }
    }

    /// A clock that is the same on every machine, and roughly in step with time.
    pub fn work(&self) -> u64 {
        self.engine.work() + self.analysis.work
    }

    pub fn decisions(&self) -> impl Iterator<Item = Atom> + '_ {
        self.path.iter().map(|step| step.decision)
    }

    /// Whether no wish has been refuted on the current branch.
    pub fn wishes_hold(&self) -> bool {
        self.wishes.iter().all(|&wish| !self.engine.is_false(wish))
    }

    fn backtrack(&mut self, depth: usize) {
        if let Some(step) = self.path.get(depth) {
            (self.cursor, self.assumed, self.level) = (step.cursor, step.assumed, step.level);
            self.path.truncate(depth);
            self.engine.pop_reopening(depth, |lit| self.activity.reopen(lit));
            self.failed = false;
        }
    }

    /// Returns to the root, after which the assumptions and wishes may change.
    pub fn restart(&mut self) {
        self.backtrack(0);
        self.assumed = 0;
    }

    /// Adds a clause at the root. Unless `glue` is 0 it is redundant, and may be deleted.
    pub fn add_clause(&mut self, atoms: impl IntoIterator<Item = Atom>, glue: u32) {
        self.restart();
        if !self.refuted {
            self.refuted = self.engine.clauses.post(&mut self.engine.store, atoms, glue).is_err();
        }
    }

    /// Rules out for good that these atoms, which are true, hold together. The search goes on nearby.
    pub fn block(&mut self, atoms: impl IntoIterator<Item = Atom>) {
        let store = &mut self.engine.store;
        let mut facts: Vec<_> = atoms.into_iter().map(|atom| store.locate(atom)).collect();
        facts.retain(|&(_, at)| at < store.history.now());
        facts.sort_unstable_by_key(|&(atom, at)| (std::cmp::Reverse(at), atom));
        facts.dedup();
        if facts.len() < 2 {
            return self.add_clause(facts.into_iter().map(|(atom, _)| !atom), 0);
        }
        let lits: Vec<Lit> = facts.iter().map(|&(atom, _)| !store.literal(atom)).collect();
        let reason = self.engine.clauses.attach(&lits, 0);
        if self.engine.enforce(!facts[0].0, reason).is_err() {
            self.learn();
        }
    }

    /// Searches until there is a solution or none, or until `conflicts` more conflicts or `work` more work.
    pub fn run(&mut self, conflicts: u64, work: u64) -> Stop {
        let (last_conflict, last_work) =
            (self.statistics.failures.saturating_add(conflicts), self.work().saturating_add(work));
        loop {
            if self.refuted {
                return Stop::Exhausted;
            }
            if std::mem::take(&mut self.failed) || self.engine.propagate().is_err() {
                if self.engine.interrupted {
                    return Stop::Budget;
                }
                self.statistics.failures += 1;
                if let Some(node) = self.trace.as_mut().and_then(|trace| trace.last_mut()) {
                    node.failed = true;
                }
                self.learn();
                if self.engine.limits.is_interrupted() {
                    self.engine.interrupted = true;
                    return Stop::Budget;
                }
                continue;
            }
            if self.engine.notices.urgent > 0 {
                return Stop::Notice;
            }
            if self.statistics.failures >= last_conflict || self.work() >= last_work {
                return Stop::Budget;
            }
            if self.engine.clauses.removable_count() >= self.clause_limit {
                self.engine.clauses.reduce(&mut self.engine.store, self.clause_limit / 2);
                self.clause_limit += CLAUSE_LIMIT_STEP;
            }
            while self.assumptions.get(self.assumed).is_some_and(|&atom| self.engine.is_true(atom)) {
                self.assumed += 1;
            }
            match self.assumptions.get(self.assumed).copied().or_else(|| self.next_decision()) {
                Some(atom) if self.engine.is_false(atom) => return Stop::Exhausted,
                Some(atom) => self.decide(atom),
                None => {
                    self.statistics.leaves += 1;
                    return Stop::Solution;
                }
            }
        }
    }

    /// Makes an open atom true, at a new depth.
    pub fn decide(&mut self, decision: Atom) {
        self.path.push(Step { decision, cursor: self.cursor, assumed: self.assumed, level: self.level });
        self.statistics.peak_depth = self.statistics.peak_depth.max(self.path.len() as u64);
        self.engine.push();
        self.branch(decision, Reason::Decision);
    }

    fn branch(&mut self, atom: Atom, reason: Reason) {
        self.statistics.nodes += 1;
        self.level += 1;
        self.failed = self.engine.enforce(atom, reason).is_err();
        if let Some(trace) = &mut self.trace {
            trace.push(Node { depth: self.level, atom, failed: false });
        }
    }

    fn preferred(&self, var: usize) -> Option<i64> {
        self.guide.get(var).copied().filter(|&value| self.style.guided && value != UNGUIDED)
    }

    /// The decision for an active atom, which comes the way round that it was last true.
    fn oriented(&self, atom: Atom) -> Atom {
        let x = atom.var();
        let preferred = self.preferred(x.index()).filter(|&value| self.engine.contains(x, value));
        match atom.kind {
            Kind::AtLeast if preferred.is_none_or(|value| atom.holds_at(value)) => atom,
            Kind::AtLeast => !atom,
            // Fixing a variable says much more than removing one value, and so makes for shorter clauses.
            Kind::Equal | Kind::NotEqual => x.equals(preferred.unwrap_or(atom.value)),
        }
    }

    fn next_decision(&mut self) -> Option<Atom> {
        while let Some(&wish) = self.wishes.get(self.assumed - self.assumptions.len()) {
            if self.engine.truth(wish).is_none() {
                return Some(wish);
            }
            self.assumed += 1;
        }
        let mut branch = self.brancher.decide(&self.engine, &mut self.cursor, self.style.leading_phases);
        let literals = &self.engine.store.literals;
        if branch.is_none()
            && let Some(lit) = self.activity.best(|lit| literals.is_open(lit))
        {
            return Some(self.oriented(literals.atom(lit)));
        }
        branch = branch.or_else(|| self.brancher.decide(&self.engine, &mut self.cursor, usize::MAX));
        let x = IntVar::from_index(branch?.var.index());
        Some(
            self.preferred(x.index())
                .filter(|&value| self.engine.contains(x, value))
                .map_or(branch?.atom, |value| x.equals(value)),
        )
    }

    fn learn(&mut self) {
        if self.engine.depth() == 0 || !self.analysis.run(&mut self.engine) {
            self.refuted = true;
            return;
        }
        self.reward();
        self.glue_and_depth.0 += u64::from(self.analysis.learnt.glue);
        self.glue_and_depth.1 += self.path.len() as u64;
        self.statistics.nogoods += 1;
        self.backtrack(self.analysis.learnt.depth);

        let (learnt, literals) = (&self.analysis.learnt, &self.engine.store.literals);
        if let Some(shared) = self
            .shared
            .as_mut()
            .filter(|_| learnt.lits.len() <= LONGEST_SHARED && learnt.glue <= MOST_SHARED_GLUE)
        {
            shared.push((learnt.lits.iter().map(|&lit| literals.atom(lit)).collect(), learnt.glue));
        }
        let asserted = literals.atom(learnt.lits[0]);
        let reason = if learnt.lits.len() == 1 {
            Reason::Decision
        } else {
            self.engine.clauses.attach(&learnt.lits, learnt.glue)
        };
        self.branch(asserted, reason);
    }

    /// Credits what took part in the conflict.
    fn reward(&mut self) {
        for fact in &self.analysis.involved {
            self.brancher.blame(fact.atom.side.var());
            if let Some(lit) = Some(fact.lit)
                .filter(|&lit| lit != Lit::NONE)
                .or_else(|| self.engine.store.existing_literal(fact.atom))
            {
                self.activity.bump(lit);
            }
        }
        self.activity.decay();
        self.brancher.decay();
        self.engine.clauses.decay();
    }
}
