//! The text of a solution with blanks for its variables, worked out once so that printing only fills them in.
//!
//! An output item has one if it merely strings together fixed text and `show` of variables. What is fixed is found
//! by evaluating it while the variables are out of reach: an expression that needs one then fails.

use std::ops::ControlFlow;

use fd_solver::{Atom, IntVar};
use rustc_hash::FxHashSet;

use super::show::Style;
use super::{Evaluator, Global, builtins};
use crate::error::{Fault, Result};
use crate::flat::Lit;
use crate::ir::{Body, Expr, Op};
use crate::types::{Kind, Tag, Type};
use crate::value::Value;

/// How a value is written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Shown,
    Data,
    /// As data, with an array as a call of `array1d` or its like.
    Reshaped,
    Json,
    /// As JSON, with every digit of a float.
    ExactJson,
}

pub(crate) enum Piece {
    Text(String),
    Int(IntVar),
    Truth(Atom),
    /// Any other value.
    Value(Value, Type, Form),
}

#[derive(Default)]
pub(crate) struct Stencil(pub Vec<Piece>);

impl Stencil {
    pub fn text(&mut self, text: &str) {
        match self.0.last_mut() {
            Some(Piece::Text(last)) => last.push_str(text),
            _ if text.is_empty() => {}
            _ => self.0.push(Piece::Text(text.into())),
        }
    }

    pub fn append(&mut self, other: Self) {
        for piece in other.0 {
            match piece {
                Piece::Text(text) => self.text(&text),
                blank => self.0.push(blank),
            }
        }
    }

    /// Whether the values of all these variables can be read back from the text.
    pub fn tells(&self, vars: &[IntVar]) -> bool {
        let mut told = FxHashSet::default();
        for (at, piece) in self.0.iter().enumerate() {
            let is_delimited = match self.0.get(at + 1) {
                Some(Piece::Text(next)) => next.starts_with(|c: char| !c.is_ascii_digit()),
                next => next.is_none(),
            };
            match piece {
                Piece::Text(_) => {}
                Piece::Int(x) if is_delimited => _ = told.insert(x.index()),
                // Settling has made it that of a variable with two values.
                Piece::Truth(atom) => _ = told.insert(atom.var().index()),
                _ => return false,
            }
        }
        vars.iter().all(|x| told.contains(&x.index()))
    }

    /// Adds a settled value.
    pub fn value(&mut self, value: &Value, ty: &Type, form: Form) {
        let is_list = |array: &crate::value::Array| match (form, &array.ranges[..]) {
            (Form::Shown, _) | (Form::Json | Form::ExactJson, [_]) => true,
            (Form::Data, [range]) => range.first == 1 && ty.indices() == [Tag::Int],
            _ => false,
        };
        match value {
            Value::Var(x) if ty.kind == Kind::Int(Tag::Int) => self.0.push(Piece::Int(*x)),
            Value::Lit(Lit::Atom(atom)) => self.0.push(Piece::Truth(*atom)),
            Value::Array(array) if is_list(array) => {
                self.text("[");
                for (at, item) in array.items.iter().enumerate() {
                    self.text(if at > 0 { ", " } else { "" });
                    self.value(item, ty.element(), form);
                }
                self.text("]");
            }
            _ => self.0.push(Piece::Value(value.clone(), ty.clone(), form)),
        }
    }
}

fn varies() -> Fault {
    Fault::new("this depends on the solution")
}

impl Evaluator<'_> {
    /// Writes a fixed value.
    pub fn write_as(&mut self, out: &mut String, value: &Value, ty: &Type, form: Form) {
        match (form, value) {
            (Form::Shown, _) => self.write(out, value, ty, Style::Plain),
            (Form::Json | Form::ExactJson, _) => self.write_json_as(out, value, ty, form),
            (Form::Reshaped, Value::Array(array)) => self.write_reshaped(out, array, ty),
            _ => self.write_data(out, value, ty),
        }
    }

    /// The stencil of an output item, if it has one. Among this evaluator's globals those that vary are to be
    /// `Started`, and `settled` has their values.
    pub fn stencil(&mut self, item: &Body, settled: &[Global]) -> Option<Stencil> {
        let seed = self.seed;
        let parts = self.at_top_level(item.frame.slots, |this| this.strings(&item.expr, settled)).ok()?;
        (self.seed == seed && self.log.is_empty()).then(|| joined(parts, ""))
    }

    /// The stencil of a string, or of each string of an array.
    fn strings(&mut self, expr: &Expr, settled: &[Global]) -> Result<Vec<Stencil>> {
        crate::stack::check_stack()?;
        let fixed = |value: &Value| Ok(Stencil(vec![Piece::Text(value.as_str()?.into())]));
        match self.eval(expr) {
            Ok(value @ Value::Str(_)) => return Ok(vec![fixed(&value)?]),
            Ok(list) => return list.parts().iter().map(fixed).collect(),
            Err(_) => {}
        }
        let mut parts = Vec::new();
        let mut separator = String::new();
        match &expr.op {
            Op::Array(_, items) => {
                for item in items {
                    parts.extend(self.strings(item, settled)?);
                }
            }
            Op::Comprehension(all) if all.key.is_none() => self.generate(all, &mut |this, _| {
                parts.extend(this.strings(&all.body, settled)?);
                Ok(ControlFlow::Continue(()))
            })?,
            Op::If(branches) => {
                let chosen = if self.truth(&branches[0])? == Lit::TRUE { 1 } else { 2 };
                parts = self.strings(&branches[chosen], settled)?;
            }
            Op::Builtin(id, operands) => match (builtins::get(*id).name, &operands[..]) {
                ("++" | "concat", _) if expr.ty.indices().len() <= 1 => {
                    for operand in operands {
                        parts.extend(self.strings(operand, settled)?);
                    }
                }
                ("join", [between, list]) => {
                    separator = self.eval(between)?.as_str()?.into();
                    parts = self.strings(list, settled)?;
                }
                ("show" | "format", [shown]) => {
                    let mut stencil = Stencil::default();
                    stencil.value(&self.settled_part(shown, settled)?, &shown.ty, Form::Shown);
                    parts.push(stencil);
                }
                _ => return Err(varies()),
            },
            _ => return Err(varies()),
        }
        Ok(if expr.ty.is_array() { parts } else { vec![joined(parts, &separator)] })
    }

    /// The settled value of a global, or of its item at fixed indices.
    fn settled_part(&mut self, expr: &Expr, settled: &[Global]) -> Result<Value> {
        match &expr.op {
            Op::Global(id) => match &settled[*id] {
                Global::Done(value) if !self.program.globals[*id].output_only => Ok(value.clone()),
                _ => Err(varies()),
            },
            Op::Access(array, indices) => {
                let (array, mut position) = (self.settled_part(array, settled)?, 0);
                for (index, range) in indices.iter().zip(&array.as_array()?.ranges) {
                    let index = Some(self.eval(index)?.as_int()?).filter(|&it| range.contains(it));
                    position = position * range.len() + (index.ok_or_else(varies)? - range.first) as usize;
                }
                Ok(array.parts()[position].clone())
            }
            Op::Builtin(id, operands) if builtins::get(*id).name == "fix" => {
                self.settled_part(&operands[0], settled)
            }
            _ => Err(varies()),
        }
    }
}

fn joined(parts: Vec<Stencil>, separator: &str) -> Stencil {
    let mut whole = Stencil::default();
    for (at, part) in parts.into_iter().enumerate() {
        whole.text(if at > 0 { separator } else { "" });
        whole.append(part);
    }
    whole
}
