//! The solver's own global constraints. The library posts them at the root, with arrays that agree in size.

use std::sync::Arc;

use fd_solver::{Automaton, Constraint, Domain, IntVar, Rectangle, Task};

use super::{Builtin, Call, Evaluator, builtin, regex};
use crate::error::Result;
use crate::flat::{Lit, shifted};
use crate::value::{Range, Value, set_end, set_of};

const TASKS: &str = "[] var opt int, [] var int, bool -> var bool";
const AUTOMATON: &str = "[] var int, [] int, int, {int} -> var bool";

pub(super) const TABLE: &[Builtin] = &[
    builtin("hb_all_different", "[] var int, {int} -> var bool", |ev, call| {
        let (vars, except) = (vars(ev, call, 0)?, call.set(1)?.clone());
        post(
            ev,
            match except.is_empty() {
                true => Constraint::AllDifferent { vars, strength: ev.strength },
                false => Constraint::AllDifferentExcept { vars, except },
            },
        )
    }),
    builtin("hb_table", "[] var int, [] int -> var bool", table),
    builtin("hb_regular", AUTOMATON, |ev, call| {
        let constraint =
            Constraint::Regular { vars: vars(ev, call, 0)?, automaton: Arc::new(automaton(call)?) };
        post(ev, constraint)
    }),
    builtin("hb_accepts", AUTOMATON, accepts),
    builtin("hb_regex", "string, {$$E} -> [int] int", regex::transitions),
    builtin("hb_count", "[] var int, var int -> var int", |ev, call| {
        let (vars, value) = (vars(ev, call, 0)?, ev.var(&call[1])?);
        Ok(ev.flat.count(vars, value).into())
    }),
    builtin("hb_cardinality", "[] var int, [] int, [] var int, bool -> var bool", |ev, call| {
        let counts = call
            .ints(1)?
            .into_iter()
            .map(set_end)
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .zip(vars(ev, call, 2)?)
            .collect();
        let constraint = Constraint::Cardinality {
            vars: vars(ev, call, 0)?,
            counts,
            closed: flag(call),
            strength: ev.strength,
        };
        post(ev, constraint)
    }),
    builtin("hb_circuit", "[int] var int, bool -> var bool", |ev, call| {
        let next = positions(ev, call, 0, 0)?;
        post(ev, if flag(call) { Constraint::Subcircuit { next } } else { Constraint::Circuit { next } })
    }),
    builtin("hb_inverse", "[int] var int, [int] var int -> var bool", |ev, call| {
        let constraint =
            Constraint::Inverse { forward: positions(ev, call, 0, 1)?, backward: positions(ev, call, 1, 0)? };
        post(ev, constraint)
    }),
    builtin("hb_cumulative", "[] var opt int, [] var int, [] var int, var int -> var bool", |ev, call| {
        let constraint = Constraint::Cumulative {
            tasks: tasks(ev, call)?,
            demands: vars(ev, call, 2)?,
            capacity: ev.var(&call[3])?,
        };
        post(ev, constraint)
    }),
    builtin("hb_disjunctive", TASKS, |ev, call| {
        let tasks = tasks(ev, call)?;
        post(ev, Constraint::Disjunctive { tasks, strict: flag(call) })
    }),
    builtin("hb_diffn", "[] var int, [] var int, [] var int, [] var int, bool -> var bool", |ev, call| {
        let [x, y, width, height] =
            [vars(ev, call, 0)?, vars(ev, call, 1)?, vars(ev, call, 2)?, vars(ev, call, 3)?];
        let rectangles =
            (0..x.len()).map(|at| Rectangle { origin: [x[at], y[at]], size: [width[at], height[at]] });
        post(ev, Constraint::NoOverlap { rectangles: rectangles.collect(), strict: flag(call) })
    }),
    builtin("hb_lex", "[] var int, [] var int, bool -> var bool", |ev, call| {
        let constraint =
            Constraint::Lex { left: vars(ev, call, 0)?, right: vars(ev, call, 1)?, strict: flag(call) };
        post(ev, constraint)
    }),
    builtin("hb_value_precede_chain", "[] int, [] var int -> var bool", |ev, call| {
        let constraint = Constraint::ValuePrecedeChain { values: call.ints(0)?, vars: vars(ev, call, 1)? };
        post(ev, constraint)
    }),
    builtin("hb_bin_packing", "[int] var int, [int] var int, [] int -> var bool", |ev, call| {
        let constraint = Constraint::BinPacking {
            loads: vars(ev, call, 0)?,
            bins: positions(ev, call, 1, 0)?,
            weights: call.ints(2)?,
        };
        post(ev, constraint)
    }),
];

fn post(ev: &mut Evaluator, constraint: Constraint) -> Result<Value> {
    ev.flat.post(constraint);
    Ok(Value::Bool(true))
}

fn flag(call: &Call) -> bool {
    *call.last() == Value::Bool(true)
}

fn vars(ev: &mut Evaluator, call: &Call, at: usize) -> Result<Vec<IntVar>> {
    ev.vars(call[at].parts())
}

/// The variables of one argument, which are indices of another, as positions from 0.
fn positions(ev: &mut Evaluator, call: &Call, at: usize, into: usize) -> Result<Vec<IntVar>> {
    let range: Range = call[into].as_array()?.ranges[0];
    let vars = vars(ev, call, at)?;
    if ev.flat.folds() {
        vars.iter().for_each(|&x| ev.flat.restrict(x, &range.set()));
    }
    vars.into_iter().map(|x| shifted(x, -range.first)).collect()
}

fn tasks(ev: &mut Evaluator, call: &Call) -> Result<Vec<Task>> {
    let task = |(start, duration): (&Value, &Value)| {
        let (occurs, start) = start.split();
        Ok(Task {
            start: ev.var(start.unwrap_or(&Value::Int(0)))?,
            duration: ev.var(duration)?,
            present: ev.flat.atom(occurs),
        })
    };
    call[0].parts().iter().zip(call[1].parts()).map(task).collect()
}

/// The rows of a table, and the values in each column.
pub(in crate::eval) struct Table {
    /// Held so that its address stays its own.
    array: Value,
    rows: Arc<[i64]>,
    columns: Vec<Domain>,
}

fn table(ev: &mut Evaluator, call: &Call) -> Result<Value> {
    const MOST_REMEMBERED: usize = 8;
    let vars = vars(ev, call, 0)?;
    let known = ev.tables.iter().position(|table| std::ptr::eq(table.array.parts(), call[1].parts()));
    let table = match known {
        Some(at) => ev.tables.remove(at),
        None => {
            let rows = call.ints(1)?;
            let column = |at: usize| set_of(rows[at..].iter().step_by(vars.len()).copied());
            let columns = (0..vars.len()).map(column).collect::<Result<_>>()?;
            Table { array: call[1].clone(), columns, rows: ev.flat.shared_rows(rows) }
        }
    };
    if ev.flat.folds() {
        vars.iter().zip(&table.columns).for_each(|(&x, column)| ev.flat.restrict(x, column));
    }
    let rows = table.rows.clone();
    ev.tables.insert(0, table);
    ev.tables.truncate(MOST_REMEMBERED);
    post(ev, Constraint::Table { vars, rows })
}

/// An automaton from its moves as a flat list of triples, its first state and its accepting states.
fn automaton(call: &Call) -> Result<Automaton> {
    let (moves, start, accepting) = (call.ints(1)?, call.int(2)?, call.set(3)?);
    // The model may number its states as it likes, but tables are indexed by them.
    let mut states: Vec<_> = moves.chunks_exact(3).flat_map(|it| [it[0], it[2]]).chain([start]).collect();
    states.sort_unstable();
    states.dedup();
    let number = |state: i64| states.partition_point(|&other| other < state);
    let transitions = moves.chunks_exact(3).map(|it| Ok((number(it[0]), set_end(it[1])?, number(it[2]))));
    Ok(Automaton {
        start: number(start),
        accepting: (0..states.len()).filter(|&at| accepting.contains(states[at])).collect(),
        transitions: transitions.collect::<Result<_>>()?,
    })
}

/// Whether an automaton accepts a word, from which of its states each prefix can reach.
fn accepts(ev: &mut Evaluator, call: &Call) -> Result<Value> {
    let Automaton { start, accepting, transitions } = automaton(call)?;
    let count = transitions.iter().map(|it| it.0.max(it.2)).fold(start, usize::max) + 1;
    let mut reached: Vec<_> = (0..count).map(|state| Lit::from(state == start)).collect();
    for letter in vars(ev, call, 0)? {
        let mut ways = vec![Vec::new(); count];
        for &(from, symbol, to) in &transitions {
            ev.step()?;
            ways[to].push(ev.flat.both(reached[from], ev.flat.lit(letter.equals(symbol))));
        }
        reached = ways.into_iter().map(|ways| ev.flat.or(ways)).collect();
    }
    Ok(ev.flat.or(accepting.iter().map(|&state| reached[state]).collect()).into())
}
