//! The steps from which `library/tabling.pl` builds tabled execution.

use super::redo;
use crate::engine::{Builtin, Flow, Machine, Placement, control, det};
use crate::error::{Error, Res};
use crate::term::{Attributes, Record, Term, atom};

pub(super) const BUILTINS: &[Builtin] = &[
    // `'$make_tabled'(Module:(Head:-Body), Name)` makes the clause the predicate's only one, and
    // has the loader store the others under the new name.
    det("$make_tabled", 2, |m, a| {
        let (module, head, body) = m.split_clause(atom::USER, a[0]);
        let (id, record) =
            (m.definable(module, m.heap.expect_callable(head)?)?, m.record_clause(head, body)?);
        m.erase_where(id, |_| true);
        m.add_clause(id, record, Placement::Last, None);
        m.db[id].tabled_as = Some(m.heap.expect_atom(a[1])?);
        Ok(true)
    }),
    // `'$enter_table'(Goal, Table, MustRun)`.
    det("$enter_table", 3, |m, a| {
        let goal = unconstrained(m, a[0])?;
        let (table, must_run) = m.tables.enter(goal);
        Ok(m.heap.answer(a[1], table)? && m.heap.answer(a[2], must_run)?)
    }),
    det("$add_answer", 2, |m, a| add(m, a[0], a[1], None)),
    det("$add_answer", 3, |m, a| add(m, a[0], a[1], Some(a[2]))),
    // `'$answer_value'(Table, Key, Value)`.
    det("$answer_value", 3, |m, a| {
        let key = m.heap.record(&[a[1]]);
        let Some(value) = m.tables.get(a[0].address()).and_then(|table| table.value(&key)) else {
            return Ok(false);
        };
        let value = m.heap.recall(value);
        Ok(m.heap.unify(a[2], value))
    }),
    det("$finish_round", 0, |m, _| Ok(m.tables.finish_round())),
    det("$abandon_table", 0, |m, _| {
        m.tables.abandon();
        Ok(true)
    }),
    // `'$answer'(Table, Key, Value)` also yields the answers that are added while it runs.
    control("$answer", 3, |m| {
        m.set_arg(3, Term::int(0));
        m.push_choice(redo!(next_answer), 4);
        next_answer(m)
    }),
    det("abolish_all_tables", 0, |m, _| {
        m.tables.abolish();
        Ok(true)
    }),
];

fn unconstrained(m: &mut Machine, term: Term) -> Res<Record> {
    let mut block = vec![term];
    m.heap.copy_out(&mut block, 0, Attributes::Drop);
    if m.heap.last_copied_vars(1).iter().any(|&var| m.has_attributes(var)) {
        return Err(Error::type_of("free_of_attvar", term));
    }
    Ok(block.into())
}

fn add(m: &mut Machine, table: Term, key: Term, value: Option<Term>) -> Res<bool> {
    let (key, value) = (unconstrained(m, key)?, value.map(|value| unconstrained(m, value)).transpose()?);
    m.tables.add(table.address(), key, value);
    Ok(true)
}

fn next_answer(m: &mut Machine) -> Res<Flow> {
    let (index, table) = (m.arg(3).address(), m.tables.get(m.arg(0).address()));
    let Some((table, (key, value))) = table.and_then(|table| Some((table, table.answers.get(index)?))) else {
        m.pop_choice();
        return Ok(Flow::Fail);
    };
    let (key, value) = (m.heap.recall(key), value.as_ref().map_or(Term::NIL, |value| m.heap.recall(value)));
    if table.is_complete() && index + 1 == table.answers.len() {
        m.pop_choice();
    } else {
        m.update_choice(3, Term::index(index + 1));
    }
    m.heap.fuel -= 1;
    Ok((m.heap.unify(m.arg(1), key) && m.heap.unify(m.arg(2), value)).into())
}
