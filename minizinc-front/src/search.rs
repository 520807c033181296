//! Search annotations, as the solver's plain description of a search.

use fd_solver::{Choice, FloatVar, IntVar, Objective, Phase, Restart, Search, Selection};

use crate::error::Result;
use crate::eval::Evaluator;
use crate::source::Span;
use crate::value::Value;

const SELECTIONS: &[(&str, Selection)] = &[
    ("input_order", Selection::InputOrder),
    ("first_fail", Selection::FirstFail),
    ("anti_first_fail", Selection::AntiFirstFail),
    ("smallest", Selection::Smallest),
    ("largest", Selection::Largest),
    ("occurrence", Selection::Occurrence),
    ("most_constrained", Selection::MostConstrained),
    ("max_regret", Selection::MaxRegret),
    ("dom_w_deg", Selection::DomainOverWeight),
    ("impact", Selection::DomainOverWeight),
    ("random_order", Selection::Random),
    ("smallest_largest", Selection::Smallest),
    ("largest_smallest", Selection::Largest),
    ("random", Selection::Random),
];

const CHOICES: &[(&str, Choice)] = &[
    ("indomain_min", Choice::Min),
    ("indomain_max", Choice::Max),
    ("indomain", Choice::EachAscending),
    ("indomain_middle", Choice::Middle),
    ("indomain_median", Choice::Median),
    ("indomain_random", Choice::Random),
    ("indomain_split", Choice::Split),
    ("indomain_split_random", Choice::Split),
    ("indomain_reverse_split", Choice::ReverseSplit),
    ("indomain_interval", Choice::Interval),
    ("outdomain_min", Choice::ExcludeMin),
    ("outdomain_max", Choice::ExcludeMax),
    ("outdomain_median", Choice::ExcludeMedian),
    ("outdomain_random", Choice::ExcludeRandom),
];

/// The entry that an annotation names, or else the first.
fn named<T: Copy>(table: &[(&'static str, T)], annotation: &Value) -> (&'static str, T) {
    let name = match annotation {
        // Gecode's measures of failure and activity.
        Value::Ann(call) if call.0.starts_with("afc_") || call.0.starts_with("activity_") => "dom_w_deg",
        Value::Ann(call) => &call.0,
        _ => "",
    };
    *table.iter().find(|entry| entry.0 == name).unwrap_or(&table[0])
}

/// A phase of the search, with its selection and choice by name, as FlatZinc states it.
pub(crate) enum Directive {
    Ints(Vec<IntVar>, &'static str, &'static str),
    Floats(Vec<FloatVar>, f64, &'static str, &'static str),
}

/// A `goal_hierarchy`, with the solve item's own objective last.
pub(crate) struct Hierarchy {
    pub goals: Vec<Goal>,
    /// For what needs one objective, such as FlatZinc: the weighted sum of the goals, and the position of its definition.
    pub total: Option<(IntVar, usize)>,
    pub span: Span,
}

pub(crate) struct Goal {
    pub objective: Objective,
    /// As the model writes it.
    pub value: Value,
}

#[derive(Default)]
pub(crate) struct Plan {
    pub search: Search,
    /// One for each phase.
    pub directives: Vec<Directive>,
}

pub(crate) fn restart_annotation(restart: Restart) -> String {
    match restart {
        Restart::Constant(scale) => format!("restart_constant({scale})"),
        Restart::Linear(scale) => format!("restart_linear({scale})"),
        Restart::Luby(scale) => format!("restart_luby({scale})"),
        Restart::Geometric(base, scale) => format!("restart_geometric({base:?},{scale})"),
        _ => "restart_none".into(),
    }
}

/// The variables to branch on for some integers or Booleans. An optional one counts as 0 where it is absent.
fn branching_vars(ev: &mut Evaluator, array: &Value) -> Result<Vec<IntVar>> {
    array.parts().iter().filter(|item| **item != Value::Absent).map(|item| ev.or_zero(item)).collect()
}

impl Plan {
    fn branch(
        &mut self,
        vars: Vec<IntVar>,
        select: (&'static str, Selection),
        choice: (&'static str, Choice),
    ) {
        self.search.phases.push(Phase::new(vars.clone(), select.1, choice.1));
        self.directives.push(Directive::Ints(vars, select.0, choice.0));
    }

    /// Adds what an annotation of the solve item says. Unknown annotations have no effect.
    pub fn read(&mut self, ev: &mut Evaluator, annotation: &Value) -> Result<()> {
        let Value::Ann(call) = annotation else {
            return annotation.parts().iter().try_for_each(|part| self.read(ev, part));
        };
        let count = |value: &Value| value.as_int().map(|count| count.max(1) as u64);
        let search = &mut self.search;
        match (&*call.0, &call.1[..]) {
            ("seq_search" | "warm_start_array", [parts]) | ("priority_search", [_, parts, ..]) => {
                self.read(ev, parts)?;
            }
            ("int_search" | "bool_search", [vars, select, choice, ..]) => {
                self.branch(branching_vars(ev, vars)?, named(SELECTIONS, select), named(CHOICES, choice));
            }
            ("float_search", [vars, precision, select, choice, ..]) => {
                let vars =
                    vars.parts().iter().filter_map(|item| item.split().1).map(|item| ev.float_var(item));
                let (vars, precision) = (vars.collect::<Result<Vec<_>>>()?, precision.as_float()?);
                let (select, choice) = (named(SELECTIONS, select), named(CHOICES, choice));
                search.phases.push(Phase::floats(&vars, precision, select.1, choice.1));
                self.directives.push(Directive::Floats(vars, precision, select.0, choice.0));
            }
            ("set_search", [sets, _, choice, ..]) => {
                let (choice, mut vars) = (named(CHOICES, choice).1, Vec::new());
                for set in sets.parts() {
                    let first = vars.len();
                    vars.extend(set.as_members()?.iter().map(|member| ev.flat.indicator(member.1)));
                    if matches!(choice, Choice::Max | Choice::ExcludeMax) {
                        vars[first..].reverse();
                    }
                }
                let excludes = matches!(
                    choice,
                    Choice::ExcludeMin | Choice::ExcludeMax | Choice::ExcludeMedian | Choice::ExcludeRandom
                );
                self.branch(vars, SELECTIONS[0], CHOICES[usize::from(!excludes)]);
            }
            ("restart_none", []) => search.restart = Some(Restart::Never),
            ("restart_constant", [scale]) => search.restart = Some(Restart::Constant(count(scale)?)),
            ("restart_linear", [scale]) => search.restart = Some(Restart::Linear(count(scale)?)),
            ("restart_luby", [scale]) => search.restart = Some(Restart::Luby(count(scale)?)),
            ("restart_geometric", [base, scale]) => {
                search.restart = Some(Restart::Geometric(base.as_float()?, count(scale)?));
            }
            ("warm_start", [vars, values]) => warm_start(ev, vars, values, search)?,
            ("relax_and_reconstruct", [vars, percentage, start @ ..]) => {
                search.relax_and_reconstruct =
                    Some((branching_vars(ev, vars)?, percentage.as_int()?.clamp(0, 100) as u32));
                start.iter().try_for_each(|values| warm_start(ev, vars, values, search))?;
            }
            _ => {}
        }
        Ok(())
    }
}

fn warm_start(ev: &mut Evaluator, vars: &Value, values: &Value, search: &mut Search) -> Result<()> {
    let mut given = vars.parts().iter().zip(values.parts()).filter(|it| *it.1 != Value::Absent);
    given.try_for_each(|(variable, value)| ev.wish(variable, value, &mut search.warm_start))
}
