//! The arguments of a native constraint, on their way to the solver and back out as FlatZinc.

use std::sync::Arc;

use fd_solver::{Atom, Automaton, Constraint, Domain, IntVar, Rectangle, Strength, Task};

use crate::error::{Result, fail};
use crate::eval::Evaluator;
use crate::eval::builtins::Call;
use crate::value::{Value, set_end, set_of};

/// An argument that is to be written.
pub(crate) enum Argument {
    Bool(bool),
    Var(IntVar),
    Set(Domain),
    Ints(Vec<i64>),
    Vars(Vec<IntVar>),
    Atoms(Vec<Atom>),
}

/// The arguments of a call, by their position from 0. A FlatZinc file may give any, so their sizes are checked.
pub(super) struct Arguments<'a, 'p> {
    ev: &'a mut Evaluator<'p>,
    values: &'a [Value],
}

/// The rows of a table, and the values in each column.
pub(in crate::eval) struct Table {
    /// Held so that its address stays its own.
    array: Value,
    rows: Arc<[i64]>,
    columns: Vec<Domain>,
}

/// The constraint that never holds.
pub(super) const NEVER: Constraint = Constraint::Clause(Vec::new());

impl<'a, 'p> Arguments<'a, 'p> {
    pub fn new(ev: &'a mut Evaluator<'p>, call: &'a Call) -> Self {
        Self { ev, values: &call.values[1..] }
    }

    pub fn strength(&self) -> Strength {
        self.ev.strength
    }

    pub fn length(&self, at: usize) -> usize {
        self.values[at].parts().len()
    }

    pub fn same_length(&self, arrays: &[usize]) -> Result<()> {
        let first = self.length(arrays[0]);
        match arrays.iter().map(|&at| self.length(at)).find(|&length| length != first) {
            Some(other) => {
                fail!("the arrays of this constraint must be equally long, not {first} and {other}")
            }
            None => Ok(()),
        }
    }

    pub fn flag(&self, at: usize) -> bool {
        self.values[at] == Value::Bool(true)
    }

    pub fn set(&self, at: usize) -> Result<Domain> {
        self.values[at].as_set().cloned()
    }

    pub fn ints(&self, at: usize) -> Result<Vec<i64>> {
        self.values[at].parts().iter().map(Value::as_int).collect()
    }

    pub fn var(&mut self, at: usize) -> Result<IntVar> {
        self.ev.var(&self.values[at])
    }

    pub fn vars(&mut self, at: usize) -> Result<Vec<IntVar>> {
        self.ev.vars(self.values[at].parts())
    }

    /// Variables that are positions in the array `into`.
    pub fn positions(&mut self, at: usize, into: usize) -> Result<Vec<IntVar>> {
        let (vars, range) = (self.vars(at)?, Domain::range(0, self.length(into) as i64 - 1));
        if self.ev.flat.folds() {
            vars.iter().for_each(|&x| self.ev.flat.restrict(x, &range));
        }
        Ok(vars)
    }

    /// Tasks from their starts and the durations after those. Optional ones have their presences first.
    pub fn tasks(&mut self, are_optional: bool) -> Result<Vec<Task>> {
        let start = usize::from(are_optional);
        self.same_length(&[0, start, start + 1])?;
        let values = self.values;
        let task = |at: usize| {
            Ok(Task {
                start: self.ev.var(&values[start].parts()[at])?,
                duration: self.ev.var(&values[start + 1].parts()[at])?,
                present: if are_optional {
                    self.ev.flat.atom(values[0].parts()[at].as_lit()?)
                } else {
                    Atom::TRUE
                },
            })
        };
        (0..values[0].parts().len()).map(task).collect()
    }

    pub fn cumulative(&mut self, are_optional: bool) -> Result<Constraint> {
        let demands = 2 + usize::from(are_optional);
        self.same_length(&[0, demands])?;
        let tasks = self.tasks(are_optional)?;
        Ok(Constraint::Cumulative { tasks, demands: self.vars(demands)?, capacity: self.var(demands + 1)? })
    }

    pub fn rectangles(&mut self, strict: bool) -> Result<Constraint> {
        self.same_length(&[0, 1, 2, 3])?;
        let [x, y, width, height] = [self.vars(0)?, self.vars(1)?, self.vars(2)?, self.vars(3)?];
        let rectangles =
            (0..x.len()).map(|at| Rectangle { origin: [x[at], y[at]], size: [width[at], height[at]] });
        Ok(Constraint::NoOverlap { rectangles: rectangles.collect(), strict })
    }

    pub fn cardinality(&mut self, closed: bool) -> Result<Constraint> {
        self.same_length(&[1, 2])?;
        let cover = self.ints(1)?.into_iter().map(set_end).collect::<Result<Vec<_>>>()?;
        let counts = cover.into_iter().zip(self.vars(2)?).collect();
        Ok(Constraint::Cardinality { vars: self.vars(0)?, counts, closed, strength: self.strength() })
    }

    pub fn regular(&mut self) -> Result<Constraint> {
        let automaton = automaton(&self.ints(1)?, self.values[2].as_int()?, &self.set(3)?)?;
        Ok(Constraint::Regular { vars: self.vars(0)?, automaton: Arc::new(automaton) })
    }

    pub fn table(&mut self) -> Result<Constraint> {
        const MOST_REMEMBERED: usize = 8;
        let (vars, array) = (self.vars(0)?, &self.values[1]);
        if self.length(1) == 0 {
            return Ok(NEVER);
        } else if !self.length(1).is_multiple_of(vars.len()) {
            fail!("a table needs one column for each variable");
        }
        let is_same =
            |it: &Table| std::ptr::eq(it.array.parts(), array.parts()) && it.columns.len() == vars.len();
        let table = match self.ev.tables.iter().position(is_same) {
            Some(at) => self.ev.tables.remove(at),
            None => {
                let rows = self.ints(1)?;
                let column = |at: usize| set_of(rows[at..].iter().step_by(vars.len()).copied());
                let columns = (0..vars.len()).map(column).collect::<Result<_>>()?;
                Table { array: array.clone(), columns, rows: self.ev.flat.shared_rows(rows) }
            }
        };
        if self.ev.flat.folds() {
            vars.iter().zip(&table.columns).for_each(|(&x, column)| self.ev.flat.restrict(x, column));
        }
        let rows = table.rows.clone();
        self.ev.tables.insert(0, table);
        self.ev.tables.truncate(MOST_REMEMBERED);
        Ok(Constraint::Table { vars, rows })
    }
}

/// An automaton from its moves as a flat list of triples, its first state and its accepting states.
pub(super) fn automaton(moves: &[i64], start: i64, accepting: &Domain) -> Result<Automaton> {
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

pub(super) fn any_is_optional(tasks: &[Task]) -> bool {
    tasks.iter().any(|task| task.present != Atom::TRUE)
}

/// The arguments that [`Arguments::tasks`] reads, and then `rest`.
pub(super) fn of_tasks(tasks: &[Task], rest: impl IntoIterator<Item = Argument>) -> Vec<Argument> {
    let present =
        any_is_optional(tasks).then(|| Argument::Atoms(tasks.iter().map(|it| it.present).collect()));
    let starts = Argument::Vars(tasks.iter().map(|task| task.start).collect());
    let durations = Argument::Vars(tasks.iter().map(|task| task.duration).collect());
    present.into_iter().chain([starts, durations]).chain(rest).collect()
}

pub(super) fn of_rectangles(rectangles: &[Rectangle]) -> Vec<Argument> {
    let parts: [fn(&Rectangle) -> IntVar; 4] =
        [|it| it.origin[0], |it| it.origin[1], |it| it.size[0], |it| it.size[1]];
    parts.map(|part| Argument::Vars(rectangles.iter().map(part).collect())).into()
}

pub(super) fn of_cardinality(vars: &[IntVar], counts: &[(i64, IntVar)]) -> Vec<Argument> {
    let (cover, counts) = counts.iter().copied().unzip();
    vec![Argument::Vars(vars.into()), Argument::Ints(cover), Argument::Vars(counts)]
}

pub(super) fn of_automaton(vars: &[IntVar], automaton: &Automaton) -> Vec<Argument> {
    let moves = automaton.transitions.iter().flat_map(|&(from, symbol, to)| [from as i64, symbol, to as i64]);
    vec![
        Argument::Vars(vars.into()),
        Argument::Ints(moves.collect()),
        Argument::Var((automaton.start as i64).into()),
        Argument::Set(automaton.accepting.iter().map(|&state| state as i64).collect()),
    ]
}
