//! Tells the caller how a long search is getting on.

use std::ops::ControlFlow;

use fd_solver::{Labeled, Labeling, Observer, Solution, Solver, Statistics};

/// How many nodes pass between two reports of a plain labeling.
const SLICE: u64 = 1 << 12;

/// It is given the nodes so far, and nothing once a search that it was told of has stopped.
#[derive(Default)]
pub(crate) struct Progress(pub Option<Box<dyn FnMut(Option<u64>)>>);

impl Progress {
    fn tell(&mut self, nodes: Option<u64>) {
        self.0.iter_mut().for_each(|listener| listener(nodes));
    }

    /// The next result of a labeling.
    #[inline]
    pub fn follow(&mut self, labeling: &mut Labeling, solver: &mut Solver) -> Labeled {
        if let Some(labeled) = labeling.next_within(solver, SLICE) {
            return labeled;
        }
        loop {
            self.tell(Some(labeling.statistics().nodes));
            if let Some(labeled) = labeling.next_within(solver, SLICE) {
                self.tell(None);
                return labeled;
            }
        }
    }

    /// An observer that also reports progress, until it is dropped.
    pub fn around<'a>(&'a mut self, observer: &'a mut dyn Observer) -> impl Observer + 'a {
        Reporting(self, observer)
    }
}

struct Reporting<'a>(&'a mut Progress, &'a mut dyn Observer);

impl Observer for Reporting<'_> {
    fn solution(&mut self, solution: &Solution) -> ControlFlow<()> {
        self.1.solution(solution)
    }

    fn wants_solutions(&self) -> bool {
        self.1.wants_solutions()
    }

    fn progress(&mut self, statistics: &Statistics) {
        self.0.tell(Some(statistics.nodes));
    }
}

impl Drop for Reporting<'_> {
    fn drop(&mut self) {
        self.0.tell(None);
    }
}
