//! What a Prolog system relies on.

use fd_solver::*;

fn less(solver: &mut Solver, x: IntVar, y: IntVar) -> Result<(), Conflict> {
    solver.post(&Constraint::compare(x + 1, Relation::AtMost, y, Control::Always))
}

fn unbounded<const N: usize>(solver: &mut Solver) -> [IntVar; N] {
    [(); N].map(|()| solver.new_var(-INFINITY, INFINITY))
}

#[test]
fn propagation_on_infinite_domains_ends_and_stays_sound() -> Result<(), Conflict> {
    let mut solver = Solver::new();
    let [x, y] = unbounded(&mut solver);
    less(&mut solver, x, y)?;
    less(&mut solver, y, x)?;
    let outcome = solver.assume(x.at_least(1)).and_then(|()| solver.assume(x.at_most(1 << 50)));
    assert_eq!(outcome, Err(Conflict));
    Ok(())
}

#[test]
fn an_equation_without_integer_solutions_fails() {
    let mut solver = Solver::new();
    let [x, y] = unbounded(&mut solver);
    assert_eq!(solver.post_linear(&[(2, x), (-4, y)], Relation::Equal, 1, Control::Always), Err(Conflict));
}

#[test]
fn an_offset_keeps_holes() -> Result<(), Conflict> {
    let mut solver = Solver::new();
    let [x, y] = unbounded(&mut solver);
    solver.post(&Constraint::compare(x, Relation::Equal, y + 2, Control::Always))?;
    solver.restrict(y, &Domain::from_intervals([(1, 3), (1_000_000, INFINITY)]))?;
    assert_eq!(solver.domain(x), Domain::from_intervals([(3, 5), (1_000_002, INFINITY)]));
    Ok(())
}

#[test]
fn unifying_variables_that_differ_fails() -> Result<(), Conflict> {
    let mut solver = Solver::new();
    let [x, y, z] = unbounded(&mut solver);
    solver.post(&Constraint::compare(x, Relation::NotEqual, z, Control::Always))?;
    let merged = solver.unify(x, y)?;
    assert_eq!(solver.unify(merged, z), Err(Conflict));
    Ok(())
}

#[test]
fn domain_strength_finds_what_forward_checking_misses() -> Result<(), Conflict> {
    for (strength, left) in [(Strength::Value, 3), (Strength::Domain, 1)] {
        let mut solver = Solver::new();
        let vars = [(); 3].map(|()| solver.new_var(1, 3));
        vars[..2].iter().try_for_each(|x| solver.assume(x.differs(2)))?;
        solver.post(&Constraint::AllDifferent { vars: vars.into(), strength })?;
        assert_eq!(solver.size(vars[2]), Some(left));
    }
    Ok(())
}

#[test]
fn all_different_keeps_its_solutions_when_a_variable_occurs_mirrored() -> Result<(), Conflict> {
    let mut solver = Solver::new();
    let [a, b, x, y, z] =
        [(1, 2), (1, 2), (1, 3), (6, 8), (6, 10)].map(|(min, max)| solver.new_var(min, max));
    let vars = vec![a, b, x, -x + 10, y, z];
    solver.post(&Constraint::AllDifferent { vars, strength: Strength::Bounds })?;
    assert_eq!((solver.bounds(x), solver.bounds(z)), ((3, 3), (6, 10)));
    Ok(())
}

#[test]
fn an_overflow_is_noticed_and_undone() -> Result<(), Conflict> {
    let mut solver = Solver::new();
    let [x, y] = unbounded(&mut solver);
    solver.post_linear(&[(1 << 40, x), (-1, y)], Relation::Equal, 0, Control::Always)?;
    solver.push();
    solver.assume(x.equals(1 << 40))?;
    let notices: Vec<_> = solver.notices().iter().map(|notice| (notice.var(), notice.change())).collect();
    assert_eq!(notices, [(x, Change::Fixed), (y, Change::Overflowed)]);
    assert_eq!(solver.bounds(y), (LIMIT, INFINITY));
    solver.pop_to(0);
    assert_eq!(solver.notices(), []);
    Ok(())
}

#[test]
fn labeling_pauses_when_a_watched_variable_is_fixed() {
    let mut solver = Solver::new();
    let (x, y) = (solver.new_var(1, 2), solver.new_var(1, 9));
    solver.watch(x, Watch::Fixing);
    let mut labeling = Labeling::new(&solver, Phase::new(vec![x, y], Selection::InputOrder, Choice::Min), 0);
    for value in [1, 2] {
        assert_eq!(
            (labeling.next(&mut solver), solver.value(x), solver.value(y)),
            (Labeled::Paused, Some(value), None)
        );
    }
    assert_eq!((labeling.next(&mut solver), solver.depth()), (Labeled::Exhausted, 0));
}

#[test]
fn a_square_leaves_only_its_roots() -> Result<(), Conflict> {
    let mut solver = Solver::new();
    let x = solver.new_var(-INFINITY, INFINITY);
    solver.post(&Constraint::Arithmetic { operation: Operation::Times, x, y: x, result: 144.into() })?;
    assert_eq!(solver.domain(x), [-12, 12].into_iter().collect());
    Ok(())
}
