//! The record of a run, and the observer that follows one.

use std::ops::ControlFlow;
use std::time::Duration;

use fd_solver::{Model, Node, Observer, Search, Solution, Statistics};
use indicatif::ProgressBar;

use super::sketch::Sketch;
use super::steps::StepThrough;
use super::wording::{Names, grouped};

#[derive(Clone, Copy)]
pub struct Settings {
    pub limit: Duration,
    /// Whether to keep what the page draws.
    pub illustrated: bool,
}

/// One strategy, or one version of a program, run until its end or the time limit.
#[derive(Default)]
pub struct Run {
    pub name: String,
    pub complete: bool,
    pub seconds: f64,
    pub solutions: u64,
    /// A hash of the solutions that ignores their order.
    pub digest: u64,
    pub optimum: Option<f64>,
    pub statistics: Statistics,
    pub inferences: Option<u64>,
    /// The share of the search space that was done, where that is known.
    pub covered: Option<f64>,
    pub sketch: Option<Sketch>,
}

impl Run {
    /// What a run that hit the limit would have come to, at the same pace. `None` if it finished.
    pub fn projected(&self, so_far: f64) -> Option<f64> {
        self.covered.filter(|&covered| !self.complete && covered > 0.0).map(|covered| so_far / covered)
    }

    fn agrees_with(&self, other: &Self) -> bool {
        match self.optimum.zip(other.optimum) {
            // A real optimum is known to one part in a million, and an integer one is exact.
            Some((a, b)) if a.fract() != 0.0 || b.fract() != 0.0 => (a - b).abs() <= 1e-5 * a.abs().max(1.0),
            Some((a, b)) => a == b,
            None => (self.solutions, self.digest) == (other.solutions, other.digest),
        }
    }
}

/// The runs on one problem.
#[derive(Default)]
pub struct Comparison {
    /// The parameter and its value, in a sweep.
    pub point: Option<(String, i64)>,
    /// The assignments that the declared domains allow. `None` if the runs are versions, not strategies.
    pub space: Option<f64>,
    pub runs: Vec<Run>,
    pub names: Names,
    pub steps: Option<StepThrough>,
}

impl Comparison {
    /// Whether all the complete runs have the same solutions, or the same optimum.
    pub fn agrees(&self) -> bool {
        let complete: Vec<_> = self.runs.iter().filter(|run| run.complete).collect();
        complete.windows(2).all(|pair| pair[0].agrees_with(pair[1]))
    }
}

/// Shows progress on a terminal, and takes down what the page needs.
pub struct Watcher<'a> {
    spinner: ProgressBar,
    pub sketch: Option<Sketch>,
    /// What the first search of the run was about.
    pub problem: Option<(Model, Search)>,
    on_solution: &'a mut dyn FnMut(&Solution),
}

impl<'a> Watcher<'a> {
    pub fn new(name: &str, settings: Settings, on_solution: &'a mut dyn FnMut(&Solution)) -> Self {
        let spinner = ProgressBar::new_spinner()
            .with_prefix(name.to_owned())
            .with_finish(indicatif::ProgressFinish::AndClear);
        if let Ok(style) = indicatif::ProgressStyle::with_template("{spinner} {prefix} {elapsed} {msg}") {
            spinner.set_style(style);
        }
        spinner.tick();
        Self { spinner, sketch: settings.illustrated.then(Sketch::default), problem: None, on_solution }
    }
}

impl Observer for Watcher<'_> {
    fn begin(&mut self, model: &Model, search: &Search) {
        if self.sketch.is_some() && self.problem.is_none() {
            self.problem = Some((model.clone(), search.clone()));
        }
    }

    fn solution(&mut self, solution: &Solution) -> ControlFlow<()> {
        (self.on_solution)(solution);
        self.sketch.iter_mut().for_each(Sketch::add_solution);
        ControlFlow::Continue(())
    }

    fn node(&mut self, node: Node) {
        self.sketch.iter_mut().for_each(|sketch| sketch.add(node));
    }

    fn progress(&mut self, statistics: &Statistics) {
        let [nodes, solutions] = [statistics.nodes, statistics.solutions].map(|count| grouped(count as f64));
        self.spinner.set_message(format!("{nodes} nodes, {solutions} solutions"));
    }
}
