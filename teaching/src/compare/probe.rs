//! Puts one version's answer to the constraints of another.

use std::ops::ControlFlow;

use fd_solver::{Options, Solution, Status};
use minizinc_front::Compiler;

use super::answers::{Answer, leaves, with_leaves};
use super::prolog::Runner;
use super::run::{Optimum, Run};
use super::versions::Version;
use super::{Request, model};
use crate::Error;

pub enum Probe {
    /// With the values that the objectives have there.
    Accepted(Vec<Optimum>),
    Rejected,
    /// The answer does not fit the version's variables, or the version cannot be run with them given.
    Unknown,
}

/// Runs `version` with the variables of its answer `own` given the values of `other`.
pub fn probe(version: &Version, own: &Answer, other: &Answer, request: &Request) -> Probe {
    // A program that tests whether its arguments are bound may reject any answer, and so its own.
    match run(version, own, own, request) {
        Probe::Accepted(optima) if optima == version.run.optima => run(version, own, other, request),
        _ => Probe::Unknown,
    }
}

/// The constraints alone decide, so a model's `on_restart` is not followed.
fn solve(compiler: &Compiler, request: &Request) -> Result<Run, Error> {
    let (instance, mut options, mut best) = (compiler.compile()?, Options::default(), None);
    instance.check_single_objective("`compare`")?;
    options.limits = model::limits(request);
    let outcome =
        fd_solver::solve(instance.model(), instance.search(), &options, &mut |solution: &Solution| {
            best = Optimum::of(instance.search().objective, solution);
            ControlFlow::Continue(())
        });
    let complete = matches!(outcome.status, Status::Complete | Status::Stopped);
    Ok(Run {
        complete,
        solutions: outcome.statistics.solutions,
        optima: best.into_iter().collect(),
        ..Run::default()
    })
}

fn run(version: &Version, own: &Answer, other: &Answer, request: &Request) -> Probe {
    let mut wanted = other.leaves().into_iter();
    let fits = wanted.len() == own.leaves().len() || !own.is_flat;
    if !fits || !other.is_ground() {
        return Probe::Unknown;
    }
    let (mut request, progress) = (request.clone(), &mut |_: super::Progress| {});
    (request.first, request.illustrated) = (true, false);
    let run = match version.goal {
        Some(goal) => Runner::new(&version.quiet_program(), &request, progress).and_then(|mut runner| {
            let mut options = runner.version_options(goal)?;
            options.given.extend(own.values.iter().zip(0..).map(|(&(name, shape), at)| match own.is_flat {
                true => (name.into(), with_leaves(shape, &mut wanted)),
                false => (name.into(), other.values[at].1.into()),
            }));
            Ok(runner.run("", goal, &options, None)?.0)
        }),
        None => {
            let mut compiler = model::quiet_compiler(&version.program, &request);
            let variables = compiler.compile().map(|instance| instance.variables()).unwrap_or_default();
            let spelt = |leaf: String| {
                let mut names = variables.iter().flat_map(|it| it.value_names.iter().map(|name| &name.1));
                names.find(|name| name.to_lowercase() == leaf).cloned().unwrap_or(leaf)
            };
            for (name, shape) in &own.values {
                let values =
                    wanted.by_ref().take(leaves(shape).len()).map(spelt).collect::<Vec<_>>().join(", ");
                let given = match shape.starts_with('[') {
                    true => format!("constraint array1d('{name}') = [{values}];"),
                    false => format!("constraint '{name}' = {values};"),
                };
                compiler.add_text(format!("<{name}>"), given);
            }
            solve(&compiler, &request)
        }
    };
    match run {
        Ok(run) if run.complete && run.solutions == 0 => Probe::Rejected,
        Ok(run) if run.complete => Probe::Accepted(run.optima),
        _ => Probe::Unknown,
    }
}
