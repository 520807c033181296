//! The solver's own global constraints. Each is one entry of [`NATIVES`], and from that entry come the predicate
//! that the library and FlatZinc files call, the FlatZinc that is written, and the library for `minizinc`.

mod arguments;
mod table;

use fd_solver::Constraint;

use super::{Builtin, Call, Evaluator, builtin, regex};
use crate::error::Result;
use crate::flat::{Lit, shifted};
use crate::value::Value;
pub(crate) use arguments::Argument;
use arguments::Arguments;
pub(in crate::eval) use arguments::Table;
pub(crate) use table::NATIVES;

pub(crate) struct Native {
    pub name: &'static str,
    /// As FlatZinc declares them: arrays are flat, and positions count from 0.
    parameters: &'static str,
    /// What it means in plainer constraints. This serves where it need not hold, and for standard FlatZinc.
    meaning: &'static str,
    /// Makes the constraint of a call that must hold.
    post: fn(&mut Arguments) -> Result<Constraint>,
    /// The arguments of the call that makes this constraint, if it is of this kind.
    pub write: fn(&Constraint) -> Option<Vec<Argument>>,
    /// Further definitions of the library's globals, each with its name, which send their plainest calls here.
    overloads: &'static [(&'static str, &'static str)],
    /// The files of a solver library that send MiniZinc's other globals here, each without its `.mzn`.
    serves: &'static [(&'static str, &'static str)],
}

impl Native {
    pub fn all() -> &'static [Self] {
        NATIVES
    }

    pub fn named(name: &str) -> Option<(usize, &'static Self)> {
        NATIVES.iter().enumerate().find(|(_, native)| native.name == name)
    }

    /// What the table adds to the library's definitions of a name. If it `decomposes`, a predicate is only its meaning.
    pub fn definitions(name: &str, decomposes: bool) -> Vec<String> {
        let own = Self::named(name).map(|(id, it)| it.definition((!decomposes).then_some(id)));
        let overloads = NATIVES.iter().flat_map(|it| it.overloads).filter(|it| it.0 == name);
        own.into_iter().chain(overloads.map(|it| it.1.to_owned())).collect()
    }

    pub fn declaration(&self) -> String {
        format!("predicate {}({});", self.name, self.parameters)
    }

    /// The predicate, as an item of the library. Its arrays may have any shape, which saves copying them.
    /// Unless `id` is its place in the table, it is only its meaning.
    fn definition(&self, id: Option<usize>) -> String {
        let parameters = self.parameters.split(", ").enumerate();
        let parameters: Vec<_> =
            parameters.map(|(at, it)| it.replace("[int]", &format!("[$X{at}]"))).collect();
        let names: Vec<_> = parameters.iter().filter_map(|it| it.rsplit(' ').next()).collect();
        let arrays = parameters.iter().zip(&names).filter(|it| it.0.starts_with("array"));
        let lists: String = arrays.map(|(_, name)| format!("any: {name} = array1d({name}); ")).collect();
        let meaning = format!("let {{ {lists}}} in {}", self.meaning);
        let body = match id {
            Some(id) => format!("at_root(hb_post({id}, {}), {meaning})", names.join(", ")),
            None => meaning,
        };
        format!("predicate {}({}) = {body};", self.name, parameters.join(", "))
    }

    /// Its files in a solver library, each with its name.
    pub fn solver_files(&self) -> impl Iterator<Item = (String, String)> {
        let own = format!("{}.mzn", self.name);
        let include = format!("include \"{own}\";");
        let others = self
            .serves
            .iter()
            .map(move |(file, text)| (format!("{file}.mzn"), format!("{include}\n{text}\n")));
        [(own, self.declaration() + "\n")].into_iter().chain(others)
    }
}

pub(super) const TABLE: &[Builtin] = &[
    // The checker lets it take any arguments after the place in the table.
    builtin("hb_post", "int -> var bool", |ev, call| {
        let constraint = (NATIVES[call.int(0)? as usize].post)(&mut Arguments::new(ev, call))?;
        match constraint {
            Constraint::Clause(atoms) if atoms.is_empty() => return Ok(Value::Bool(false)),
            constraint => ev.flat.post(constraint),
        }
        Ok(Value::Bool(true))
    }),
    // Indices of the second array, as positions from 0.
    builtin("hb_positions", "[] var int, [int] any $T -> [int] var int", |ev, call| {
        let first = call[1].as_array()?.ranges[0].first;
        let positions = ev.vars(call[0].parts())?.into_iter().map(|x| shifted(x, -first).map(Value::from));
        positions.collect::<Result<_>>().map(Value::list)
    }),
    builtin("hb_count", "[] var int, var int -> var int", |ev, call| {
        let (vars, value) = (ev.vars(call[0].parts())?, ev.var(&call[1])?);
        Ok(ev.flat.count(vars, value).into())
    }),
    builtin("hb_accepts", "[] var int, [] int, int, {int} -> var bool", accepts),
    builtin("hb_regex", "string, {$$E} -> [int] int", regex::transitions),
];

/// Whether an automaton accepts a word, from which of its states each prefix can reach.
fn accepts(ev: &mut Evaluator, call: &Call) -> Result<Value> {
    let fd_solver::Automaton { start, accepting, transitions } =
        arguments::automaton(&call.ints(1)?, call.int(2)?, call.set(3)?)?;
    let count = transitions.iter().map(|it| it.0.max(it.2)).fold(start, usize::max) + 1;
    let mut reached: Vec<_> = (0..count).map(|state| Lit::from(state == start)).collect();
    for letter in ev.vars(call[0].parts())? {
        let mut ways = vec![Vec::new(); count];
        for &(from, symbol, to) in &transitions {
            ev.step()?;
            ways[to].push(ev.flat.both(reached[from], ev.flat.lit(letter.equals(symbol))));
        }
        reached = ways.into_iter().map(|ways| ev.flat.or(ways)).collect();
    }
    Ok(ev.flat.or(accepting.iter().map(|&state| reached[state]).collect()).into())
}
