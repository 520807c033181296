//! Prepares for printing: finds what the output reads, and settles it.

use fd_solver::IntVar;
use rustc_hash::FxHashMap;

use crate::error::{Fault, Result};
use crate::eval::{Evaluator, Global};
use crate::ir::{Frame, Program, Wanted};
use crate::print::Printing;
use crate::source::Sources;
use crate::value::Value;

/// Settles all that solutions are printed from, and returns its integer variables.
pub(super) fn prepare_printing(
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
    printing.has_text =
        program.outputs.iter().any(|it| !it.is_json) || printing.deferred.iter().any(|it| !it.is_json);
    if printing.uses_items() {
        frames.extend(program.outputs.iter().map(|output| &output.text.frame));
        for call in &mut printing.deferred {
            frames.push(&program.deferred[call.text].frame);
            call.locals =
                call.locals.iter().map(|local| ev.settle(local, &mut distinct)).collect::<Result<_>>()?;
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
            printing.locals.push((name, ev.settle(&value, &mut distinct)?, ty));
        }
    }
    let listed =
        (0..program.globals.len()).filter(|&id| program.globals[id].printed && printing.lists_variables());
    printing.varying = settle(ev, program, needed_globals(program, frames, listed.collect()), &mut distinct)?;
    Ok(distinct)
}

/// Settles all that a solution checker or a chart is given, and adds its integer variables to `observed`.
pub(super) fn prepare_checking(
    ev: &mut Evaluator,
    program: &Program,
    wanted: &[Wanted],
    printing: &mut Printing,
    observed: &mut Vec<IntVar>,
) -> Result<()> {
    let id = |wanted: &Wanted| program.globals.iter().position(|it| it.declaration.name == wanted.name);
    let globals = needed_globals(
        program,
        Vec::new(),
        wanted.iter().filter_map(id).chain(printing.charted(program)).collect(),
    );
    printing.checked = settle(ev, program, globals, observed)?;
    Ok(())
}

/// Settles some globals, adds their integer variables to `vars`, and returns those that change with each solution.
fn settle(
    ev: &mut Evaluator,
    program: &Program,
    mut globals: Vec<usize>,
    vars: &mut Vec<IntVar>,
) -> Result<Vec<usize>> {
    globals.retain(|&id| program.globals[id].output_only || program.globals[id].declaration.ty.is_var());
    for &id in globals.iter().filter(|&&id| !program.globals[id].output_only) {
        let (value, span) = (ev.global(id)?, program.globals[id].declaration.span);
        ev.globals[id] = Global::Done(ev.settle(&value, vars).map_err(|fault| fault.at(span))?);
    }
    Ok(globals)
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
