//! Simplifies a model, and loads it into an engine.

mod aliases;
mod choices;
mod dominance;
mod duplicates;
mod fixpoint;
mod machines;
pub(crate) mod objective;
mod poles;
mod reals;
mod rules;
mod subscripts;
mod symmetry;
mod tables;
mod unused;
mod witness;

use std::borrow::Cow;

use crate::Constraint;
use crate::constraints::xor::parity;
use crate::engine::Engine;
use crate::engine::reals::{Quantity, Reals};
use crate::limits::Limits;
use crate::model::Model;
use crate::model::check::Assignment;
use crate::model::constraint::{Control, FloatConstraint};
use crate::model::domain::Domain;
use crate::model::var::{Atom, IntVar};
use crate::parameters::presolve::{MOST_ROUNDS, PROBING_WORK};
use crate::parameters::propagation::{MOST_PAIRED_TASKS, MOST_PAIRS};
use crate::relaxation::{Source, bound_integers};
use crate::search::plan::{Objective, Search};
use crate::store::witness::Witness;
use crate::store::{Conflict, Pruned};

/// A model with the same solutions as the one it was made from, read through `view`.
pub(crate) struct Presolved<'a> {
    /// Variables keep their indices. One that is replaced is fixed to 0.
    domains: Vec<Domain>,
    floats: Vec<usize>,
    /// Which reals equal an integer, and which follow from the integers.
    pub reals: Reals,
    /// By variable: what stands for it.
    aliases: Vec<IntVar>,
    constraints: Vec<Cow<'a, Constraint>>,
    /// How many of them, at the end, were added after an engine was loaded.
    added: usize,
    /// The dropped constraints, each with the variable that it defines. Each may use the ones after it.
    definitions: Vec<(IntVar, Cow<'a, Constraint>)>,
    /// Whether loading looks for structure to exploit.
    thorough: bool,
    pub witness: Witness,
}

/// Why there is no engine.
pub(crate) enum Unloaded {
    Unsatisfiable,
    Interrupted,
}

impl<'a> Presolved<'a> {
    /// The model as it is.
    pub fn unchanged(model: &'a Model) -> Self {
        let mut presolved = Self::copy(model);
        presolved.reals = presolved.classify_reals();
        presolved.avoid_poles(&[]);
        presolved
    }

    fn copy(model: &'a Model) -> Self {
        Self {
            domains: model.domains.clone(),
            floats: model.floats.clone(),
            reals: Reals::default(),
            aliases: (0..model.domains.len()).map(IntVar::from_index).collect(),
            constraints: model.constraints.iter().map(Cow::Borrowed).collect(),
            added: 0,
            definitions: Vec::new(),
            thorough: false,
            witness: Witness::default(),
        }
    }

    pub fn new(model: &'a Model, search: &Search) -> Self {
        Self::with_goal(model, search, false)
    }

    /// If it `wants_one` solution, or an optimum, others may be lost.
    pub fn with_goal(model: &'a Model, search: &Search, wants_one: bool) -> Self {
        let mut presolved = Self { thorough: true, ..Self::copy(model) };
        presolved.negate_tables();
        presolved.simplify();
        for _ in 0..MOST_ROUNDS.get() {
            if !(wants_one && presolved.fix_dominated(search.objective.map(Objective::cost))) {
                break;
            }
            presolved.simplify();
        }
        if let Some(distinct) = &search.distinct {
            let branched = search.phases.iter().flat_map(|phase| &phase.vars);
            presolved.drop_unused(
                distinct.iter().chain(branched).copied().chain(search.objective.map(Objective::cost)),
            );
        }
        presolved.table_subscripts();
        presolved.reals = presolved.classify_reals();
        presolved.avoid_poles(&search.distinct_floats);
        presolved
    }

    /// What is left of it when each of its integers also has to lie in `domain`. Whatever stays the same is shared.
    pub fn reduced(&self, domain: impl Fn(IntVar) -> Domain) -> Presolved<'_> {
        let mut domains = self.domains.clone();
        let mut is_open: Vec<bool> = (0..domains.len()).map(|var| !self.reals.is_real(var)).collect();
        self.dropped().for_each(|x| is_open[x.index()] = false);
        for var in (1..domains.len()).filter(|&var| is_open[var]) {
            domains[var] = domains[var].intersection(&domain(IntVar::from_index(var)));
        }
        let mut reduced = Presolved {
            domains,
            floats: self.floats.clone(),
            reals: self.reals.clone(),
            aliases: self.aliases.clone(),
            constraints: self.constraints().map(Cow::Borrowed).collect(),
            added: 0,
            definitions: self.definitions.iter().map(|(x, it)| (*x, Cow::Borrowed(&**it))).collect(),
            thorough: self.thorough,
            witness: Witness::default(),
        };
        reduced.simplify();
        reduced
    }

    pub fn domains(&self) -> &[Domain] {
        &self.domains
    }

    /// About how many clauses, literals and terms an engine would have for it.
    pub fn entries(&self) -> u64 {
        let size = |x: &IntVar| self.domains[x.index()].size().unwrap_or(u64::MAX);
        let pairs = |count: usize| count.min(MOST_PAIRED_TASKS.get()).pow(2) as u64;
        let entries = self.constraints().map(|constraint| match constraint {
            Constraint::Element { index, array, .. } => size(index).min(array.len() as u64),
            Constraint::Float(FloatConstraint::Element { array, .. }) => array.len() as u64,
            Constraint::Table { rows, .. } => rows.len() as u64 / 2,
            Constraint::Disjunctive { tasks, .. } => pairs(tasks.len()),
            Constraint::NoOverlap { rectangles, .. } => pairs(rectangles.len()),
            Constraint::Cumulative { tasks, demands, capacity }
                if self.domains[capacity.index()].max() + capacity.offset() == 1 =>
            {
                pairs(demands.iter().filter(|demand| **demand != 0.into()).count().min(tasks.len()))
            }
            Constraint::BinPacking { loads, bins, .. } => {
                (loads.len() * bins.len()).min(MOST_PAIRS.get()) as u64
            }
            _ => 1,
        });
        entries.sum()
    }

    /// By variable: its domain, unless it is a real.
    pub fn integer_domains(&self) -> Vec<Option<Domain>> {
        self.domains
            .iter()
            .enumerate()
            .map(|(var, it)| (!self.reals.is_real(var)).then(|| it.clone()))
            .collect()
    }

    pub fn into_owned(self) -> Presolved<'static> {
        let Self { domains, floats, reals, aliases, constraints, added, definitions, thorough, witness } =
            self;
        let owned = |constraint: Cow<Constraint>| Cow::Owned(constraint.into_owned());
        let constraints = constraints.into_iter().map(owned).collect();
        let definitions = definitions.into_iter().map(|(x, constraint)| (x, owned(constraint))).collect();
        Presolved { domains, floats, reals, aliases, constraints, added, definitions, thorough, witness }
    }

    /// Adds a constraint on integers that have not been dropped, and returns it as the engines get it. They post it
    /// last, so that they still agree on the variables that they had.
    pub fn add(&mut self, mut constraint: Constraint) -> &Constraint {
        constraint.substitute(|x| self.aliases[x.index()]);
        self.constraints.push(Cow::Owned(constraint));
        self.added += 1;
        &self.constraints[self.constraints.len() - 1]
    }

    pub fn constraints(&self) -> impl ExactSizeIterator<Item = &Constraint> + Clone {
        self.constraints.iter().map(|constraint| &**constraint)
    }

    /// What a relaxation is made from.
    pub fn source(&self, cost: Option<Quantity>) -> Source<'_> {
        Source {
            constraints: self.constraints().collect(),
            domains: &self.domains,
            floats: &self.floats,
            cost,
        }
    }

    /// Whether a linear constraint that always holds, or a real, has an integer that `is_unbounded`.
    pub fn has_unbounded_sums(&self, is_unbounded: impl Fn(IntVar) -> bool) -> bool {
        let mut candidates = (1..self.domains.len()).map(IntVar::from_index);
        candidates.any(&is_unbounded)
            && self.constraints().any(|constraint| match constraint {
                Constraint::Linear { terms, control: Control::Always, .. } => {
                    terms.iter().any(|term| is_unbounded(term.1))
                }
                Constraint::Float(FloatConstraint::FromInt { int, .. }) => is_unbounded(*int),
                _ => false,
            })
    }

    /// The value of each of the model's variables, from those of an engine.
    pub fn original_values(&self, values: &[i64]) -> Vec<i64> {
        let mut values = Cow::from(&values[..self.aliases.len()]);
        if !self.definitions.is_empty() {
            self.complete(values.to_mut());
        }
        self.aliases.iter().map(|&alias| Assignment(&values).value(alias)).collect()
    }

    /// What stands for `x`.
    pub fn view(&self, x: IntVar) -> IntVar {
        x.over(self.aliases[x.index()])
    }

    /// A propagated engine. Each call gives the same variables, the solver's own included.
    pub fn load(&self, limits: &Limits) -> Result<Engine, Unloaded> {
        let mut engine = self.loaded(limits, |engine| self.post_all(engine))?;
        let is_unbounded = |x: IntVar| !engine.is_bounded(x);
        if !self.thorough || !(engine.notices.urgent > 0 || self.has_unbounded_sums(is_unbounded)) {
            return Ok(engine);
        } else if engine.notices.urgent == 0 {
            let bounded = bound_integers(&mut engine, &self.source(None));
            return outcome(engine, bounded);
        }
        // Propagation has pushed a bound to the limit, which it also does when the sums contradict each other.
        self.loaded(limits, |engine| {
            let sums = self.constraints().filter(|it| matches!(it, Constraint::Linear { .. })).collect();
            bound_integers(engine, &Source { constraints: sums, ..self.source(None) })?;
            self.post_all(engine)
        })
    }

    /// The same, with these atoms as facts.
    pub fn load_under(&self, facts: &[Atom], limits: &Limits) -> Result<Engine, Unloaded> {
        let mut engine = self.load(limits)?;
        let assumed =
            facts.iter().try_for_each(|&atom| engine.require(atom)).and_then(|()| engine.propagate());
        outcome(engine, assumed)
    }

    /// An engine with the variables, on which `post` has been run.
    fn loaded(&self, limits: &Limits, post: impl FnOnce(&mut Engine) -> Pruned) -> Result<Engine, Unloaded> {
        let mut engine = Engine::for_search();
        (engine.limits, engine.reals) = (limits.clone(), self.reals.clone());
        engine.store.witness = self.witness.clone();
        let made = self.domains[1..].iter().try_for_each(|domain| engine.new_var_in(domain).map(drop));
        let posted = made.and_then(|()| post(&mut engine));
        outcome(engine, posted)
    }

    fn post_all(&self, engine: &mut Engine) -> Pruned {
        for (x, _) in &self.definitions {
            // Any value will do, as nothing mentions the variable.
            engine.require(x.equals(engine.next_value(*x, 0).unwrap_or(engine.max(*x))))?;
        }
        let (first, added) = self.constraints.split_at(self.constraints.len() - self.added);
        for stage in [Stage::Plain, Stage::Encoded, Stage::WeightedSum] {
            let work_limit = engine.work() + PROBING_WORK.get();
            for (count, constraint) in first.iter().filter(|it| self.stage(it) == stage).enumerate() {
                if (stage != Stage::Plain || count % 1024 == 0) && engine.limits.reached() {
                    engine.interrupted = true;
                    return Err(Conflict);
                }
                match stage {
                    Stage::WeightedSum => choices::post(engine, constraint, work_limit)?,
                    _ => constraint.post(engine)?,
                }
            }
            engine.propagate()?;
        }
        added.iter().try_for_each(|constraint| constraint.post(engine))?;
        if self.thorough {
            self.add_machines(engine);
            let parities = self.constraints().filter_map(|constraint| match constraint {
                Constraint::Xor(atoms) => Some(&atoms[..]),
                _ => None,
            });
            parity::post(engine, &parities.collect::<Vec<_>>())?;
        }
        engine.propagate()
    }

    fn stage(&self, constraint: &Constraint) -> Stage {
        match constraint.profile().is_encoded {
            true => Stage::Encoded,
            false if self.thorough && choices::is_weighted_sum(constraint) => Stage::WeightedSum,
            false => Stage::Plain,
        }
    }
}

fn outcome(engine: Engine, posted: Pruned) -> Result<Engine, Unloaded> {
    match posted {
        _ if engine.interrupted => Err(Unloaded::Interrupted),
        Ok(()) => Ok(engine),
        Err(Conflict) => Err(Unloaded::Unsatisfiable),
    }
}

/// The order of posting.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Plain,
    /// What is encoded value by value waits until the domains have shrunk.
    Encoded,
    WeightedSum,
}
