//! The built-ins behind `clpb.pl`.

use dashu_int::IBig;

use super::manager::{FALSE, Operation};
use super::problem::{Problem, Ranks, membership};
use crate::arith::Random;
use crate::machine::{Builtin, Machine, nested};
use crate::term::error::{Error, Res};
use crate::term::{Number, Term};

pub(crate) const BUILTINS: &[Builtin] = &[
    nested("$clpb_sat", 1, |m, a| {
        let problem = with_expression(m, a[0])?;
        let root = problem.top();
        problem.commit(root)
    }),
    nested("$clpb_taut", 2, taut),
    nested("$clpb_count", 2, |m, a| {
        let vars = m.heap.variables(a[0]);
        let mut problem = with_expression(m, a[0])?;
        let root = problem.projected(problem.top(), &vars)?;
        let count = problem.builder.manager.count(root) >> (problem.symbols.len() - vars.len());
        m.heap.answer(a[1], Number::from(count))
    }),
    // `'$clpb_bound'(Owner, Value)`: a variable of this owner was bound.
    nested("$clpb_bound", 2, |m, a| {
        let is_boolean = a[1] == Term::int(0) || a[1] == Term::int(1) || membership(&m.heap, a[1]).is_some();
        if !a[0].is_var() && is_boolean {
            return Ok(true);
        }
        let problem = with_store(m, &a[1..], &a[..1])?;
        let root = problem.top();
        problem.commit(root)
    }),
    nested("$clpb_heaviest", 3, heaviest),
    // `'$clpb_random'(Vars, Seed, Values)`
    nested("$clpb_random", 3, |m, a| {
        let (vars, mut random) = (m.heap.items(a[0])?, Random(m.heap.expect_int(a[1])? as u64));
        let mut problem = with_store(m, &vars, &[])?;
        let root = problem.projected(problem.top(), &vars)?;
        if root == FALSE {
            return Ok(false);
        }
        let solution = problem.builder.manager.random_solution(root, &mut random);
        let value = |var: &Term| {
            problem.builder.levels.get(var).map_or(*var, |&at| Term::int(solution[at as usize].into()))
        };
        let values: Vec<Term> = vars.iter().map(value).collect();
        m.heap.answer(a[2], values)
    }),
    // `'$clpb_expressions'(Owner, Expressions)`
    nested("$clpb_expressions", 2, |m, a| {
        let mut problem = with_store(m, &[], &a[..1])?;
        let expressions = problem.expressions(problem.top())?;
        m.heap.answer(a[1], expressions)
    }),
];

/// The problem, with the constraints that bear on the expressions on its stack.
fn with_store<'a>(m: &'a mut Machine, expressions: &[Term], owners: &[Term]) -> Res<Problem<'a>> {
    let (ranks, host, _) = m.domain::<Ranks>();
    let mut problem = Problem::gather(ranks, host, expressions, owners)?;
    problem.push_store()?;
    Ok(problem)
}

/// The problem, with the conjunction of the expression and its variables' constraints on its stack.
fn with_expression(m: &mut Machine, expression: Term) -> Res<Problem<'_>> {
    let mut problem = with_store(m, &[expression], &[])?;
    problem.builder.push(&mut problem.host, expression)?;
    problem.conjoin(2)?;
    Ok(problem)
}

fn taut(m: &mut Machine, a: &[Term]) -> Res<bool> {
    let mut problem = with_store(m, &a[..1], &[])?;
    problem.builder.push(&mut problem.host, a[0])?;
    let store = problem.builder.stack[0];
    let both = problem.apply(Operation::AND, store, problem.top())?;
    let can_hold = problem.builder.manager.holds_for_all(both, problem.universal);
    Ok((!can_hold || both == store) && m.heap.unify(a[1], Term::int(can_hold.into())))
}

/// `(Weights, Vars, Maximum)` leaves only the solutions that have the maximum.
fn heaviest(m: &mut Machine, a: &[Term]) -> Res<bool> {
    let (weights, vars) = (m.heap.items(a[0])?, m.heap.items(a[1])?);
    let mut problem = with_store(m, &vars, &[])?;
    let (mut fixed, mut by_level) = (IBig::ZERO, vec![IBig::ZERO; problem.symbols.len()]);
    for (weight, var) in weights.into_iter().zip(&vars) {
        let weight = problem.host.heap.integer(weight).ok_or_else(|| Error::expected("integer", weight))?;
        match problem.builder.levels.get(var) {
            Some(&level) => by_level[level as usize] += weight,
            None if *var == Term::int(1) => fixed += weight,
            None => {}
        }
    }
    let root = problem.projected(problem.top(), &vars)?;
    let (most, best) =
        problem.builder.manager.heaviest(root, &by_level, &mut |bytes| problem.host.poll(bytes))?;
    let root = problem.apply(Operation::AND, problem.top(), best)?;
    Ok(problem.commit(root)? && m.heap.answer(a[2], Number::from(fixed + most))?)
}
