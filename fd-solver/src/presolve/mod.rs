//! Simplifies a model, and loads it into an engine.

mod aliases;

use std::borrow::Cow;

use crate::engine::Engine;
use crate::limits::Limits;
use crate::model::Model;
use crate::model::constraint::Constraint;
use crate::model::domain::Domain;
use crate::model::var::IntVar;
use crate::propagators;
use crate::store::Conflict;

/// A model with the same solutions as the one it was made from, read through `view`.
pub(crate) struct Presolved<'a> {
    /// Variables keep their indices. One that is replaced is fixed to 0.
    domains: Vec<Domain>,
    /// By variable: what stands for it.
    aliases: Vec<IntVar>,
    constraints: Vec<Cow<'a, Constraint>>,
}

/// Why there is no engine.
pub(crate) enum Unloaded {
    Unsatisfiable,
    Interrupted,
}

impl From<Conflict> for Unloaded {
    fn from(_: Conflict) -> Self {
        Self::Unsatisfiable
    }
}

impl<'a> Presolved<'a> {
    /// The model as it is.
    pub fn unchanged(model: &'a Model) -> Self {
        let aliases = (0..model.domains.len()).map(IntVar::from_index).collect();
        Self {
            domains: model.domains.clone(),
            aliases,
            constraints: model.constraints.iter().map(Cow::Borrowed).collect(),
        }
    }

    pub fn new(model: &'a Model) -> Self {
        let mut presolved = Self::unchanged(model);
        presolved.merge_aliases();
        presolved
    }

    /// What stands for `x`.
    pub fn view(&self, x: IntVar) -> IntVar {
        x.over(self.aliases[x.index()])
    }

    /// A propagated engine. Each call gives the same variables, the solver's own included.
    pub fn load(&self, limits: &Limits) -> Result<Engine, Unloaded> {
        let mut engine = Engine::for_search();
        engine.limits = limits.clone();
        self.domains[1..].iter().try_for_each(|domain| engine.new_var_in(domain).map(drop))?;
        // What is encoded value by value comes last, when the domains are as small as they will get.
        for encoded in [false, true] {
            let constraints = self.constraints.iter().filter(|constraint| is_encoded(constraint) == encoded);
            for (count, constraint) in constraints.enumerate() {
                if (encoded || count % 1024 == 0) && limits.reached() {
                    return Err(Unloaded::Interrupted);
                }
                propagators::post(&mut engine, constraint)?;
            }
            engine.propagate().map_err(|_| {
                if engine.interrupted { Unloaded::Interrupted } else { Unloaded::Unsatisfiable }
            })?;
        }
        Ok(engine)
    }
}

fn is_encoded(constraint: &Constraint) -> bool {
    use Constraint::{Abs, Arithmetic, Clause, Float, Linear, Maximum};
    !matches!(
        constraint,
        Clause(_) | Linear { .. } | Arithmetic { .. } | Abs { .. } | Maximum { .. } | Float(_)
    )
}
