//! Runs a MiniZinc model under each strategy.

use std::hash::{BuildHasher, RandomState};
use std::ops::ControlFlow;

use fd_solver::clock::Instant;
use fd_solver::{IntVar, Model, Options, Search, Solution, Status, Strategy};
use minizinc_front::{Instance, Origin, VariableKind};

use super::model::{self, compiler, limits};
use super::rows::Row;
use super::run::{Comparison, Optimum, Run, Subject, Verdict, Watcher};
use super::sketch::Sketch;
use super::steps::StepThrough;
use super::trace::Tracer;
use super::wording::{self, Named};
use super::{Progress, Request};
use crate::{Error, Program};

const NEEDS_FOLDING: &str = "The model relies on the compiler to narrow domains by its constraints, so every strategy \
    starts from those domains.";

pub fn strategies(
    program: &Program,
    rows: &[Row],
    request: &Request,
    progress: &mut dyn FnMut(Progress),
) -> Result<Comparison, Error> {
    let mut compiler = compiler(program, request);
    let kept = compiler.clone().keep_constraints(true).compile();
    let kept =
        kept.map_err(Error::from).and_then(|instance| compare(program, &instance, rows, request, progress));
    let is_refuted =
        |comparison: &Comparison| comparison.runs.iter().any(|run| run.complete && run.solutions == 0);
    if kept.as_ref().is_ok_and(|comparison| !is_refuted(comparison)) {
        return kept;
    }
    // A model may ask for the bounds that its earlier constraints give, which a kept constraint does not.
    let folded = compiler.on_message(|_| {}).compile()?;
    if kept.is_ok() && !has_solution(&folded, request) {
        return kept;
    }
    let mut comparison = compare(program, &folded, rows, request, progress)?;
    comparison.remarks.insert(0, NEEDS_FOLDING.into());
    Ok(comparison)
}

fn has_solution(instance: &Instance, request: &Request) -> bool {
    let (mut options, mut stop) = (Options::default(), |_: &Solution| ControlFlow::Break(()));
    options.limits = limits(request);
    fd_solver::solve(instance.model(), instance.search(), &options, &mut stop).statistics.solutions > 0
}

fn compare(
    program: &Program,
    instance: &Instance,
    rows: &[Row],
    request: &Request,
    progress: &mut dyn FnMut(Progress),
) -> Result<Comparison, Error> {
    let (mut model, mut comparison, mut declared) =
        (instance.model().clone(), Comparison::default(), Vec::new());
    for variable in instance.variables() {
        if let VariableKind::Int(view) = variable.kind {
            comparison.names.add(Named { name: variable.name, view, values: variable.value_names });
            declared.push(view);
        }
    }
    let bounded = fd_solver::bound_by_constraints(&mut model, &declared, &limits(request));
    let (generated, open): (Vec<IntVar>, Vec<_>) =
        declared.iter().partition(|&&x| model.domain(x).size().is_some());
    let with_bounds = bounded.iter().map(|&x| (comparison.names.var(x), model.domain(x)));
    comparison.remarks.extend(wording::derived_bounds(with_bounds.collect()));
    if !open.is_empty() {
        comparison.remarks.push(format!(
            "The constraints give no bounds to {}. What has none is not generated: the solver finds its values.",
            wording::listed(open.iter().map(|&x| comparison.names.var(x)).collect())
        ));
    }
    instance.check_single_objective("`compare`")?;
    let mut search = instance.search().clone();
    // What is printed may depend on a local variable, which then tells solutions apart too.
    let printed = search
        .distinct
        .take()
        .unwrap_or_default()
        .into_iter()
        .filter(|x| model.float_var(x.index()).is_none());
    search.distinct = Some(declared.into_iter().chain(printed).collect());
    let (problem, mut digests) = (
        Problem {
            instance,
            model,
            search,
            generated,
            groups: formulas(instance),
            hasher: RandomState::new(),
        },
        Vec::new(),
    );
    let cite = |at: usize| instance.origin(at).map(|origin| cite(&origin));
    let Problem { model, search, generated: vars, groups, .. } = &problem;
    let mut tracer =
        Tracer { model, search, vars, groups, names: comparison.names.clone(), cite: &cite, request };
    comparison.arcs = request.illustrated.then(|| tracer.arcs()).flatten();
    for row in rows {
        let (mut run, space, digest) = problem.run(row, request, progress);
        if row.strategy == Strategy::ConstrainAndGenerate && comparison.steps.is_none() {
            if let Some(error) = run.error.as_ref().filter(|_| run.solutions == 0) {
                return Err(Error(error.clone()));
            }
            let branch = run.sketch.as_ref().map(Sketch::telling_branch);
            comparison.steps = branch.map(|branch| StepThrough::new(model, vars, branch));
        }
        run.traced = request.illustrated.then(|| tracer.tree(row)).flatten();
        // The rows may come to the solutions in different orders, and so have different first ones.
        let digest = if request.first { 0 } else { digest };
        digests.extend(
            run.complete
                .then(|| (run.optima.clone(), run.optima.is_empty().then_some((run.solutions, digest)))),
        );
        comparison.subject = Subject::Strategies(Some(space));
        comparison.runs.push(run);
    }
    comparison.verdict = match digests.windows(2).all(|pair| pair[0] == pair[1]) {
        _ if digests.len() < 2 => Verdict::None,
        true => Verdict::Agree(""),
        false => Verdict::Disagree(String::new()),
    };
    for at in comparison.steps.iter().flat_map(StepThrough::constraints) {
        let flat = || comparison.names.constraint(&problem.model.constraints()[at]);
        let text = cite(at).unwrap_or_else(flat);
        comparison.names.constraints.insert(at, text);
    }
    if instance.steers_restarts() {
        comparison.remarks.push(model::restart_remark(program, request, progress)?);
    }
    Ok(comparison)
}

/// The flat constraints of each formula that has several. A call of a predicate stands for the constraints of its body.
fn formulas(instance: &Instance) -> Vec<Vec<usize>> {
    let is_call = |text: &str| {
        let (name, rest) = text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(0));
        let mut depth = 0;
        let is_in_brackets = rest.chars().all(|letter| {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            depth > 0 || letter == ')' || letter.is_whitespace()
        });
        is_in_brackets && !matches!(name, "" | "not" | "exists" | "xorall" | "iffall")
    };
    let mut groups = instance.constraint_groups();
    groups.retain(|group| {
        group.len() > 1 && instance.origin(group[0]).is_some_and(|origin| !is_call(&origin.text))
    });
    groups
}

struct Problem<'a> {
    instance: &'a Instance,
    model: Model,
    search: Search,
    generated: Vec<IntVar>,
    groups: Vec<Vec<usize>>,
    hasher: RandomState,
}

impl Problem<'_> {
    /// Returns the run, the size of the search space, and a hash of the solutions that ignores their order.
    fn run(&self, row: &Row, request: &Request, progress: &mut dyn FnMut(Progress)) -> (Run, f64, u64) {
        let (mut digest, mut optimum) = (0u64, None);
        let mut note = |solution: &Solution| {
            let values: Vec<i64> =
                self.search.distinct.iter().flatten().map(|&x| solution.value(x)).collect();
            digest = digest.wrapping_add(self.hasher.hash_one(values));
            optimum = Optimum::of(self.search.objective, solution).filter(|_| !request.first);
        };
        let (mut watcher, started) = (Watcher::new(&row.name, request, progress), Instant::now());
        watcher.on_solution = Some(&mut note);
        watcher.stops_at_first = request.first;
        let found = fd_solver::explore_by(
            &self.model,
            &self.search,
            &self.generated,
            &row.plan(&self.groups),
            &limits(request),
            &mut watcher,
        );
        let (seconds, sketch) = (started.elapsed().as_secs_f64(), watcher.sketch);
        let run = Run {
            complete: matches!(found.status, Status::Complete | Status::Stopped),
            error: self.instance.failure(found.status).map(|error| error.to_string()),
            seconds,
            solutions: found.statistics.solutions,
            optima: optimum.into_iter().collect(),
            statistics: found.statistics,
            covered: Some(found.covered).filter(|&covered| covered > 0.0 && !request.first),
            sketch,
            ..Run::default()
        };
        (run.of_row(row), found.space, digest)
    }
}

fn cite(origin: &Origin) -> String {
    let name = origin.name.as_ref().map_or_else(String::new, |name| format!("{name}: "));
    let indices: String = origin.indices.iter().map(|(name, value)| format!(", {name} = {value}")).collect();
    format!("{name}{} (line {}{indices})", origin.text, origin.location.line)
}
