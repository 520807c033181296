//! Solves whole models: it presolves, and runs workers on one thread or many.

pub(crate) mod conflict;
pub(crate) mod explore;
mod neighbourhood;
mod problem;
mod referee;
mod rehearsal;
mod restarts;
mod sharing;
mod split;
mod state;
mod strategies;
mod threads;
mod unbounded;
mod worker;

use crate::model::Model;
use crate::model::var::Atom;
use crate::presolve::Presolved;
use crate::search::plan::{Objective, Options, Search};
use crate::search::report::{Observer, Outcome, Statistics, Status};
use crate::store::witness;
use problem::Problem;
use referee::Referee;
use worker::Worker;

/// Searches a model, and passes its solutions to `observer`.
///
/// With [`Status::Complete`] the last solution is optimal, or all have been reported, or there is none.
pub fn solve(model: &Model, search: &Search, options: &Options, observer: &mut dyn Observer) -> Outcome {
    // Shards have to agree on the model that they split.
    match options.shard.is_none() && model.domains.iter().any(|domain| domain.size().is_none()) {
        true => unbounded::solve(model, search, options, observer),
        false => solve_as_given(model, search, options, observer),
    }
}

fn solve_as_given(model: &Model, search: &Search, options: &Options, observer: &mut dyn Observer) -> Outcome {
    let witness = cfg!(feature = "witness").then(|| rehearsal::best_solution(model, search, options));
    solve_with(model, search, options, witness.flatten().as_deref(), observer)
}

/// With a `witness`, which must be a solution, panics at any step that wrongly excludes it.
pub(crate) fn solve_with(
    model: &Model,
    search: &Search,
    options: &Options,
    witness: Option<&[i64]>,
    observer: &mut dyn Observer,
) -> Outcome {
    let mut presolved = Presolved::new(model, search);
    // Shards must split the same problem, whichever of them search freely.
    if options.free
        && options.shard.is_none()
        && (search.objective.is_some() || !options.enumerate)
        && search.warm_start.is_empty()
    {
        presolved.fix_dominated(search.objective.map(Objective::cost));
    }
    if let Some(values) = witness.filter(|_| witness::IS_ON) {
        presolved.plant(model, values, search.objective.map(Objective::cost), &options.limits);
    }
    let problem = Problem::new(model, search, options, presolved);
    let mut referee = Referee::new(&problem, observer);
    let (status, statistics) =
        run(&problem, &mut referee).unwrap_or_else(|status| (status, Statistics::default()));
    let is_unanswered = problem.cost.is_some() || referee.solutions == 0;
    if status == Status::Complete && options.shard.is_none() && is_unanswered {
        let wanted = referee.best.map(|best| problem.better_than(best));
        problem.presolved.witness.check_nogood("the verdict", wanted.into_iter());
    }
    Outcome {
        status: referee.conclude(status),
        statistics: Statistics { solutions: referee.solutions, ..statistics },
    }
}

fn run<'a>(problem: &'a Problem<'a>, referee: &mut Referee) -> Result<(Status, Statistics), Status> {
    let options = problem.options;
    let is_split = options.shard.is_some() || (options.threads > 1 && problem.is_enumeration());
    let regions = is_split.then(|| split::regions(problem, referee.observer)).transpose()?;
    if options.threads > 1
        && let Some(result) = threads::solve(problem, regions.as_deref(), referee)
    {
        return Ok(result);
    }
    let whole: [Vec<Atom>; 1] = Default::default();
    let worker = Worker::new(problem, options.limits.clone(), None, None, referee)?;
    Ok(worker.solve_all(regions.as_deref().unwrap_or(&whole).iter().map(Vec::as_slice), is_split))
}
