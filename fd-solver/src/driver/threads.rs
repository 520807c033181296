//! Runs workers on a pool of threads, while the calling thread serves the observer.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::Duration;

use super::problem::Problem;
use super::referee::{Link, Progress, Referee};
use super::sharing::Exchange;
use super::state::State;
use super::worker::Worker;
use crate::limits::Limits;
use crate::model::var::{Atom, INFINITY};
use crate::search::report::{Contribution, Statistics, Status};

enum Message {
    Solution(Vec<i64>),
    /// A worker's rank and totals, and the solutions that it has only counted since its last message.
    Progress(usize, Progress, u64),
    RegionDone(f64),
    TurnDone(Contribution),
    LeftOut,
    /// The whole search has ended.
    Ended(Status),
}

struct Shared<'a> {
    problem: &'a Problem<'a>,
    /// If given, the workers share these out. If not, each searches everything in its own way.
    regions: Option<&'a [Vec<Atom>]>,
    next_region: AtomicUsize,
    /// The least cost so far, or `i64::MAX`.
    best: AtomicI64,
    stop: Arc<AtomicBool>,
    wants_values: bool,
}

struct Line<'a> {
    shared: &'a Shared<'a>,
    sender: SyncSender<Message>,
    rank: usize,
    counted: u64,
}

impl Line<'_> {
    fn send(&self, message: Message) {
        // The receiver outlives every worker.
        self.sender.send(message).expect("the calling thread is listening");
    }

    fn work(&mut self, exchange: Exchange) {
        let shared = self.shared;
        let limits = Limits {
            deadline: shared.problem.options.limits.deadline,
            interrupt: Some(Arc::clone(&shared.stop)),
        };
        let exchange = (!shared.problem.is_enumeration()).then_some(exchange);
        let rank = shared.regions.is_none().then_some(self.rank);
        let status = match (
            State::load(shared.problem, limits, rank, exchange, self).map(Worker::new),
            shared.regions,
        ) {
            (Err(status), _) => status,
            (Ok(mut worker), None) => worker.solve_all([&[][..]].into_iter(), false).0,
            (Ok(mut worker), Some(all)) => {
                let regions =
                    std::iter::from_fn(|| Some(&all.get(shared.next_region.fetch_add(1, Relaxed))?[..]));
                match worker.solve_all(regions, true).0 {
                    Status::Complete => return,
                    status => status,
                }
            }
        };
        self.send(Message::Ended(status));
    }
}

impl Link for Line<'_> {
    fn report(&mut self, values: Option<&[i64]>) -> ControlFlow<Status> {
        match values {
            Some(values) => self.send(Message::Solution(values.to_vec())),
            None => self.counted += 1,
        }
        let only_one = self.shared.problem.cost.is_none() && !self.shared.problem.options.enumerate;
        if only_one { ControlFlow::Break(Status::Stopped) } else { ControlFlow::Continue(()) }
    }

    fn leave_out(&mut self) {
        self.send(Message::LeftOut);
    }

    fn region_done(&mut self, seconds: f64) {
        self.send(Message::RegionDone(seconds));
    }

    fn turn_done(&mut self, turn: Contribution) {
        self.send(Message::TurnDone(turn));
    }

    fn wants_values(&self) -> bool {
        self.shared.wants_values
    }

    fn check_in(&mut self, progress: Progress) -> Option<i64> {
        let counted = std::mem::take(&mut self.counted);
        self.send(Message::Progress(self.rank, progress, counted));
        Some(self.shared.best.load(Relaxed)).filter(|&best| best != i64::MAX)
    }
}

/// Returns `None` if the threads cannot be started.
pub(super) fn solve<'a>(
    problem: &'a Problem<'a>,
    regions: Option<&'a [Vec<Atom>]>,
    referee: &mut Referee,
) -> Option<(Status, Statistics)> {
    let threads = rayon::ThreadPoolBuilder::new().num_threads(problem.options.threads).build().ok()?;
    let shared = Shared {
        problem,
        regions,
        next_region: AtomicUsize::new(0),
        best: AtomicI64::new(referee.best.unwrap_or(i64::MAX)),
        stop: Arc::default(),
        wants_values: referee.wants_values(),
    };
    // Bounded, so that solutions do not pile up behind a slow observer.
    let (sender, receiver) = sync_channel(1024);
    Some(threads.in_place_scope(|scope| {
        for (rank, exchange) in Exchange::among(problem.options.threads).into_iter().enumerate() {
            let mut line = Line { shared: &shared, sender: sender.clone(), rank, counted: 0 };
            scope.spawn(move |_| line.work(exchange));
        }
        drop(sender);
        serve(&shared, receiver, referee)
    }))
}

fn serve(shared: &Shared, receiver: Receiver<Message>, referee: &mut Referee) -> (Status, Statistics) {
    let mut by_rank = vec![Statistics::default(); shared.problem.options.threads];
    let (mut ending, mut bound) = (None, -INFINITY);
    loop {
        let (mut total, mut ended) = (Statistics::default(), None);
        match receiver.recv_timeout(Duration::from_millis(20)) {
            // One worker's proof may rest on a solution that another has sent. That one is already in.
            Ok(Message::Solution(values)) if ending.is_none() => {
                ended = referee.report(Some(&values)).break_value();
            }
            Ok(Message::Progress(rank, progress, counted)) => {
                (by_rank[rank], bound) = (progress.statistics, bound.max(progress.bound));
                referee.solutions += counted;
            }
            Ok(Message::RegionDone(seconds)) => referee.region_done(seconds),
            Ok(Message::TurnDone(turn)) => referee.turn_done(turn),
            Ok(Message::LeftOut) => referee.leave_out(),
            Ok(Message::Ended(status)) => ended = Some(status),
            Ok(Message::Solution(_)) | Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                by_rank.into_iter().for_each(|statistics| total += statistics);
                return (ending.unwrap_or(Status::Complete), total);
            }
        }
        by_rank.iter().for_each(|&statistics| total += statistics);
        shared
            .best
            .store(referee.check_in(Progress { statistics: total, bound }).unwrap_or(i64::MAX), Relaxed);
        let is_over = || shared.problem.options.limits.reached() || referee.has_enough();
        ending = ending.or(ended).or_else(|| is_over().then_some(Status::LimitReached));
        shared.stop.store(ending.is_some(), Relaxed);
    }
}
