//! A warm start, as a structure reads it.

use crate::Constraint;
use crate::learning::learner::UNGUIDED;
use crate::model::check::Assignment;
use crate::model::var::{Atom, IntVar};
use crate::presolve::Presolved;

/// How many flags in a row can follow from one another.
const ROUNDS: usize = 3;

/// By variable: its value, if it has one. That may be outside its domain.
#[derive(Clone, Copy)]
pub(crate) struct Hints<'a>(pub &'a [i64]);

impl Hints<'_> {
    pub(super) fn value(self, x: IntVar) -> Option<i64> {
        self.0.get(x.index()).filter(|&&value| value != UNGUIDED).map(|&value| x.seen(value))
    }

    /// Whether they say that it holds.
    pub(super) fn holds(self, atom: Atom) -> bool {
        self.value(atom.var()).is_some_and(|value| atom.holds_at(value))
    }
}

/// Adds the flags that follow from the values. A structure may go by one, such as whether an optional task occurs, that the
/// model has no name for.
pub(crate) fn with_flags(model: &Presolved, mut values: Vec<i64>) -> Vec<i64> {
    let domains = model.domains();
    values.iter_mut().zip(domains).for_each(|(value, domain)| *value = domain.value().unwrap_or(*value));
    let is_simple = |it: &&Constraint| {
        matches!(it, Constraint::Clause(_) | Constraint::Linear { .. } | Constraint::Member { .. })
    };
    for constraint in (0..ROUNDS).flat_map(|_| model.constraints().filter(is_simple)) {
        let (mut count, mut var) = (0, 0);
        constraint.for_each_var(|x| {
            if values[x.index()] == UNGUIDED {
                (count, var) = (count + 1, x.index());
            }
        });
        if count == 1 && domains[var].size() == Some(2) {
            let ends = [domains[var].min(), domains[var].max()];
            let holds = ends.map(|end| {
                values[var] = end;
                constraint.holds(Assignment(&values))
            });
            values[var] = if holds[0] == holds[1] { UNGUIDED } else { ends[usize::from(holds[1])] };
        }
    }
    values
}
