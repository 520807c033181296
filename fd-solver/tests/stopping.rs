//! Propagations and conflicts that would take for ever if nothing cut them short.

use std::ops::ControlFlow;

use fd_solver::*;

const WIDE: i64 = 1_000_000_000_000_000;

/// `y > x`, and a constraint that makes `y` less than `x` unless that is 0. `x` is the first variable, and `y` the second.
fn creeping_models() -> Vec<Model> {
    let links: [fn(&mut Model, IntVar, IntVar); 3] = [
        |model, x, y| model.post(Constraint::Abs { x: x - 2, result: y }),
        |model, x, y| model.post(Constraint::Maximum { vars: vec![x - 1, 1.into()], result: y }),
        |model, x, y| {
            // Long sums are woken in a way of their own.
            let (rest, flags) = (model.new_var(0..=1), [0; 6].map(|_| (1, model.new_var(0..=1))));
            model.post(Constraint::Clause(vec![rest.at_most(0), x.at_most(0)]));
            for (factor, rhs) in [(2, 0), (-2, 7)] {
                let terms = [&flags[..], &[(factor, y), (-factor, x), (-3, rest)]].concat();
                model.post(Constraint::linear(terms, Relation::AtMost, rhs));
            }
        },
    ];
    let model = |link: fn(&mut Model, IntVar, IntVar)| {
        let mut model = Model::new();
        let (x, y) = (model.new_var(0..=WIDE), model.new_var(0..=WIDE));
        model.post(Constraint::compare(x + 1, Relation::AtMost, y, Control::Always));
        link(&mut model, x, y);
        model
    };
    links.map(model).into()
}

#[test]
fn bounds_that_creep_leave_the_rest_to_the_search() {
    for (model, learning) in creeping_models().iter().flat_map(|it| [(it, true), (it, false)]) {
        let (mut options, mut found) = (Options::default(), Vec::new());
        options.learning = Some(learning);
        solve(model, &Search::default(), &options, &mut |solution: &Solution| {
            found.push(solution.value(IntVar::from_index(1)));
            ControlFlow::Continue(())
        });
        assert_eq!(found, [0], "{model:?}");
    }
}

#[test]
fn a_constraint_whose_bounds_have_crept_still_holds() {
    for model in creeping_models() {
        let mut solver = Solver::new();
        let bounds = (1..=model.var_count()).map(|var| model.bounds(IntVar::from_index(var)));
        let vars: Vec<_> = bounds.map(|(min, max)| solver.new_var(min, max)).collect();
        model.constraints().iter().for_each(|constraint| solver.post(constraint).unwrap());
        let (x, most) = (vars[0], solver.bounds(vars[0]).1);
        for atom in [x.at_least(most), x.equals(most / 2)].into_iter().filter(|_| most > 1) {
            solver.push();
            assert_eq!(solver.assume(atom), Err(Conflict), "{atom:?} in {model:?}");
            solver.pop_to(0);
        }
        solver.assume(x.at_most(100)).unwrap();
        assert_eq!((solver.bounds(x).0, solver.assume(x.at_least(1))), (0, Err(Conflict)), "{model:?}");
    }
}

/// Each item that no longer fits has all the chosen ones as its reason, so one conflict has 10⁹ atoms behind it.
#[test]
fn a_conflict_among_long_sums_is_not_traced_in_full() {
    const ITEMS: i64 = 60_000;
    let mut model = Model::new();
    let items: Vec<_> = (0..ITEMS).map(|_| model.new_var(0..=1)).collect();
    let sum = |sign: i64| items.iter().zip(0..).map(|(&x, at)| (sign * (2 + at % 2), x)).collect::<Vec<_>>();
    model.post(Constraint::linear(sum(1), Relation::AtMost, ITEMS + 1));
    model.post(Constraint::linear(sum(-1), Relation::AtMost, -ITEMS - 1));
    let mut search = Search::default();
    search.phases = vec![Phase::new(items, Selection::InputOrder, Choice::Max)];
    let outcome = solve(&model, &search, &Options::default(), &mut |_: &Solution| ControlFlow::Break(()));
    assert_eq!(outcome.status, Status::Stopped);
    assert!(outcome.statistics.failures > 0);
}
