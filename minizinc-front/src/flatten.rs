//! Evaluates a checked program into an [`Instance`].

use fd_solver::{IntVar, Limits, Objective};
use rustc_hash::FxHashMap;

use crate::check::Dialect;
use crate::error::{Fault, Result};
use crate::eval::{Evaluator, Global, Remark};
use crate::flat::Lit;
use crate::instance::{Instance, Listener, relay};
use crate::ir::{Frame, Program};
use crate::print::{Format, Printing};
use crate::search::Plan;
use crate::source::Sources;
use crate::value::Value;

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub listener: Option<Listener>,
    pub format: Format,
    pub limits: Limits,
    pub seed: u64,
    pub keeps_constraints: bool,
}

pub(crate) fn flatten(
    program: Program,
    dialect: Dialect,
    sources: &Sources,
    settings: &Settings,
) -> Result<Instance> {
    check_data(&program)?;
    let remark = |remark: Remark| relay(settings.listener.as_ref(), sources, remark);
    let mut ev = Evaluator::new(&program, Box::new(remark));
    (ev.limits, ev.seed, ev.flat.keeps_constraints) =
        (settings.limits.clone(), settings.seed, settings.keeps_constraints);
    let mut printing = Printing::new(settings.format.clone(), dialect.is_flatzinc);
    let Plan { search, directives } = match evaluate(&mut ev, &program, sources, &mut printing) {
        Err(fault) if fault.is_refutation() => Plan::default(),
        result => result?,
    };
    let (model, causes) = (std::mem::take(&mut ev.flat.model), std::mem::take(&mut ev.flat.causes));
    let (globals, origins) = (std::mem::take(&mut ev.globals), std::mem::take(&mut ev.origins));
    let introductions = std::mem::take(&mut ev.introductions);
    let (sources, listener) = (sources.clone(), settings.listener.clone());
    drop(ev);
    Ok(Instance {
        program,
        sources,
        listener,
        model,
        search,
        directives,
        globals,
        printing,
        causes,
        origins,
        introductions,
    })
}

/// Names every parameter that has no value.
fn check_data(program: &Program) -> Result<()> {
    let enums = program.enums.iter().filter(|it| it.missing).map(|it| (format!("enum {}", it.name), it.span));
    let globals = program.globals.iter().filter(|it| it.missing).map(|it| &it.declaration);
    let describe = |ty: &crate::types::Type| ty.describe(&|id| program.enums[id].name.clone());
    let mut missing = enums.chain(globals.map(|it| (format!("{}: {}", describe(&it.ty), it.name), it.span)));
    let Some((first, span)) = missing.next() else { return Ok(()) };
    let mut fault = Fault::new(format!("the parameter `{first}` has no value")).at(span);
    let others: Vec<_> = missing.map(|it| format!("`{}`", it.0)).collect();
    if !others.is_empty() {
        fault = fault.note(|| format!("neither has {}", others.join(", ")));
    }
    Err(fault.hint("name a data file after the model, or give a value with `-D \"name=value\"`"))
}

fn evaluate(
    ev: &mut Evaluator,
    program: &Program,
    sources: &Sources,
    printing: &mut Printing,
) -> Result<Plan> {
    for (id, global) in program.globals.iter().enumerate().filter(|(_, global)| !global.output_only) {
        ev.global(id)?;
        ev.note_introductions(global.declaration.span);
    }
    for constraint in &program.constraints {
        ev.constrain(constraint)?;
        if ev.flat.failed {
            return Err(Fault::refuted());
        }
    }
    let (mut plan, mut observed) = (Plan::default(), Vec::new());
    if let Some((objective, maximize)) = &program.objective {
        let value =
            ev.run(objective).map_err(|fault| if fault.is_undefined() { ev.refute(fault) } else { fault })?;
        let value = settle(ev, &value, &mut observed).map_err(|fault| fault.at(objective.expr.span))?;
        plan.search.objective = Some(match (value.is_float(), maximize) {
            (true, true) => Objective::MaximizeFloat(ev.float_var(&value)?),
            (true, false) => Objective::MinimizeFloat(ev.float_var(&value)?),
            (false, true) => Objective::Maximize(ev.var(&value)?),
            (false, false) => Objective::Minimize(ev.var(&value)?),
        });
        printing.objective = Some(value);
        ev.note_introductions(objective.expr.span);
    }
    for annotation in &program.search {
        let value = ev.run(annotation).map_err(Fault::fatal)?;
        plan.read(ev, &value).map_err(|fault| fault.at(annotation.expr.span))?;
    }
    let distinct = prepare_printing(ev, program, sources, printing)?;
    ev.flat.finish(observed.into_iter().chain(distinct.iter().copied()))?;
    plan.search.distinct = Some(distinct);
    Ok(plan)
}

/// Settles all that solutions are printed from, and returns its integer variables.
fn prepare_printing(
    ev: &mut Evaluator,
    program: &Program,
    sources: &Sources,
    printing: &mut Printing,
) -> Result<Vec<IntVar>> {
    let (mut distinct, mut frames) = (Vec::new(), Vec::new());
    printing.deferred = std::mem::take(&mut ev.deferred);
    for output in &program.outputs {
        let section = output.section.as_ref().map(|name| ev.run(name)).transpose().map_err(Fault::fatal)?;
        printing.sections.push(section.as_ref().map_or(Ok("default"), Value::as_str)?.into());
    }
    if printing.uses_items() {
        frames.extend(program.outputs.iter().map(|output| &output.text.frame));
        for call in &mut printing.deferred {
            frames.push(&program.deferred[call.text].frame);
            call.locals =
                call.locals.iter().map(|local| settle(ev, local, &mut distinct)).collect::<Result<_>>()?;
        }
    }
    if printing.lists_variables() {
        let mut counts = FxHashMap::<_, usize>::default();
        for (name, span, value, ty) in std::mem::take(&mut ev.printed_locals) {
            let (at, count) = (sources.locate(span), counts.entry(span).or_default());
            *count += 1;
            let last_column = at.column + sources.text(span).chars().count() - 1;
            let repeat = if *count > 1 { format!("|{count}") } else { String::new() };
            let name = format!("{name}@{}.{}-{last_column}{repeat}", at.line, at.column);
            printing.locals.push((name, settle(ev, &value, &mut distinct)?, ty));
        }
    }
    let listed =
        (0..program.globals.len()).filter(|&id| program.globals[id].printed && printing.lists_variables());
    for id in needed_globals(program, frames, listed.collect()) {
        let global = &program.globals[id];
        if global.output_only {
            printing.varying.push(id);
        } else if global.declaration.ty.is_var() {
            let value = ev.global(id)?;
            ev.globals[id] =
                Global::Done(settle(ev, &value, &mut distinct).map_err(|it| it.at(global.declaration.span))?);
            printing.varying.push(id);
        }
    }
    Ok(distinct)
}

/// The `globals`, and those that they or the `frames` reach while printing, in order.
fn needed_globals<'p>(
    program: &'p Program,
    mut frames: Vec<&'p Frame>,
    mut globals: Vec<usize>,
) -> Vec<usize> {
    let (mut is_needed, mut is_called) =
        (vec![false; program.globals.len()], vec![false; program.functions.len()]);
    loop {
        if let Some(id) = globals.pop() {
            if !std::mem::replace(&mut is_needed[id], true) && program.globals[id].output_only {
                frames.push(&program.globals[id].frame);
            }
        } else if let Some(frame) = frames.pop() {
            globals.extend(&frame.globals);
            let new = frame.functions.iter().filter(|&&id| !std::mem::replace(&mut is_called[id], true));
            frames.extend(new.map(|&id| &program.functions[id].body.frame));
        } else {
            return (0..is_needed.len()).filter(|&id| is_needed[id]).collect();
        }
    }
}

/// A value in terms of solver variables that differ only if it does. Those are added to `vars`.
fn settle(ev: &mut Evaluator, value: &Value, vars: &mut Vec<IntVar>) -> Result<Value> {
    fn settle_lit(ev: &mut Evaluator, lit: Lit, vars: &mut Vec<IntVar>) -> Lit {
        let indicator = ev.flat.indicator(lit);
        vars.extend(indicator.as_constant().is_none().then_some(indicator));
        Lit::Atom(indicator.at_least(1))
    }
    value.map_leaves(&mut |leaf| {
        Ok(match leaf {
            Value::Lit(lit) => settle_lit(ev, *lit, vars).into(),
            Value::Var(_) | Value::Linear(_) => ev.var(leaf).inspect(|&x| vars.push(x))?.into(),
            Value::SetVar(members) => {
                Value::set_var(members.iter().map(|&(it, lit)| (it, settle_lit(ev, lit, vars))).collect())
            }
            Value::Optional(parts) => {
                let pinned = ev.pinned(parts.0, &parts.1)?;
                Value::optional(settle_lit(ev, parts.0, vars), settle(ev, &pinned, vars)?)
            }
            _ => leaf.clone(),
        })
    })
}
