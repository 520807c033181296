//! Goes on where the search of a model with unbounded integers has overflowed.
//!
//! That seldom means that a large number is needed. In a branch with no solution, two sums can push their variables up
//! without end. So the search starts again in boxes that grow, where such a branch simply fails. It has its verdict
//! once the linear constraints bound what could still be better, or once the box is past the model's `radius`.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::run::solve_as_given;
use crate::engine::Engine;
use crate::model::Model;
use crate::model::domain::Domain;
use crate::model::float::simplest_in_cells;
use crate::model::lattice::lacks_whole_points;
use crate::model::radius::radius;
use crate::model::var::{IntVar, is_finite};
use crate::presolve::Presolved;
use crate::relaxation::falls_without_end;
use crate::search::plan::{Objective, Options, Search};
use crate::search::report::{Bound, Contributions, Observer, Outcome, Solution, Statistics, Status};

/// How far the boxes reach from 0, unless the radius is less.
const REACHES: [i64; 4] = [1 << 4, 1 << 8, 1 << 16, 1 << 32];
/// A box that reaches further than this is not tried.
const FURTHEST: f64 = (1_u64 << 56) as f64;

/// A model with more variables keeps to its own search until that overflows, as it has more to lose by a new start.
const MOST_HANDED_OVER: usize = 50;

/// Makes the runs look like one search to the observer.
struct Relay<'o> {
    observer: &'o mut dyn Observer,
    cost: Option<IntVar>,
    best: Option<i64>,
    /// The work of the earlier runs.
    before: Statistics,
    /// A bound that is proved within a box says nothing of the model.
    is_boxed: bool,
    /// Whether to end the run at a solution. It stays set only if that is why the run has ended.
    hands_over: bool,
}

impl Observer for Relay<'_> {
    fn solution(&mut self, solution: &Solution) -> ControlFlow<()> {
        self.best = self.cost.map(|cost| solution.value(cost));
        let flow = self.observer.solution(solution);
        self.hands_over &= flow.is_continue();
        if self.hands_over { ControlFlow::Break(()) } else { flow }
    }

    fn wants_solutions(&self) -> bool {
        self.observer.wants_solutions()
    }

    fn progress(&mut self, statistics: &Statistics) {
        let mut total = self.before;
        total += *statistics;
        self.observer.progress(&total);
    }

    fn bound(&mut self, bound: Bound) {
        if !self.is_boxed {
            self.observer.bound(bound);
        }
    }

    fn has_enough(&self) -> bool {
        self.observer.has_enough()
    }

    fn best_elsewhere(&mut self) -> Option<i64> {
        self.observer.best_elsewhere()
    }

    fn subproblem_done(&mut self, seconds: f64) {
        self.observer.subproblem_done(seconds);
    }
}

struct Runs<'a> {
    model: &'a Model,
    search: &'a Search,
    options: &'a Options,
    relay: Relay<'a>,
    contributions: Contributions,
}

/// Searches a model, and passes its solutions to `observer`.
///
/// With [`Status::Complete`] the last solution is optimal, or all have been reported, or there is none.
pub fn solve(model: &Model, search: &Search, options: &Options, observer: &mut dyn Observer) -> Outcome {
    // Shards have to agree on the model that they split.
    if options.shard.is_some() || unbounded_vars(model).next().is_none() {
        return solve_as_given(model, search, options, observer);
    }
    let cost = search.objective.map(Objective::cost);
    let relay = Relay {
        observer,
        cost,
        best: None,
        before: Statistics::default(),
        is_boxed: false,
        hands_over: false,
    };
    let mut runs = Runs { model, search, options, relay, contributions: Contributions::default() };
    // The search for a better solution may also walk along an endless line. The boxes end that, given a radius.
    runs.relay.hands_over = cost.is_some()
        && model.var_count() <= MOST_HANDED_OVER
        && radius(model).is_some_and(|radius| radius <= FURTHEST)
        && runs.bounds(model) == ControlFlow::Continue(None);
    let mut status = if lacks_whole_points(model) { Status::Complete } else { runs.run(model) };
    let is_handed_over = std::mem::take(&mut runs.relay.hands_over) && status == Status::Stopped;
    if is_handed_over || matches!(status, Status::Overflow(x) if model.float_var(x.index()).is_none()) {
        runs.relay.is_boxed = true;
        status = match runs.in_boxes() {
            ControlFlow::Break(verdict) => verdict,
            ControlFlow::Continue(()) if is_handed_over => runs.run(&runs.wanted(false)),
            ControlFlow::Continue(()) => status,
        };
        runs.give_bound(status);
    }
    Outcome { status, statistics: runs.relay.before, contributions: runs.contributions }
}

fn unbounded_vars(model: &Model) -> impl Iterator<Item = IntVar> {
    (1..=model.var_count()).filter(|&var| model.domains[var].size().is_none()).map(IntVar::from_index)
}

impl Runs<'_> {
    fn run(&mut self, model: &Model) -> Status {
        let outcome = solve_as_given(model, self.search, self.options, &mut self.relay);
        self.relay.before += outcome.statistics;
        self.contributions += outcome.contributions;
        outcome.status
    }

    /// An enumeration cannot start again, as it would repeat itself.
    fn has_enumerated(&self) -> bool {
        self.relay.cost.is_none() && self.relay.before.solutions > 0
    }

    /// The model with what holds of the solutions that beat the best, or with `ties` also of those that match it.
    fn wanted(&self, ties: bool) -> Model {
        let mut model = self.model.clone();
        if let Some((own, best)) = self.relay.cost.zip(self.relay.best) {
            let presolved = Presolved::new(self.model, self.search);
            let cost = presolved.cost(presolved.view(own));
            let limit = if ties { cost.var.at_most(best) } else { cost.better_than(best) };
            // Where no value is left, that makes the model unsatisfiable.
            model.restrict(own, &limit.domain().seen_through(cost.var));
        }
        model
    }

    /// Searches to the end if the constraints bound the better solutions.
    fn finish_if_bounded(&mut self) -> ControlFlow<Status> {
        // Rows with fractions cannot be refuted over unbounded integers. With the ties in, they can give bounds.
        for ties in [false, true] {
            if let Some(bounds) = self.bounds(&self.wanted(ties))? {
                let mut model = self.wanted(false);
                bounds.iter().for_each(|(x, domain)| _ = model.restrict(*x, domain));
                return ControlFlow::Break(self.run(&model));
            }
        }
        ControlFlow::Continue(())
    }

    /// Breaks with the verdict, if it comes to one.
    fn in_boxes(&mut self) -> ControlFlow<Status> {
        if self.has_enumerated() {
            return ControlFlow::Continue(());
        }
        let presolved = Presolved::new(self.model, self.search);
        let cost = self.relay.cost.map(|cost| presolved.cost(presolved.view(cost)));
        let mut engine = self.load(&presolved)?;
        let is_open = cost.as_ref().is_some_and(|cost| !is_finite(engine.min(cost.var)));
        let has_ray = engine.notices.urgent == 0
            && cost
                .as_ref()
                .is_some_and(|it| falls_without_end(&mut engine, &presolved.source(Some(it.quantity()))));
        drop(engine);

        // A cost that falls without end comes below minus the radius, in a box that is about its square.
        let radius = radius(self.model).unwrap_or(f64::INFINITY);
        let last = if is_open && !has_ray { radius * (2.0 * radius + 3.0) } else { radius };
        let last = (last <= FURTHEST).then_some(last as i64);
        let mut reaches = REACHES.into_iter().filter(|&it| last.is_none_or(|last| it < last)).chain(last);
        let mut bounded_for = None;
        loop {
            let mut model = self.wanted(false);
            if let Some((own, best)) = self.relay.cost.zip(self.relay.best) {
                if has_ray || (is_open && ((best - own.offset()) as f64) < -radius) {
                    return ControlFlow::Break(Status::Unbounded);
                } else if bounded_for.replace(best) != Some(best) {
                    self.finish_if_bounded()?;
                }
            }
            let Some(reach) = reaches.next() else {
                return if last.is_some() {
                    ControlFlow::Break(Status::Complete)
                } else {
                    ControlFlow::Continue(())
                };
            };
            if unbounded_vars(self.model).all(|x| model.restrict(x, &Domain::range(-reach, reach))) {
                match self.run(&model) {
                    Status::Complete | Status::Sampled if self.has_enumerated() => {
                        return ControlFlow::Continue(());
                    }
                    Status::Complete => {}
                    status => return ControlFlow::Break(status),
                }
            }
        }
    }

    /// Bounds for the integers of a model, if its constraints give them to all. Breaks if that ends the search.
    fn bounds(&self, model: &Model) -> ControlFlow<Status, Option<Vec<(IntVar, Domain)>>> {
        let presolved = Presolved::new(model, self.search);
        let engine = self.load(&presolved)?;
        // Loading gives these any value.
        let dropped: FxHashSet<usize> = presolved.dropped().map(IntVar::index).collect();
        let open = unbounded_vars(model).filter(|&x| !dropped.contains(&presolved.view(x).index()));
        let bounds = |x: IntVar| {
            let (min, max) = engine.bounds(presolved.view(x));
            engine.is_bounded(presolved.view(x)).then(|| (x, Domain::range(min, max)))
        };
        ControlFlow::Continue(open.map(bounds).collect::<Option<_>>().filter(|_| engine.notices.urgent == 0))
    }

    fn load(&self, presolved: &Presolved) -> ControlFlow<Status, Engine> {
        let loaded = presolved.load(&self.options.limits);
        loaded.map_or_else(|unloaded| ControlFlow::Break(unloaded.into()), ControlFlow::Continue)
    }

    fn give_bound(&mut self, status: Status) {
        let Some(best) = self.relay.best.filter(|_| status == Status::Complete) else { return };
        let real = |cell: i64| Bound::Float(simplest_in_cells(cell, cell));
        self.relay.observer.bound(match self.search.objective {
            Some(Objective::Maximize(_)) => Bound::Int(-best),
            Some(Objective::MinimizeFloat(_)) => real(best),
            Some(Objective::MaximizeFloat(_)) => real(-best),
            _ => Bound::Int(best),
        });
    }
}
