//! The tables behind `:- table`, for SLG resolution.
//!
//! A call that meets an unfinished table is suspended, and is resumed once for each answer. Tables that
//! depend on each other form a strongly connected component, found as in Tarjan's algorithm. Its oldest
//! table resumes the suspended calls until none has an answer left, and then all of them are complete.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Suspension;
use crate::term::{Record, Term};

pub(crate) struct Answer {
    pub key: Rc<Record>,
    /// The values of the arguments with a mode such as `min`.
    pub value: Option<Record>,
    /// A later answer has a better value.
    pub is_superseded: bool,
}

impl Answer {
    fn bytes(key: &Record, value: Option<&Record>) -> usize {
        ANSWER_BYTES + key.bytes() + value.map_or(0, Record::bytes)
    }
}

struct Consumer {
    call: Rc<Suspension>,
    /// How many answers it has had.
    served: usize,
    is_queued: bool,
}

/// What a table needs until it is complete.
#[derive(Default)]
struct Progress {
    /// Its place among the unfinished tables.
    position: usize,
    by_key: FxHashMap<Rc<Record>, usize>,
    consumers: Vec<Consumer>,
    /// The memory for the consumers.
    bytes: usize,
}

#[derive(Default)]
pub(crate) struct Table {
    pub answers: Vec<Answer>,
    progress: Option<Box<Progress>>,
    is_abandoned: bool,
    /// It has been outdated, and is kept for the calls that still read it.
    is_outdated: bool,
}

impl Table {
    fn is_current(&self) -> bool {
        !self.is_abandoned && !self.is_outdated
    }
}

/// A table whose clauses, or whose component's suspended calls, are running.
pub(crate) struct Running {
    position: usize,
    /// The oldest unfinished table that it depends on.
    oldest: usize,
    /// The tables and consumers with answers to pass on.
    queue: VecDeque<(usize, usize)>,
    /// The oldest frame that a suspension includes, and the count of open `findall/3` calls there.
    pub frame: usize,
    pub bags: usize,
}

/// What a call must do.
pub(crate) enum Status {
    Run,
    Suspend,
    Read,
}

#[derive(Default)]
pub(crate) struct Tables {
    by_goal: FxHashMap<Record, usize>,
    tables: Vec<Table>,
    /// The number of the first table. Numbers are not used twice, so a reader of an abolished table stops.
    first: usize,
    unfinished: Vec<usize>,
    /// The tables that depend on incremental predicates, and those of them that are outdated.
    pub incremental: Vec<usize>,
    outdated: Vec<usize>,
    pub running: Vec<Running>,
    /// An estimate of the memory in use.
    pub bytes: usize,
}

/// What a table, an answer and a suspended call take besides their terms.
const TABLE_BYTES: usize = 256;
const ANSWER_BYTES: usize = 144;
const CONSUMER_BYTES: usize = 192;

impl Tables {
    pub fn get(&self, id: usize) -> Option<&Table> {
        self.tables.get(id.checked_sub(self.first)?)
    }

    fn parts(&mut self, id: usize) -> Option<(&mut Vec<Answer>, &mut Progress, &mut Running)> {
        let table = self.tables.get_mut(id.checked_sub(self.first)?)?;
        Some((&mut table.answers, table.progress.as_mut()?, self.running.last_mut()?))
    }

    /// The table for a goal, given as the cells of its record.
    pub fn enter(&mut self, goal: &[Term]) -> (usize, Status) {
        if let Some(&id) = self.by_goal.get(goal).filter(|&&id| self.tables[id - self.first].is_current()) {
            return (id, self.status(id));
        }
        let (id, position) = (self.first + self.tables.len(), self.unfinished.len());
        self.bytes += TABLE_BYTES + size_of_val(goal);
        self.by_goal.insert(goal.to_vec().into(), id);
        self.tables.push(Table {
            progress: Some(Box::new(Progress { position, ..Progress::default() })),
            ..Table::default()
        });
        self.running.push(Running {
            position,
            oldest: position,
            queue: VecDeque::new(),
            frame: usize::MAX,
            bags: 0,
        });
        self.unfinished.push(id);
        (id, Status::Run)
    }

    pub fn newest(&self) -> Option<usize> {
        self.unfinished.last().copied()
    }

    pub fn status(&self, id: usize) -> Status {
        if self.get(id).is_some_and(|table| table.progress.is_some()) {
            Status::Suspend
        } else {
            Status::Read
        }
    }

    pub fn suspend(&mut self, id: usize, call: Suspension) {
        let Some((_, progress, running)) = self.parts(id) else { return };
        running.oldest = running.oldest.min(progress.position);
        running.queue.push_back((id, progress.consumers.len()));
        let bytes = CONSUMER_BYTES + call.bytes();
        progress.consumers.push(Consumer { call: Rc::new(call), served: 0, is_queued: true });
        progress.bytes += bytes;
        self.bytes += bytes;
    }

    pub fn value(&self, id: usize, key: &[Term]) -> Option<&Record> {
        let table = self.get(id)?;
        table.answers[*table.progress.as_ref()?.by_key.get(&Record::from(key.to_vec()))?].value.as_ref()
    }

    /// Adds an answer, in place of any with the same key and another value.
    pub fn add(&mut self, id: usize, key: Record, value: Option<Record>) {
        let Some((answers, progress, running)) = self.parts(id) else { return };
        match progress.by_key.get(&key) {
            Some(&known) if answers[known].value == value => return,
            Some(&known) => answers[known].is_superseded = true,
            None => {}
        }
        let bytes = Answer::bytes(&key, value.as_ref());
        let key = Rc::new(key);
        progress.by_key.insert(key.clone(), answers.len());
        answers.reserve_exact(usize::from(answers.is_empty()));
        answers.push(Answer { key, value, is_superseded: false });
        for (index, consumer) in progress.consumers.iter_mut().enumerate() {
            if !std::mem::replace(&mut consumer.is_queued, true) {
                running.queue.push_back((id, index));
            }
        }
        self.bytes += bytes;
    }

    /// A suspended call with the table and number of its next answer, while the newest running table leads
    /// its component.
    pub fn next_work(&mut self) -> Option<(Rc<Suspension>, usize, usize)> {
        loop {
            let running = self.running.last().filter(|running| running.oldest == running.position)?;
            let &(id, index) = running.queue.front()?;
            if let Some((answers, progress, _)) = self.parts(id)
                && let Some(consumer) = progress.consumers.get_mut(index)
            {
                if let Some(next) =
                    (consumer.served..answers.len()).find(|&next| !answers[next].is_superseded)
                {
                    consumer.served = next + 1;
                    return Some((consumer.call.clone(), id, next));
                }
                (consumer.served, consumer.is_queued) = (answers.len(), false);
            }
            self.running.last_mut()?.queue.pop_front();
        }
    }

    /// Completes the newest running table's component, or leaves its work to the table that called it.
    pub fn finish(&mut self) {
        let Some(mut finished) = self.running.pop() else { return };
        match self.running.last_mut().filter(|_| finished.oldest < finished.position) {
            Some(caller) => {
                caller.oldest = caller.oldest.min(finished.oldest);
                if caller.queue.len() < finished.queue.len() {
                    std::mem::swap(&mut caller.queue, &mut finished.queue);
                }
                caller.queue.append(&mut finished.queue);
            }
            None => self.settle(finished.position, false),
        }
    }

    /// Gives up the newest running table, after an exception.
    pub fn abandon(&mut self) {
        if let Some(mut running) = self.running.pop() {
            self.running.last_mut().into_iter().for_each(|caller| caller.queue.append(&mut running.queue));
            self.settle(running.position, true);
        }
    }

    pub fn abandon_all(&mut self) {
        self.running.clear();
        self.settle(0, true);
    }

    fn settle(&mut self, from: usize, is_abandoned: bool) {
        for id in self.unfinished.drain(from..) {
            let table = &mut self.tables[id - self.first];
            self.bytes -= table.progress.take().map_or(0, |progress| progress.bytes);
            table.is_abandoned = is_abandoned;
            for gone in table.answers.extract_if(.., |answer| is_abandoned || answer.is_superseded) {
                self.bytes -= Answer::bytes(&gone.key, gone.value.as_ref());
            }
            if is_abandoned {
                table.answers.shrink_to_fit();
            }
        }
    }

    /// Has the complete incremental tables computed anew. Their answers go too, unless a call `is_reading`.
    pub fn outdate(&mut self, is_reading: bool) {
        self.incremental.retain(|&id| {
            let table = &mut self.tables[id - self.first];
            table.is_outdated = table.progress.is_none();
            self.outdated.extend(table.is_outdated.then_some(id));
            !table.is_outdated
        });
        if is_reading {
            return;
        }
        for id in self.outdated.drain(..) {
            for gone in std::mem::take(&mut self.tables[id - self.first].answers) {
                self.bytes -= Answer::bytes(&gone.key, gone.value.as_ref());
            }
        }
    }

    pub(super) fn for_each_record(&self, mut visit: impl FnMut(&Record)) {
        self.by_goal.keys().for_each(&mut visit);
        for table in &self.tables {
            table
                .answers
                .iter()
                .flat_map(|answer| answer.value.iter().chain([&*answer.key]))
                .for_each(&mut visit);
            table
                .progress
                .iter()
                .flat_map(|progress| &progress.consumers)
                .for_each(|consumer| visit(consumer.call.record()));
        }
    }

    /// Forgets every table that is not being computed.
    pub fn abolish(&mut self) {
        if self.running.is_empty() {
            *self = Self { first: self.first + self.tables.len(), ..Self::default() };
        }
        self.by_goal.retain(|_, id| self.tables[*id - self.first].progress.is_some());
    }
}
