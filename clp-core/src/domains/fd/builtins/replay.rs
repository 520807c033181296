//! `labeling/2` while strategies are compared: it hands the search to the caller, then replays its solutions.

use fd_solver::{IntVar, Objective, Search};

use super::labeling::{phase, variables};
use crate::code::{Code, Instr};
use crate::domains::fd::Recording;
use crate::machine::{Builtin, Flow, Machine, control, det};
use crate::term::Term;
use crate::term::error::{Error, Res};

pub(super) const BUILTINS: &[Builtin] = &[
    det("$fd_recording", 0, |m, _| Ok(m.fd().fd.recording.is_some())),
    // `'$explore'(Variables, Order, Objective)`, where the objective is `min(X)`, `max(X)` or `none`.
    control("$explore", 3, explore),
];

fn recording(m: &mut Machine) -> Res<&mut Recording> {
    let m = m.fd();
    m.fd.catch_up(m.heap);
    m.fd.recording.as_deref_mut().ok_or_else(|| Error::existence("recording", Term::NIL))
}

/// Suspends the query with a request. The search runs in [`crate::domains::fd::Bridge::fd_serve`], where the caller's observer is.
fn explore(m: &mut Machine) -> Res<Flow> {
    if m.depth() != 1 {
        return Err(Error::resource("labeling_within_a_nested_query"));
    }
    let (list, order) = (m.arg(0), m.arg(1));
    let (mut vars, mut seen, mut search) =
        (variables(&m.fd(), list)?, rustc_hash::FxHashSet::default(), Search::default());
    vars.retain(|&x| seen.insert(x));
    if m.arg(2).is_compound() {
        let cost = m.heap.arg(m.arg(2), 0);
        let cost = m.fd().fd_index(cost).map_or_else(|| m.heap.expect_int(cost).map(IntVar::constant), Ok)?;
        let is_least = m.heap.shape(m.arg(2)) == Some(("min", 1));
        search.objective = Some(if is_least { Objective::Minimize(cost) } else { Objective::Maximize(cost) });
    }
    search.phases = vec![phase(&m.fd(), vars.clone(), order)];
    search.distinct = Some(vars);
    let index = recording(m)?.request(search);
    m.set_arg(0, Term::index(index));
    m.set_arg(1, Term::int(0));
    m.push_redo(next_row, 2);
    Ok(Flow::Jump(Code::constant(&[Instr::Exit])))
}

fn next_row(m: &mut Machine) -> Res<Flow> {
    let (index, row) = (m.arg(0).address(), m.arg(1).address());
    let Some(bindings) = recording(m)?.replayed(index, row) else {
        m.pop_choice();
        return Ok(Flow::Fail);
    };
    m.update_choice(1, Term::index(row + 1));
    m.heap.fuel -= 1;
    for (x, value) in bindings {
        let var = m.fd().fd.variables[x.index()];
        if !m.heap.answer(var, value)? {
            return Ok(Flow::Fail);
        }
    }
    Ok(Flow::Proceed)
}
