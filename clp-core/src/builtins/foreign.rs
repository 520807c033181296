//! Calls the predicates in Rust that the embedding program supplies. `'$foreign'/2` in `control.pl` drives these.

use crate::machine::foreign::Context;
use crate::machine::{Builtin, Machine, nested};
use crate::term::error::{Error, Res};
use crate::term::{Term, Value};

pub(super) const BUILTINS: &[Builtin] = &[
    // `'$foreign_start'(Number, Goal, Call)`
    nested("$foreign_start", 3, |m, a| {
        let Some(start) = m.foreign.predicates.get(m.heap.expect_count(a[0])?).cloned() else {
            return Ok(false);
        };
        let args = m.heap.values(a[1])?;
        let started = start(&mut Context { machine: m }, args);
        let solutions = checked(m, a[1], started)?;
        m.foreign.calls.push(Some(solutions));
        m.heap.answer(a[2], m.foreign.calls.len() - 1)
    }),
    // `'$foreign_next'(Call, Goal, Values, IsLast)` fails if there is no further solution.
    nested("$foreign_next", 4, |m, a| {
        let call = m.heap.expect_count(a[0])?;
        let Some(mut solutions) = m.foreign.calls.get_mut(call).and_then(Option::take) else {
            return Ok(false);
        };
        let next = solutions.next_solution(&mut Context { machine: m });
        let is_last = solutions.is_finished();
        m.foreign.calls[call] = Some(solutions);
        let Some(values) = checked(m, a[1], next)? else { return Ok(false) };
        let values = term(m, a[1], &Value::List(values));
        Ok(m.heap.unify(a[2], values) && m.heap.answer(a[3], is_last)?)
    }),
    nested("$foreign_end", 1, |m, a| {
        m.foreign.calls.truncate(m.heap.expect_count(a[0])?);
        Ok(true)
    }),
];

/// Work that a time limit or an interrupt has cut short has no result.
fn checked<T>(m: &mut Machine, goal: Term, result: Result<T, Value>) -> Res<T> {
    m.check_time()?;
    result.map_err(|ball| Error::ball(term(m, goal, &ball)))
}

fn term(m: &mut Machine, goal: Term, value: &Value) -> Term {
    let mut vars = m.heap.variables(goal).into_iter().enumerate().collect();
    m.heap.term_of(value, &mut vars)
}
