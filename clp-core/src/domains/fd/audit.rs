//! Holds propagation against brute force on one search problem, with no program in between.
//!
//! A program may see what propagation has done, and so behave otherwise without it. The solutions of its constraints
//! may not differ. Only an assignment that fixes every constrained variable counts, as any other is yet to be tested.

use fd_solver::{
    Change, Choice, Explored, Explorer, IntVar, Limits, Model, Phase, Selection, Solver, Strategy, Tally,
};
use rustc_hash::FxHashMap;

/// A problem with more solutions is left unjudged, which bounds the memory.
const MOST_SOLUTIONS: usize = 200_000;

/// Values of the labeled variables, and whether they fix every constrained one.
type Solutions = FxHashMap<Vec<i64>, bool>;

/// Whether propagation is shown to lose a solution of `model`, or to accept what is none. `vars` must be bounded.
pub(super) fn is_unsound(model: &Model, vars: &[IntVar], limits: &Limits) -> bool {
    differ(model, model, vars, limits)
}

fn differ(tested: &Model, propagated: &Model, vars: &[IntVar], limits: &Limits) -> bool {
    let (phase, tally) = (Phase::new(vars.to_vec(), Selection::InputOrder, Choice::Min), Tally::default());
    let mut solver = Solver::new();
    solver.set_limits(limits.clone());
    let (kept, is_all_kept) = match load(&mut solver, propagated) {
        true => solutions(
            Explorer::on_solver(&solver, phase.clone(), &tally),
            Some(&mut solver),
            propagated,
            vars,
        ),
        false => (Solutions::default(), true),
    };
    if limits.reached() || solver.notices().iter().any(|notice| notice.change() == Change::Overflowed) {
        return false;
    }
    let brute_force = Explorer::new(tested, phase, &[], None, Strategy::Backtracking, limits, &tally);
    let (real, is_all_real) = solutions(brute_force, None, tested, vars);
    let has_more = |a: &Solutions, b: &Solutions| {
        a.iter().any(|(values, &is_whole)| is_whole && !b.contains_key(values))
    };
    is_all_kept && has_more(&real, &kept) || is_all_real && has_more(&kept, &real)
}

/// Posts a model as a program does. Returns whether no step fails.
fn load(solver: &mut Solver, model: &Model) -> bool {
    (1..=model.var_count()).map(IntVar::from_index).all(|x| {
        let domain = model.domain(x);
        !domain.is_empty()
            && solver.new_var(domain.min(), domain.max()) == x
            && solver.restrict(x, &domain).is_ok()
    }) && model.constraints().iter().all(|constraint| solver.post(constraint).is_ok())
}

/// What a search finds, and whether that is all. `host` is the solver that it works on, unless it has its own.
fn solutions(
    mut explorer: Explorer,
    host: Option<&mut Solver>,
    model: &Model,
    vars: &[IntVar],
) -> (Solutions, bool) {
    let (is_hosted, mut unused) = (host.is_some(), Solver::new());
    let solver = host.unwrap_or(&mut unused);
    let (mut found, mut tally, mut constrained) = (Solutions::default(), Tally::default(), Vec::new());
    model.constraints().iter().for_each(|constraint| constraint.for_each_var(|x| constrained.push(x)));
    loop {
        let explored = explorer.next(solver, &mut tally);
        tally.take_nodes().for_each(drop);
        let value = |&x: &IntVar| if is_hosted { solver.value(x) } else { explorer.value(x) };
        match explored {
            Explored::Solution if found.len() < MOST_SOLUTIONS => {
                found.insert(
                    vars.iter().filter_map(value).collect(),
                    constrained.iter().all(|x| value(x).is_some()),
                );
            }
            Explored::Busy => {}
            end => return (found, end == Explored::Exhausted),
        }
    }
}

#[cfg(test)]
mod tests {
    use fd_solver::{Constraint, Domain};

    use super::*;

    /// A solver that has another clause than the model stands for one with a faulty propagator.
    #[test]
    fn a_lost_solution_and_a_false_one_are_both_noticed() {
        let model = |least: i64| {
            let mut model = Model::new();
            let [x, y, _] = [(); 3].map(|()| model.new_var(Domain::range(1, 3)));
            model.post(Constraint::Clause(vec![x.at_least(least), y.at_least(least)]));
            model
        };
        let vars = [1, 2].map(IntVar::from_index);
        let found = [1, 2, 3, 4].map(|least| differ(&model(2), &model(least), &vars, &Limits::default()));
        assert_eq!(found, [true, false, true, true]);
        // With `y` open, neither side has tested the clause.
        assert!(!differ(&model(2), &model(3), &vars[..0], &Limits::default()));
    }
}
