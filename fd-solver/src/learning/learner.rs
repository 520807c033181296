//! The conflict-driven loop: decide, propagate, learn, jump back.

use super::activity::Activity;
use super::analysis::Analysis;
use super::forgetting::Forgetting;
use super::linear::{Linear, Role};
use super::target::Target;
use crate::engine::Engine;
use crate::model::var::{Atom, IntVar, Kind, Side};
use crate::parameters::clauses::{LONGEST_SHARED, MOST_SHARED_GLUE};
use crate::search::branching::{Brancher, Cursor};
use crate::search::depth_first::Stop;
use crate::search::report::{Node, Statistics};
use crate::store::history::Reason;
use crate::store::literals::Lit;

/// In `Learner::guide`, a variable with no preferred value.
pub(crate) const UNGUIDED: i64 = i64::MIN;

/// How decisions are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Style {
    /// The phases before this one come first, then the most active literals, then the other phases.
    pub leading_phases: usize,
    /// Whether variables are steered toward `Learner::guide`.
    pub guided: bool,
}

impl Style {
    /// By activity, steered toward the guide or not.
    pub const GUIDED: Self = Self { leading_phases: 0, guided: true };
    pub const UNGUIDED: Self = Self { leading_phases: 0, guided: false };
}

/// What the search does at a node that is propagated.
pub(super) enum Next {
    Decide(Atom),
    /// Propagate once more.
    Again,
    Solution,
}

pub(crate) struct Learner {
    pub engine: Engine,
    pub brancher: Brancher,
    pub style: Style,
    /// Empty, or the switch and the assumptions of a scope. They count as the first assumptions. See `scope`.
    pub(super) scope: Vec<Atom>,
    /// Decided first, in order. The search is exhausted when one of them is false.
    pub assumptions: Vec<Atom>,
    /// Decided next, in order, but passed over when false.
    pub wishes: Vec<Atom>,
    /// By variable: the value to prefer. May be shorter than the variables.
    pub guide: Vec<i64>,
    /// If set, it takes the place of the guide.
    pub target: Option<Target>,
    /// By variable: the side that adds to the cost, if it is a term of that.
    pub costly: Vec<Option<Side>>,
    /// Whether active bounds on those terms are decided the cheaper way, whatever the guide says.
    pub is_optimistic: bool,
    /// The cost of the solution that the guide is, and the bound on the cost, as far as the owner has told.
    pub best: Option<i64>,
    pub bound: Option<i64>,
    pub linear: Option<Box<Linear>>,
    /// After a solution, the values of all variables if the relaxation gave those of the reals.
    pub vertex: Option<Vec<i64>>,
    pub statistics: Statistics,
    pub forgetting: Forgetting,
    /// The work that has no counter of its own, and the work that `take_effort` has given.
    pub(super) retired_work: u64,
    taken_work: u64,
    /// Set once there is no solution under any assumptions.
    pub(super) refuted: bool,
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
            scope: Vec::new(),
            assumptions: Vec::new(),
            wishes: Vec::new(),
            guide: Vec::new(),
            costly: Vec::new(),
            is_optimistic: false,
            best: None,
            bound: None,
            linear: None,
            vertex: None,
            statistics: Statistics::default(),
            retired_work: 0,
            taken_work: 0,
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
            forgetting: Forgetting::default(),
            target: None,
            failed: false,
        }
    }

    /// A clock that is the same on every machine, and roughly in step with time.
    pub fn work(&self) -> u64 {
        let relaxing = self.retired_work + self.linear.as_ref().map_or(0, |linear| linear.relaxation.work());
        self.engine.work() + self.analysis.work + self.analysis.antecedents.work() + relaxing
    }

    /// The work and the statistics since the last call.
    pub fn take_effort(&mut self) -> (u64, Statistics) {
        let (work, propagations) = (self.work(), self.engine.take_propagations());
        let statistics = Statistics { propagations, ..std::mem::take(&mut self.statistics) };
        (work - std::mem::replace(&mut self.taken_work, work), statistics)
    }

    /// Whether there is no solution under any assumptions.
    pub fn is_refuted(&self) -> bool {
        self.refuted
    }

    /// Whether the cost is known to fall without end from any solution.
    pub fn is_unbounded(&self) -> bool {
        self.linear.as_ref().is_some_and(|linear| linear.relaxation.is_unbounded)
    }

    pub fn set_role(&mut self, role: Role) {
        self.linear.iter_mut().for_each(|linear| linear.role = role);
    }

    /// The lower bound of `x` at the root.
    pub fn root_min(&self, x: IntVar) -> i64 {
        self.engine.store.root_lower(x.side) + x.offset
    }

    pub fn decisions(&self) -> impl Iterator<Item = Atom> + '_ {
        self.path.iter().map(|step| step.decision)
    }

    /// The decision that opened a depth.
    pub(super) fn decision_at(&self, depth: usize) -> Atom {
        self.path[depth - 1].decision
    }

    /// Whether no wish has been refuted on the current branch.
    pub fn wishes_hold(&self) -> bool {
        self.wishes.iter().all(|&wish| !self.engine.is_false(wish))
    }

    pub(super) fn backtrack(&mut self, depth: usize) {
        if let Some(step) = self.path.get(depth) {
            (self.cursor, self.assumed, self.level) = (step.cursor, step.assumed, step.level);
            self.path.truncate(depth);
            self.engine.pop_reopening(depth, |lit| self.activity.reopen(lit));
            self.failed = false;
            self.linear.iter_mut().for_each(|linear| linear.enter(depth, true));
        }
    }

    /// Returns to the root, after which the assumptions and wishes may change.
    pub fn restart(&mut self) {
        self.statistics.restarts += u64::from(!self.path.is_empty());
        self.backtrack(0);
        self.assumed = 0;
    }

    /// Returns to the root and propagates there. Returns whether the search can go on.
    pub fn settle_root(&mut self) -> bool {
        self.restart();
        self.settle().is_none()
    }

    /// Replaces the assumptions and drops the wishes. The decisions for the assumptions that stay are kept.
    pub fn assume(&mut self, atoms: &[Atom]) {
        let common = self.assumptions.iter().zip(atoms).take_while(|(old, new)| old == new).count();
        self.backtrack(self.path.partition_point(|step| step.assumed < self.scope.len() + common));
        self.assumed = self.assumed.min(self.scope.len() + common);
        self.assumptions.truncate(common);
        self.assumptions.extend(&atoms[common..]);
        self.wishes.clear();
    }

    /// Makes assumptions of the wishes that hold, and adds one. Their decisions are kept.
    pub fn insist(&mut self, atom: Atom) {
        let kept = |wish: Atom| if self.engine.is_true(wish) { wish } else { Atom::TRUE };
        self.assumptions.extend(self.wishes.drain(..).map(kept));
        self.backtrack(self.path.partition_point(|step| step.assumed < self.assumption_count()));
        self.assumptions.push(atom);
    }

    /// Rules out for good, or for the scope, that these atoms, which are true, hold together. The search goes on nearby.
    pub fn block(&mut self, atoms: Vec<Atom>) {
        let store = &mut self.engine.store;
        let atoms = atoms.into_iter().chain(self.scope.first().copied());
        let mut facts: Vec<_> = atoms.map(|atom| store.locate(atom)).collect();
        facts.retain(|&(_, at)| at < store.history.now());
        facts.sort_unstable_by_key(|&(atom, at)| (std::cmp::Reverse(at), atom));
        facts.dedup();
        store.witness.check_nogood("a blocking clause", facts.iter().map(|fact| fact.0));
        if facts.len() < 2 {
            return self.add_clause(facts.into_iter().map(|(atom, _)| !atom), 0);
        }
        let lits: Vec<Lit> = facts.iter().map(|&(atom, _)| !store.literal(atom)).collect();
        let reason = self.engine.clauses.attach(&lits, 0);
        if self.engine.enforce(!facts[0].0, reason).is_err() {
            self.learn();
        }
    }

    /// Propagates, and learns from conflicts until there is none. Returns why the search cannot go on, if it cannot.
    pub(super) fn settle(&mut self) -> Option<Stop> {
        while !self.refuted && !self.engine.interrupted {
            if !std::mem::take(&mut self.failed) && self.engine.propagate().is_ok() {
                return (self.engine.notices.urgent > 0).then_some(Stop::Notice);
            }
            self.handle_conflict();
        }
        Some(if self.refuted { Stop::Exhausted } else { Stop::Budget })
    }

    fn handle_conflict(&mut self) {
        if !self.engine.interrupted {
            self.statistics.failures += 1;
            if let Some(node) = self.trace.as_mut().and_then(|trace| trace.last_mut()) {
                node.failed = true;
            }
            self.learn();
            self.engine.interrupted = self.engine.limits.is_interrupted();
        }
    }

    fn assumption_count(&self) -> usize {
        self.scope.len() + self.assumptions.len()
    }

    /// The first assumption that is not yet true.
    pub(super) fn next_assumption(&mut self) -> Option<Atom> {
        loop {
            let own = || self.assumptions.get(self.assumed - self.scope.len());
            match *self.scope.get(self.assumed).or_else(own)? {
                atom if self.engine.is_true(atom) => self.assumed += 1,
                atom => return Some(atom),
            }
        }
    }

    /// Searches until there is a solution or none, or until `conflicts` more conflicts or `work` more work.
    pub fn run(&mut self, conflicts: u64, work: u64) -> Stop {
        let (last_conflict, last_work) =
            (self.statistics.failures.saturating_add(conflicts), self.work().saturating_add(work));
        self.vertex = None;
        loop {
            if let Some(stop) = self.settle() {
                return stop;
            }
            let work = self.work();
            if self.statistics.failures >= last_conflict || work >= last_work {
                return Stop::Budget;
            }
            self.forgetting.tidy(&mut self.engine, &mut self.activity, work);
            match self.next_assumption().map_or_else(|| self.next(last_work), Next::Decide) {
                Next::Decide(atom) if self.engine.is_false(atom) => return Stop::Exhausted,
                Next::Decide(atom) => self.decide(atom),
                Next::Again => {}
                Next::Solution => {
                    self.statistics.leaves += 1;
                    return Stop::Solution;
                }
            }
        }
    }

    /// Goes to the node where the assumptions hold, and solves the relaxation there with about this much work at most.
    /// Returns `None` once it is there. Any conflict on the way exhausts the node.
    pub fn reach(&mut self, work: u64) -> Option<Stop> {
        let last_work = self.work().saturating_add(work);
        self.backtrack(self.path.partition_point(|step| step.assumed < self.assumption_count()));
        if let Some(stop) = self.settle() {
            return Some(stop);
        }
        let work = self.work();
        self.forgetting.tidy(&mut self.engine, &mut self.activity, work);
        loop {
            match self.next_assumption() {
                Some(atom) if self.engine.is_false(atom) => return Some(Stop::Exhausted),
                Some(atom) => self.decide(atom),
                None if self.work() >= last_work => return Some(Stop::Budget),
                None if self.consult(last_work) => {}
                None => return None,
            }
            if std::mem::take(&mut self.failed) || self.engine.propagate().is_err() {
                let is_real = !self.engine.interrupted;
                self.handle_conflict();
                return Some(if is_real { Stop::Exhausted } else { Stop::Budget });
            } else if self.engine.interrupted {
                return Some(Stop::Budget);
            } else if self.engine.notices.urgent > 0 {
                return Some(Stop::Notice);
            }
        }
    }

    /// Makes an open atom true, at a new depth.
    pub fn decide(&mut self, decision: Atom) {
        self.path.push(Step { decision, cursor: self.cursor, assumed: self.assumed, level: self.level });
        self.statistics.peak_depth = self.statistics.peak_depth.max(self.path.len() as u64);
        self.engine.push();
        self.linear.iter_mut().for_each(|linear| linear.enter(self.path.len(), false));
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
        let guide = self.target.as_ref().map_or(&self.guide, |target| &target.values);
        guide.get(var).copied().filter(|&value| self.style.guided && value != UNGUIDED)
    }

    /// The decision for an active atom, which comes the way round that it was last true.
    fn oriented(&self, atom: Atom) -> Atom {
        let x = atom.var();
        if self.is_optimistic
            && self.style.guided
            && atom.kind == Kind::AtLeast
            && let Some(&Some(side)) = self.costly.get(x.index())
        {
            return if atom.side == side { !atom } else { atom };
        }
        let preferred = self.preferred(x.index()).filter(|&value| self.engine.contains(x, value));
        match atom.kind {
            Kind::AtLeast if preferred.is_none_or(|value| atom.holds_at(value)) => atom,
            Kind::AtLeast => !atom,
            // Fixing a variable says much more than removing one value, and so makes for shorter clauses.
            Kind::Equal | Kind::NotEqual => x.equals(preferred.unwrap_or(atom.value)),
        }
    }

    fn next(&mut self, last_work: u64) -> Next {
        while let Some(&wish) = self.wishes.get(self.assumed - self.assumption_count()) {
            if self.engine.truth(wish).is_none() {
                return Next::Decide(wish);
            }
            self.assumed += 1;
        }
        if self.linear.is_none() {
            return self.next_decision(usize::MAX).map_or(Next::Solution, Next::Decide);
        } else if self.consult(last_work) {
            return Next::Again;
        }
        self.linear_decision()
            .or_else(|| self.next_decision(self.brancher.first_real_phase).map(Next::Decide))
            .or_else(|| self.complete_reals(last_work))
            .unwrap_or_else(|| self.next_decision(usize::MAX).map_or(Next::Solution, Next::Decide))
    }

    /// A decision by activity, or from the phases before `end`.
    fn next_decision(&mut self, end: usize) -> Option<Atom> {
        let mut branch =
            self.brancher.decide(&self.engine, &mut self.cursor, self.style.leading_phases.min(end));
        let (literals, reals) = (&self.engine.store.literals, &self.engine.reals);
        // A bound on a real is a poor decision, where a relaxation can give the real its value.
        let avoids_reals = self.linear.is_some();
        let is_usable = |lit: Lit| {
            literals.is_open(lit) && !(avoids_reals && reals.is_real(literals.atom(lit).side.var()))
        };
        if branch.is_none()
            && let Some(lit) = self.activity.best(is_usable)
        {
            return Some(self.oriented(literals.atom(lit)));
        }
        branch = branch.or_else(|| self.brancher.decide(&self.engine, &mut self.cursor, end));
        let x = IntVar::from_index(branch?.var.index());
        // No conflict is about this term, so there is no need for it to cost as much as it does in the guide.
        if self.style.guided
            && self.engine.is_bounded(x)
            && let Some(&Some(side)) = self.costly.get(x.index())
        {
            return Some(side.view().at_most(self.engine.lower(side)));
        }
        let preferred = self
            .preferred(x.index())
            .filter(|&value| self.engine.contains(x, value) && !reals.is_real(x.index()));
        Some(preferred.map_or(branch?.atom, |value| x.equals(value)))
    }

    fn learn(&mut self) {
        if self.engine.depth() == 0 || !self.analysis.run(&mut self.engine, !self.scope.is_empty()) {
            self.refuted = true;
            return;
        }
        let (store, lits) = (&self.engine.store, self.analysis.learnt.lits.iter());
        store.witness.check_nogood("a learnt clause", lits.map(|&lit| store.literals.atom(!lit)));
        self.reward();
        // The assumptions are not part of the search that the clause says something about.
        let assumed = self.path.partition_point(|step| step.assumed < self.assumption_count());
        let depth = (self.path.len() - assumed) as u64;
        self.glue_and_depth.0 += u64::from(self.analysis.learnt.glue).min(depth);
        self.glue_and_depth.1 += depth;
        self.statistics.nogoods += 1;
        self.backtrack(self.analysis.learnt.depth);
        self.target.iter_mut().for_each(|target| target.offer(&self.engine.store));

        let (learnt, literals) = (&self.analysis.learnt, &self.engine.store.literals);
        if let Some(shared) = self
            .shared
            .as_mut()
            .filter(|_| learnt.lits.len() <= LONGEST_SHARED.get() && learnt.glue <= MOST_SHARED_GLUE.get())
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
