//! Solutions as text.

use std::fmt::{self, Write};
use std::rc::Rc;

use fd_solver::Solution;

use crate::error::{Error, Result};
use crate::eval::{Deferred, Evaluator, Global, quoted_name};
use crate::flat::Lit;
use crate::ir::{Body, Program};
use crate::source::Sources;
use crate::stack::with_deep_stack;
use crate::types::Type;
use crate::value::{Value, check_length};

/// What a solution is printed as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// The model's output items, or as [`Dzn`](Self::Dzn) if it has none.
    #[default]
    Item,
    /// Assignments to the decision variables.
    Dzn,
    /// An object with the decision variables.
    Json,
}

/// How solutions are printed. Start from `Format::default()`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Format {
    /// The form of a solution.
    pub mode: Mode,
    /// Whether a list of variables also has `_objective`.
    pub objective: bool,
    /// Whether a list of variables also has `_output`, the text of the output items.
    pub output_item: bool,
    /// If not empty, the only output sections to print.
    pub only_sections: Vec<String>,
    /// The output sections to leave out.
    pub not_sections: Vec<String>,
}

/// One named part of a printed solution.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Section {
    /// `default` for output items without a section, and `dzn` or `json` for a list of variables.
    pub name: String,
    /// What it prints.
    pub text: String,
    /// Whether the text is a JSON value.
    pub is_json: bool,
}

/// What compiling has prepared for printing.
pub(crate) struct Printing {
    format: Format,
    is_flatzinc: bool,
    pub objective: Option<Value>,
    /// The section of each output item.
    pub sections: Vec<Rc<str>>,
    pub deferred: Vec<Deferred>,
    /// The locals that are marked for output, each named after its place.
    pub locals: Vec<(String, Value, Type)>,
    /// The globals that printing needs and that change with each solution.
    pub varying: Vec<usize>,
}

impl Printing {
    pub fn new(format: Format, is_flatzinc: bool) -> Self {
        Self {
            format,
            is_flatzinc,
            objective: None,
            sections: Vec::new(),
            deferred: Vec::new(),
            locals: Vec::new(),
            varying: Vec::new(),
        }
    }

    fn is_shown(&self, section: &str) -> bool {
        let has = |list: &[String]| list.iter().any(|it| it == section);
        (self.format.only_sections.is_empty() || has(&self.format.only_sections))
            && !has(&self.format.not_sections)
    }

    pub fn uses_items(&self) -> bool {
        self.format.mode == Mode::Item || self.format.output_item
    }

    pub fn lists_variables(&self) -> bool {
        self.format.mode != Mode::Item || (self.sections.is_empty() && self.deferred.is_empty())
    }
}

/// Prints the solutions of one [`Instance`](crate::Instance). Given a solution of another, it may panic.
pub struct Printer<'i> {
    pub(crate) program: &'i Program,
    pub(crate) sources: &'i Sources,
    pub(crate) printing: &'i Printing,
    /// As compiling left them.
    pub(crate) globals: &'i [Global],
    pub(crate) ev: Evaluator<'i>,
}

impl fmt::Debug for Printer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Printer").field("format", &self.printing.format).finish_non_exhaustive()
    }
}

/// A settled value in a solution.
fn instantiate(value: &Value, solution: &Solution) -> Result<Value> {
    let holds = |lit: Lit| matches!(lit, Lit::Atom(atom) if solution.holds(atom));
    value.map_leaves(&mut |leaf| {
        Ok(match leaf {
            Value::Var(x) => Value::Int(solution.value(*x)),
            Value::Lit(lit) => Value::Bool(holds(*lit)),
            Value::FloatSum(sum) => Value::Float(match &sum.exact {
                Some(exact) => exact.formula().value(|x| solution.value(x)),
                None => sum.terms.iter().fold(sum.constant, |sum, it| sum + it.0 * solution.float(it.1)),
            }),
            Value::SetVar(members) => {
                Value::set_var(members.iter().map(|&(it, lit)| (it, holds(lit).into())).collect())
            }
            Value::Optional(parts) if holds(parts.0) => instantiate(&parts.1, solution)?,
            Value::Optional(_) => Value::Absent,
            _ => leaf.clone(),
        })
    })
}

impl Printer<'_> {
    /// Runs `work` on the deep stack that printing needs. Outside it, each solution sets one up, which is slower.
    pub fn session<T>(work: impl FnOnce() -> T) -> T {
        with_deep_stack(work)
    }

    /// Whether solutions that differ may yet be printed alike, since output items can drop information.
    pub fn may_repeat(&self) -> bool {
        !self.printing.lists_variables()
    }

    /// The text of a solution, without the line of dashes.
    ///
    /// # Errors
    ///
    /// An output item has no value in this solution, or the text is too long.
    pub fn text(&mut self, solution: &Solution) -> std::result::Result<String, Error> {
        let mut texts = self.sections(solution)?.into_iter().map(|section| section.text);
        Ok(texts.next().map_or_else(String::new, |first| texts.fold(first, |all, text| all + &text)))
    }

    /// The text of a solution, by section.
    ///
    /// # Errors
    ///
    /// As for [`text`](Self::text).
    pub fn sections(&mut self, solution: &Solution) -> std::result::Result<Vec<Section>, Error> {
        with_deep_stack(|| self.print(solution)).map_err(|fault| fault.report(self.sources))
    }

    /// The value of the objective, as MiniZinc writes numbers, if the model has one.
    pub fn objective(&mut self, solution: &Solution) -> Option<String> {
        let value = instantiate(self.printing.objective.as_ref()?, solution).ok()?;
        Some(self.ev.shown(&value, &Type::BOTTOM))
    }

    fn print(&mut self, solution: &Solution) -> Result<Vec<Section>> {
        for &id in &self.printing.varying {
            self.ev.globals[id] = match &self.globals[id] {
                Global::Done(value) if !self.program.globals[id].output_only => {
                    Global::Done(instantiate(value, solution)?)
                }
                _ => Global::Waiting,
            };
        }
        if !self.printing.lists_variables() {
            return self.items(solution);
        }
        let mut extras = Vec::new();
        for (name, value, ty) in &self.printing.locals {
            extras.push((name.as_str(), instantiate(value, solution)?, ty.clone()));
        }
        if let (true, Some(objective)) = (self.printing.format.objective, &self.printing.objective) {
            extras.push(("_objective", instantiate(objective, solution)?, Type::BOTTOM));
        }
        if self.printing.format.output_item && !self.program.outputs.is_empty() {
            extras.push((
                "_output",
                self.items(solution)?.into_iter().map(|it| it.text).collect::<String>().into(),
                Type::STRING,
            ));
        }
        let is_json = self.printing.format.mode == Mode::Json;
        let text = self.variables(&extras, is_json)?;
        Ok(vec![Section { name: if is_json { "json" } else { "dzn" }.into(), text, is_json }])
    }

    fn variables(&mut self, extras: &[(&str, Value, Type)], is_json: bool) -> Result<String> {
        let mut out = String::from(if is_json { "{" } else { "" });
        let mut assign = |ev: &mut Evaluator, name: &str, value: &Value, ty: &Type, reshaped: bool| {
            if is_json {
                _ = write!(
                    out,
                    "{}\n  {} : ",
                    if out.len() > 1 { "," } else { "" },
                    serde_json::Value::from(name)
                );
                return ev.write_json(&mut out, value, ty);
            }
            _ = write!(out, "{} = ", quoted_name(name));
            match value {
                Value::Array(array) if reshaped => ev.write_reshaped(&mut out, array, ty),
                _ => ev.write_data(&mut out, value, ty),
            }
            out.push_str(";\n");
        };
        for (id, global) in self.program.globals.iter().enumerate().filter(|(_, global)| global.printed) {
            let (value, reshaped) = (self.ev.global(id)?, self.printing.is_flatzinc || global.output_only);
            assign(&mut self.ev, &global.declaration.name, &value, &global.declaration.ty, reshaped);
        }
        extras.iter().for_each(|(name, value, ty)| assign(&mut self.ev, name, value, ty, false));
        check_length(out.len())?;
        Ok(if is_json { out + "\n}\n" } else { out })
    }

    fn items(&mut self, solution: &Solution) -> Result<Vec<Section>> {
        let (mut sections, printing) = (Vec::new(), self.printing);
        for (output, section) in self.program.outputs.iter().zip(&printing.sections) {
            self.item(&mut sections, section, &output.text, output.is_json, Vec::new())?;
        }
        for call in &printing.deferred {
            let locals =
                call.locals.iter().map(|local| instantiate(local, solution)).collect::<Result<_>>()?;
            self.item(&mut sections, &call.section, &self.program.deferred[call.text], call.is_json, locals)?;
        }
        Ok(sections)
    }

    fn item(
        &mut self,
        sections: &mut Vec<Section>,
        name: &str,
        body: &Body,
        is_json: bool,
        locals: Vec<Value>,
    ) -> Result<()> {
        if !self.printing.is_shown(name) {
            return Ok(());
        }
        let value = self.ev.run_with(body, locals)?;
        let at = sections.iter().position(|section| section.name == name).unwrap_or_else(|| {
            sections.push(Section { name: name.into(), text: String::new(), is_json });
            sections.len() - 1
        });
        let text = &mut sections[at].text;
        match &value {
            _ if is_json && text.is_empty() => {
                self.ev.write_json(text, &value, &body.expr.ty);
                text.push('\n');
            }
            _ if is_json => {}
            Value::Str(whole) => text.push_str(whole),
            _ => {
                let parts = || value.parts().iter().flat_map(Value::as_str);
                check_length(parts().map(str::len).sum()).map_err(|fault| fault.at(body.expr.span))?;
                text.extend(parts());
            }
        }
        check_length(text.len()).map_err(|fault| fault.at(body.expr.span))
    }
}
