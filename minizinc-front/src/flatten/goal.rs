//! What the solve item asks for.

use fd_solver::{IntVar, Objective};

use crate::error::Result;
use crate::eval::Evaluator;
use crate::search::Plan;
use crate::source::Span;
use crate::value::Value;

#[derive(Default)]
pub(super) struct Goal {
    pub plan: Plan,
    pub objective: Option<Value>,
    /// The variables that the objective is read from.
    pub observed: Vec<IntVar>,
}

impl Goal {
    pub fn optimise(&mut self, ev: &mut Evaluator, value: &Value, maximize: bool, span: Span) -> Result<()> {
        let value = ev.settle(value, &mut self.observed).map_err(|fault| fault.at(span))?;
        let objective = match (value.is_float(), maximize) {
            (true, true) => ev.float_var(&value).map(Objective::MaximizeFloat),
            (true, false) => ev.float_var(&value).map(Objective::MinimizeFloat),
            (false, true) => ev.var(&value).map(Objective::Maximize),
            (false, false) => ev.var(&value).map(Objective::Minimize),
        };
        self.plan.search.objective = Some(objective.map_err(|fault| fault.at(span))?);
        self.objective = Some(value);
        ev.note_introductions(span);
        Ok(())
    }
}
