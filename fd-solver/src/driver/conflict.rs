//! Says why a model has no solution, and what it would take to have one.
//!
//! The core of a refutation gives the candidates for a conflict. Then the last few are left out: if the others still
//! conflict, their core is what remains and twice as many are tried next, and if not, half as many. One alone whose absence
//! allows a solution is needed.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::switches::{Switches, Trial, post_under};
use super::unbounded::solve;
use crate::Constraint;
use crate::clock::Instant;
use crate::limits::Limits;
use crate::model::Model;
use crate::model::check::Assignment;
use crate::model::constraint::Relation;
use crate::model::var::Atom;
use crate::search::plan::{Objective, Options, Search};
use crate::search::report::{Solution, Status};

/// With more copies of variables than this, it is quicker to load each subset by itself.
const MOST_COPIES: usize = 200_000;

/// Groups of constraints that have no solution together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MinimalConflict {
    /// Their positions, ascending. Empty if the background alone has no solution.
    pub groups: Vec<usize>,
    /// Whether each is known to be needed. If the limits were reached, some may not be.
    pub minimal: bool,
}

/// Groups of constraints without which there is a solution.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// Their positions, ascending. Empty if the whole model has a solution.
    pub groups: Vec<usize>,
    /// Whether it is proved that fewer will not do. If the limits were reached, they may.
    pub fewest: bool,
}

/// Finds groups that conflict, and would not without any one of them. Earlier groups are preferred: it
/// starts from the first contradiction that it meets when it switches them on in order.
///
/// A group lists positions in [`Model::constraints`]. The domains and the constraints in no group are the
/// background, and always hold. Returns `None` unless the whole model is shown to have no solution.
///
/// # Panics
/// Where [`solve`] would end as [`Status::Faulty`].
pub fn minimal_conflict(model: &Model, groups: &[Vec<usize>], limits: &Limits) -> Option<MinimalConflict> {
    let (whole, mut open) = (Grouped::new(model, groups), Vec::from_iter(0..groups.len()));
    let load = |groups: &[usize]| {
        let (switched, switches) = whole.switched(groups);
        let is_small = switched.var_count() <= model.var_count() + groups.len() + MOST_COPIES;
        is_small.then(|| Switches::load(&switched, &switches, &share_of(limits)))?
    };
    let trial = |switches: &mut Option<Switches>, groups: &[usize], limits: Limits| match switches
        .as_mut()
        .map(|switches| switches.trial(groups, &limits))
    {
        None | Some(Trial::Unknown) => whole.trial(groups, limits),
        Some(decided) => decided,
    };
    let mut switches = load(&open);
    let Trial::Conflict(core) = trial(&mut switches, &open, limits.clone()) else { return None };
    open = core;

    let (mut needed, mut size, mut minimal) = (Vec::new(), 1, true);
    while !open.is_empty() && !limits.reached() {
        if switches.as_ref().is_none_or(|it| it.len() > 2 * (needed.len() + open.len())) {
            switches = load(&[&needed[..], &open].concat());
        }
        let left_out = open.split_off(open.len().saturating_sub(size));
        let suspects = match trial(&mut switches, &[&needed[..], &open].concat(), share_of(limits)) {
            Trial::Conflict(core) => {
                let core: FxHashSet<usize> = core.into_iter().collect();
                open.retain(|group| core.contains(group));
                size = (2 * size).min(groups.len());
                continue;
            }
            Trial::Solved(values) => whole.broken(&left_out, &values),
            Trial::Unknown => {
                minimal &= left_out.len() > 1;
                left_out.clone()
            }
        };
        let culprit =
            (suspects.len() == 1).then(|| suspects[0]).or((left_out.len() == 1).then(|| left_out[0]));
        size = left_out.len().div_ceil(2);
        open.extend(left_out.into_iter().filter(|&group| Some(group) != culprit));
        needed.extend(culprit);
    }
    minimal &= open.is_empty();
    needed.append(&mut open);
    needed.sort_unstable();
    Some(MinimalConflict { groups: needed, minimal })
}

/// Finds the fewest groups without which the model has a solution.
///
/// The groups and the background are as for [`minimal_conflict`]. Returns `None` if the background has no solution, or
/// if none is found within the limits.
///
/// # Panics
/// Where [`solve`] would end as [`Status::Faulty`].
pub fn smallest_repair(model: &Model, groups: &[Vec<usize>], limits: &Limits) -> Option<Repair> {
    let (whole, mut open, mut hopeless) =
        (Grouped::new(model, groups), Vec::from_iter(0..groups.len()), Vec::new());
    loop {
        let (mut switched, switches) = whole.switched(&open);
        let kept = switched.new_var(0..=open.len() as i64);
        let terms = switches.iter().map(|it| (1, it.1.var())).chain([(-1, kept)]).collect::<Vec<_>>();
        switched.post(Constraint::linear(terms, Relation::Equal, 0));
        let search = Search {
            objective: Some(Objective::Maximize(kept)),
            warm_start: switches.iter().map(|it| (it.1.var(), 1)).collect(),
            distinct: Some(switches.iter().map(|it| it.1.var()).collect()),
            ..Search::default()
        };
        let (status, best) = search_freely(&switched, &search, limits.clone());
        if let Some(values) = best {
            let off: Vec<_> =
                switches.iter().filter(|it| !Assignment(&values).holds(it.1)).map(|it| it.0).collect();
            let mut groups = [hopeless, whole.broken(&off, &values)].concat();
            groups.sort_unstable();
            return Some(Repair { groups, fewest: status == Status::Complete });
        }
        // A constraint on copies cannot be switched off if it has no solution by itself.
        let conflicts = |groups: &[usize]| matches!(whole.trial(groups, limits.clone()), Trial::Conflict(_));
        (status == Status::Complete && !conflicts(&[])).then_some(())?;
        let is_plain = |it: &Constraint| matches!(it, Constraint::Clause(_) | Constraint::Linear { .. });
        let has_copies = |group: usize| !whole.constraints(group).all(is_plain);
        hopeless.push(open.remove(open.iter().position(|&group| has_copies(group) && conflicts(&[group]))?));
    }
}

/// One hard subset must not use up the time of all the others.
fn share_of(limits: &Limits) -> Limits {
    let now = Instant::now();
    let deadline = limits.deadline.map(|deadline| now + deadline.saturating_duration_since(now) / 4);
    Limits { deadline, ..limits.clone() }
}

/// How a search ends, and its last solution.
fn search_freely(model: &Model, search: &Search, limits: Limits) -> (Status, Option<Vec<i64>>) {
    let (options, mut last) = (Options { free: true, limits, ..Options::default() }, None);
    let outcome = solve(model, search, &options, &mut |solution: &Solution| {
        last = Some(solution.values.clone());
        ControlFlow::Continue(())
    });
    assert!(
        !matches!(outcome.status, Status::Faulty(_)),
        "the solver came to a solution that breaks the model"
    );
    (outcome.status, last)
}

/// A model, and its constraints by group.
struct Grouped<'a> {
    model: &'a Model,
    groups: &'a [Vec<usize>],
    /// By constraint: whether it is in no group.
    background: Vec<bool>,
}

impl<'a> Grouped<'a> {
    fn new(model: &'a Model, groups: &'a [Vec<usize>]) -> Self {
        let mut background = vec![true; model.constraints.len()];
        groups.iter().flatten().for_each(|&at| background[at] = false);
        Self { model, groups, background }
    }

    fn constraints(&self, group: usize) -> impl Iterator<Item = &Constraint> {
        self.groups[group].iter().map(|&at| &self.model.constraints[at])
    }

    /// The background and these groups.
    fn part(&self, groups: &[usize]) -> Model {
        let mut active = self.background.clone();
        groups.iter().flat_map(|&group| &self.groups[group]).for_each(|&at| active[at] = true);
        let constraints = self.model.constraints.iter().zip(active).filter(|it| it.1).map(|it| it.0.clone());
        let (domains, floats) = (self.model.domains.clone(), self.model.floats.clone());
        Model { domains, floats, constraints: constraints.collect() }
    }

    /// The same with a switch for each group.
    fn switched(&self, groups: &[usize]) -> (Model, Vec<(usize, Atom)>) {
        let mut model = self.part(&[]);
        let switches: Vec<_> = groups.iter().map(|&group| (group, model.new_bool())).collect();
        for &(group, switch) in &switches {
            self.constraints(group).for_each(|it| post_under(&mut model, switch, it.clone()));
        }
        (model, switches)
    }

    /// Loads the background and these groups by themselves.
    fn trial(&self, groups: &[usize], limits: Limits) -> Trial {
        match search_freely(&self.part(groups), &Search::default(), limits) {
            (_, Some(values)) => Trial::Solved(values),
            (Status::Complete, _) => Trial::Conflict(groups.to_vec()),
            _ => Trial::Unknown,
        }
    }

    /// Those of the groups that these values may break. Values say nothing exact of a constraint on reals.
    fn broken(&self, groups: &[usize], values: &[i64]) -> Vec<usize> {
        let holds = |it: &Constraint| !matches!(it, Constraint::Float(_)) && it.holds(Assignment(values));
        groups.iter().copied().filter(|&group| !self.constraints(group).all(holds)).collect()
    }
}
