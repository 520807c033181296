//! The searches of a trial: each strategy as a labeling that Prolog can backtrack into.

use fd_solver::{
    Change, Choice, Domain, Explored, Explorer, IntVar, Model, Phase, Selection, Solver, Strategy, Tally,
};

use super::labeling::phase;
use super::trial::{all_variables, call, distinct_variables, ledger, unbound};
use crate::domains::fd::ledger::{Later, Ledger, Walk};
use crate::domains::fd::{Bridge, audit, is_finite};
use crate::machine::{Builtin, Flow, Machine, control};
use crate::term::Term;
use crate::term::error::{Error, Res};

pub(super) const BUILTINS: &[Builtin] = &[
    // `'$trial_search'(Variables, Order, Cost, Outcome)`. With a variable for the cost, each result is better than
    // the last. The outcome is `solved`, `untested` if later calls are to test the constraints, or `paused` if
    // goals have woken and the rest is still to label.
    control("$trial_search", 4, |m| {
        let ([vars, order, cost], fd) = ([0, 1, 2].map(|index| m.arg(index)), &mut m.fd());
        fd.fd_open_level();
        let walk = start(fd, distinct_variables(fd, vars)?, order, fd.fd_index(cost))?;
        let ledger = ledger(fd)?;
        let number = ledger.calls.len() - 1;
        ledger.calls[number].walks.push(walk);
        ledger.unconfirmed = None;
        let place = ledger.calls[number].walks.len() - 1;
        m.set_arg(0, Term::index(number));
        m.set_arg(1, Term::index(place));
        m.push_redo(next_result, 4);
        next_result(m)
    }),
    // `'$trial_is_plain'(Variables)`: the solver alone decides all that these variables are connected to.
    fd!("$trial_is_plain", 1, |m, a| {
        m.fd.catch_up(m.heap);
        Ok(match m.fd.recording {
            Some(_) => all_variables(m).all(|x| !has_goals(m, x)),
            None => is_plain(m, &m.fd.solver.extract(&distinct_variables(m, a[0])?).originals),
        })
    }),
    fd!("$trial_is_tested", 0, |m, _| {
        let is_survey = ledger(m)?.is_survey;
        Ok(is_survey || m.fd.recording.as_ref().is_none_or(|recording| recording.is_tested()))
    }),
    fd!("$trial_test", 0, |m, _| test_record(m)),
];

/// Tests the record, and binds the variables that it defines.
pub(super) fn test_record(m: &mut Bridge) -> Res<bool> {
    ledger(m)?.choices.is_complete = true;
    m.fd_open_level();
    let (model, none) = (m.fd.recording.as_ref().map(|it| it.model()).unwrap_or_default(), Vec::new());
    let (nothing, mut tally) = (Phase::new(none, Selection::InputOrder, Choice::Min), Tally::default());
    let mut test =
        Explorer::new(&model, nothing, &[], None, Strategy::GenerateAndTest, &m.fd_limits(), &tally);
    match test.next(&mut Solver::new(), &mut tally) {
        Explored::Solution => {
            let values = all_variables(m).filter_map(|x| Some((x, test.value(x)?))).collect();
            Ok(bind_recorded(m, values, true))
        }
        Explored::Undecided => Err(too_big()),
        _ => m.check_time().map(|()| false),
    }
}

fn too_big() -> Error {
    Error::representation("integer_beyond_2^60_without_propagation")
}

/// Whether binding a variable wakes goals.
fn has_goals(m: &Bridge, x: IntVar) -> bool {
    unbound(m, x).is_some_and(|var| m.heap.at(var.address() + 2) != Term::NIL)
}

fn is_plain(m: &Bridge, connected: &[IntVar]) -> bool {
    let has_overflowed = m.fd.solver.notices().iter().any(|notice| notice.change() == Change::Overflowed);
    !has_overflowed && connected.iter().all(|&x| !m.fd.solver.is_watched(x) && is_finite(m.fd.bounds(x)))
}

fn start(m: &mut Bridge, mut vars: Vec<IntVar>, order: Term, cost: Option<IntVar>) -> Res<Walk> {
    let Later { vars: followers, follow_cut, has_new, new_follow_cut } = call(m)?.later.clone();
    let (is_continued, limits) = (has_new && !new_follow_cut, m.fd_limits());
    if ledger(m)?.is_audit
        && !ledger(m)?.is_unsound
        && let Some(model) = m.fd.recording.as_ref().map(|recording| recording.model())
    {
        let bounded =
            followers.iter().filter(|&&x| x.index() <= model.var_count() && is_finite(model.bounds(x)));
        let labeled: Vec<IntVar> = vars.iter().chain(bounded).copied().collect();
        ledger(m)?.is_unsound = audit::is_unsound(&model, &labeled, &limits);
    }
    let mut later = if follow_cut { Vec::new() } else { followers.clone() };
    let (is_survey, strategy) = ledger(m).map(|ledger| (ledger.is_survey, ledger.strategy))?;
    let mut strategy = strategy.unwrap_or(Strategy::ConstrainAndGenerate);
    let waits = !later.is_empty() || is_continued && strategy == Strategy::GenerateAndTest;
    let mut outcome = if waits || is_survey { "untested" } else { "solved" };
    let tests_early = strategy.is_textbook() && strategy != Strategy::GenerateAndTest;
    let last_with_goals = vars.iter().position(|&x| has_goals(m, x));
    ledger(m)?.cannot_narrow |= last_with_goals.is_some();
    // A goal that waits for some variables is a test too, which backtracking makes as soon as it can.
    if let Some(last) = last_with_goals
        && last + 1 < vars.len()
        && tests_early
        && m.fd.recording.is_some()
    {
        later.extend(vars.drain(last + 1..));
        outcome = "paused";
    }
    let model: Option<Model> = match &m.fd.recording {
        Some(recording) if outcome == "solved" || tests_early => Some(recording.model()),
        Some(recording) => Some(recording.declarations()),
        None if strategy == Strategy::ConstrainAndGenerate && cost.is_none()
            || vars.is_empty() && cost.is_none() =>
        {
            None
        }
        None => {
            let (model, connected) = m.fd.solver.snapshot(&[&vars, cost.as_slice()].concat());
            if strategy == Strategy::Learning && !is_plain(m, &connected) {
                (ledger(m)?.cannot_learn, strategy) = (true, Strategy::ConstrainAndGenerate);
            }
            (strategy != Strategy::ConstrainAndGenerate || cost.is_some()).then_some(model)
        }
    };
    let binds = model.as_ref().map(|_| match m.fd.recording {
        Some(_) if outcome == "solved" => {
            all_variables(m).filter(|&x| unbound(m, x).is_some() && !followers.contains(&x)).collect()
        }
        _ => [&vars, cost.as_slice()].concat(),
    });
    let (phase, fd) = (phase(m, vars, order), &*m.fd);
    let Ledger { tally, order, .. } = fd.ledger.as_deref().expect("a call is open");
    let explorer = match &model {
        Some(model) if order.selection.is_some() => {
            Explorer::in_order(model, phase, &later, cost, strategy, &limits, tally)
        }
        Some(model) => Explorer::new(model, phase, &later, cost, strategy, &limits, tally),
        None => Explorer::on_solver(&fd.solver, phase, tally),
    };
    let ends_tree = outcome == "solved" && !is_continued;
    Ok(Walk {
        explorer,
        binds,
        outcome,
        ends_tree,
        notices_before: fd.notices_seen,
        base: Some(tally.depth()),
    })
}

fn next_result(machine: &mut Machine) -> Res<Flow> {
    let ([number, place], result) = ([0, 1].map(|index| machine.arg(index).address()), machine.arg(3));
    let (can_stop, m) = (machine.depth() == 1, &mut machine.fd());
    m.heap.fuel -= 1;
    ledger(m)?.drop_walks(number, place + 1);
    let (solver, ledger) = (&mut m.fd.solver, m.fd.ledger.as_deref_mut().expect("a call is open"));
    ledger.refute_unconfirmed();
    // Backtracking has undone the bindings of the last result, so all notices count again.
    m.fd.notices_seen = ledger.calls[number].walks[place].notices_before;
    let explored = loop {
        if can_stop && ledger.has_batch() {
            ledger.is_suspended = true;
            return Ok(Flow::EXIT);
        }
        let walk = &mut ledger.calls[number].walks[place];
        let explored = walk.explorer.next(solver, &mut ledger.tally);
        ledger.tally.statistics.leaves += walk.explorer.take_failed_leaves() * u64::from(walk.ends_tree);
        ledger.collect_nodes();
        if explored != Explored::Busy {
            break explored;
        }
    };
    let walk = &mut ledger.calls[number].walks[place];
    let has_stayed = walk.base.take() == Some(ledger.tally.depth());
    let outcome = match explored {
        Explored::Undecided if m.fd.recording.is_some() => return Err(too_big()),
        // The store has the last word, as the values are bound.
        Explored::Solution | Explored::Undecided => walk.outcome,
        Explored::Paused => "paused",
        Explored::Exhausted => {
            if has_stayed {
                ledger.tally.fail();
            }
            ledger.drop_walks(number, place);
            machine.pop_choice();
            return Ok(Flow::Fail);
        }
        _ => return m.check_time().and(Err(Error::resource("time"))),
    };
    let values = walk
        .binds
        .as_ref()
        .map(|vars| vars.iter().filter_map(|&x| Some((x, walk.explorer.value(x)?))).collect());
    ledger.unconfirmed = Some(outcome == "solved" && walk.ends_tree);
    let holds = match values {
        None => m.fd_settle()?,
        Some(values) if m.fd.recording.is_some() => bind_recorded(m, values, outcome == "solved"),
        Some(values) => bind_live(m, values)?,
    };
    Ok((holds && m.heap.answer(result, outcome)?).into())
}

fn bind_recorded(m: &mut Bridge, values: Vec<(IntVar, i64)>, are_tested: bool) -> bool {
    m.fd_open_level();
    for (x, value) in values {
        if let Some(var) = unbound(m, x) {
            if m.fd.restrict(x, &Domain::range(value, value)).is_err() {
                return false;
            }
            m.fd_bind(var, value);
        }
    }
    m.fd.recording.iter_mut().filter(|_| are_tested).for_each(|recording| recording.mark_tested());
    true
}

fn bind_live(m: &mut Bridge, values: Vec<(IntVar, i64)>) -> Res<bool> {
    m.fd_change(|m| {
        values.into_iter().try_for_each(|(x, value)| m.fd.restrict(x, &Domain::range(value, value)))
    })
}
