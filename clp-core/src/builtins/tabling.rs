//! The steps from which `library/system/tabling.pl` builds tabled execution.

use crate::machine::tables::{Running, Status};
use crate::machine::{Builtin, Flow, Machine, Placement, control, det};
use crate::term::error::{Error, Res};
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
    // `'$enter_table'(Goal, Key, Table, IsNew)`. The key is the list of the goal's variables, in a fixed order.
    det("$enter_table", 4, |m, a| {
        if std::mem::take(&mut m.db.has_incremental_change) {
            m.tables.outdate(m.has_redo(next_answer) || !m.tables.running.is_empty());
        }
        let goal = unconstrained(m, a[0])?;
        let (key, (table, status)) = (m.heap.last_copied_vars(1).to_vec(), m.tables.enter(&goal));
        let is_new = matches!(status, Status::Run);
        Ok(m.heap.answer(a[1], key)? && m.heap.answer(a[2], table)? && m.heap.answer(a[3], is_new)?)
    }),
    // Makes the newest table an incremental one.
    det("$incremental", 0, |m, _| Ok(m.tables.newest().map(|id| m.tables.incremental.push(id)).is_some())),
    // Marks the running clause as the end of what suspensions copy.
    det("$delimit", 0, |m, _| Ok(delimit(m, m.current_frame()))),
    det("$add_answer", 2, |m, a| add(m, a[0], a[1], None)),
    det("$add_answer", 3, |m, a| add(m, a[0], a[1], Some(a[2]))),
    // `'$answer_value'(Table, Key, Value)`.
    det("$answer_value", 3, |m, a| {
        let key = m.heap.record(&[a[1]]);
        let Some(value) = m.tables.value(a[0].address(), key.cells()) else { return Ok(false) };
        let value = m.heap.recall(value);
        Ok(m.heap.unify(a[2], value))
    }),
    // Runs each suspended call with each of its answers, and fails.
    control("$resume_suspended", 0, |m| {
        m.push_redo(resume_next, 0);
        resume_next(m)
    }),
    det("$finish_table", 0, |m, _| {
        m.tables.finish();
        Ok(true)
    }),
    det("$abandon_table", 0, |m, _| {
        m.tables.abandon();
        Ok(true)
    }),
    // `'$answer'(Table, Key, Value)` reads a complete table, and suspends on another.
    control("$answer", 3, answer),
    det("abolish_all_tables", 0, |m, _| {
        m.tables.abolish();
        Ok(true)
    }),
];

/// The cells of a term's record.
fn unconstrained(m: &mut Machine, term: Term) -> Res<Vec<Term>> {
    let mut block = Vec::with_capacity(8);
    block.push(term);
    m.heap.copy_out(&mut block, 0, Attributes::Drop);
    if m.heap.last_copied_vars(1).iter().any(|&var| m.heap.has_attributes(var)) {
        return Err(Error::type_of("free_of_attvar", term));
    }
    m.make_room(size_of_val(&block[..]))?;
    Ok(block)
}

fn add(m: &mut Machine, table: Term, key: Term, value: Option<Term>) -> Res<bool> {
    let (key, value) = (unconstrained(m, key)?, value.map(|value| unconstrained(m, value)).transpose()?);
    m.tables.add(table.address(), key.into(), value.map(Record::from));
    Ok(true)
}

fn delimit(m: &mut Machine, frame: usize) -> bool {
    m.tables.running.last_mut().map(|running| (running.frame, running.bags) = (frame, m.bags.len())).is_some()
}

fn answer(m: &mut Machine) -> Res<Flow> {
    let id = m.arg(0).address();
    if let (Status::Suspend, Some(&Running { frame, bags, .. })) =
        (m.tables.status(id), m.tables.running.last())
    {
        m.make_room(0)?;
        let wanted = m.heap.pair(atom::MINUS, m.arg(1), m.arg(2));
        let call = m.suspension(frame, wanted).filter(|_| bags == m.bags.len());
        m.tables.suspend(
            id,
            call.ok_or_else(|| {
                Error::formal("permission_error", &["collect", "answers_of", "unfinished_table"], None)
            })?,
        );
        return Ok(Flow::Fail);
    }
    m.set_arg(3, Term::int(0));
    match m.tables.get(id).map_or(0, |table| table.answers.len()) {
        0 | 1 => Ok(unify_answer(m, id, 0, [m.arg(1), m.arg(2)]).into()),
        _ => {
            m.push_redo(next_answer, 4);
            next_answer(m)
        }
    }
}

fn next_answer(m: &mut Machine) -> Res<Flow> {
    let (id, index) = (m.arg(0).address(), m.arg(3).address());
    if m.tables.get(id).is_some_and(|table| index + 1 < table.answers.len()) {
        m.update_choice(3, Term::index(index + 1));
    } else {
        m.pop_choice();
    }
    m.heap.fuel -= 1;
    Ok(unify_answer(m, id, index, [m.arg(1), m.arg(2)]).into())
}

fn unify_answer(m: &mut Machine, id: usize, index: usize, [key, value]: [Term; 2]) -> bool {
    let Some(answer) = m.tables.get(id).and_then(|table| table.answers.get(index)) else { return false };
    let found =
        (m.heap.recall(&answer.key), answer.value.as_ref().map_or(Term::NIL, |value| m.heap.recall(value)));
    m.heap.unify(key, found.0) && m.heap.unify(value, found.1)
}

fn resume_next(m: &mut Machine) -> Res<Flow> {
    let Some((call, id, index)) = m.tables.next_work() else {
        m.pop_choice();
        return Ok(Flow::Fail);
    };
    let (wanted, frame) = m.resume(&call);
    m.heap.fuel -= 1;
    Ok((delimit(m, frame) && unify_answer(m, id, index, [0, 1].map(|at| m.heap.arg(wanted, at)))).into())
}
