//! The plain search that `clpfd_labeling.pl` builds `labeling/2` from.

use fd_solver::{Choice, IntVar, Labeled, Labeling, Phase, Selection};

use crate::domains::fd::{Bridge, is_finite};
use crate::machine::{Builtin, Flow, Machine, control};
use crate::term::error::{Error, Res};
use crate::term::{Term, atom};

pub(super) const BUILTINS: &[Builtin] = &[
    // Whether the solver has finite domains for all of a list's variables.
    fd!("$fd_finite", 1, |m, a| {
        m.fd.catch_up(m.heap);
        let items = m.heap.items(a[0])?;
        if let Some(&wrong) = items.iter().find(|&&item| !item.is_var() && !m.heap.is_integer(item)) {
            return Err(Error::type_of("integer", wrong));
        }
        Ok(items
            .into_iter()
            .all(|item| !item.is_var() || m.fd_index(item).is_some_and(|x| is_finite(m.fd.bounds(x)))))
    }),
    // `'$label'(Variables, Order, Outcome)`. `Order` is `order(Selection, Direction, Branching)`. The outcome
    // is `solved`, or `paused` if goals have woken and the rest is still to label. An order may end in `within(Nodes)`,
    // which is counted down for good, and at 0 ends the search.
    control("$label", 3, |m| {
        let (vars, order, fd) = (m.arg(0), m.arg(1), &mut m.fd());
        fd.fd_open_level();
        let labeling = Labeling::new(&fd.fd.solver, phase(fd, variables(fd, vars)?, order), 0);
        fd.fd.labelings.push((labeling, fd.fd.notices_seen));
        let index = fd.fd.labelings.len() - 1;
        m.set_arg(0, Term::index(index));
        m.push_redo(next_labeling, 3);
        next_labeling(m)
    }),
    // The counts from the start, as `Key-Count`.
    fd!("$fd_statistics", 1, |m, a| {
        let (live, searches) = (m.fd.solver.effort(), m.fd.statistics);
        let counts = [
            ("resumptions", live.propagations + searches.propagations),
            ("entailments", live.entailments),
            ("prunings", live.changes),
            ("backtracks", searches.failures),
            ("constraints", m.fd.posted),
        ];
        let pairs = counts.map(|(key, count)| {
            let key = m.heap.term(key);
            m.heap.pair(atom::MINUS, key, Term::int(count as i64))
        });
        m.heap.answer(a[0], pairs.to_vec())
    }),
];

pub(super) fn variables(m: &Bridge, list: Term) -> Res<Vec<IntVar>> {
    Ok(m.heap.items(list)?.into_iter().filter_map(|item| m.fd_index(item)).collect())
}

pub(super) fn phase(m: &Bridge, vars: Vec<IntVar>, order: Term) -> Phase {
    let name =
        |index| m.heap.args(order).nth(index).and_then(|arg| m.heap.shape(arg)).map_or("", |shape| shape.0);
    let selection = match name(0) {
        "ff" => Selection::FirstFail,
        "ffc" => Selection::MostConstrained,
        "min" => Selection::Smallest,
        "max" => Selection::Largest,
        "anti_first_fail" => Selection::AntiFirstFail,
        "occurrence" => Selection::Occurrence,
        "max_regret" => Selection::MaxRegret,
        "dom_w_deg" => Selection::DomainOverWeight,
        _ => Selection::InputOrder,
    };
    let choice = match (name(2), name(1) == "down") {
        ("median", _) => Choice::Median,
        ("middle", _) => Choice::Middle,
        ("enum", false) => Choice::EachAscending,
        ("enum", true) => Choice::EachDescending,
        ("bisect", false) => Choice::Split,
        ("bisect", true) => Choice::ReverseSplit,
        (_, false) => Choice::Min,
        (_, true) => Choice::Max,
    };
    Phase::new(vars, selection, choice)
}

fn next_labeling(machine: &mut Machine) -> Res<Flow> {
    let (index, order, result, m) = (machine.arg(0).address(), machine.arg(1), machine.arg(2), machine.fd());
    m.fd.catch_up(m.heap);
    let (labeling, notices_before) = &mut m.fd.labelings[index];
    // Backtracking has undone the bindings of the last solution, so all notices count again.
    m.fd.notices_seen = *notices_before;
    let before = labeling.statistics();
    let within = m.heap.args(order).nth(3).filter(|it| it.is_compound());
    let labeled = match within.map(|it| it.address() + 1) {
        None => m.fd.progress.follow(labeling, &mut m.fd.solver),
        Some(at) => {
            let left = m.heap.cells[at].value() as u64;
            let labeled = labeling.next_within(&mut m.fd.solver, left);
            let spent = if labeled.is_some() { labeling.statistics().nodes - before.nodes } else { left };
            m.heap.cells[at] = Term::int(left.saturating_sub(spent) as i64);
            labeled.unwrap_or(Labeled::Exhausted)
        }
    };
    m.fd.statistics.failures += labeling.statistics().failures - before.failures;
    if matches!(labeled, Labeled::Exhausted | Labeled::Interrupted) || !labeling.has_alternatives() {
        m.fd.labelings.truncate(index);
        machine.pop_choice();
    }
    let mut m = machine.fd();
    m.heap.fuel -= 1;
    let outcome = match labeled {
        Labeled::Solution => atom::SOLVED,
        Labeled::Paused => atom::PAUSED,
        Labeled::Exhausted => return Ok(Flow::Fail),
        _ => return m.check_time().and(Err(Error::resource("time"))),
    };
    Ok((m.fd_settle()? && m.heap.unify_immediate(result, Term::atom(outcome))).into())
}
