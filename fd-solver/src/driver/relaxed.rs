//! The learner that a relaxation steers, and how much of the work it has earned.

use super::pace::Pace;
use super::problem::Problem;
use crate::learning::learner::Learner;
use crate::parameters::linear::*;
use crate::presolve::objective::Cost;

pub(super) struct Relaxed {
    /// Absent while a strategy has it.
    pub learner: Option<Box<Learner>>,
    /// Whether the root has been solved, and whether its rounds of cuts have ended.
    pub is_solved: bool,
    pub is_cut: bool,
    /// The bound on the cost without the relaxation, and with it.
    plain_bound: f64,
    pub linear_bound: f64,
    /// Whether the cost falls without end from any solution.
    pub is_unbounded: bool,
    /// Of the least estimate in the tree.
    pub pace: Pace,
}

/// The number that is `share` of the way from one to another, by their logarithms.
fn between(from: f64, to: f64, share: f64) -> f64 {
    from * (to / from).powf(share)
}

/// The work after which a relaxation is built: the more of the model it states, the sooner.
pub(super) fn delay(problem: &Problem) -> u64 {
    if problem.is_continuous || problem.has_unbounded_sums {
        return 0;
    }
    // Building it takes about as long as a large model waits for a second engine.
    let soonest = LINEAR_DELAY.get().max(problem.delay_for_size());
    let delay = between(problem.second_engine_delay() as f64, soonest as f64, problem.linearity);
    // Without a cost it can only find contradictions, which takes most of the constraints.
    let latest = MOST_DELAYS.get() * problem.second_engine_delay();
    if problem.cost.is_some() { delay as u64 } else { latest.min((delay / problem.linearity) as u64) }
}

/// The trust in a relaxation that has not yet shown what it gains.
pub(super) fn first_trust(problem: &Problem) -> f64 {
    let is_central = problem.cost.is_some() || problem.is_continuous;
    between(
        TRIAL_TRUST.get(),
        if is_central { LINEAR_TRUST.get() } else { REFUTING_TRUST.get() },
        problem.linearity,
    )
}

impl Relaxed {
    pub fn new(learner: Learner, bound: f64) -> Self {
        Self {
            learner: Some(Box::new(learner)),
            is_solved: false,
            is_cut: false,
            plain_bound: bound,
            linear_bound: bound,
            is_unbounded: false,
            pace: Pace::new(0, bound),
        }
    }

    /// Grows with the share that it closes of the gap between the `best` cost and the bound of propagation. `bound` is
    /// the best that any strategy has.
    pub fn trust(&self, problem: &Problem, best: Option<i64>, bound: i64, work: u64) -> f64 {
        let (at_first, closed) = (first_trust(problem), (self.linear_bound - self.plain_bound).max(0.0));
        let earned = match problem.cost.as_ref().zip(best) {
            Some((cost, best)) => {
                let left = (cost.number(best) - self.linear_bound).max(1e-300);
                at_first.sqrt() * (closed / left) / FAIR_ODDS.get()
            }
            None if closed > 0.0 => at_first,
            None => at_first * IDLE_TRUST.get(),
        };
        // Continuous variables get their values only from a relaxation.
        let least = if problem.is_continuous { at_first.clamp(1.0, 2.0) } else { LEAST_TREE_TRUST.get() };
        // Without a solution, any rise will do.
        let target = |cost: &Cost| best.map_or(f64::NEG_INFINITY, |best| cost.number(best));
        let prospect = problem.cost.as_ref().map_or(0.0, |cost| self.pace.prospect(target(cost), work));
        let kept = |prospect: f64| prospect.clamp(STALLED_TRUST.get(), 1.0);
        // A trial fades unless the bound keeps rising.
        let youth = 1.0 / (1.0 + self.pace.work() as f64 / TRIAL_WORK.get());
        let on_trial = match &problem.cost {
            _ if self.is_cut => 0.0,
            _ if problem.is_continuous => at_first,
            // Without a cost, all that it can show comes at the end of the first solve.
            None if !self.is_solved => REFUTING_TRUST.get(),
            Some(cost) if self.linear_bound + 1.0 < cost.number(bound) => {
                at_first * kept(youth.max(prospect)) * youth.max(LAGGING_TRUST.get())
            }
            _ => at_first * kept(youth.max(prospect)),
        };
        // The less of the model it states, the more it is held to its pace.
        let earned = earned * best.map_or(1.0, |_| between(kept(prospect), 1.0, problem.linearity));
        earned.max(on_trial).clamp(least, MOST_TREE_TRUST.get())
    }
}
