//! Each constraint of the solver as FlatZinc calls.

use std::fmt::Display;
use std::io;

use fd_solver::{
    Atom, BinaryFunction, Constraint, Control, Domain, FloatConstraint, FloatRelation, IntVar, Operation,
    Relation, Task,
};

use super::{List, Term, Writer, is_listable, set_text};
use crate::flat::Linear;

fn unknown() -> io::Error {
    io::Error::other("this model has a constraint that FlatZinc cannot express")
}

impl Writer<'_> {
    /// Calls a predicate that is not one of FlatZinc's own.
    fn global(&mut self, name: &'static str, arguments: &[&dyn Display]) {
        if !self.predicates.contains(&name) {
            self.predicates.push(name);
        }
        self.call(name, arguments);
    }

    /// Calls a predicate or its reified form. Few solvers know half reification, so that takes a clause.
    fn controlled(&mut self, name: &str, arguments: &[&dyn Display], control: Control) {
        let truth = match control {
            Control::Always => return self.call(name, arguments),
            Control::Iff(atom) => self.bool(atom),
            Control::If(atom) => {
                let (condition, truth) = (self.bool(atom), self.extra("bool"));
                self.call("bool_le", &[&condition, &truth]);
                truth
            }
        };
        self.call(format_args!("{name}_reif"), &[arguments, &[&truth]].concat());
    }

    fn member(&mut self, x: IntVar, set: &Domain, control: Control) {
        let inside = self.model.domain(x).intersection(set);
        if is_listable(&inside) {
            let x = self.int(x);
            return self.controlled("set_in", &[&x, &set_text(&inside)], control);
        }
        let (Control::If(atom) | Control::Iff(atom)) = control else {
            return self.outside_of(x, &set.complement(), None);
        };
        self.outside_of(x, &set.complement(), Some(!atom));
        if let Control::Iff(_) = control {
            self.outside_of(x, set, Some(atom));
        }
    }

    /// The presences if any task is optional, the starts and the durations.
    fn tasks(&mut self, tasks: &[Task]) -> (Option<List<Term>>, List<Term>, List<Term>) {
        let is_optional = tasks.iter().any(|task| task.present != Atom::TRUE);
        let present = is_optional.then(|| self.bools(tasks.iter().map(|task| task.present)));
        (
            present,
            self.ints(tasks.iter().map(|task| task.start)),
            self.ints(tasks.iter().map(|task| task.duration)),
        )
    }

    fn list(&mut self, vars: &[IntVar]) -> List<Term> {
        self.ints(vars.iter().copied())
    }

    pub(super) fn constraint(&mut self, constraint: &Constraint) -> io::Result<()> {
        // Arguments are worked out first, since naming a view or an atom may write a constraint of its own.
        macro_rules! emit {
            ($method:ident $name:expr $(, $argument:expr)*) => {{
                let arguments: &[&dyn Display] = &[$(&$argument),*];
                self.$method($name, arguments)
            }};
        }
        match constraint {
            Constraint::Clause(atoms) => self.clause(atoms),
            Constraint::Xor(atoms) => emit!(call "array_bool_xor", self.bools(atoms.iter().copied())),
            Constraint::Linear { terms, relation, rhs, control } => {
                let mut linear = Linear { terms: Vec::with_capacity(terms.len()), constant: -rhs };
                terms.iter().try_for_each(|&(factor, x)| linear.add(factor, x)).map_err(|_| unknown())?;
                let name = match relation {
                    Relation::Equal => "int_lin_eq",
                    Relation::NotEqual => "int_lin_ne",
                    Relation::AtMost => "int_lin_le",
                };
                let vars = self.ints(linear.terms.iter().map(|term| term.1));
                self.controlled(
                    name,
                    &[&List(linear.terms.iter().map(|term| term.0).collect()), &vars, &-linear.constant],
                    *control,
                );
            }
            Constraint::Member { x, domain, control } => self.member(*x, domain, *control),
            Constraint::Arithmetic { operation, x, y, result } => {
                let name = match operation {
                    Operation::Times => "int_times",
                    Operation::Quotient => "int_div",
                    Operation::Remainder => "int_mod",
                    Operation::Power => "int_pow",
                    _ => return Err(unknown()),
                };
                emit!(call name, self.int(*x), self.int(*y), self.int(*result));
            }
            Constraint::Abs { x, result } => emit!(call "int_abs", self.int(*x), self.int(*result)),
            Constraint::Maximum { vars, result } => {
                emit!(call "array_int_maximum", self.int(*result), self.list(vars));
            }
            Constraint::Element { index, array, result } => {
                let name = if array.iter().all(|x| x.index() == 0) {
                    "array_int_element"
                } else {
                    "array_var_int_element"
                };
                emit!(call name, self.int(*index + 1), self.list(array), self.int(*result));
            }
            Constraint::ArgMax { vars, index } => {
                emit!(global "hornbeam_arg_max", self.list(vars), self.int(*index));
            }
            Constraint::AllDifferent { vars, .. } => emit!(global "fzn_all_different_int", self.list(vars)),
            Constraint::AllDifferentExcept { vars, except } if is_listable(except) => {
                emit!(global "fzn_alldifferent_except", self.list(vars), set_text(except));
            }
            Constraint::Table { vars, rows } => {
                emit!(global "hornbeam_table", self.list(vars), List(rows.to_vec()));
            }
            Constraint::Regular { vars, automaton } => {
                let moves = automaton
                    .transitions
                    .iter()
                    .flat_map(|&(from, symbol, to)| [from as i64, symbol, to as i64]);
                let accepting = set_text(&automaton.accepting.iter().map(|&state| state as i64).collect());
                emit!(global "hornbeam_automaton", self.list(vars), List(moves.collect()), automaton.start, accepting);
            }
            Constraint::Count { vars, value, count } => {
                emit!(global "fzn_count_eq", self.list(vars), self.int(*value), self.int(*count));
            }
            Constraint::Cardinality { vars, counts, closed, .. } => {
                let name = if *closed { "fzn_global_cardinality_closed" } else { "fzn_global_cardinality" };
                let (cover, counts): (Vec<i64>, Vec<_>) = counts.iter().copied().unzip();
                emit!(global name, self.list(vars), List(cover), self.list(&counts));
            }
            Constraint::Circuit { next } => emit!(global "hornbeam_circuit", self.list(next)),
            Constraint::Subcircuit { next } => emit!(global "hornbeam_subcircuit", self.list(next)),
            Constraint::Inverse { forward, backward } => {
                emit!(global "hornbeam_inverse", self.list(forward), self.list(backward));
            }
            Constraint::Cumulative { tasks, demands, capacity } => {
                match (self.tasks(tasks), self.list(demands), self.int(*capacity)) {
                    ((Some(present), s, d), r, b) => {
                        emit!(global "hornbeam_optional_cumulative", present, s, d, r, b);
                    }
                    ((None, s, d), r, b) => emit!(global "fzn_cumulative", s, d, r, b),
                }
            }
            Constraint::Disjunctive { tasks, strict } => match self.tasks(tasks) {
                (Some(present), s, d) => emit!(global "hornbeam_optional_disjunctive", present, s, d, strict),
                (None, s, d) => {
                    emit!(global if *strict { "fzn_disjunctive_strict" } else { "fzn_disjunctive" }, s, d);
                }
            },
            Constraint::NoOverlap { rectangles, strict } => {
                let [x, y] = [0, 1].map(|axis| self.ints(rectangles.iter().map(|it| it.origin[axis])));
                let [dx, dy] = [0, 1].map(|axis| self.ints(rectangles.iter().map(|it| it.size[axis])));
                emit!(global if *strict { "fzn_diffn" } else { "fzn_diffn_nonstrict" }, x, y, dx, dy);
            }
            Constraint::Lex { left, right, strict } => {
                emit!(global if *strict { "fzn_lex_less_int" } else { "fzn_lex_lesseq_int" }, self.list(left), self.list(right));
            }
            Constraint::ValuePrecedeChain { values, vars } => {
                emit!(global "fzn_value_precede_chain_int", List(values.clone()), self.list(vars));
            }
            Constraint::BinPacking { loads, bins, weights } => {
                emit!(global "hornbeam_bin_packing_load", self.list(loads), self.list(bins), List(weights.clone()));
            }
            Constraint::Float(
                FloatConstraint::Linear { terms, relation, rhs, control }
                | FloatConstraint::ExactLinear { terms, relation, rhs, control, .. },
            ) => {
                let name = match relation {
                    FloatRelation::Equal => "float_lin_eq",
                    FloatRelation::NotEqual => "float_lin_ne",
                    FloatRelation::AtMost => "float_lin_le",
                    FloatRelation::Less => "float_lin_lt",
                };
                let (factors, vars) = (
                    List(terms.iter().map(|it| Term::Float(it.0)).collect()),
                    self.floats(terms.iter().map(|it| it.1)),
                );
                self.controlled(name, &[&factors, &vars, &Term::Float(*rhs)], *control);
            }
            Constraint::Float(FloatConstraint::Unary { function, x, result }) => {
                emit!(call format!("float_{function:?}").to_lowercase(), self.float(*x), self.float(*result));
            }
            Constraint::Float(FloatConstraint::Binary { function, x, y, result }) => {
                let name = match function {
                    BinaryFunction::Divide => "float_div".into(),
                    BinaryFunction::Power => "float_pow".into(),
                    _ => format!("float_{function:?}").to_lowercase(),
                };
                emit!(call name, self.float(*x), self.float(*y), self.float(*result));
            }
            Constraint::Float(FloatConstraint::FromInt { int, float }) => {
                emit!(call "int2float", self.int(*int), self.float(*float));
            }
            Constraint::Float(
                FloatConstraint::Floor { float, int } | FloatConstraint::ExactFloor { float, int, .. },
            ) => {
                emit!(global "float_floor", self.float(*float), self.int(*int));
            }
            Constraint::Float(FloatConstraint::Element { index, array, result }) => {
                emit!(call "array_var_float_element", self.int(*index + 1), self.floats(array.iter().copied()), self.float(*result));
            }
            _ => return Err(unknown()),
        }
        Ok(())
    }
}
