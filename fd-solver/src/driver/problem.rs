//! A model and its search, made ready for any number of workers.

use crate::engine::Engine;
use crate::learning::learner::Learner;
use crate::model::Model;
use crate::model::check::Assignment;
use crate::model::float::{cell_of, cell_start, simplest_in_cells};
use crate::model::var::{Atom, IntVar};
use crate::presolve::Presolved;
use crate::search::branching::Brancher;
use crate::search::plan::{Choice, Objective, Options, Phase, Search, Selection};
use crate::search::report::Solution;

/// How narrow, relative to its magnitude, the interval of every real is in a solution.
const FLOAT_PRECISION: f64 = 1e-10;
/// By how much, relative to its magnitude, a real objective has to improve.
const FLOAT_IMPROVEMENT: f64 = 1e-6;
/// Past this many variables, picking the best of them at each node costs too much.
const MOST_RANKED_VARS: usize = 3000;

pub(crate) struct Problem<'a> {
    pub model: &'a Model,
    pub search: &'a Search,
    pub options: &'a Options,
    pub presolved: Presolved<'a>,
    /// The model's phases, then one for the distinct variables, then those for all the rest.
    phases: Vec<Phase>,
    /// The variables that tell solutions apart, as plain views.
    pub distinct: Vec<IntVar>,
    /// By variable of the model.
    is_distinct: Vec<bool>,
    /// What is minimised.
    pub cost: Option<IntVar>,
}

impl<'a> Problem<'a> {
    pub fn new(model: &'a Model, search: &'a Search, options: &'a Options, presolved: Presolved<'a>) -> Self {
        let integers =
            || (1..=model.var_count()).filter(|&var| model.float_var(var).is_none()).map(IntVar::from_index);
        let cost = search.objective.map(|objective| presolved.view(objective.cost()));
        let mut is_distinct = vec![false; model.var_count() + 1];
        is_distinct[0] = true;
        let named = search.distinct.clone().unwrap_or_else(|| integers().collect());
        let mut distinct: Vec<_> =
            named.into_iter().map(|x| IntVar::from_index(presolved.view(x).index())).collect();
        distinct.retain(|x| {
            model.float_var(x.index()).is_none() && !std::mem::replace(&mut is_distinct[x.index()], true)
        });

        let mut phases = search.phases.clone();
        phases.iter_mut().flat_map(|phase| &mut phase.vars).for_each(|x| *x = presolved.view(*x));
        let not_cost = |x: &IntVar| cost.is_none_or(|cost| cost.index() != x.index());
        let selection = if distinct.len() > MOST_RANKED_VARS {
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
        let reals: Vec<_> = model.floats.iter().map(|&var| IntVar::from_index(var)).collect();
        for vars in [real_cost.into_iter().collect(), reals] {
            let halving = Phase::new(vars, Selection::InputOrder, Choice::Split);
            phases.push(Phase { precision: Some(FLOAT_PRECISION), ..halving });
        }
        Self { model, search, options, presolved, phases, distinct, is_distinct, cost }
    }

    pub fn brancher(&self, engine: &Engine, seed: u64) -> Brancher {
        let mut brancher = Brancher::new(self.phases.clone(), engine, seed);
        brancher.halves_wide_domains = self.options.free;
        brancher
    }

    /// The number of phases that the model gave.
    pub fn given_phases(&self) -> usize {
        self.search.phases.len()
    }

    /// The variables that the model says to branch on, or else the distinct ones.
    pub fn decision_vars(&self) -> Vec<IntVar> {
        let given = self.phases[..self.given_phases()].iter().filter(|phase| phase.precision.is_none());
        let given: Vec<_> = given.flat_map(|phase| phase.vars.iter().copied()).collect();
        if given.is_empty() { self.phases[self.given_phases()].vars.clone() } else { given }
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
        values
    }

    /// The solution of the model that an engine's `values` stand for.
    pub fn solution(&self, values: &[i64]) -> Solution {
        let values = self.presolved.original_values(values);
        debug_assert_eq!(
            self.model.constraints.iter().find(|it| Assignment(&values).satisfies(it) == Some(false)),
            None
        );
        Solution { values }
    }

    /// Keeps a learner that stands at a solution from finding the same distinct values again.
    pub fn block_solution(&self, learner: &mut Learner) {
        // The decisions imply the solution, and are fewer than its values.
        let atoms: Vec<Atom> = if learner.decisions().all(|atom| self.is_distinct(atom.var())) {
            learner.decisions().collect()
        } else {
            self.distinct.iter().map(|&x| x.equals(learner.engine.min(x))).collect()
        };
        learner.block(atoms);
    }

    /// What holds of every solution that beats this cost.
    pub fn better_than(&self, best: i64) -> Atom {
        match (self.cost, self.search.objective) {
            (Some(cost), Some(Objective::MinimizeFloat(_) | Objective::MaximizeFloat(_))) => {
                let value = cell_start(best);
                cost.at_most(cell_of(value - FLOAT_IMPROVEMENT * value.abs().max(1.0)))
            }
            (Some(cost), _) => cost.at_most(best - 1),
            (None, _) => Atom::TRUE,
        }
    }
}
