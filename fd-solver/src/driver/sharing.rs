//! What the workers of a portfolio pass to each other: good clauses and the best solution.
//!
//! Each worker has a queue that the others write to, so none ever waits for another.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use crate::learning::learner::Learner;
use crate::model::var::Atom;

/// A worker that falls further behind than this misses some messages, which costs only time.
const LONGEST_QUEUE: usize = 1024;

#[derive(Clone)]
enum Message {
    /// Each with its glue.
    Clauses(Arc<[(Box<[Atom]>, u32)]>),
    /// A cost, and the values that have it.
    Solution(i64, Arc<[i64]>),
}

/// One worker's line to the others. Every engine numbers its variables alike, so atoms carry over.
pub(crate) struct Exchange {
    inbox: Receiver<Message>,
    others: Vec<SyncSender<Message>>,
    /// The cost of the best solution that has passed through here.
    least_cost: i64,
}

impl Exchange {
    pub(super) fn among(count: usize) -> Vec<Self> {
        let (senders, inboxes): (Vec<_>, Vec<_>) = (0..count).map(|_| sync_channel(LONGEST_QUEUE)).unzip();
        let exchange = |(rank, inbox)| {
            let others =
                senders.iter().enumerate().filter(|other| other.0 != rank).map(|other| other.1.clone());
            Self { inbox, others: others.collect(), least_cost: i64::MAX }
        };
        inboxes.into_iter().enumerate().map(exchange).collect()
    }

    fn send(&self, message: &Message) {
        self.others.iter().for_each(|other| _ = other.try_send(message.clone()));
    }

    pub(super) fn offer_solution(&mut self, cost: i64, values: &[i64]) {
        if cost < self.least_cost {
            self.least_cost = cost;
            self.send(&Message::Solution(cost, values.into()));
        }
    }

    /// Hands over what the learner has found, and gives it what the others have. Only its first `var_count` variables
    /// mean the same to them.
    pub(super) fn trade(&mut self, learner: &mut Learner, var_count: usize, guide: &mut Vec<i64>) {
        let mut found = std::mem::take(learner.shared.get_or_insert_default());
        found.retain(|(atoms, _)| atoms.iter().all(|atom| atom.side.var() < var_count));
        if !found.is_empty() {
            self.send(&Message::Clauses(found.into()));
        }
        self.listen(Some(learner), guide);
    }

    /// Takes what the others have found. Without a learner, their clauses are lost.
    pub(super) fn listen(&mut self, mut learner: Option<&mut Learner>, guide: &mut Vec<i64>) {
        for message in self.inbox.try_iter() {
            match message {
                Message::Clauses(all) => {
                    let Some(learner) = &mut learner else { continue };
                    // They may rest on a better solution than this learner knows of.
                    learner.engine.store.witness.forget();
                    all.iter().for_each(|(atoms, glue)| learner.add_clause(atoms.iter().copied(), *glue));
                }
                Message::Solution(cost, values) if cost < self.least_cost => {
                    (self.least_cost, *guide) = (cost, values.to_vec());
                    learner.iter_mut().for_each(|learner| learner.guide.clone_from(guide));
                }
                Message::Solution(..) => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::presolve::Presolved;
    use crate::search::branching::Brancher;
    use crate::{Limits, Model};

    #[test]
    fn a_clause_on_a_variable_of_one_learner_stays_with_it() {
        let (mut model, mut exchanges) = (Model::new(), Exchange::among(2));
        let x = model.new_var(0..=9);
        let mut learners = [0, 1].map(|_| {
            let presolved = Presolved::unchanged(&model);
            let engine = presolved.load(&Limits::default()).ok().expect("it loads");
            let brancher = Brancher::new(Vec::new(), &engine, 0);
            Learner::new(engine, brancher)
        });
        let var_count = learners[0].engine.var_count();
        let [own, other] = learners.each_mut().map(|learner| learner.engine.new_var(0, 9));
        learners[0].shared = Some(vec![([x.at_least(3)].into(), 1), ([own.at_least(5)].into(), 1)]);
        for (exchange, learner) in exchanges.iter_mut().zip(&mut learners) {
            exchange.trade(learner, var_count, &mut Vec::new());
        }
        assert_eq!([x, other].map(|x| learners[1].root_min(x)), [3, 0]);
    }
}
