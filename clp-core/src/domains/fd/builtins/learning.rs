//! The searches of `labeling/2` that run the full solver, on a copy of the store.
//!
//! Their `Order` is `order(Selection, Direction, Branching)`. It may also have the number of a kept copy, and then a judge
//! of candidates, as `clpfd_goals.pl` makes it.

use std::ops::ControlFlow;

use fd_solver::{
    Atom, Choice, IntVar, Objective, Observer, Options, Phase, Search, Selection, Solution, Status,
};

use super::labeling::{phase, variables};
use crate::domains::fd::Bridge;
use crate::domains::fd::copy::StoreCopy;
use crate::machine::{Builtin, Machine, nested};
use crate::term::Term;
use crate::term::error::{Error, Res};

pub(super) const BUILTINS: &[Builtin] = &[
    // `'$keep_copy'(Variables, Number)`. The searches whose order has that number use one copy.
    fd!("$keep_copy", 2, |m, a| {
        m.fd.optimising_labelings += 1;
        let (roots, number) = (variables(m, a[0])?, m.fd.optimising_labelings);
        m.fd.kept_copy = None;
        m.fd.kept_copy = new_copy(m, &roots, Some(number));
        m.heap.answer(a[1], number)
    }),
    // `'$fd_watched'(Variables, Watched)` gives those that have goals, of all that the variables are connected to.
    fd!("$fd_watched", 2, |m, a| {
        m.fd.catch_up(m.heap);
        let (roots, store) = (variables(m, a[0])?, &m.fd.solver);
        let may_have = m.fd.has_watched && m.fd.recording.is_none();
        let connected = if may_have { store.extract(&roots).originals } else { Vec::new() };
        let watched =
            connected.into_iter().filter(|&x| store.is_watched(x)).map(|x| m.fd.variables[x.index()]);
        m.heap.answer(a[1], watched.collect::<Vec<_>>())
    }),
    // `'$optimum'(Variables, Order, Cost, Result)` gives the least cost, `none` or `unsupported`. `Cost` is `X` or `-X`.
    nested("$optimum", 4, |m, a| optimum(m, [a[0], a[1], a[2], a[3]])),
    // `'$solutions'(Variables, Order, Most, Result)` gives a list of lists, or `unsupported`.
    nested("$solutions", 4, |m, a| solutions(m, [a[0], a[1], a[2], a[3]])),
    // The values of the variables in the candidate at hand, or else in the last optimal solution. One may be `none`.
    fd!("$last_best", 2, |m, a| {
        let value = |item: Term| m.fd.last_best.get(&m.fd_index(item)?).copied();
        let values: Vec<Option<i64>> = m.heap.items(a[0])?.into_iter().map(value).collect();
        let term = |value: Option<i64>| match value {
            Some(value) => m.heap.term(value),
            None => m.heap.term("none"),
        };
        let values: Vec<Term> = values.into_iter().map(term).collect();
        m.heap.answer(a[1], values)
    }),
    // The values of these variables in the candidate at hand are no solution together.
    fd!("$rule_out", 1, |m, a| {
        let together = variables(m, a[0])?;
        m.fd.ruled_out.push(together);
        Ok(true)
    }),
    // `'$count_labelings'(Variables, Count)` fails where plain labeling must do the counting.
    fd!("$count_labelings", 2, count),
];

fn new_copy(m: &mut Bridge, roots: &[IntVar], labeling: Option<i64>) -> Option<StoreCopy> {
    m.fd.catch_up(m.heap);
    m.fd.recording.is_none().then(|| StoreCopy::new(&m.fd.solver, roots, labeling))
}

/// Does some work on the copy of the labeling that `order` belongs to, or else on a new one. It gets the copies of `roots`.
fn with_copy<T>(
    machine: &mut Machine,
    order: Term,
    roots: &[IntVar],
    work: impl FnOnce(&mut Machine, &mut StoreCopy, Vec<IntVar>) -> Res<Option<T>>,
) -> Res<Option<T>> {
    let m = &mut machine.fd();
    m.fd.catch_up(m.heap);
    let (labeling, store) = (m.heap.args(order).nth(3).and_then(Term::as_int), &m.fd.solver);
    let kept = m.fd.kept_copy.take_if(|it| it.labeling == labeling && it.views(store, roots).is_some());
    let Some(mut copy) = kept.or_else(|| new_copy(m, roots, None)) else { return Ok(None) };
    let views = copy.views(&m.fd.solver, roots).expect("they are in the copy");
    let result = work(machine, &mut copy, views);
    if copy.labeling.is_some() {
        copy.forget_refusals();
        machine.fd().fd.kept_copy = Some(copy);
    }
    result
}

/// Takes note of a search, and returns how many solutions it found, unless it overflowed.
fn account(m: &mut Bridge, outcome: fd_solver::Outcome) -> Res<Option<u64>> {
    m.fd.statistics += outcome.statistics;
    m.fd.ledger.iter_mut().for_each(|ledger| ledger.tally.statistics += outcome.statistics);
    match outcome.status {
        Status::Complete | Status::Stopped => Ok(Some(outcome.statistics.solutions)),
        Status::LimitReached => m.check_time().and(Err(Error::resource("time"))),
        Status::Faulty(_) => Err(Error::formal("internal_error", &["solution_broke_a_constraint"], None)),
        _ => Ok(None),
    }
}

/// The solutions that the judge of `order` accepts, up to `most`. With an objective it gives only the best, and `None` where
/// plain search has to take over.
///
/// After a refusal the search starts again, with what it has learnt, and without what it has found or been refused.
fn accepted(
    machine: &mut Machine,
    copy: &mut StoreCopy,
    order: Term,
    (mut search, mut options): (Search, Options),
    most: usize,
) -> Res<Option<Vec<Solution>>> {
    let judge = machine.heap.args(order).nth(4).filter(|&it| machine.heap.shape(it) != Some(("none", 0)));
    if judge.is_some_and(|it| machine.heap.shape(it) == Some(("plain", 1))) {
        return Ok(None);
    }
    let judge = judge.map(|judge| machine.heap.make("$accepts", &[judge]));
    let (originals, mut found) = (copy.originals.clone(), Vec::<Solution>::new());
    let m = machine.fd();
    (options.free, options.threads, options.limits) = (true, m.fd.threads, m.fd_limits());
    if copy.labeling.is_some() || judge.is_some() {
        let pairs = originals.iter().zip((1..).map(IntVar::from_index));
        search.warm_start = pairs.filter_map(|(x, copy)| Some((copy, *m.fd.last_best.get(x)?))).collect();
    }
    loop {
        let (mut refused, mut error, earlier) = (None, None, found.len());
        let m = machine.fd();
        m.fd.catch_up(m.heap);
        let (bounds, mut progress) = (copy.bounds(&m.fd.solver), std::mem::take(&mut m.fd.progress));
        let mut take = |solution: &Solution| {
            if let Some(judge) = judge {
                machine.fd().fd.last_best = values(&originals, solution).collect();
                match machine.succeeds(judge) {
                    Ok(true) => {}
                    Ok(false) => refused = Some(solution.clone()),
                    Err(thrown) => error = Some(thrown),
                }
            }
            if refused.is_some() || error.is_some() {
                return ControlFlow::Break(());
            }
            found.truncate(if search.objective.is_some() { 0 } else { most });
            found.push(solution.clone());
            if found.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let outcome = copy.solve(&bounds, &search, &options, &mut progress.around(&mut take));
        let m = &mut machine.fd();
        m.fd.progress = progress;
        let ruled_out = std::mem::take(&mut m.fd.ruled_out);
        error.map_or(Ok(()), Err)?;
        let Some(refused) = account(m, outcome)?.map(|_| refused) else { return Ok(None) };
        let Some(refused) = refused else { return Ok(Some(found)) };
        if ruled_out.is_empty() {
            return Ok(None);
        }
        for together in ruled_out {
            let views = together.iter().filter_map(|&x| copy.views(&m.fd.solver, &[x])).flatten();
            copy.refuse(differences(&views.collect::<Vec<_>>(), &refused));
        }
        match (search.objective, found.last()) {
            (Some(Objective::Minimize(cost)), Some(best)) => {
                copy.refuse(vec![cost.at_most(best.value(cost) - 1)]);
            }
            _ => found[earlier..].iter().for_each(|it| copy.refuse(differences(&copy.roots, it))),
        }
        let near = found.last().unwrap_or(&refused);
        search.warm_start =
            (1..=originals.len()).map(IntVar::from_index).map(|x| (x, near.value(x))).collect();
    }
}

/// The value of each of the store's variables in a solution of their copy.
fn values(originals: &[IntVar], solution: &Solution) -> impl Iterator<Item = (IntVar, i64)> {
    originals.iter().zip(1..).map(|(&x, copy)| (x, solution.value(IntVar::from_index(copy))))
}

/// The clause that not all these variables are as in a solution.
fn differences(vars: &[IntVar], solution: &Solution) -> Vec<Atom> {
    vars.iter().map(|&x| x.differs(solution.value(x))).collect()
}

fn optimum(machine: &mut Machine, [vars, order, cost, result]: [Term; 4]) -> Res<bool> {
    let m = &mut machine.fd();
    let negated = m.heap.args(cost).next().filter(|_| cost.is_compound());
    let Some(cost) = m.fd_index(negated.unwrap_or(cost)) else { return m.heap.answer(result, "unsupported") };
    let roots: Vec<IntVar> = [cost].into_iter().chain(variables(m, vars)?).collect();
    let least = with_copy(machine, order, &roots, |machine, copy, roots| {
        let (mut search, m) = (Search::default(), &mut machine.fd());
        let cost = if negated.is_some() { -roots[0] } else { roots[0] };
        search.objective = Some(Objective::Minimize(cost));
        search.distinct = Some(Vec::new());
        // The default order says nothing about the problem, and the solver does better without it.
        if m.heap.args(order).next().and_then(|selection| m.heap.shape(selection)) != Some(("leftmost", 0)) {
            search.phases = vec![phase(m, roots[1..].to_vec(), order)];
        }
        let best = accepted(machine, copy, order, (search, Options::default()), usize::MAX)?
            .map(|mut found| found.pop());
        if let Some(Some(best)) = &best {
            machine.fd().fd.last_best = values(&copy.originals, best).collect();
        }
        Ok(best.map(|best| best.map(|best| best.value(cost))))
    })?;
    match least {
        None => machine.heap.answer(result, "unsupported"),
        Some(None) => machine.heap.answer(result, "none"),
        Some(Some(least)) => machine.heap.answer(result, least),
    }
}

/// The variables must be distinct and unbound. Solutions come in any order.
fn solutions(machine: &mut Machine, [vars, order, most, result]: [Term; 4]) -> Res<bool> {
    let (roots, most) = (variables(&machine.fd(), vars)?, machine.heap.expect_count(most)?);
    let rows = with_copy(machine, order, &roots, |machine, copy, roots| {
        let (mut search, mut options) = (Search::default(), Options::default());
        search.distinct = Some(roots.clone());
        (options.enumerate, options.learning) = (most > 1, Some(true));
        let found = accepted(machine, copy, order, (search, options), most)?;
        found.iter().flatten().for_each(|it| copy.exclude(differences(&copy.roots, it)));
        let row = |solution: &Solution| roots.iter().map(|&x| solution.value(x)).collect::<Vec<i64>>();
        Ok(found.map(|found| found.iter().map(row).collect::<Vec<_>>()))
    })?;
    let Some(rows) = rows else { return machine.heap.answer(result, "unsupported") };
    let rows: Vec<Term> = rows.into_iter().map(|values| machine.heap.list_of(values)).collect();
    machine.heap.answer(result, rows)
}

struct Counter;

impl Observer for Counter {
    fn solution(&mut self, _: &Solution) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn wants_solutions(&self) -> bool {
        false
    }
}

fn count(m: &mut Bridge, a: &[Term]) -> Res<bool> {
    let roots = variables(m, a[0])?;
    let Some(mut copy) = (m.fd.threads > 1).then(|| new_copy(m, &roots, None)).flatten() else {
        return Ok(false);
    };
    // Labeling leaves the program's other variables open, and counts answers that no values complete.
    let labeled: rustc_hash::FxHashSet<IntVar> = roots.into_iter().collect();
    let is_left_open = |x: &IntVar| !labeled.contains(x) && m.fd.variables[x.index()] != Term::NIL;
    if copy.originals.iter().any(|x| is_left_open(x) || m.fd.solver.is_watched(*x)) {
        return Ok(false);
    }
    let (mut search, mut options) = (Search::default(), Options::default());
    search.distinct = Some(copy.roots.clone());
    search.phases = vec![Phase::new(copy.roots.clone(), Selection::FirstFail, Choice::Min)];
    (options.enumerate, options.threads, options.limits) = (true, m.fd.threads, m.fd_limits());
    let outcome = copy.solve(&[], &search, &options, &mut m.fd.progress.around(&mut Counter));
    account(m, outcome)?.map_or(Ok(false), |count| m.heap.answer(a[1], count as i64))
}
