//! A model and its search, made ready for any number of workers.

use std::sync::OnceLock;

use crate::Constraint;
use crate::arrange::Arrange;
use crate::engine::Engine;
use crate::engine::reals::Quantity;
use crate::learning::learner::Learner;
use crate::model::check::Assignment;
use crate::model::constraint::FloatConstraint;
use crate::model::float::{cell_of, simplest_in_cells};
use crate::model::var::{Atom, IntVar};
use crate::model::{Model, grasp};
use crate::parameters::search::{DELAY_PER_ITEM, MOST_RANKED_VARS, SECOND_ENGINE_DELAY, STARTING_WORK};
use crate::parameters::structure::{LARGE_MODEL, LOADING_DELAY};
use crate::presolve::Presolved;
use crate::presolve::objective::Cost;
use crate::relaxation::Source;
use crate::search::branching::Brancher;
use crate::search::plan::{Choice, Options, Phase, Search, Selection};
use crate::search::report::Solution;

/// How narrow, relative to its magnitude, the interval of every real is in a solution.
const FLOAT_PRECISION: f64 = 1e-10;

/// What a search is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Nesting {
    Whole,
    /// To complete a warm start. That may leave most of the model, so it is searched as the whole is.
    Start,
    /// To solve a small part. It has no structure to find, and is not reduced further.
    Part,
}

pub(crate) struct Problem<'a> {
    pub model: &'a Model,
    pub search: &'a Search,
    pub options: &'a Options,
    pub presolved: &'a Presolved<'a>,
    /// What every solution has to satisfy in this search alone. The shared learner has them in its scope.
    pub assumptions: Vec<Atom>,
    /// The model's phases, then one for the distinct variables, then those for all the rest.
    phases: Vec<Phase>,
    /// Wide domains are halved in the phases that the search does not have to follow.
    pub first_halving_phase: usize,
    /// The variables that tell solutions apart, as plain views.
    pub distinct: Vec<IntVar>,
    /// By variable of the model.
    is_distinct: Vec<bool>,
    /// The reals that tell solutions apart, and that the distinct integers may not fix.
    pub distinct_reals: Vec<IntVar>,
    pub cost: Option<Cost>,
    /// Whether some real needs more than the integers to fix it.
    pub is_continuous: bool,
    /// From 0 to 1: the grasp of a relaxation, by the constraints whose rows say all that they do of whole values.
    pub linearity: f64,
    pub has_unbounded_sums: bool,
    /// The work after which a search gives up. Only that of a reduced model does.
    pub most_work: Option<u64>,
    pub nesting: Nesting,
    entries: OnceLock<u64>,
}

impl<'a> Problem<'a> {
    pub fn new(
        model: &'a Model,
        search: &'a Search,
        options: &'a Options,
        presolved: &'a Presolved<'a>,
    ) -> Self {
        let integers =
            || (1..=model.var_count()).filter(|&var| model.float_var(var).is_none()).map(IntVar::from_index);
        let cost = search.objective.map(|objective| presolved.view(objective.cost()));
        let mut is_distinct = vec![false; model.var_count() + 1];
        is_distinct[0] = true;
        let reals: Vec<_> = model.floats.iter().map(|&var| IntVar::from_index(var)).collect();
        let is_continuous = reals.iter().any(|x| presolved.reals.is_continuous(Quantity::real(x.side)));
        let mut named = search.distinct.clone().unwrap_or_else(|| integers().collect());
        // Reals that the integers determine are told apart by those.
        if !is_continuous && !search.distinct_floats.is_empty() {
            named.extend(presolved.float_constraints().filter_map(|constraint| match constraint {
                FloatConstraint::FromInt { int, .. } | FloatConstraint::Element { index: int, .. } => {
                    Some(*int)
                }
                _ => None,
            }));
        }
        let mut distinct: Vec<_> =
            named.into_iter().map(|x| IntVar::from_index(presolved.view(x).index())).collect();
        distinct.retain(|x| {
            model.float_var(x.index()).is_none() && !std::mem::replace(&mut is_distinct[x.index()], true)
        });

        let mut distinct_reals: Vec<_> =
            search.distinct_floats.iter().map(|x| x.0).filter(|x| x.index() != 0).collect();
        distinct_reals.sort_unstable();
        distinct_reals.dedup();

        let mut phases = search.phases.clone();
        // Bisection could only delay the optimum of a linear program.
        if (cost.is_some() || options.free) && !presolved.float_constraints().any(FloatConstraint::is_curved)
        {
            phases.iter_mut().filter(|phase| phase.precision.is_some()).for_each(|phase| phase.vars.clear());
        }
        phases.iter_mut().flat_map(|phase| &mut phase.vars).for_each(|x| *x = presolved.view(*x));
        let not_cost = |x: &IntVar| cost.is_none_or(|cost| cost.index() != x.index());
        let selection = if distinct.len() > MOST_RANKED_VARS.get() {
            Selection::InputOrder
        } else {
            Selection::DomainOverWeight
        };
        phases.push(Phase::new(distinct.iter().copied().filter(not_cost).collect(), selection, Choice::Min));
        let real_cost = cost.filter(|cost| model.float_var(cost.index()).is_some());
        let rest = cost
            .filter(|_| real_cost.is_none())
            .into_iter()
            .chain(integers().filter(|x| !is_distinct[x.index()]));
        phases.push(Phase::new(rest.collect(), Selection::InputOrder, Choice::Min));
        // The objective is halved first, which makes the search a bisection on its value.
        for vars in [real_cost.into_iter().collect(), reals] {
            let halving = Phase::new(vars, Selection::InputOrder, Choice::Split);
            phases.push(Phase { precision: Some(FLOAT_PRECISION), ..halving });
        }
        let linearity = grasp(presolved.constraints(), |it| it.profile().is_linear);
        let has_unbounded_sums = presolved.has_unbounded_sums(|x| model.domains[x.index()].size().is_none());
        Self {
            cost: cost.map(|cost| presolved.cost(cost)),
            model,
            search,
            options,
            presolved,
            assumptions: Vec::new(),
            phases,
            first_halving_phase: if options.free { 0 } else { search.phases.len() },
            distinct,
            is_distinct,
            distinct_reals,
            is_continuous,
            linearity,
            has_unbounded_sums,
            #[cfg(test)]
            most_work: options.most_work,
            #[cfg(not(test))]
            most_work: None,
            nesting: Nesting::Whole,
            entries: OnceLock::new(),
        }
    }

    pub fn source(&self) -> Source<'_> {
        self.presolved.source(self.cost.as_ref().map(Cost::quantity))
    }

    /// The work after which another engine is loaded. That grows with what loading it costs.
    pub fn second_engine_delay(&self) -> u64 {
        SECOND_ENGINE_DELAY.get().max(self.delay_for_size())
    }

    pub fn delay_for_size(&self) -> u64 {
        let items = (self.model.var_count() + self.presolved.constraints().len()) as u64;
        DELAY_PER_ITEM.get() * items.max(self.entries() / 5)
    }

    /// Whether a search that keeps a structure could serve it. Its solutions are completed without a relaxation.
    pub fn may_have_structure(&self) -> bool {
        !self.is_enumeration() && !self.is_continuous && self.options.shard.is_none()
    }

    /// The work that such a search gets before the model is loaded.
    pub fn loading_delay(&self) -> u64 {
        let waits = self.may_have_structure() && self.nesting != Nesting::Part;
        // Few models without a cost have a structure, so they wait only for what is encoded.
        let plain = if self.cost.is_none() { self.presolved.constraints().len() as u64 } else { 0 };
        let entries = if waits { self.entries().saturating_sub(plain) } else { 0 };
        if entries < LARGE_MODEL.get() { 0 } else { (LOADING_DELAY.get() * (entries as f64).powi(2)) as u64 }
    }

    /// About what it takes to reduce the model and to check a solution.
    pub fn reduction_work(&self) -> u64 {
        let items = self.presolved.domains().len() + self.presolved.constraints().len();
        5_000 + 30 * items as u64 + self.entries() / 2
    }

    fn entries(&self) -> u64 {
        *self.entries.get_or_init(|| self.presolved.entries())
    }

    /// The work for each way to make a solution of a warm start.
    pub fn starting_work(&self) -> u64 {
        STARTING_WORK.get() + 100 * self.reduction_work()
    }

    /// Whether solutions that differ only in their reals are wanted.
    pub fn enumerates_reals(&self) -> bool {
        self.is_enumeration() && !self.distinct_reals.is_empty() && self.is_continuous
    }

    pub fn brancher(&self, engine: &Engine, seed: u64) -> Brancher {
        let mut brancher = Brancher::new(self.phases.clone(), engine, seed);
        brancher.first_halving_phase = self.first_halving_phase;
        brancher.first_real_phase = self.given_phases() + 2;
        brancher
    }

    /// The number of phases that the model gave.
    pub fn given_phases(&self) -> usize {
        self.search.phases.len()
    }

    /// The integers of each phase that the model gave.
    pub fn given_groups(&self) -> impl Iterator<Item = Vec<IntVar>> {
        let given = self.phases[..self.given_phases()].iter().filter(|phase| phase.precision.is_none());
        given.map(|phase| phase.vars.clone())
    }

    /// Those, and then the distinct variables.
    pub fn decision_groups(&self) -> Vec<Vec<IntVar>> {
        self.given_groups().chain([self.phases[self.given_phases()].vars.clone()]).collect()
    }

    /// The variables that the model says to branch on, or else the distinct ones.
    pub fn decision_vars(&self) -> Vec<IntVar> {
        let given: Vec<_> = self.given_groups().flatten().collect();
        if given.is_empty() { self.phases[self.given_phases()].vars.clone() } else { given }
    }

    /// The distinct variables that the cost is worked out from, in order. The others only have to fit around them.
    ///
    /// The compiler makes a variable after those that it is defined by, so the search goes toward earlier ones.
    pub fn costed_vars(&self) -> Vec<IntVar> {
        let mut is_reached = vec![false; self.is_distinct.len()];
        for (_, x) in self.cost.iter().flat_map(|cost| &cost.terms) {
            is_reached[x.side.var()] = true;
        }
        let latest = |constraint: &Constraint| {
            let mut latest = 0;
            constraint.for_each_var(|x| latest = latest.max(x.index()));
            latest
        };
        let mut constraints: Vec<_> = self.presolved.constraints().map(|it| (latest(it), it)).collect();
        constraints.arrange_by_key(|it| it.0);
        for (var, constraint) in constraints.into_iter().rev() {
            if is_reached[var] && !self.is_distinct[var] {
                constraint.for_each_var(|x| is_reached[x.index()] = true);
            }
        }
        (1..is_reached.len())
            .filter(|&var| is_reached[var] && self.is_distinct[var])
            .map(IntVar::from_index)
            .collect()
    }

    pub fn is_distinct(&self, x: IntVar) -> bool {
        self.is_distinct.get(x.index()) == Some(&true)
    }

    /// Whether following the phases can reach the same distinct values twice.
    pub fn may_repeat(&self) -> bool {
        self.phases[..self.given_phases()].iter().flat_map(|phase| &phase.vars).any(|&x| !self.is_distinct(x))
    }

    /// Whether the solver chooses how to branch.
    pub fn is_free(&self) -> bool {
        self.options.free || self.given_phases() == 0
    }

    pub fn is_enumeration(&self) -> bool {
        self.options.enumerate && self.cost.is_none()
    }

    /// The value of every variable of an engine that stands at a solution.
    pub fn values(&self, engine: &Engine) -> Vec<i64> {
        let mut values: Vec<i64> = engine.lower_bounds().collect();
        for &var in &self.model.floats {
            let (first, last) = engine.bounds(IntVar::from_index(var));
            values[var] = cell_of(simplest_in_cells(first, last)).clamp(first, last);
        }
        self.presolved.move_onto_domains(&mut values, |x| engine.bounds(x));
        values
    }

    /// The value of every variable of a learner that stands at a solution.
    pub fn values_of(&self, learner: &mut Learner) -> Vec<i64> {
        learner.vertex.take().unwrap_or_else(|| self.values(&learner.engine))
    }

    /// The solution of the model that an engine's `values` stand for, or else a constraint that they break.
    pub fn solution(&self, values: &[i64]) -> Result<Solution, usize> {
        let values = self.presolved.original_values(values);
        let is_broken = |constraint: &Constraint| !constraint.holds(Assignment(&values));
        self.model.constraints.iter().position(is_broken).map_or(Ok(()), Err)?;
        Ok(Solution { values })
    }

    /// Keeps a learner that stands at a solution from finding the same distinct values again.
    pub fn block_solution(&self, learner: &mut Learner) {
        // The decisions imply the solution, and are fewer than its values.
        let atoms: Vec<Atom> = if learner.decisions().all(|atom| self.is_distinct(atom.var())) {
            learner.decisions().collect()
        } else {
            self.distinct.iter().map(|&x| x.equals(learner.engine.min(x))).collect()
        };
        learner.engine.store.witness.keep_if_any(atoms.iter().map(|&atom| !atom));
        learner.block(atoms);
    }

    /// What holds of every solution that beats this cost.
    pub fn better_than(&self, best: i64) -> Atom {
        self.cost.as_ref().map_or(Atom::TRUE, |cost| cost.better_than(best))
    }

    /// Checks that the witness, if it beats the best cost, is still sought and costs no less than the bound.
    pub fn check_bound(&self, best: Option<i64>, bound: i64) {
        let (witness, Some(cost)) = (&self.presolved.witness, &self.cost) else { return };
        let cutoff = best.map_or(Atom::TRUE, |best| cost.better_than(best));
        witness.check_nogood("the bound on the cost", [cutoff, !cost.var.at_least(bound)].into_iter());
        if let Some(best) = best.filter(|_| !cost.is_real) {
            witness.check_nogood("the step of the cost", [cost.var.at_most(best - 1), !cutoff].into_iter());
        }
    }
}
