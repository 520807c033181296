//! A model whose groups of constraints are switched on by assumptions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::Problem;
use crate::Constraint;
use crate::learning::learner::{Learner, Style};
use crate::learning::linear::Role;
use crate::limits::Limits;
use crate::model::Model;
use crate::model::constraint::{Control, FloatConstraint, FloatRelation, Relation};
use crate::model::var::{Atom, IntVar};
use crate::parameters::search::{RESTART_SCALE, SLICE, SWITCHED_FAILURES, SWITCHED_WORK};
use crate::presolve::Presolved;
use crate::search::depth_first::Stop;
use crate::search::plan::{Options, Restart, Search};

/// A copy with so few values is also tied to its variable value by value, which lets a relaxation count them.
const MOST_TIED_VALUES: u64 = 16;

pub(super) enum Trial {
    /// With the value of each variable.
    Solved(Vec<i64>),
    /// These of the groups are enough for a conflict.
    Conflict(Vec<usize>),
    Unknown,
}

/// A learner that is asked about one subset of the groups after another.
pub(super) struct Switches {
    presolved: Presolved<'static>,
    learner: Learner,
    by_group: FxHashMap<usize, Atom>,
    /// Whether there are no reals, which need a relaxation to give them values.
    is_discrete: bool,
    /// Whether the last conflict took the relaxation.
    counts: bool,
}

impl Switches {
    /// `switches` has an atom of the model for each group. `None` if there is no solution with all of them off.
    pub fn load(model: &Model, switches: &[(usize, Atom)], limits: &Limits) -> Option<Self> {
        let distinct = Some(switches.iter().map(|it| it.1.var()).collect());
        let (search, options) = (Search { distinct, ..Search::default() }, Options::default());
        let presolved = Presolved::new(model, &search).into_owned();
        let mut engine = presolved.load(limits).ok()?;
        engine.limits.deadline = None;
        let brancher = Problem::new(model, &search, &options, &presolved).brancher(&engine, 0);
        let mut learner = Learner::new(engine, brancher);
        learner.style = Style::GUIDED;
        let by_group =
            switches.iter().map(|&(group, it)| (group, it.over(presolved.view(it.var())))).collect();
        Some(Self { presolved, learner, by_group, is_discrete: model.floats.is_empty(), counts: false })
    }

    pub fn len(&self) -> usize {
        self.by_group.len()
    }

    /// Searches briefly with only these groups on. Presolve makes little of a constraint that has a switch, so a hard
    /// subset is better loaded by itself.
    ///
    /// Clauses cannot show that 504 shifts are more than 442. The relaxation can, and its proof names the switches of the
    /// rows that it adds up.
    pub fn trial(&mut self, groups: &[usize], limits: &Limits) -> Trial {
        let is_on: FxHashSet<usize> = groups.iter().copied().collect();
        let off = self.by_group.iter().filter(|it| !is_on.contains(it.0)).map(|it| !*it.1);
        let atoms: Vec<Atom> = groups.iter().map(|group| self.by_group[group]).chain(off).collect();
        self.learner.assume(&atoms);
        let failures = SWITCHED_FAILURES.get();
        let at_first = if self.counts || !self.is_discrete { 0 } else { failures / 8 };
        for (role, failures) in
            [(Role::Thrifty, at_first), (Role::Branching, failures / 8), (Role::Thrifty, failures)]
        {
            if role == Role::Branching && self.learner.linear.is_none() {
                self.learner.relax(&self.presolved.source(None), role);
            }
            self.learner.set_role(role);
            match self.search(failures, limits) {
                Stop::Budget => {}
                Stop::Solution => {
                    let whole = self.is_discrete.then(|| self.learner.engine.lower_bounds().collect());
                    let values = whole.or(self.learner.vertex.take());
                    let Some(values) = values.filter(|it| !self.presolved.misleads(it)) else { break };
                    self.learner.guide = values;
                    return Trial::Solved(self.presolved.original_values(&self.learner.guide));
                }
                // A conflict with every switch off may be that of a constraint on copies.
                Stop::Exhausted if !self.learner.is_refuted() => {
                    self.counts = role == Role::Branching;
                    let core: FxHashSet<Atom> = self.learner.core().into_iter().collect();
                    let members = groups.iter().filter(|group| core.contains(&self.by_group[group]));
                    let members: Vec<usize> = members.copied().collect();
                    return if members.is_empty() { Trial::Unknown } else { Trial::Conflict(members) };
                }
                _ => break,
            }
        }
        Trial::Unknown
    }

    fn search(&mut self, failures: u64, limits: &Limits) -> Stop {
        let learner = &mut self.learner;
        let (last_failure, last_work) =
            (learner.statistics.failures + failures, learner.work() + SWITCHED_WORK.get());
        let (mut runs, mut restart_at) = (0, learner.statistics.failures);
        while learner.statistics.failures < last_failure && learner.work() < last_work && !limits.reached() {
            if learner.statistics.failures >= restart_at {
                restart_at = learner.statistics.failures + Restart::Luby(RESTART_SCALE.get()).allowance(runs);
                runs += 1;
                learner.assume(&learner.assumptions.clone());
            }
            match learner.run(restart_at.min(last_failure) - learner.statistics.failures, 16 * SLICE.get()) {
                Stop::Budget => {}
                stop => return stop,
            }
        }
        Stop::Budget
    }
}

/// Posts `switch → constraint`. One that takes no condition is put on copies, which the switch ties to its variables.
pub(super) fn post_under(model: &mut Model, switch: Atom, mut constraint: Constraint) {
    match &mut constraint {
        Constraint::Clause(atoms) => atoms.push(!switch),
        Constraint::Linear { control, .. }
        | Constraint::Member { control, .. }
        | Constraint::Float(
            FloatConstraint::Linear { control, .. } | FloatConstraint::ExactLinear { control, .. },
        ) => match *control {
            Control::Always => *control = Control::If(switch),
            Control::If(condition) | Control::Iff(condition) => {
                let (own, is_iff) = (model.new_bool(), matches!(control, Control::Iff(_)));
                model.post(Constraint::Clause(vec![!switch, !condition, own]));
                if is_iff {
                    model.post(Constraint::Clause(vec![!switch, condition, !own]));
                }
                *control = if is_iff { Control::Iff(own) } else { Control::If(own) };
            }
        },
        _ => {
            let mut copies = FxHashMap::default();
            constraint.substitute(|x| *copies.entry(x).or_insert_with(|| tied_copy(model, x, switch)));
        }
    }
    model.post(constraint);
}

fn tied_copy(model: &mut Model, x: IntVar, switch: Atom) -> IntVar {
    let (domain, control) = (model.domain(x), Control::If(switch));
    if let Some(x) = model.float_var(x.index()) {
        let (min, max) = model.float_bounds(x);
        let copy = model.new_float(min, max);
        let terms = vec![(1.0, x), (-1.0, copy)];
        let relation = FloatRelation::Equal;
        model.post(Constraint::Float(FloatConstraint::Linear { terms, relation, rhs: 0.0, control }));
        return copy.0;
    }
    let copy = model.new_var(domain.clone());
    if domain.size().is_some_and(|size| size <= MOST_TIED_VALUES) {
        for value in domain.values() {
            model.post(Constraint::Clause(vec![!switch, x.differs(value), copy.equals(value)]));
            model.post(Constraint::Clause(vec![!switch, x.equals(value), copy.differs(value)]));
        }
    } else {
        model.post(Constraint::compare(x, Relation::Equal, copy, control));
    }
    copy
}
