//! A compiled model.

use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use fd_solver::{FloatVar, IntVar, Model, Search, Status};

use crate::error::{Error, Fault};
use crate::eval::{self, Evaluator, Global, Remark, RestartInput};
use crate::flat::{Cause, Lit};
use crate::ir::Program;
use crate::print::{Format, Printer, Printing};
use crate::search::{Directive, Hierarchy};
use crate::source::{Location, Sources, Span};
use crate::stack::with_deep_stack;
use crate::types::{Kind, Tag, Type};
use crate::value::Value;

/// What compiling or printing has to say on the way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Message<'a> {
    /// Something that is allowed but probably a mistake.
    Warning(Error),
    /// The text of a `trace`, for the error stream.
    Trace(&'a str),
    /// The text of a `trace_stdout`, or of a trace to a section that is shown.
    Output(&'a str),
    /// Under [`Format::all_sections`], this takes the place of `Output`, whether or not its section is shown.
    #[non_exhaustive]
    Section {
        /// The section, which for `trace_stdout` is `default`.
        name: &'a str,
        /// What is traced.
        text: &'a str,
        /// Whether the text is a JSON value.
        is_json: bool,
    },
}

pub(crate) type Listener = Rc<dyn Fn(Message)>;

pub(crate) fn relay(listener: Option<&Listener>, format: &Format, sources: &Sources, remark: Remark) {
    if let Some(listener) = listener {
        listener(match remark {
            Remark::Warning(fault) => Message::Warning(fault.warning().report(sources)),
            Remark::Trace(text) => Message::Trace(text),
            Remark::Output { section, text, is_json } if format.all_sections => {
                Message::Section { name: section, text, is_json }
            }
            Remark::Output { section: "trace_exp", text, .. } => Message::Trace(text),
            Remark::Output { section, text, .. } if format.shows(section) => Message::Output(text),
            Remark::Output { .. } => return,
        });
    }
}

/// One solver variable of a declared decision variable.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variable {
    /// Such as `x`, `q[3]`, `r.size`, or for a set's possible member `2 in s`.
    pub name: String,
    /// The solver's variable. A Boolean is 0 or 1, and the case of an enum is its position from 1.
    pub kind: VariableKind,
    /// For a Boolean or an enum: what the model calls each value within the variable's bounds, in order.
    pub value_names: Arc<[(i64, String)]>,
}

/// The solver's handle for a [`Variable`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum VariableKind {
    /// An integer, an enum or a Boolean.
    Int(IntVar),
    /// A real.
    Float(FloatVar),
}

/// The piece of a model that a flat constraint comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// The same for all flat constraints from one source constraint at the same loop indices.
    pub id: usize,
    /// Where it starts.
    pub location: Location,
    /// Its source text.
    pub text: String,
    /// The name that an annotation gives it.
    pub name: Option<String>,
    /// The generators around it and their values, outermost first.
    pub indices: Vec<(String, String)>,
    /// In an [`Explanation`](crate::Explanation): each parameter or item that it reads, such as `need[3]`, with its value
    /// unless that is long. Many items of one array are given as one, such as `cost[3,..]`.
    pub data: Vec<(String, Option<String>)>,
}

/// A model with its data, flattened for the solver.
pub struct Instance {
    pub(crate) program: Program,
    pub(crate) sources: Sources,
    pub(crate) listener: Option<Listener>,
    pub(crate) model: Model,
    pub(crate) search: Search,
    pub(crate) hierarchy: Option<Hierarchy>,
    pub(crate) assumptions: Vec<eval::Assumption>,
    pub(crate) directives: Vec<Directive>,
    pub(crate) globals: Vec<Global>,
    pub(crate) printing: Printing,
    pub(crate) causes: Vec<Cause>,
    pub(crate) origins: Vec<eval::Origin>,
    /// Each top-level expression that introduced variables, after the last index that it used.
    pub(crate) introductions: Vec<(usize, Span)>,
    pub(crate) restart_inputs: Vec<RestartInput>,
    /// What `trace_logstream` has written while compiling.
    pub(crate) log: String,
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Instance")
            .field("model", &self.model)
            .field("search", &self.search)
            .finish_non_exhaustive()
    }
}

/// Freeing an expression recurses as deeply as it is nested.
impl Drop for Instance {
    fn drop(&mut self) {
        let trees = (std::mem::take(&mut self.program), std::mem::take(&mut self.globals));
        with_deep_stack(|| drop(trees));
    }
}

impl Instance {
    /// The variables and constraints.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The objective, the search annotations, and the variables that are printed.
    pub fn search(&self) -> &Search {
        &self.search
    }

    fn evaluator(&self) -> Evaluator<'_> {
        let mut ev = Evaluator::new(
            &self.program,
            Box::new(|remark| relay(self.listener.as_ref(), &self.printing.format, &self.sources, remark)),
        );
        ev.globals.clone_from(&self.globals);
        ev.log.clone_from(&self.log);
        ev
    }

    /// Something to print solutions with.
    pub fn printer(&self) -> Printer<'_> {
        Printer::new(
            (&self.program, &self.sources),
            &self.printing,
            &self.globals,
            &self.search,
            self.evaluator(),
        )
    }

    /// The variables that are declared at the top level without being defined by an expression, in order.
    pub fn variables(&self) -> Vec<Variable> {
        let (model, seen) = (&self.model, vec![false; self.model.var_count() + 1]);
        let mut namer =
            Namer { ev: self.evaluator(), model, seen, found: Vec::new(), value_names: HashMap::new() };
        for (global, state) in self.program.globals.iter().zip(&self.globals) {
            if let (Global::Done(value), true) = (state, global.is_decision) {
                namer.add(global.declaration.name.to_string(), value, &global.declaration.ty);
            }
        }
        namer.found
    }

    /// Where the flat constraint at this position of [`Model::constraints`] comes from.
    /// Known only if the compiler was to [keep constraints](crate::Compiler::keep_constraints).
    pub fn origin(&self, constraint: usize) -> Option<Origin> {
        let id = self.causes.get(constraint)?.origin? as usize;
        let eval::Origin { span, name, indices, reads, .. } = &self.origins[id];
        let (location, text) = (self.sources.locate(*span), self.sources.text(*span).to_owned());
        let data = if reads.is_empty() { Vec::new() } else { self.evaluator().data(reads) };
        Some(Origin {
            id,
            location,
            text,
            name: name.as_deref().map(Into::into),
            indices: indices.clone(),
            data,
        })
    }

    /// For each source constraint, the positions of the flat constraints that impose it. The others only
    /// define introduced variables or come from declarations. Empty unless constraints were kept.
    pub fn constraint_groups(&self) -> Vec<Vec<usize>> {
        let mut groups = vec![Vec::new(); self.origins.len()];
        for (position, cause) in self.causes.iter().enumerate() {
            if let Some(id) =
                cause.origin.filter(|&id| cause.restricts && !self.origins[id as usize].is_declaration)
            {
                groups[id as usize].push(position);
            }
        }
        groups.retain(|group| !group.is_empty());
        groups
    }

    /// The error for a search that ended with this status, if that is one.
    pub fn failure(&self, status: Status) -> Option<Error> {
        match status {
            Status::Overflow(var) => Some(self.overflow(var)),
            Status::Faulty(at) => {
                let message =
                    format!("internal error: a solution broke flat constraint {}, and was withheld", at + 1);
                Some(Fault::new(message).report(&self.sources))
            }
            _ => None,
        }
    }

    /// The error for a search that ended with [`Status::Overflow`] on `var`.
    pub fn overflow(&self, var: IntVar) -> Error {
        let holds = |value: &Value| {
            let mut found = false;
            _ = value.map_leaves(&mut |leaf| {
                found |= matches!(leaf.split().1, Some(Value::Var(x)) if x.index() == var.index());
                found |= matches!(leaf.split().1, Some(Value::FloatSum(sum))
                    if matches!(sum.terms[..], [(_, x)] if x.index() == var.index()));
                Ok(Value::Absent)
            });
            found
        };
        let mut declared = self.program.globals.iter().zip(&self.globals);
        let declared = declared.find(|(_, state)| matches!(state, Global::Done(value) if holds(value)));
        let introduced = self.introductions.iter().find(|it| it.0 >= var.index()).map(|it| it.1);
        let place = declared.map(|(global, _)| global.declaration.span).or(introduced);
        let fault = match self.model.float_var(var.index()) {
            Some(_) => Fault::new("floating-point overflow"),
            None => Fault::overflow().hint("give the variables bounds"),
        };
        place.into_iter().fold(fault, Fault::at).report(&self.sources)
    }
}

type ValueNames = Arc<[(i64, String)]>;

/// Lists the solver variables in values, each once.
struct Namer<'i> {
    ev: Evaluator<'i>,
    model: &'i Model,
    seen: Vec<bool>,
    found: Vec<Variable>,
    /// By the kind and the bounds of a variable.
    value_names: HashMap<(Kind, (i64, i64)), ValueNames>,
}

impl Namer<'_> {
    fn push(&mut self, name: String, index: usize, kind: VariableKind, value_names: ValueNames) {
        if index != 0 && !std::mem::replace(&mut self.seen[index], true) {
            self.found.push(Variable { name, kind, value_names });
        }
    }

    fn value_names(&mut self, x: IntVar, ty: &Type) -> ValueNames {
        const MOST_NAMED: u64 = 10_000;
        let (min, max) = self.model.bounds(x);
        let names = self.value_names.entry((ty.kind.clone(), (min, max))).or_insert_with(|| match &ty.kind {
            Kind::Bool => [(0, "false".into()), (1, "true".into())].into(),
            Kind::Int(tag @ Tag::Enum(_)) if min.abs_diff(max) < MOST_NAMED => {
                (min..=max).map(|value| (value, self.ev.shown_int(value, tag))).collect()
            }
            _ => [].into(),
        });
        names.clone()
    }

    fn add(&mut self, name: String, value: &Value, ty: &Type) {
        match value {
            Value::Var(x) => {
                let value_names = self.value_names(*x, ty);
                self.push(name, x.index(), VariableKind::Int(*x), value_names);
            }
            Value::Lit(Lit::Atom(atom)) => self.add(name, &Value::Var(atom.var()), ty),
            Value::FloatSum(sum) => sum
                .terms
                .iter()
                .for_each(|it| self.push(name.clone(), it.1.index(), VariableKind::Float(it.1), [].into())),
            Value::Optional(parts) => {
                self.add(name.clone(), &parts.1, ty);
                self.add(format!("occurs({name})"), &parts.0.into(), &Type::BOOL);
            }
            Value::SetVar(members) => {
                for &(member, lit) in members.iter() {
                    let member = self.ev.shown(&Value::Int(member), ty.element());
                    self.add(format!("{member} in {name}"), &lit.into(), &Type::BOOL);
                }
            }
            Value::Array(array) => {
                for (position, item) in array.items.iter().enumerate() {
                    let name = self.ev.item_name(&name, ty, &array.ranges, position);
                    self.add(name, item, ty.element());
                }
            }
            Value::Struct(fields) => {
                for (at, (field, field_type)) in fields.iter().zip(ty.fields()).enumerate() {
                    let label = if let Kind::Struct(_, Some(names)) = &ty.kind {
                        names[at].to_string()
                    } else {
                        (at + 1).to_string()
                    };
                    self.add(format!("{name}.{label}"), field, field_type);
                }
            }
            _ => {}
        }
    }
}
