//! Runs a MiniZinc model under each strategy.

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::time::Instant;

use fd_solver::{IntVar, Limits, Objective, Search, Solution, Status, Strategy};
use minizinc_front::{Instance, Origin, VariableKind};

use super::run::{Comparison, Run, Settings, Watcher};
use super::steps::{Cause, StepThrough};

pub fn runs(
    files: &[PathBuf],
    data: &[String],
    point: Option<(&str, i64)>,
    settings: Settings,
) -> Result<Comparison, String> {
    let instance = compile(files, data, point)?;
    let (model, mut comparison) = (instance.model(), Comparison::default());
    // A variable without bounds cannot be generated. The constraints have to give its value.
    let mut generated = Vec::new();
    for variable in instance.variables() {
        if let VariableKind::Int(x) = variable.kind {
            let is_new =
                x.index() != 0 && comparison.names.vars.insert(x.index(), (variable.name, x)).is_none();
            generated.extend((is_new && model.domain(x).size().is_some()).then_some(x));
        }
    }
    let mut search = instance.search().clone();
    search.distinct = Some(generated.clone());
    let hasher = RandomState::new();
    for &strategy in Strategy::ALL {
        let (run, space) = run(&instance, &search, &generated, strategy, settings, &hasher)?;
        if let Some(sketch) = run.sketch.as_ref().filter(|_| strategy == Strategy::ConstrainAndGenerate) {
            comparison.steps = Some(StepThrough::new(model, &generated, sketch.telling_branch()));
        }
        comparison.space = Some(space);
        comparison.runs.push(run);
    }
    for step in comparison.steps.iter().flat_map(|steps| &steps.steps) {
        if let Cause::Constraint(at) = step.cause {
            let text = instance.origin(at).map_or_else(
                || comparison.names.constraint(&model.constraints()[at]),
                |origin| cite(&origin),
            );
            comparison.names.constraints.insert(at, text);
        }
    }
    Ok(comparison)
}

fn compile(files: &[PathBuf], data: &[String], point: Option<(&str, i64)>) -> Result<Instance, String> {
    let mut compiler = crate::minizinc::compiler_for(files.iter().cloned(), data.iter())?;
    if let Some((name, value)) = point {
        compiler.add_text("<sweep>", format!("{name} = {value};"));
    }
    compiler.keep_constraints(true).compile().map_err(|error| error.to_string())
}

/// Returns the run and the size of the search space.
fn run(
    instance: &Instance,
    search: &Search,
    generated: &[IntVar],
    strategy: Strategy,
    settings: Settings,
    hasher: &RandomState,
) -> Result<(Run, f64), String> {
    let mut run = Run { name: strategy.name().into(), ..Run::default() };
    let mut note = |solution: &Solution| {
        let values: Vec<i64> = generated.iter().map(|&x| solution.value(x)).collect();
        run.digest = run.digest.wrapping_add(hasher.hash_one(values));
        run.optimum = match search.objective {
            Some(Objective::Minimize(x) | Objective::Maximize(x)) => Some(solution.value(x) as f64),
            Some(Objective::MinimizeFloat(x) | Objective::MaximizeFloat(x)) => Some(solution.float(x)),
            _ => None,
        };
    };
    let (mut watcher, mut limits, started) =
        (Watcher::new(strategy.name(), settings, &mut note), Limits::default(), Instant::now());
    limits.deadline = Some(started + settings.limit);
    let found = fd_solver::explore(instance.model(), search, strategy, &limits, &mut watcher);
    let (seconds, sketch) = (started.elapsed().as_secs_f64(), watcher.sketch.take());
    drop(watcher);
    if let Status::Overflow(var) = found.status {
        return Err(instance.overflow(var).to_string());
    }
    let (complete, solutions, statistics) =
        (found.status == Status::Complete, found.statistics.solutions, found.statistics);
    let covered = (complete || found.covered > 0.0).then_some(found.covered);
    Ok((Run { complete, seconds, solutions, statistics, covered, sketch, ..run }, found.space))
}

fn cite(origin: &Origin) -> String {
    let name = origin.name.as_ref().map_or_else(String::new, |name| format!("{name}: "));
    let indices: String = origin.indices.iter().map(|(name, value)| format!(", {name} = {value}")).collect();
    format!("{name}{} (line {}{indices})", origin.text, origin.location.line)
}
