//! Solves what is left of the model once some decisions are made, as a small model of its own.

use rustc_hash::FxHashMap;

use super::problem::{Nesting, Problem};
use super::referee::{Link, Progress};
use super::state::{Flow, State};
use crate::model::domain::Domain;
use crate::model::var::Atom;
use crate::search::plan::Options;
use crate::search::report::{Contribution, Statistics, Status};

/// What the search of a reduced model has come to.
pub(super) struct Answer {
    /// Its best solution, as one of the whole model.
    pub values: Option<Vec<i64>>,
    /// Whether it has no better one.
    pub is_complete: bool,
}

/// Keeps the last solution. Without a cost, the first is enough.
struct Collector(Option<Vec<i64>>, bool);

impl Link for Collector {
    fn report(&mut self, values: Option<&[i64]>) -> Flow {
        self.0 = values.map(<[i64]>::to_vec);
        if self.1 { Flow::Continue(()) } else { Flow::Break(Status::Stopped) }
    }

    fn leave_out(&mut self) {}

    fn region_done(&mut self, _: f64) {}

    fn turn_done(&mut self, _: Contribution) {}

    fn wants_values(&self) -> bool {
        true
    }

    fn check_in(&mut self, _: Progress) -> Option<i64> {
        None
    }
}

impl State<'_> {
    /// Lets all strategies search the model with these atoms, for so much work. What they prove holds only there.
    pub(super) fn solve_reduced(&mut self, atoms: &[Atom], most_work: u64) -> Answer {
        self.solve_nested(atoms, Nesting::Part, most_work)
    }

    pub(super) fn solve_nested(&mut self, atoms: &[Atom], nesting: Nesting, most_work: u64) -> Answer {
        let (whole, mut domains) = (self.problem, FxHashMap::<usize, Domain>::default());
        for &atom in atoms.iter().chain(&whole.assumptions) {
            let domain = domains.entry(atom.var().index()).or_insert(Domain::ALL);
            *domain = domain.intersection(&atom.domain());
        }
        self.work += whole.reduction_work();
        let Some(search) = self.subsearch.filter(|_| domains.get(&0).is_none_or(|zero| zero.contains(0)))
        else {
            return Answer { values: None, is_complete: true };
        };
        let reduced = whole.presolved.reduced(|x| domains.get(&x.index()).cloned().unwrap_or(Domain::ALL));
        let (seed, limits) = (self.seed ^ self.work, self.limits.clone());
        let options = Options { free: true, seed, limits: limits.clone(), ..Options::default() };
        let mut problem = Problem::new(whole.model, whole.search, &options, &reduced);
        (problem.most_work, problem.nesting) = (Some(most_work), nesting);
        let mut collector = Collector(None, problem.cost.is_some());
        let status = State::load(&problem, limits, None, None, &mut collector).map_or_else(
            |status| status,
            |state| {
                let (status, statistics, work) = search(state);
                self.work += work;
                self.statistics += Statistics { solutions: 0, ..statistics };
                status
            },
        );
        let values = collector.0.map(|values| reduced.original_values(&values));
        Answer { values, is_complete: status == Status::Complete }
    }
}
