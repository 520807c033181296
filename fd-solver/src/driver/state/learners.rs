//! Loading a worker's learners, lending them to its strategies, and keeping them up to date.

use super::{Flow, State, overflow};
use crate::engine::Engine;
use crate::learning::learner::{Learner, UNGUIDED};
use crate::model::var::INFINITY;
use crate::parameters::search::DELAY_PER_ITEM;
use crate::search::report::Status;

impl State<'_> {
    pub fn is_loaded(&self) -> bool {
        self.is_loaded
    }

    pub fn load_learner(&mut self) -> Result<(), Status> {
        let engine = self.problem.presolved.load(&self.limits)?;
        let (var_count, brancher) = (engine.var_count(), self.problem.brancher(&engine, self.seed));
        self.take_learner(Box::new(Learner::new(engine, brancher)), var_count);
        Ok(())
    }

    pub(super) fn take_learner(&mut self, learner: Box<Learner>, var_count: usize) {
        self.bound = self.problem.cost.as_ref().map_or(-INFINITY, |cost| learner.engine.min(cost.var));
        let size = learner.engine.store.literals.pair_count() + learner.engine.clauses.size() / 8;
        self.engine_delay = DELAY_PER_ITEM.get() * size as u64;
        (self.learner, self.var_count, self.is_loaded) = (Some(learner), var_count, true);
    }

    pub fn into_learner(self) -> Box<Learner> {
        self.resting.or(self.learner).expect("no strategy has it")
    }

    /// Once an optimisation has run long, puts a fresh learner in the place of one that persists. What is learnt under a
    /// cutoff would not last anyway, and a cutoff that is a fact makes the search quicker.
    pub fn relieve_learner(&mut self) -> Flow {
        let persists = self.learner.as_ref().is_some_and(|learner| learner.has_scope());
        if persists && self.best.is_some() && self.work >= self.problem.second_engine_delay() {
            let fresh = Box::new(self.new_learner()?);
            self.resting = self.learner.replace(fresh);
        }
        Flow::Continue(())
    }

    /// A fresh engine, for a strategy that needs its own.
    pub fn new_engine(&mut self) -> Flow<Engine> {
        match self.problem.presolved.load_under(&self.problem.assumptions, &self.limits) {
            Ok(engine) if engine.notices.urgent > 0 => Flow::Break(overflow(&engine)),
            Ok(engine) => {
                self.work += engine.work() + 20 * (engine.var_count() + engine.propagators.len()) as u64;
                Flow::Continue(engine)
            }
            Err(unloaded) => Flow::Break(unloaded.into()),
        }
    }

    pub fn new_learner(&mut self) -> Flow<Learner> {
        let engine = self.new_engine()?;
        let brancher = self.problem.brancher(&engine, self.seed);
        Flow::Continue(Learner::new(engine, brancher))
    }

    /// Lends out the learner that is kept in a place, and accounts for what it has done.
    fn lend<T>(
        &mut self,
        place: fn(&mut Self) -> &mut Option<Box<Learner>>,
        work: impl FnOnce(&mut Self, &mut Learner) -> T,
    ) -> T {
        let mut learner = place(self).take().expect("it is loaded, and lent to one strategy at a time");
        let result = work(self, &mut learner);
        self.account(&mut learner);
        *place(self) = Some(learner);
        result
    }

    /// Lends out the shared learner.
    pub fn with_learner<T>(&mut self, work: impl FnOnce(&mut Self, &mut Learner) -> T) -> T {
        self.lend(|state| &mut state.learner, work)
    }

    /// Lends out the learner of `cores`, which must exist.
    pub fn with_rewritten<T>(&mut self, work: impl FnOnce(&mut Self, &mut Learner) -> T) -> T {
        self.lend(|state| &mut state.rewritten, work)
    }

    /// Lends out the learner that is nearest to a proof.
    pub fn with_prover<T>(&mut self, work: impl FnOnce(&mut Self, &mut Learner) -> T) -> T {
        if self.is_boosted { self.with_rewritten(work) } else { self.with_learner(work) }
    }

    /// Lends out the learner with the relaxation, which must exist.
    pub fn with_relaxed<T>(&mut self, work: impl FnOnce(&mut Self, &mut Learner) -> Flow<T>) -> Flow<T> {
        let mut learner =
            self.linear.as_mut().and_then(|it| it.learner.take()).expect("there is a relaxation to lend");
        self.update(&mut learner);
        let result = work(self, &mut learner);
        self.account(&mut learner);
        let relaxed = self.linear.as_mut().expect("it is still there");
        relaxed.is_unbounded = learner.is_unbounded();
        relaxed.learner = Some(learner);
        if relaxed.is_unbounded && self.best.is_some() { Flow::Break(Status::Unbounded) } else { result }
    }

    /// Lets the shared learner and another each have what the other knows of the domains. Both go to their roots.
    pub fn share_domains(&mut self, other: &mut Learner) {
        let count = self.var_count;
        self.with_learner(|_, shared| {
            shared.adopt_domains(other, count);
            other.adopt_domains(shared, count);
        });
        self.work += count as u64;
    }

    /// Lets another learner have what the shared one knows of the domains.
    pub fn lend_domains(&mut self, other: &mut Learner) {
        let count = self.var_count;
        self.with_learner(|_, shared| other.adopt_domains(shared, count));
        self.work += count as u64;
    }

    /// Swaps clauses and solutions with the other workers of a portfolio.
    pub fn trade(&mut self, learner: &mut Learner) {
        if let Some(exchange) = &mut self.exchange {
            exchange.trade(learner, self.var_count, &mut self.guide);
        }
    }

    /// Gives a learner the bounds on the cost and the best solution. If they are new to it, it returns to its root.
    pub fn update(&mut self, learner: &mut Learner) {
        let Some(cost) = &self.problem.cost else {
            return if learner.guide.is_empty() {
                learner.guide.clone_from(&self.guide);
            };
        };
        // A solution that was found without an engine lacks the orders of tasks.
        let is_short = self.best.is_some() && (1..self.var_count).contains(&self.guide.len());
        if is_short {
            self.guide.resize(self.var_count, UNGUIDED);
            learner.engine.primitives.guess_conditions(&mut self.guide, UNGUIDED);
        }
        if learner.best != self.best || learner.guide.is_empty() || is_short {
            learner.best = self.best;
            learner.guide.clone_from(&self.guide);
            if self.best.is_some() {
                learner.engine.store.witness.keep_if_any([self.cutoff()]);
                learner.add_limit([self.cutoff()]);
            }
        }
        // The relaxation would gain nothing from a bound, and a real one is not worth a restart.
        if learner.linear.is_none()
            && !cost.is_real
            && learner.bound.max(Some(learner.root_min(cost.var))) < Some(self.bound)
        {
            learner.bound = Some(self.bound);
            learner.add_limit([cost.var.at_least(self.bound)]);
        }
    }

    /// Takes over the work and the statistics of a learner, and its bound on the cost.
    pub fn account(&mut self, learner: &mut Learner) {
        let (work, statistics) = learner.take_effort();
        self.work += work;
        self.statistics += statistics;
        if let Some(cost) = &self.problem.cost {
            self.bound = self.bound.max(learner.root_min(cost.var));
        }
    }
}
