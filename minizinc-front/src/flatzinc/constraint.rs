//! Each constraint of the solver as FlatZinc calls.

use std::fmt::Display;
use std::io;

use fd_solver::{
    BinaryFunction, Constraint, Control, Domain, FloatConstraint, FloatRelation, FloatVar, IntVar, Operation,
    Relation,
};

use super::{List, Term, Writer, is_listable, set_text};
use crate::eval::builtins::{Argument, NATIVES};
use crate::flat::Linear;

fn unknown() -> io::Error {
    io::Error::other("this model has a constraint that FlatZinc cannot express")
}

impl Writer<'_> {
    /// Calls a predicate that is not one of FlatZinc's own.
    fn global(&mut self, name: &str, declaration: String, arguments: &[&dyn Display]) {
        if !self.predicates.contains(&declaration) {
            self.predicates.push(declaration);
        }
        self.call(name, arguments);
    }

    fn native(&mut self, constraint: &Constraint) -> io::Result<()> {
        let found = NATIVES.iter().find_map(|native| Some((native, (native.write)(constraint)?)));
        let (native, arguments) = found.ok_or_else(unknown)?;
        let text = |argument| {
            Ok(match argument {
                Argument::Bool(truth) => truth.to_string(),
                Argument::Var(x) => self.int(x).to_string(),
                Argument::Set(set) => is_listable(&set).then(|| set_text(&set)).ok_or_else(unknown)?,
                Argument::Ints(values) => List(values).to_string(),
                Argument::Vars(vars) => self.ints(vars).to_string(),
                Argument::Atoms(atoms) => self.bools(atoms).to_string(),
            })
        };
        let texts = arguments.into_iter().map(text).collect::<io::Result<Vec<_>>>()?;
        self.global(native.name, native.declaration(), &texts.iter().map(|it| it as _).collect::<Vec<_>>());
        Ok(())
    }

    /// `int = ⌊float⌋`
    fn floor(&mut self, float: FloatVar, int: IntVar) {
        let (float, int) = (self.float(float), self.int(int));
        if !self.is_standard {
            let declaration = "predicate float_floor(var float: x, var int: y);".into();
            return self.global("float_floor", declaration, &[&float, &int]);
        }
        let whole = self.extra("float");
        self.call("int2float", &[&int, &whole]);
        self.call("float_le", &[&whole, &float]);
        self.call("float_lin_lt", &[&"[1.0,-1.0]", &List(vec![float, whole]), &"1.0"]);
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

    fn list(&mut self, vars: &[IntVar]) -> List<Term> {
        self.ints(vars.iter().copied())
    }

    pub(super) fn constraint(&mut self, constraint: &Constraint) -> io::Result<()> {
        // Arguments are worked out first, since naming a view or an atom may write a constraint of its own.
        macro_rules! emit {
            ($name:expr $(, $argument:expr)*) => {{
                let arguments: &[&dyn Display] = &[$(&$argument),*];
                self.call($name, arguments)
            }};
        }
        match constraint {
            Constraint::Clause(atoms) => self.clause(atoms),
            Constraint::Xor(atoms) => emit!("array_bool_xor", self.bools(atoms.iter().copied())),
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
                emit!(name, self.int(*x), self.int(*y), self.int(*result));
            }
            Constraint::Abs { x, result } => emit!("int_abs", self.int(*x), self.int(*result)),
            Constraint::Maximum { vars, result } => {
                emit!("array_int_maximum", self.int(*result), self.list(vars));
            }
            Constraint::Element { index, array, result } => {
                let name = if array.iter().all(|x| x.index() == 0) {
                    "array_int_element"
                } else {
                    "array_var_int_element"
                };
                emit!(name, self.int(*index + 1), self.list(array), self.int(*result));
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
                emit!(format!("float_{function:?}").to_lowercase(), self.float(*x), self.float(*result));
            }
            Constraint::Float(FloatConstraint::Binary { function, x, y, result }) => {
                let name = match function {
                    BinaryFunction::Divide => "float_div".into(),
                    BinaryFunction::Power => "float_pow".into(),
                    _ => format!("float_{function:?}").to_lowercase(),
                };
                emit!(name, self.float(*x), self.float(*y), self.float(*result));
            }
            Constraint::Float(FloatConstraint::FromInt { int, float }) => {
                emit!("int2float", self.int(*int), self.float(*float));
            }
            Constraint::Float(
                FloatConstraint::Floor { float, int } | FloatConstraint::ExactFloor { float, int, .. },
            ) => {
                self.floor(*float, *int);
            }
            Constraint::Float(FloatConstraint::Element { index, array, result }) => {
                emit!(
                    "array_var_float_element",
                    self.int(*index + 1),
                    self.floats(array.iter().copied()),
                    self.float(*result)
                );
            }
            _ => self.native(constraint)?,
        }
        Ok(())
    }
}
