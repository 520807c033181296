//! The search of a `goal_hierarchy`: one goal after another, each among the solutions that keep the earlier ones as good.

use std::ops::ControlFlow;

use fd_solver::clock::Instant;
use fd_solver::{
    Bound, Contributions, IntVar, Model, Objective, Observer, Options, Outcome, Solution, Statistics, Status,
};

use crate::error::{Error, Fault};
use crate::instance::Instance;
use crate::search::{Goal, Hierarchy};

/// Under a time limit, a goal that others follow gets this share of what is left.
const TIME_SHARE: f64 = 0.75;

/// By what share a real goal may get worse again. The next is tried if rounding has lost the solution at hand.
const SLACKS: [f64; 3] = [0.0, 1e-9, 1e-6];
/// Floats that integers determine can be equal but for rounding, as 0.1 + 0.2 and 0.3 are.
const ROUNDING: f64 = 1e-12;

impl Hierarchy {
    fn has_one_objective(&self) -> bool {
        self.total.is_some() || self.goals.len() == 1
    }

    /// The model without the weighted sum, which may overflow.
    fn unweighed(&self, model: &Model) -> Model {
        let mut copy = model.clone();
        if let Some((total, at)) = self.total {
            copy.truncate(model.var_count(), at);
            model.constraints()[at + 1..].iter().for_each(|constraint| copy.post(constraint.clone()));
            let (min, max) = model.bounds(total);
            copy.assume(total.equals(0.clamp(min, max)));
        }
        copy
    }
}

impl Goal {
    fn is_better(&self, new: &Solution, old: &Solution) -> bool {
        match self.objective {
            Objective::Minimize(x) => new.value(x) < old.value(x),
            Objective::Maximize(x) => new.value(x) > old.value(x),
            Objective::MinimizeFloat(x) => new.float(x) < old.float(x),
            Objective::MaximizeFloat(x) => new.float(x) > old.float(x),
            _ => false,
        }
    }

    /// Keeps the model to solutions that are as good in this goal.
    fn hold(&self, model: &mut Model, solution: &Solution, slack: f64) {
        let share = if self.value.as_exact().is_some() { slack.max(ROUNDING) } else { slack };
        let worse = |value: f64, sign: f64| value + sign * share * value.abs().max(1.0);
        match self.objective {
            Objective::Minimize(x) => model.assume(x.at_most(solution.value(x))),
            Objective::Maximize(x) => model.assume(x.at_least(solution.value(x))),
            Objective::MinimizeFloat(x) => {
                model.restrict_float(x, f64::NEG_INFINITY, worse(solution.float(x), 1.0))
            }
            Objective::MaximizeFloat(x) => {
                model.restrict_float(x, worse(solution.float(x), -1.0), f64::INFINITY)
            }
            _ => true,
        };
    }
}

/// Makes the searches for the goals look like one to the observer.
struct Stage<'s, O: ?Sized> {
    observer: &'s mut O,
    goal: &'s Goal,
    best: Option<Solution>,
    /// The work of the earlier searches, and all solutions that were passed on.
    before: Statistics,
    contributions: Contributions,
    /// When the next goal is to have its turn, if there is a solution by then.
    until: Option<Instant>,
    is_stopped: bool,
}

impl<O: Observer + ?Sized> Stage<'_, O> {
    fn is_late(&self) -> bool {
        self.best.is_some() && self.until.is_some_and(|until| Instant::now() >= until)
    }
}

impl<O: Observer + ?Sized> Observer for Stage<'_, O> {
    fn solution(&mut self, solution: &Solution) -> ControlFlow<()> {
        if self.best.as_ref().is_none_or(|best| self.goal.is_better(solution, best)) {
            self.best = Some(solution.clone());
            self.before.solutions += 1;
            self.is_stopped = self.observer.solution(solution).is_break();
        }
        if self.is_stopped { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn progress(&mut self, statistics: &Statistics) {
        let mut total = self.before;
        total += *statistics;
        total.solutions = self.before.solutions;
        self.observer.progress(&total);
    }

    fn bound(&mut self, bound: Bound) {
        self.observer.bound(bound);
    }

    fn has_enough(&self) -> bool {
        self.observer.has_enough() || self.is_late()
    }
}

impl Instance {
    /// Whether the model has a `goal_hierarchy`. The objective of its [search](Self::search) is then not the solve item's.
    pub fn ranks_goals(&self) -> bool {
        self.hierarchy.is_some()
    }

    pub(crate) fn goals(&self) -> &[Goal] {
        self.hierarchy.as_ref().map_or(&[], |hierarchy| &hierarchy.goals)
    }

    /// Checks that the objective of the [search](Self::search) says all that the model wants. Under a `goal_hierarchy` it
    /// weighs the goals where it can, and else is only the first.
    ///
    /// # Errors
    ///
    /// Some goals are floats, or their weights would overflow. The message says that `purpose` is not supported.
    pub fn check_single_objective(&self, purpose: &str) -> Result<(), Error> {
        let Some(&Hierarchy { span, .. }) = self.hierarchy.as_ref().filter(|it| !it.has_one_objective())
        else {
            return Ok(());
        };
        let fault =
            Fault::new(format!("{purpose} needs one objective, and these goals cannot be weighed into one"));
        let hint = "they must be integers, and the product of their ranges must stay within 2^60";
        Err(fault.at(span).hint(hint).report(&self.sources))
    }

    /// The hierarchy, if its goals are searched for in turn. Shards and rounds go by one objective, where there is one.
    pub(crate) fn turns(&self, options: &Options) -> Option<&Hierarchy> {
        self.hierarchy
            .as_ref()
            .filter(|it| !(it.has_one_objective() && (options.shard.is_some() || self.steers_restarts())))
    }

    /// Searches the model as [`fd_solver::solve`] does, and also follows its `on_restart` and its `goal_hierarchy`. A bound
    /// is then that of the goal in hand.
    pub fn solve(&self, options: &Options, observer: &mut dyn Observer) -> Outcome {
        match self.turns(options) {
            Some(hierarchy) => self.solve_goals(hierarchy, options, observer, |_, _| {}).0,
            None => self.solve_once(&self.model, &self.search, options, observer),
        }
    }

    /// `turn_to` is told of each goal as its turn comes. Also returns how many of the first goals are proved optimal.
    ///
    /// A goal whose time has run out is held where it is. If the later ones leave time, it has another turn.
    pub(crate) fn solve_goals<O: Observer + ?Sized>(
        &self,
        hierarchy: &Hierarchy,
        options: &Options,
        observer: &mut O,
        turn_to: fn(&mut O, usize),
    ) -> (Outcome, usize) {
        let (goals, model) = (&hierarchy.goals, hierarchy.unweighed(&self.model));
        let (best, before, contributions, until, is_stopped) = Default::default();
        let mut stage = Stage { observer, goal: &goals[0], best, before, contributions, until, is_stopped };
        let (mut at, mut proved, mut unfinished) = (0, 0, None);
        loop {
            turn_to(stage.observer, at);
            let (now, is_last) = (Instant::now(), at + 1 == goals.len());
            let share = |end: Instant| now + end.saturating_duration_since(now).mul_f64(TIME_SHARE);
            (stage.goal, stage.until) = (&goals[at], options.limits.deadline.filter(|_| !is_last).map(share));
            let (mut outcome, is_sound) = self.solve_goal(&model, &goals[..at], options, &mut stage);
            (outcome.statistics, outcome.contributions) = (stage.before, stage.contributions);
            let has_ended =
                !matches!(outcome.status, Status::Complete | Status::LimitReached | Status::Sampled);
            if has_ended || stage.best.is_none() {
                return (outcome, proved);
            }
            proved += usize::from(proved == at && is_sound && outcome.status == Status::Complete);
            unfinished =
                unfinished.or((outcome.status == Status::LimitReached && stage.is_late()).then_some(at));
            match if is_last { unfinished.take() } else { Some(at + 1) } {
                Some(next) if !options.limits.reached() => at = next,
                _ => {
                    outcome.status =
                        if proved == goals.len() { Status::Complete } else { Status::LimitReached };
                    return (outcome, proved);
                }
            }
        }
    }

    /// One turn, from the best solution. Also returns whether that or another was found again.
    fn solve_goal<O: Observer + ?Sized>(
        &self,
        model: &Model,
        earlier: &[Goal],
        options: &Options,
        stage: &mut Stage<O>,
    ) -> (Outcome, bool) {
        let (mut search, mut slacks) = (self.search.clone(), SLACKS.iter().peekable());
        search.objective = Some(stage.goal.objective);
        // The model's branching would have to come to the earlier goals' values all over again.
        let mut options = options.clone();
        options.free |= stage.best.is_some();
        loop {
            let (mut model, slack) = (model.clone(), slacks.next().copied().unwrap_or_default());
            if let Some(best) = &stage.best {
                earlier.iter().for_each(|goal| goal.hold(&mut model, best, slack));
                let integers = (1..=model.var_count()).filter(|&var| model.float_var(var).is_none());
                search.warm_start = integers.map(IntVar::from_index).map(|x| (x, best.value(x))).collect();
            }
            let mut outcome = self.solve_once(&model, &search, &options, stage);
            let is_lost = outcome.status == Status::Complete && outcome.statistics.solutions == 0;
            outcome.statistics.solutions = 0;
            stage.before += outcome.statistics;
            stage.contributions += outcome.contributions;
            if !is_lost || stage.best.is_none() || slacks.peek().is_none() {
                return (outcome, !is_lost);
            }
        }
    }
}
