//! The global constraints that the solver has propagators for. `clpfd.pl` checks their options.

use std::sync::Arc;

use fd_solver::{Atom, Automaton, Constraint, Domain, IntVar, Rectangle, Strength, Task};

use crate::domains::fd::{Bridge, Posted, Stop, require};
use crate::machine::Builtin;
use crate::term::Term;
use crate::term::error::Res;

pub(super) const BUILTINS: &[Builtin] = &[
    fd!("$all_different", 1, |m, a| all_different(m, a[0], Strength::Value)),
    fd!("$all_distinct", 1, |m, a| all_different(m, a[0], Strength::Domain)),
    fd!("$element", 3, |m, a| {
        m.fd_change(|m| {
            let (array, index, result) = (m.fd_operands(a[1])?, m.fd_operand(a[0])?, m.fd_operand(a[2])?);
            m.fd.restrict(index, &Domain::range(1, array.len() as i64))?;
            m.fd.post(Constraint::Element { index: index - 1, array: array.into(), result })
        })
    }),
    fd!("$tuples_in", 2, |m, a| {
        m.fd_change(|m| {
            let rows =
                m.heap.items(a[1])?.into_iter().map(|row| integers(m, row)).collect::<Posted<Vec<_>>>()?;
            let of_width = |width| rows.iter().filter(move |row| row.len() == width);
            let mut tables = rustc_hash::FxHashMap::<usize, Arc<[i64]>>::default();
            for tuple in m.heap.items(a[0])? {
                let vars = m.fd_operands(tuple)?;
                require(of_width(vars.len()).next().is_some())?;
                if !vars.is_empty() {
                    let rows = tables
                        .entry(vars.len())
                        .or_insert_with(|| of_width(vars.len()).flatten().copied().collect());
                    m.fd.post(Constraint::Table { vars, rows: rows.clone() })?;
                }
            }
            Ok(())
        })
    }),
    // `'$cardinality'(Variables, Keys, Counts, Consistency)`.
    fd!("$cardinality", 4, |m, a| {
        post(m, |m| {
            let (vars, keys, counts) = (m.fd_operands(a[0])?, integers(m, a[1])?, m.fd_operands(a[2])?);
            let domain = Domain::from_iter(keys.iter().copied());
            vars.iter().try_for_each(|&x| m.fd.restrict(x, &domain))?;
            let strength =
                if m.heap.shape(a[3]) == Some(("value", 0)) { Strength::Value } else { Strength::Domain };
            Ok(Constraint::Cardinality {
                vars,
                counts: keys.into_iter().zip(counts).collect(),
                closed: true,
                strength,
            })
        })
    }),
    // `'$extreme'(Name, Xs, Value)`, where the name is `min` or `max`.
    fd!("$extreme", 3, |m, a| {
        post(m, |m| {
            let (vars, result) = (m.fd_operands(a[1])?, m.fd_operand(a[2])?);
            require(!vars.is_empty())?;
            Ok(if a[0] == Term::atom(crate::term::atom::MAX) {
                Constraint::Maximum { vars, result }
            } else {
                Constraint::minimum(&vars, result)
            })
        })
    }),
    // `'$inverse'(Xs, Ys)`, with positions counted from 1.
    fd!("$inverse", 2, |m, a| {
        m.fd_change(|m| {
            let (xs, ys) = (m.fd_operands(a[0])?, m.fd_operands(a[1])?);
            for (&x, i) in xs.iter().zip(1..) {
                for (&y, j) in ys.iter().zip(1..) {
                    m.fd.clause([x.differs(j), y.equals(i)])?;
                    m.fd.clause([x.equals(j), y.differs(i)])?;
                }
            }
            Ok(())
        })
    }),
    fd!("$circuit", 1, |m, a| {
        post(m, |m| {
            let next = m.fd_operands(a[0])?;
            next.iter().try_for_each(|&x| m.fd.restrict(x, &Domain::range(1, next.len() as i64)))?;
            Ok(Constraint::Circuit { next: next.into_iter().map(|x| x - 1).collect() })
        })
    }),
    // `'$cumulative'(Starts, Durations, Demands, Limit)`.
    fd!("$cumulative", 4, |m, a| {
        post(m, |m| {
            Ok(Constraint::Cumulative {
                tasks: tasks(m, a)?,
                demands: m.fd_operands(a[2])?,
                capacity: m.fd_operand(a[3])?,
            })
        })
    }),
    fd!("$serialized", 2, |m, a| {
        post(m, |m| Ok(Constraint::Disjunctive { tasks: tasks(m, a)?, strict: true }))
    }),
    // `'$no_overlap'(Rectangles)` takes each as `[X, Width, Y, Height]`.
    fd!("$no_overlap", 1, |m, a| {
        post(m, |m| {
            let mut rectangles = Vec::new();
            for rectangle in m.heap.items(a[0])? {
                let [x, width, y, height] = m.fd_operands(rectangle)?[..] else { return Err(Stop::Fail) };
                rectangles.push(Rectangle { origin: [x, y], size: [width, height] });
            }
            Ok(Constraint::NoOverlap { rectangles, strict: true })
        })
    }),
    fd!("$lex", 3, |m, a| {
        post(m, |m| {
            Ok(Constraint::Lex {
                left: m.fd_operands(a[0])?,
                right: m.fd_operands(a[1])?,
                strict: a[2] == Term::TRUE,
            })
        })
    }),
    // `'$regular'(Variables, Start, Accepting, Transitions)` takes each transition as `[From, Symbol, To]`.
    fd!("$regular", 4, |m, a| {
        post(m, |m| {
            let mut transitions = Vec::new();
            for transition in m.heap.items(a[3])? {
                let [from, symbol, to] = integers(m, transition)?[..] else { return Err(Stop::Fail) };
                transitions.push((from as usize, symbol, to as usize));
            }
            let accepting = integers(m, a[2])?.into_iter().map(|state| state as usize).collect();
            let automaton = Automaton { start: m.heap.expect_count(a[1])?, accepting, transitions };
            Ok(Constraint::Regular { vars: m.fd_operands(a[0])?, automaton: automaton.into() })
        })
    }),
];

fn post(m: &mut Bridge, build: impl FnOnce(&mut Bridge) -> Posted<Constraint>) -> Res<bool> {
    m.fd_change(|m| build(m).and_then(|constraint| m.fd.post(constraint)))
}

fn all_different(m: &mut Bridge, list: Term, strength: Strength) -> Res<bool> {
    m.fd_change(|m| match m.fd_operands(list) {
        Err(Stop::TooBig) => {
            m.fd_schedule("$pairwise_different", &[list]);
            Ok(())
        }
        vars => m.fd.post(Constraint::AllDifferent { vars: vars?, strength }),
    })
}

fn integers(m: &Bridge, list: Term) -> Posted<Vec<i64>> {
    Ok(m.heap.items(list)?.into_iter().map(|item| m.heap.expect_int(item)).collect::<Res<_>>()?)
}

/// The tasks with the starts `a[0]` and the durations `a[1]`.
fn tasks(m: &mut Bridge, a: &[Term]) -> Posted<Vec<Task>> {
    let (starts, durations): (Vec<IntVar>, _) = (m.fd_operands(a[0])?, m.fd_operands(a[1])?);
    require(starts.len() == durations.len())?;
    Ok(starts
        .into_iter()
        .zip(durations)
        .map(|(start, duration)| Task { start, duration, present: Atom::TRUE })
        .collect())
}
