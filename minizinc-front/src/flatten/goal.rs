//! What the solve item asks for.

use fd_solver::{Constraint, Domain, INFINITY, IntVar, LIMIT, Objective, Relation};

use crate::error::{Result, fail};
use crate::eval::Evaluator;
use crate::search::{Goal, Hierarchy, Plan};
use crate::source::Span;
use crate::value::Value;

#[derive(Default)]
pub(super) struct Aim {
    pub plan: Plan,
    pub objective: Option<Value>,
    pub hierarchy: Option<Hierarchy>,
    /// The variables that the objectives are read from.
    pub observed: Vec<IntVar>,
}

impl Aim {
    /// Adds what an annotation of the solve item says.
    pub fn follow(&mut self, ev: &mut Evaluator, annotation: &Value, span: Span) -> Result<()> {
        match annotation {
            Value::Ann(call) if &*call.0 == "goal_hierarchy" => {
                self.rank(ev, call.1.iter().flat_map(Value::parts), span)
            }
            _ => self.plan.read(ev, annotation),
        }
    }

    /// The solve item's own objective comes last.
    fn rank<'v>(
        &mut self,
        ev: &mut Evaluator,
        written: impl Iterator<Item = &'v Value>,
        span: Span,
    ) -> Result<()> {
        let mut goals = Vec::new();
        for goal in written {
            let Value::Ann(call) = goal else { fail!("expected a goal, such as `min_goal(x)`") };
            goals.push(match (call.0.trim_start_matches("int_").trim_start_matches("float_"), &call.1[..]) {
                (name @ ("min_goal" | "max_goal" | "sat_goal"), [value]) => {
                    self.goal(ev, value, name != "min_goal")?
                }
                (other, _) => fail!("`{other}` is not a goal"),
            });
        }
        let own = self
            .plan
            .search
            .objective
            .zip(self.objective.clone())
            .map(|(objective, value)| Goal { objective, value });
        goals.extend(self.hierarchy.take().map_or(Vec::from_iter(own), |earlier| earlier.goals));
        let Some(first) = goals.first() else { return Ok(()) };
        let total = (goals.len() > 1).then(|| weigh(ev, &goals)).flatten();
        self.plan.search.objective = Some(total.map_or(first.objective, |it| Objective::Minimize(it.0)));
        self.hierarchy = Some(Hierarchy { goals, total, span });
        Ok(())
    }

    fn goal(&mut self, ev: &mut Evaluator, value: &Value, maximize: bool) -> Result<Goal> {
        let value = ev.settle(value, &mut self.observed)?;
        let objective = match (value.is_float(), maximize) {
            (true, true) => Objective::MaximizeFloat(ev.float_var(&value)?),
            (true, false) => Objective::MinimizeFloat(ev.float_var(&value)?),
            (false, true) => Objective::Maximize(ev.var(&value)?),
            (false, false) => Objective::Minimize(ev.var(&value)?),
        };
        Ok(Goal { objective, value })
    }

    pub fn optimise(&mut self, ev: &mut Evaluator, value: &Value, maximize: bool, span: Span) -> Result<()> {
        let Goal { objective, value } = self.goal(ev, value, maximize).map_err(|fault| fault.at(span))?;
        (self.plan.search.objective, self.objective) = (Some(objective), Some(value));
        ev.note_introductions(span);
        Ok(())
    }
}

/// Makes one cost of the goals: each weighs as much as all later ones have values together. Returns it, and the position of
/// its definition.
fn weigh(ev: &mut Evaluator, goals: &[Goal]) -> Option<(IntVar, usize)> {
    let (mut terms, mut weight, mut least, mut most) = (Vec::new(), Some(1_i64), 0, 0);
    for goal in goals.iter().rev() {
        let cost = match goal.objective {
            Objective::Minimize(x) => x,
            Objective::Maximize(x) => -x,
            _ => return None,
        };
        let (factor, (min, max)) = (weight.filter(|&it| it < LIMIT)?, ev.flat.model.bounds(cost));
        terms.push((factor, cost));
        (least, most) =
            (least + i128::from(factor) * i128::from(min), most + i128::from(factor) * i128::from(max));
        weight = max.checked_sub(min).and_then(|width| factor.checked_mul(width.saturating_add(1)));
    }
    let end = |end: i128| if end.abs() > LIMIT.into() { INFINITY * end.signum() as i64 } else { end as i64 };
    let is_in_range = least <= LIMIT.into() && most >= (-LIMIT).into();
    let total = is_in_range.then(|| ev.flat.new_var(Domain::range(end(least), end(most))))?;
    terms.push((-1, total));
    ev.flat.post(Constraint::linear(terms, Relation::Equal, 0));
    Some((total, ev.flat.model.constraints().len() - 1))
}
