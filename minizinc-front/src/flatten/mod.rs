//! Evaluates a checked program into an [`Instance`].

mod flatzinc;
mod goal;
mod output;

use fd_solver::Limits;

use crate::check::with_misspelling;
use crate::error::{Fault, Result};
use crate::eval::{Evaluator, Remark, RestartVar};
use crate::instance::{Instance, Listener, relay};
use crate::ir::{Program, Wanted};
use crate::print::{Format, Printing};
use crate::search::Plan;
use crate::source::Sources;
use crate::start::Start;
use crate::syntax::flatzinc::FlatZinc;
use goal::Aim;

pub(crate) struct Checked {
    pub program: Program,
    /// The files of its own that the model includes.
    pub included: Vec<std::path::PathBuf>,
    /// If the input is FlatZinc, its items, and which constraint of the program each of its own calls.
    pub flatzinc: Option<(FlatZinc, Vec<usize>)>,
}

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub listener: Option<Listener>,
    pub format: Format,
    pub limits: Limits,
    pub seed: u64,
    pub keeps_constraints: bool,
    /// Whether each origin gets the data that it reads.
    pub watches_data: bool,
    /// What a solution checker needs.
    pub wanted: Vec<Wanted>,
}

pub(crate) fn flatten(
    Checked { program, flatzinc, .. }: Checked,
    sources: &Sources,
    settings: &Settings,
    start: Option<&Start>,
) -> Result<Instance> {
    check_data(&program)?;
    let remark = |remark: Remark| relay(settings.listener.as_ref(), &settings.format, sources, remark);
    let mut ev = Evaluator::new(&program, Box::new(remark));
    (ev.limits, ev.seed, ev.flat.keeps_constraints) =
        (settings.limits.clone(), settings.seed, settings.keeps_constraints);
    let mut printing = Printing::new(settings.format.clone(), flatzinc.is_some());
    let aim = match flatzinc {
        Some((model, calls)) => flatzinc::evaluate(&mut ev, &program, model, calls),
        None => evaluate(&mut ev, &program, settings.watches_data),
    };
    let aim = aim.and_then(|Aim { mut plan, objective, hierarchy, mut observed }| {
        printing.objective = objective;
        if let Some(start) = start {
            plan.search.warm_start = ev.warm_start(start)?;
        }
        observed.extend(plan.search.warm_start.iter().map(|it| it.0));
        let distinct = output::prepare_printing(&mut ev, &program, sources, &mut printing)?;
        output::prepare_checking(&mut ev, &program, &settings.wanted, &mut printing, &mut observed)?;
        for input in &ev.restart_inputs {
            match input.var {
                RestartVar::Int(x, watched) => observed.extend([x, watched]),
                RestartVar::Float(x, watched) => ev.flat.observed_floats.extend([x, watched]),
            }
        }
        ev.flat.finish(observed.into_iter().chain(distinct.iter().copied()))?;
        plan.search.distinct = Some(distinct);
        plan.search.distinct_floats = std::mem::take(&mut ev.flat.observed_floats);
        Ok((plan, hierarchy))
    });
    let (Plan { search, directives }, hierarchy) = match aim {
        Err(fault) if fault.is_refutation() => Default::default(),
        result => result.map_err(|fault| fault.of_kind("evaluation error"))?,
    };
    let (model, causes) = (std::mem::take(&mut ev.flat.model), std::mem::take(&mut ev.flat.causes));
    let (globals, origins) = (std::mem::take(&mut ev.globals), std::mem::take(&mut ev.origins));
    let (introductions, restart_inputs) =
        (std::mem::take(&mut ev.introductions), std::mem::take(&mut ev.restart_inputs));
    let (sources, listener) = (sources.clone(), settings.listener.clone());
    let (log, assumptions) = (std::mem::take(&mut ev.log), std::mem::take(&mut ev.assumptions));
    drop(ev);
    Ok(Instance {
        program,
        sources,
        listener,
        model,
        search,
        hierarchy,
        assumptions,
        directives,
        globals,
        printing,
        causes,
        origins,
        introductions,
        restart_inputs,
        log,
    })
}

/// Names every parameter that has no value.
pub(crate) fn check_data(program: &Program) -> Result<()> {
    let enums = program.enums.iter().filter(|it| it.missing).map(|it| (format!("enum {}", it.name), it.span));
    let globals = program.globals.iter().filter(|it| it.missing).map(|it| &it.declaration);
    let describe = |ty: &crate::types::Type| ty.describe(&|id| program.enums[id].name.clone());
    let mut missing = enums.chain(globals.map(|it| (format!("{}: {}", describe(&it.ty), it.name), it.span)));
    let Some((first, span)) = missing.next() else { return Ok(()) };
    let mut fault =
        Fault::new(format!("the parameter `{first}` has no value")).at(span).of_kind("type error");
    let others: Vec<_> = missing.map(|it| format!("`{}`", it.0)).collect();
    if !others.is_empty() {
        fault = fault.note(|| format!("neither has {}", others.join(", ")));
    }
    let fault = fault.hint("name a data file after the model, or give a value with `-D \"name=value\"`");
    let enums = program.enums.iter().filter(|it| it.missing).map(|it| &it.name);
    let names = enums.chain(program.globals.iter().filter(|it| it.missing).map(|it| &it.declaration.name));
    Err(names
        .fold(fault, |fault, name| with_misspelling(fault, name, program.spare_data.iter().map(|it| &*it.0))))
}

fn evaluate(ev: &mut Evaluator, program: &Program, watches_data: bool) -> Result<Aim> {
    for (id, global) in program.globals.iter().enumerate().filter(|(_, global)| !global.output_only) {
        ev.global(id)?;
        ev.note_introductions(global.declaration.span);
    }
    ev.watch_data(watches_data);
    let posted = program.constraints.iter().try_for_each(|constraint| ev.constrain(constraint));
    ev.watch_data(false);
    let mut aim = posted.map(|()| Aim::default())?;
    if let Some((objective, maximize)) = &program.objective {
        let value = ev.run(objective).map_err(|fault| ev.refute_if_undefined(fault))?;
        aim.optimise(ev, &value, *maximize, objective.expr.span)?;
    }
    for annotation in &program.search {
        let value = ev.run(annotation).map_err(Fault::fatal)?;
        aim.follow(ev, &value, annotation.expr.span).map_err(|fault| fault.at(annotation.expr.span))?;
    }
    Ok(aim)
}
