//! Solutions as text.

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;

use fd_solver::{IntVar, Search, Solution};

use crate::error::{Error, Result, fail};
use crate::eval::{Datum, Deferred, Evaluator, Form, Global, Piece, Stencil, quoted_name};
use crate::flat::Lit;
use crate::ir::{Body, Program};
use crate::source::Sources;
use crate::stack::with_deep_stack;
use crate::types::{Kind, Type};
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
    /// Whether the caller gets the sections that are left out too, and each trace with its section.
    pub all_sections: bool,
    /// Whether [`Printer::arrays`] will be asked for.
    pub arrays: bool,
    /// Whether [`Mode::Json`], [`Printer::objective`] and a [`Datum`] give every digit of a float. MiniZinc rounds to 16.
    pub exact_floats: bool,
}

impl Format {
    fn json(&self) -> Form {
        if self.exact_floats { Form::ExactJson } else { Form::Json }
    }

    pub(crate) fn shows(&self, section: &str) -> bool {
        let has = |list: &[String]| list.iter().any(|it| it == section);
        (self.only_sections.is_empty() || has(&self.only_sections)) && !has(&self.not_sections)
    }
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
    /// Whether it is part of the solution's text. Only [`Format::all_sections`] gives any that is not.
    pub is_shown: bool,
}

impl Section {
    /// The parts of a solution's text.
    pub fn shown(sections: &[Self]) -> impl Iterator<Item = &str> {
        sections.iter().filter(|section| section.is_shown).map(|section| &*section.text)
    }
}

/// What compiling has prepared for printing.
pub(crate) struct Printing {
    pub format: Format,
    is_flatzinc: bool,
    pub objective: Option<Value>,
    /// The section of each output item.
    pub sections: Vec<Rc<str>>,
    pub deferred: Vec<Deferred>,
    /// Whether an output item or a call gives text that is not JSON, which replaces the list of variables.
    pub has_text: bool,
    /// The locals that are marked for output, each named after its place.
    pub locals: Vec<(String, Value, Type)>,
    /// The globals that printing needs and that change with each solution.
    pub varying: Vec<usize>,
    /// The globals that change with each solution and that a solution checker or [`Printer::arrays`] needs.
    pub checked: Vec<usize>,
}

pub(crate) fn is_discrete_array(ty: &Type) -> bool {
    ty.is_array() && matches!(ty.element().kind, Kind::Int(_) | Kind::Bool)
}

impl Printing {
    pub fn new(format: Format, is_flatzinc: bool) -> Self {
        let (objective, sections, deferred, has_text, locals, varying, checked) = Default::default();
        Self { format, is_flatzinc, objective, sections, deferred, has_text, locals, varying, checked }
    }

    /// The globals of [`Printer::arrays`].
    pub fn charted<'p>(&self, program: &'p Program) -> impl Iterator<Item = usize> + use<'p> {
        let listed = if self.format.arrays { &program.printed[..] } else { &[] };
        listed.iter().copied().filter(|&id| is_discrete_array(&program.globals[id].declaration.ty))
    }

    pub fn uses_items(&self) -> bool {
        self.format.mode == Mode::Item || self.format.output_item
    }

    pub fn lists_variables(&self) -> bool {
        self.format.mode != Mode::Item || !self.has_text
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
    /// The sections of the last solution. Their memory serves the next.
    pub(crate) sections: Vec<Section>,
    /// One for each section, if they all have one. They are made for the second solution.
    stencils: Option<Vec<Stencil>>,
    printed: u64,
    /// The variables in which solutions differ, unless some are floats.
    distinct: Option<&'i [IntVar]>,
    /// Whether the stencils show all of those.
    tells_apart: bool,
}

impl fmt::Debug for Printer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Printer").field("format", &self.printing.format).finish_non_exhaustive()
    }
}

/// A settled value in a solution.
pub(crate) fn instantiate(value: &Value, solution: &Solution) -> Result<Value> {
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

fn fill(ev: &mut Evaluator, stencil: &Stencil, solution: &Solution, out: &mut String) -> Result<()> {
    for piece in &stencil.0 {
        match piece {
            Piece::Text(text) => out.push_str(text),
            Piece::Int(x) => match solution.value(*x) {
                digit @ 0..=9 => out.push(char::from(b'0' + digit as u8)),
                value => out.push_str(itoa::Buffer::new().format(value)),
            },
            Piece::Truth(atom) => out.push_str(if solution.holds(*atom) { "true" } else { "false" }),
            Piece::Value(value, ty, form) => ev.write_as(out, &instantiate(value, solution)?, ty, *form),
        }
    }
    check_length(out.len())
}

/// The position of the section of this name, which is added if it is new.
fn section(sections: &mut Vec<Section>, name: &str, is_json: bool, is_shown: bool) -> usize {
    sections.iter().position(|section| section.name == name).unwrap_or_else(|| {
        sections.push(Section { name: name.into(), text: String::new(), is_json, is_shown });
        sections.len() - 1
    })
}

impl<'i> Printer<'i> {
    pub(crate) fn new(
        (program, sources): (&'i Program, &'i Sources),
        printing: &'i Printing,
        globals: &'i [Global],
        search: &'i Search,
        ev: Evaluator<'i>,
    ) -> Self {
        let distinct = search.distinct.as_deref().filter(|_| search.distinct_floats.is_empty());
        Self {
            program,
            sources,
            printing,
            globals,
            ev,
            sections: Vec::new(),
            stencils: None,
            printed: 0,
            distinct,
            tells_apart: false,
        }
    }

    /// Runs `work` on the deep stack that printing needs. Outside it, each solution sets one up, which is slower.
    pub fn session<T>(work: impl FnOnce() -> T) -> T {
        with_deep_stack(work)
    }

    /// Whether solutions that differ may yet be printed alike, since output items can drop information.
    /// Printing may show that they cannot, after which this is false.
    pub fn may_repeat(&self) -> bool {
        !self.printing.lists_variables() && !self.tells_apart
    }

    /// The text of a solution, without the line of dashes.
    ///
    /// # Errors
    ///
    /// An output item has no value in this solution, or the text is too long.
    pub fn text(&mut self, solution: &Solution) -> std::result::Result<String, Error> {
        Ok(Section::shown(self.print(solution)?).collect())
    }

    /// The text of a solution, by section.
    ///
    /// # Errors
    ///
    /// As for [`text`](Self::text).
    pub fn sections(&mut self, solution: &Solution) -> std::result::Result<Vec<Section>, Error> {
        self.print(solution).map(Vec::from)
    }

    /// As [`sections`](Self::sections), but lent, which is faster where there are many solutions.
    ///
    /// # Errors
    ///
    /// As for [`text`](Self::text).
    pub fn print(&mut self, solution: &Solution) -> std::result::Result<&[Section], Error> {
        with_deep_stack(|| self.renew(solution)).map_err(|fault| fault.report(self.sources))?;
        Ok(&self.sections)
    }

    /// The value of the objective, as MiniZinc writes numbers, if the model has one.
    pub fn objective(&mut self, solution: &Solution) -> Option<String> {
        let value = instantiate(self.printing.objective.as_ref()?, solution).ok()?;
        let mut text = String::new();
        self.ev.write_as(&mut text, &value, &Type::BOTTOM, self.printing.format.json());
        Some(text)
    }

    pub(crate) fn objective_value(&mut self, solution: &Solution) -> Option<Datum> {
        let value = instantiate(self.printing.objective.as_ref()?, solution).ok()?;
        Some(self.ev.datum(&value, &Type::BOTTOM, self.printing.format.exact_floats))
    }

    /// The list of variables, as data.
    pub(crate) fn values(&mut self, solution: &Solution) -> Result<Vec<(String, Datum)>> {
        let (program, printing, mut values) = (self.program, self.printing, Vec::new());
        if !printing.lists_variables() {
            fail!("the values of a model with output items need the mode `Dzn` or `Json`");
        }
        self.assign(&printing.varying, solution)?;
        for &id in &program.printed {
            let (value, declaration) = (self.ev.global(id)?, &program.globals[id].declaration);
            let datum = self.ev.datum(&value, &declaration.ty, printing.format.exact_floats);
            values.push((declaration.name.to_string(), datum));
        }
        for (name, value, ty) in &printing.locals {
            let datum = self.ev.datum(&instantiate(value, solution)?, ty, printing.format.exact_floats);
            values.push((name.clone(), datum));
        }
        Ok(values)
    }

    fn has_output(&self) -> bool {
        self.printing.format.output_item && !self.program.outputs.is_empty()
    }

    /// What a list of variables has as `_output`.
    pub(crate) fn output(&mut self, solution: &Solution) -> Result<Option<String>> {
        if !self.has_output() {
            return Ok(None);
        }
        self.assign(&self.printing.varying, solution)?;
        Ok(Some(Section::shown(&self.items(solution)?).collect()))
    }

    /// Gives these globals the values that they have in a solution.
    pub(crate) fn assign(&mut self, globals: &[usize], solution: &Solution) -> Result<()> {
        for &id in globals {
            self.ev.globals[id] = match &self.globals[id] {
                Global::Done(value) if !self.program.globals[id].output_only => {
                    Global::Done(instantiate(value, solution)?)
                }
                _ => Global::Waiting,
            };
        }
        Ok(())
    }

    fn renew(&mut self, solution: &Solution) -> Result<()> {
        self.printed += 1;
        if self.printed == 2 && !self.sections.is_empty() {
            self.stencils = self.make_stencils();
            if let (Some([stencil]), Some(vars)) = (self.stencils.as_deref(), self.distinct) {
                self.tells_apart = self.sections[0].is_shown && stencil.tells(vars);
            }
        }
        if let Some(stencils) = &self.stencils {
            return self.sections.iter_mut().zip(stencils).try_for_each(|(section, stencil)| {
                section.text.clear();
                fill(&mut self.ev, stencil, solution, &mut section.text)
            });
        }
        let printing = self.printing;
        self.sections.clear();
        self.assign(&printing.varying, solution)?;
        let mut sections = if printing.uses_items() { self.items(solution)? } else { Vec::new() };
        if printing.lists_variables() {
            let output = self.has_output().then(|| Section::shown(&sections).collect());
            if printing.format.mode != Mode::Item {
                sections.retain(|_| printing.format.all_sections);
                sections.iter_mut().for_each(|section| section.is_shown = false);
            }
            let (stencil, mut text) = (self.variables(output, |this, id| this.ev.global(id))?, String::new());
            fill(&mut self.ev, &stencil, solution, &mut text)?;
            let is_json = printing.format.mode == Mode::Json;
            sections.insert(
                0,
                Section { name: if is_json { "json" } else { "dzn" }.into(), text, is_json, is_shown: true },
            );
        }
        self.sections = sections;
        Ok(())
    }

    /// The stencils of the sections that the first solution had.
    fn make_stencils(&mut self) -> Option<Vec<Stencil>> {
        let (printing, outputs) = (self.printing, &self.program.outputs);
        let has_items = printing.uses_items() && !(outputs.is_empty() && printing.deferred.is_empty());
        if printing.lists_variables() {
            let settled = |this: &mut Self, id: usize| match &this.globals[id] {
                Global::Done(value) => Ok(value.clone()),
                _ => Err(crate::error::Fault::stopped()),
            };
            return (!has_items).then(|| self.variables(None, settled).ok().map(|it| vec![it]))?;
        }
        // A trace or a warning has to be given again for each solution.
        let has_remarked = Cell::new(false);
        let mut ev = Evaluator::new(self.program, Box::new(|_| has_remarked.set(true)));
        (ev.globals, ev.log) = (self.globals.into(), self.ev.log.clone());
        printing.varying.iter().for_each(|&id| ev.globals[id] = Global::Started);
        let mut stencils: Vec<_> = self.sections.iter().map(|_| Stencil::default()).collect();
        for (output, name) in outputs.iter().zip(&printing.sections) {
            if let Some(at) = self.sections.iter().position(|section| *section.name == **name) {
                stencils[at].append(ev.stencil(&output.text, self.globals).filter(|_| !output.is_json)?);
            }
        }
        (printing.deferred.is_empty() && !has_remarked.get()).then_some(stencils)
    }

    /// The list of variables. `output` is the text of the output items, if it is to be listed too.
    fn variables(
        &mut self,
        output: Option<String>,
        value_of: impl Fn(&mut Self, usize) -> Result<Value>,
    ) -> Result<Stencil> {
        let (printing, mut stencil, mut count) = (self.printing, Stencil::default(), 0);
        let is_json = printing.format.mode == Mode::Json;
        stencil.text(if is_json { "{" } else { "" });
        let mut assign = |name: &str, value: &Value, ty: &Type, form: Form| {
            if is_json {
                stencil.text(&format!(
                    "{}\n  {} : ",
                    if count > 0 { "," } else { "" },
                    serde_json::Value::from(name)
                ));
            } else {
                stencil.text(&format!("{} = ", quoted_name(name)));
            }
            stencil.value(value, ty, if is_json { printing.format.json() } else { form });
            stencil.text(if is_json { "" } else { ";\n" });
            count += 1;
        };
        for (id, global) in self.program.printed.iter().map(|&id| (id, &self.program.globals[id])) {
            let form = if printing.is_flatzinc || global.output_only { Form::Reshaped } else { Form::Data };
            assign(&global.declaration.name, &value_of(self, id)?, &global.declaration.ty, form);
        }
        printing.locals.iter().for_each(|(name, value, ty)| assign(name, value, ty, Form::Data));
        if let Some(objective) = printing.objective.as_ref().filter(|_| printing.format.objective) {
            assign("_objective", objective, &Type::BOTTOM, Form::Data);
        }
        output.into_iter().for_each(|text| assign("_output", &text.into(), &Type::STRING, Form::Data));
        stencil.text(if is_json { "\n}\n" } else { "" });
        Ok(stencil)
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
        let is_shown = self.printing.format.shows(name);
        if !is_shown && !self.printing.format.all_sections {
            return Ok(());
        }
        let value = self.ev.run_with(body, locals)?;
        let at = section(sections, name, is_json, is_shown);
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
