//! How far each method is trusted, from what it has done so far.

use super::{MOST_BLOCKED_SOLUTIONS, Method, PLAIN_DELAY, Schedule};

/// The trust in the model's branching, where the trust in activity is 1.
const PHASES_TRUST: f64 = 0.5;
/// The fruitless work after which the trust in neighbourhoods has halved.
const NEIGHBOURHOOD_PATIENCE: f64 = 1e6;
const LEAST_TRUST: f64 = 0.05;
/// The share of a conflict's depths that its clause spans, above which learning may not pay.
const FUTILE_GLUE_SHARE: f64 = 0.8;
/// The plain search is trusted while it looks set to end within this many times the work so far.
const PLAIN_HORIZON: f64 = 3.0;

impl Schedule<'_> {
    /// The share of the work that a method should get now. Only the ratios matter.
    pub(super) fn trust(&self, method: Method) -> f64 {
        let (problem, record) = (self.problem, self.record(method));
        let only_plain = match problem.options.learning {
            Some(learning) => !learning,
            None => problem.is_enumeration() && self.solutions >= MOST_BLOCKED_SOLUTIONS,
        };
        let free = self.is_free();
        let trust = match method {
            _ if only_plain => f64::from(method == Method::Plain),
            Method::Plain => self.trust_in_plain(),
            _ if !free => f64::from(method == Method::Phases),
            // It leans toward whichever of the two learns clauses that span fewer depths.
            Method::Phases => {
                let (own, other) = (record.glue + 1.0, self.record(Method::Activity).glue + 1.0);
                PHASES_TRUST * (other / own).clamp(0.25, 8.0)
            }
            Method::Activity => 1.0,
            Method::Neighbourhood if self.best.is_none() => 0.0,
            Method::Neighbourhood => {
                let fruitless = (record.work - record.work_at_success) as f64;
                let patience = NEIGHBOURHOOD_PATIENCE + 0.1 * record.work_at_success as f64;
                (1.0 / (1.0 + fruitless / patience)).max(LEAST_TRUST)
            }
        };
        trust * self.leaning(method)
    }

    fn trust_in_plain(&self) -> f64 {
        if self.problem.options.learning.is_some() || self.total_work() < PLAIN_DELAY {
            return 0.0;
        }
        // Clauses that span every depth rule out little but the branch that they came from.
        let (phases, plain) = (self.record(Method::Phases), self.record(Method::Plain));
        let futile = phases.conflicts > 1000 && phases.glue > FUTILE_GLUE_SHARE * phases.depth;
        let projected = plain.work as f64 / self.plain_covered.max(1e-12);
        match (futile, projected < PLAIN_HORIZON * self.total_work() as f64) {
            (false, _) => 0.0,
            (true, true) => 2.0,
            (true, false) if self.problem.cost.is_none() && !self.problem.is_free() => 1.0,
            (true, false) => LEAST_TRUST,
        }
    }

    /// The workers of a portfolio divide the methods among them, and pool what they learn.
    fn leaning(&self, method: Method) -> f64 {
        match (self.rank.map(|rank| rank % 2), method) {
            (None, _) | (Some(0), Method::Phases | Method::Plain) | (Some(1), Method::Activity) => 1.0,
            (_, Method::Neighbourhood) => 0.5,
            (_, Method::Plain) if self.problem.options.learning.is_none() => 0.0,
            _ => 0.25,
        }
    }
}
