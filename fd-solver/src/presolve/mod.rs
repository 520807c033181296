//! Simplifies a model, and loads it into an engine.

mod aliases;
mod choices;
mod machines;
mod subscripts;
mod unused;

use std::borrow::Cow;

use crate::engine::Engine;
use crate::limits::Limits;
use crate::model::Model;
use crate::model::check::Assignment;
use crate::model::constraint::Constraint;
use crate::model::domain::Domain;
use crate::model::var::IntVar;
use crate::propagators;
use crate::search::plan::{Objective, Search};
use crate::store::{Conflict, Pruned};

/// The most work that is spent on probing for structure.
const PROBING_WORK: u64 = 1_000_000;

/// A model with the same solutions as the one it was made from, read through `view`.
pub(crate) struct Presolved<'a> {
    /// Variables keep their indices. One that is replaced is fixed to 0.
    domains: Vec<Domain>,
    /// By variable: what stands for it.
    aliases: Vec<IntVar>,
    constraints: Vec<Cow<'a, Constraint>>,
    /// The dropped constraints, each with the variable that it defines. Each may use the ones after it.
    definitions: Vec<(IntVar, Cow<'a, Constraint>)>,
    /// Whether loading looks for structure to exploit.
    thorough: bool,
}

/// Why there is no engine.
pub(crate) enum Unloaded {
    Unsatisfiable,
    Interrupted,
}

impl<'a> Presolved<'a> {
    /// The model as it is.
    pub fn unchanged(model: &'a Model) -> Self {
        let aliases = (0..model.domains.len()).map(IntVar::from_index).collect();
        Self {
            domains: model.domains.clone(),
            aliases,
            constraints: model.constraints.iter().map(Cow::Borrowed).collect(),
            definitions: Vec::new(),
            thorough: false,
        }
    }

    pub fn new(model: &'a Model, search: &Search) -> Self {
        let mut presolved = Self { thorough: true, ..Self::unchanged(model) };
        presolved.merge_aliases();
        if let Some(distinct) = &search.distinct {
            let branched = search.phases.iter().flat_map(|phase| &phase.vars);
            presolved.drop_unused(
                distinct.iter().chain(branched).copied().chain(search.objective.map(Objective::cost)),
            );
        }
        presolved.table_subscripts();
        presolved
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
        let mut engine = Engine::for_search();
        engine.limits = limits.clone();
        match self.post_all(&mut engine) {
            _ if engine.interrupted => Err(Unloaded::Interrupted),
            Ok(()) => Ok(engine),
            Err(Conflict) => Err(Unloaded::Unsatisfiable),
        }
    }

    fn post_all(&self, engine: &mut Engine) -> Pruned {
        self.domains[1..].iter().try_for_each(|domain| engine.new_var_in(domain).map(drop))?;
        for (x, _) in &self.definitions {
            // Any value will do, as nothing mentions the variable.
            engine.require(x.equals(engine.next_value(*x, 0).unwrap_or(engine.max(*x))))?;
        }
        for stage in [Stage::Plain, Stage::Encoded, Stage::WeightedSum] {
            let work_limit = engine.work() + PROBING_WORK;
            for (count, constraint) in
                self.constraints.iter().filter(|it| self.stage(it) == stage).enumerate()
            {
                if (stage != Stage::Plain || count % 1024 == 0) && engine.limits.reached() {
                    engine.interrupted = true;
                    return Err(Conflict);
                }
                match stage {
                    Stage::WeightedSum => choices::post(engine, constraint, work_limit)?,
                    _ => propagators::post(engine, constraint)?,
                }
            }
            engine.propagate()?;
        }
        if self.thorough {
            self.add_machines(engine);
        }
        engine.propagate()
    }

    fn stage(&self, constraint: &Constraint) -> Stage {
        use Constraint::{Abs, Arithmetic, Clause, Float, Linear, Maximum};
        match constraint {
            _ if self.thorough && choices::is_weighted_sum(constraint) => Stage::WeightedSum,
            Clause(_) | Linear { .. } | Arithmetic { .. } | Abs { .. } | Maximum { .. } | Float(_) => {
                Stage::Plain
            }
            _ => Stage::Encoded,
        }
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
