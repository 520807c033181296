//! The primitives under `library/system/counting.pl`.

use fd_solver::{Choice, Explored, Explorer, IntVar, Phase, Selection, Solver, Strategy, Tally};

use super::trial::{all_variables, ledger, unbound};
use super::walk::test_record;
use crate::domains::fd::{Bridge, is_finite};
use crate::machine::{Builtin, Machine, det};
use crate::term::error::{Error, Res};
use crate::term::{Term, atom};

/// A survey has seen enough of a program after so many calls. A time would differ from run to run.
const MOST_SURVEYED_CALLS: u64 = 200_000;

pub(super) const BUILTINS: &[Builtin] = &[
    fd!("$trial_count", 0, |m, _| {
        note_complete(m)?;
        let ledger = ledger(m)?;
        let calls = ledger.goals.get_or_insert(0);
        *calls += 1;
        let is_survey = ledger.choices.generators.is_none() || ledger.choices.probe.is_some();
        match is_survey && *calls > MOST_SURVEYED_CALLS {
            true => Err(Error::resource("survey")),
            false => Ok(true),
        }
    }),
    // A labeling of the program's own has no last call, so the record is tested once nothing is left to choose.
    fd!("$trial_test_complete", 0, |m, _| {
        let is_due = note_complete(m)?
            && ledger(m)?.choices.probe.is_none()
            && m.fd.recording.as_ref().is_some_and(|recording| !recording.is_tested());
        if is_due { test_record(m) } else { Ok(true) }
    }),
    // Gives the count of changes to the database, or sets it back.
    det("$trial_changes", 1, |m, a| match a[0].as_int() {
        Some(count) => {
            m.aids.changes = count as u64;
            Ok(true)
        }
        None => m.heap.answer(a[0], m.aids.changes as i64),
    }),
    fd!("$trial_now", 1, |m, a| {
        let results = ledger(m)?.results;
        m.heap.answer(a[0], results as i64)
    }),
    // `'$trial_loop'(Start)`: a loop is about to fail on purpose. The latest result is its own if that came after its start.
    fd!("$trial_loop", 1, |m, a| {
        let ledger = ledger(m)?;
        ledger.is_looped |= a[0].as_int().is_some_and(|start| ledger.results > start as u64);
        Ok(true)
    }),
    det("$trial_uses", 2, |m, a| {
        let [caller, callee] = [key(m, a[0])?, key(m, a[1])?];
        ledger(&mut m.fd())?.choices.uses.entry(caller).or_default().insert(callee);
        Ok(true)
    }),
    det("$trial_chooses", 1, |m, a| {
        let (key, m) = (m.heap.expect_name(a[0])?.clone(), &mut m.fd());
        let choosers = &mut ledger(m)?.choices.choosers;
        if !choosers.contains(&*key) {
            choosers.insert(key.to_string());
        }
        Ok(true)
    }),
    det("$trial_role", 2, |m, a| {
        let key = key(m, a[0])?;
        let fd = &mut m.fd();
        let choices = &ledger(fd)?.choices;
        let role = match &choices.generators {
            _ if choices.listings.iter().flatten().any(|listing| *listing == key) => "listing",
            None => "watched",
            Some(generators) if generators.contains(&key) => "generator",
            Some(_) => "plain",
        };
        m.heap.answer(a[1], role)
    }),
    fd!("$trial_is_own", 0, |m, _| Ok(ledger(m)?.choices.listings.is_some())),
    fd!("$trial_probes", 0, |m, _| Ok(ledger(m)?.choices.probe.is_some())),
    det("$trial_finds", 2, |m, a| {
        let (what, within) = (key(m, a[0])?, key(m, a[1])?);
        if let Some(probe) = &mut ledger(&mut m.fd())?.choices.probe {
            match &*what {
                "assigns" => _ = probe.assigns.insert(within),
                "served" => _ = probe.served.insert(within),
                "searches" => _ = probe.searches.insert(within),
                _ => probe.has_values = true,
            }
        }
        Ok(true)
    }),
    fd!("$trial_space", 1, |m, a| {
        let space = m.heap.number(a[0]).map_or(0.0, |space| space.to_f64());
        ledger(m)?.choices.probe.iter_mut().for_each(|probe| probe.space = probe.space.max(space));
        Ok(true)
    }),
    fd!("$trial_has_open", 0, |m, _| {
        m.fd.catch_up(m.heap);
        Ok(all_variables(m).any(|x| unbound(m, x).is_some()))
    }),
    // The open variables that have bounds, each as `Variable-Size`.
    fd!("$trial_variables", 1, |m, a| {
        m.fd.catch_up(m.heap);
        let sized = |x| Some((unbound(m, x)?, m.fd.domain(x).size()?));
        let open: Vec<_> = all_variables(m).filter_map(sized).collect();
        let pair = |(var, size)| {
            let size = m.heap.term(size as i64);
            m.heap.pair(atom::MINUS, var, size)
        };
        let pairs: Vec<Term> = open.into_iter().map(pair).collect();
        let list = m.heap.list(&pairs);
        m.heap.answer(a[0], list)
    }),
    det("$trial_choose", 1, |m, a| {
        let effects = m.lasting_effects();
        ledger(&mut m.fd())?.choose(a[0].address(), effects);
        Ok(true)
    }),
    det("$trial_unchoose", 0, |m, _| {
        let effects = m.lasting_effects();
        ledger(&mut m.fd())?.settle_choice(Some(effects));
        Ok(true)
    }),
    // Under backtracking, tests the recorded constraints whose variables the program has assigned.
    fd!("$trial_test_assigned", 0, |m, _| {
        let is_due = ledger(m)?.strategy == Some(Strategy::Backtracking);
        let Some(model) = m.fd.recording.as_ref().filter(|_| is_due).map(|it| it.model()) else {
            return Ok(true);
        };
        let is_to_come = |&x: &IntVar| unbound(m, x).is_some() && model.domain(x).size().is_some();
        let (later, mut tally): (Vec<IntVar>, _) =
            (all_variables(m).filter(is_to_come).collect(), Tally::default());
        let nothing = Phase::new(Vec::new(), Selection::InputOrder, Choice::Min);
        let mut test =
            Explorer::new(&model, nothing, &later, None, Strategy::Backtracking, &m.fd_limits(), &tally);
        let found = test.next(&mut Solver::new(), &mut tally);
        m.check_time().map(|()| found != Explored::Exhausted)
    }),
];

/// Whether a labeling of the program's own has left nothing to choose.
fn note_complete(m: &mut Bridge) -> Res<bool> {
    let is_complete = ledger(m).map(|it| it.choices.listings.is_some() && it.results > 0)?
        && !all_variables(m).any(|x| unbound(m, x).is_some() && is_finite(m.fd.bounds(x)));
    ledger(m)?.choices.is_complete |= is_complete;
    Ok(is_complete)
}

fn key(m: &Machine, name: Term) -> Res<String> {
    Ok(m.heap.expect_name(name)?.to_string())
}
