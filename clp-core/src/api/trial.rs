//! Runs a goal under one search strategy, to compare it with the others.

use std::hash::BuildHasher;
use std::sync::Arc;
use std::time::Duration;

use fd_solver::clock::Instant;
use fd_solver::{Domain, IntVar, Model, Observer, Order, Search, Solution, Statistics, Strategy};

use super::{Answer, Error, Prolog};
use crate::domains::fd::{Ending, Event, Followers, Ledger, Probe, add_to_digest};
use crate::machine::Machine;
use crate::syntax::{ReadTerm, WriteOptions, variable_name, write_term};
use crate::term::error::Res;
use crate::term::{Functor, Tag, Term, atom};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// A survey has seen enough of a goal after so many answers.
const MOST_SURVEYED_ANSWERS: u64 = 100;
const MOST_ANSWERS_FOR_GENERATORS: u64 = 100_000;

/// How a goal is tried. Start from `TrialOptions::default()`, which runs it as written for 5 seconds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TrialOptions {
    /// How each `labeling/2` searches. With `None` it does as it does anywhere else.
    pub strategy: Option<Strategy>,
    /// When to give up.
    pub limit: Duration,
    /// With a survey of the goal, constraints are only recorded, so that each search starts from the declared
    /// domains. Without, they propagate as they are posted.
    pub declared: Option<Survey>,
    /// Puts each labeling off until the constraints that follow it are posted, and reads the arithmetic tests on
    /// its variables as constraints.
    pub constraints_first: bool,
    /// With `declared`, also solves the constraints of each search with propagation, to [compare](Trial::is_unsound).
    pub audit: bool,
    /// Overrides the order of each `labeling/2`.
    pub order: Order,
    /// Whether to stop at the first answer.
    pub first: bool,
    /// Values for variables of the goal, each by the name that an answer has for it, as the text of a term.
    pub given: Vec<(String, String)>,
    /// What is counted besides the labelings. It does not go with `constraints_first`.
    pub counting: Counting,
    /// The [listings](Trial::listings) that a probe has found. With them, a call of `labeling/2` is one more generator.
    pub listings: Option<Vec<String>>,
}

/// What a trial counts of the program's own goals. To count any, it runs copies of the predicates, which is slower.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Counting {
    /// Nothing.
    #[default]
    None,
    /// The [calls](Trial::calls). That also tells a test that fails after some output from a loop that prints.
    Calls,
    /// Nothing that lasts: it runs the start of the goal, to find the [generators](Trial::generators).
    Survey,
    /// The calls, and each solution of these generators as a node.
    Choices(Vec<String>),
    /// Nothing that lasts: it runs the start of the goal, to find what these generators do to constrained variables.
    /// That gives the [listings](Trial::listings), and the [space](Trial::space) of the variables that they assign.
    Probe(Vec<String>),
}

impl Default for TrialOptions {
    fn default() -> Self {
        Self {
            strategy: None,
            limit: Duration::from_secs(5),
            declared: None,
            constraints_first: false,
            audit: false,
            order: Order::default(),
            first: false,
            given: Vec::new(),
            counting: Counting::None,
            listings: None,
        }
    }
}

/// What a goal came to under one strategy.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// How often the goal succeeded. An optimising `labeling/2` goes no further than the first answer.
    pub solutions: u64,
    /// A hash of the goal's answers that ignores their order. It is comparable between machines.
    pub digest: u64,
    /// Such a hash of the labelings' results that the goal has made use of.
    pub labelings_digest: u64,
    /// The best value that the last optimising `labeling/2` found for its first objective, if that has 64 bits.
    pub optimum: Option<i64>,
    /// Its best value for each objective, in digits.
    pub optima: Vec<String>,
    /// The nodes, failures and leaves of all calls of `labeling/2`, and the steps of propagation.
    pub statistics: Statistics,
    /// How many of those failures are results of a labeling that the rest of the goal rejected.
    pub late_failures: u64,
    /// Whether a result of a labeling counts as no failure only because something was written after it.
    pub has_kept_output: bool,
    /// The predicates called, with those within the libraries.
    pub inferences: u64,
    /// The goals that the program itself called, if they were [counted](TrialOptions::counting).
    pub calls: Option<u64>,
    /// After a [survey](Counting::Survey) or a count of choices: the predicates that the program searches with, such as `member/2`.
    pub generators: Vec<String>,
    /// After a [probe](Counting::Probe): whether a generator gives values to constrained variables.
    pub has_assigned: bool,
    /// After a probe, if the program has written its own labeling: the goals with which it only lists values.
    pub listings: Option<Vec<String>>,
    /// How many answers leave a constraint undecided, or a constrained variable open.
    pub pending_answers: u64,
    /// The calls of `labeling/2`.
    pub searches: u64,
    /// Whether the goal ran to its end, or halted, within the time limit.
    pub complete: bool,
    /// The error that ended the goal.
    pub error: Option<Error>,
    /// The number of assignments that the domains allow, over all calls of `labeling/2`.
    pub space: f64,
    /// The share of that space that was searched.
    pub covered: f64,
    /// Whether the goal left a labeling before its end.
    pub is_cut: bool,
    /// Whether a labeling picks its variables in an order that depends on the strategy.
    pub is_reordered: bool,
    /// Whether a search that was to learn could not, because goals or unbounded variables take part in it.
    pub cannot_learn: bool,
    /// Whether goals or big integers took part in a search. The textbook strategies can only test those.
    pub cannot_narrow: bool,
    /// Whether an [audit](TrialOptions::audit) has found that propagation changes the solutions: a fault of the solver.
    pub is_unsound: bool,
    /// Whether the goal may have changed what a later goal finds in the database or in a global variable.
    pub has_side_effects: bool,
    /// The labeled variables that were declared without bounds, with the domains that the constraints give them.
    pub derived_bounds: Vec<(IntVar, Domain)>,
    /// The items of the lists that the first search labels. `None` stands for an integer.
    pub labeled: Vec<Option<IntVar>>,
    /// What the goal calls the variables of its first search: `X`, or `Rows[2][3]` for an item of a list.
    pub names: Vec<(IntVar, String)>,
}

/// What a goal labels, as found by running it with no constraint tested. See [`Prolog::survey`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Survey {
    /// As in a [`Trial`].
    pub labeled: Vec<Option<IntVar>>,
    /// What the goal and its clauses call the variables of the first search, if that was asked for.
    pub names: Vec<(IntVar, String)>,
    /// The declared domains and the constraints at the first labeling, and how it and those after it branch.
    pub first_search: Option<Arc<(Model, Search)>>,
    /// As in a [`Trial`].
    pub has_side_effects: bool,
    /// Whether the first labeling tries the greatest value first.
    pub is_downward: bool,
    followers: Followers,
}

impl Survey {
    /// Has each call of `labeling/2` test its constraints, though a later one labels variables that are made after it.
    /// Returns whether that changes anything.
    pub fn part_at_new_variables(&mut self) -> bool {
        self.followers.values_mut().map(|later| std::mem::take(&mut later.has_new)).filter(|&had| had).count()
            > 0
    }
}

/// How the clauses are run.
#[derive(Clone, Copy)]
enum Reading {
    Compiled,
    ForNames,
    ConstraintsFirst,
    Counted { with_choices: bool },
}

struct Runner<'a, 'b> {
    limit: Duration,
    is_declared: bool,
    reading: Reading,
    most_answers: u64,
    given: &'a [(String, String)],
    observer: &'a mut dyn Observer,
    on_answer: Option<&'b mut dyn FnMut(&Answer)>,
}

impl Prolog {
    /// Finds all solutions of a goal, with each `labeling/2` searching the declared domains by the given strategy.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run). Reaching the time limit is no error.
    pub fn trial(
        &mut self,
        goal: &str,
        strategy: Strategy,
        limit: Duration,
        observer: &mut dyn Observer,
    ) -> Result<Trial, Error> {
        let options = TrialOptions {
            strategy: Some(strategy),
            limit,
            declared: Some(Survey::default()),
            ..TrialOptions::default()
        };
        let mut trial = self.trial_with(goal, &options, observer, None)?;
        trial.error.take().map_or(Ok(trial), Err)
    }

    /// Finds all solutions of a goal, and counts the work. The observer follows the searches, as one tree.
    ///
    /// `on_answer` gets a value for every variable of the goal. The anonymous ones are called `_1`, `_2`, …
    ///
    /// # Errors
    ///
    /// [`Error::Syntax`] if the text is no goal, and [`Error::Aborted`] after an interrupt. An exception is
    /// [part of the trial](Trial::error).
    pub fn trial_with(
        &mut self,
        goal: &str,
        options: &TrialOptions,
        observer: &mut dyn Observer,
        on_answer: Option<&mut dyn FnMut(&Answer)>,
    ) -> Result<Trial, Error> {
        let mut ledger = Box::<Ledger>::default();
        (ledger.strategy, ledger.is_audit) = (options.strategy, options.audit);
        ledger.followers =
            options.declared.as_ref().map(|survey| survey.followers.clone()).unwrap_or_default();
        (ledger.order, ledger.choices.generators) = match &options.counting {
            Counting::Survey => (options.order, None),
            Counting::Choices(generators) | Counting::Probe(generators) => {
                (options.order, Some(generators.clone()))
            }
            _ => (options.order, Some(Vec::new())),
        };
        ledger.choices.listings.clone_from(&options.listings);
        ledger.choices.probe = matches!(options.counting, Counting::Probe(_)).then(Default::default);
        let reading = match &options.counting {
            _ if options.constraints_first => Reading::ConstraintsFirst,
            Counting::None => Reading::Compiled,
            counting => Reading::Counted { with_choices: *counting != Counting::Calls },
        };
        ledger.goals = matches!(reading, Reading::Counted { .. }).then_some(0);
        let mut runner = Runner {
            limit: options.limit,
            is_declared: options.declared.is_some(),
            reading,
            most_answers: match options.counting {
                // A generator shows as one only by its second solution.
                Counting::Survey => MOST_ANSWERS_FOR_GENERATORS,
                Counting::Probe(_) => MOST_SURVEYED_ANSWERS,
                _ if options.first => 1,
                _ => u64::MAX,
            },
            given: &options.given,
            observer,
            on_answer,
        };
        Ok(runner.run(&mut self.machine, goal, ledger)?.0)
    }

    /// Finds out which calls of `labeling/2` continue each other, as in `label([X]), label([Y])`. Generate-and-test
    /// must know that, to test only after the last of them. The goal's side effects happen.
    ///
    /// # Errors
    ///
    /// As for [`trial_with`](Self::trial_with).
    pub fn survey(&mut self, goal: &str, limit: Duration, with_names: bool) -> Result<Survey, Error> {
        let mut ledger = Box::<Ledger>::default();
        (ledger.strategy, ledger.is_survey) = (Some(Strategy::GenerateAndTest), true);
        let reading = if with_names { Reading::ForNames } else { Reading::Compiled };
        let observer = &mut |_: &Solution| std::ops::ControlFlow::Continue(());
        let (most_answers, given) = (MOST_SURVEYED_ANSWERS, &[][..]);
        let mut runner =
            Runner { limit, is_declared: true, reading, most_answers, given, observer, on_answer: None };
        let (Trial { labeled, names, has_side_effects, .. }, ledger) =
            runner.run(&mut self.machine, goal, ledger)?;
        let first_search = ledger.first.map(|(model, phases, vars)| {
            let mut search = Search::default();
            (search.phases, search.distinct, search.objective) = (phases, Some(vars), ledger.first_objective);
            Arc::new((model, search))
        });
        Ok(Survey {
            labeled,
            names,
            first_search,
            has_side_effects,
            is_downward: ledger.is_downward,
            followers: ledger.followers,
        })
    }
}

impl Runner<'_, '_> {
    fn run(
        &mut self,
        m: &mut Machine,
        text: &str,
        ledger: Box<Ledger>,
    ) -> Result<(Trial, Box<Ledger>), Error> {
        let top = m.heap.top();
        let read = m.parse_goal(text)?;
        let (mut goal, variables) = (self.wrapped(m, &read), all_variables(m, &read));
        for (name, text) in self.given {
            for (_, var) in variables.iter().filter(|variable| variable.0 == *name) {
                let text = m.heap.term(&**text);
                let reading = m.heap.make("term_to_atom", &[*var, text]);
                goal = m.heap.conjunction(&[reading, goal]);
            }
        }
        // Answers from an earlier run would spare this one its searches.
        m.tables.abandon_all();
        m.tables.abolish();
        // So would its best solution, as a warm start.
        m.fd().fd.last_best.clear();
        m.fd().fd.kept_copy = None;
        let barrier = m.open_query().map_err(|error| m.explain(&error))?;
        m.fd().set_recording(self.is_declared.then(Box::default));
        m.fd().fd.ledger = Some(ledger);
        // Every strategy draws the same numbers.
        m.evaluator.random.0 = 1;
        m.timers.end = Instant::now().checked_add(self.limit);
        m.timers_changed();
        let before = (m.heap.inferences(), m.fd().fd.solver.steps(), m.aids.changes);
        let mut trial = Trial::default();
        let ending = self.find_answers(m, goal, &variables, &mut trial).map_err(|error| m.explain(&error));
        let is_late = ending == Err(Error::Aborted) && m.timers.is_over();
        trial.inferences = m.heap.inferences() - before.0;
        m.fd()
            .fd
            .ledger
            .iter_mut()
            .for_each(|ledger| ledger.close_after(0, if is_late { Ending::TimeLimit } else { Ending::Kept }));
        _ = m.close_query(barrier, true);
        m.timers.end = None;
        m.timers_changed();
        m.fd().set_recording(None);
        let mut ledger = m.fd().fd.ledger.take().unwrap_or_default();
        m.heap.truncate(top);
        match ending {
            Ok(()) => trial.complete = true,
            // A goal that halts has done what it is for.
            Err(Error::Halt(status)) => {
                (trial.complete, trial.solutions) = (true, trial.solutions + u64::from(status == 0));
            }
            Err(Error::Aborted) if is_late => {}
            Err(Error::Aborted) => return Err(Error::Aborted),
            Err(error) => trial.error = Some(error),
        }
        ledger.tally.finish();
        ledger.tally.statistics.propagations += m.fd().fd.solver.steps() - before.1;
        self.pass_on(&mut ledger);
        trial.has_side_effects = m.aids.changes != before.2;
        Ok((summary(trial, &mut ledger), ledger))
    }

    /// The goal, and then the test of whatever it has recorded last.
    fn wrapped(&self, m: &mut Machine, read: &ReadTerm) -> Term {
        let (names, heap) = (m.names_of(read), &mut m.heap);
        let mode = match self.reading {
            Reading::Compiled => heap.term("compiled"),
            Reading::ForNames => heap.make("names", &[names]),
            Reading::ConstraintsFirst => heap.term("moved"),
            Reading::Counted { with_choices } => {
                let depth = if with_choices { Term::int(0) } else { heap.term("sealed") };
                heap.make("counted", &[depth])
            }
        };
        heap.make("$tried", &[read.term, names, mode])
    }

    fn find_answers(
        &mut self,
        m: &mut Machine,
        goal: Term,
        variables: &[(String, Term)],
        trial: &mut Trial,
    ) -> Res<()> {
        let values: Vec<Term> = variables.iter().map(|(_, var)| *var).collect();
        let (mut found, mut next_progress) = (m.first_solution(goal)?, Instant::now() + PROGRESS_INTERVAL);
        while found {
            let mut ledger = m.fd().fd.ledger.take().unwrap_or_default();
            let is_answer = !std::mem::take(&mut ledger.is_suspended);
            if is_answer {
                ledger.answer();
                trial.solutions += 1;
                add_to_digest(&mut trial.digest, m.hash_of(&values));
            }
            self.pass_on(&mut ledger);
            if (!is_answer || trial.solutions.is_multiple_of(64)) && Instant::now() >= next_progress {
                next_progress = Instant::now() + PROGRESS_INTERVAL;
                let mut statistics = ledger.tally.statistics;
                statistics.solutions = trial.solutions;
                self.observer.progress(&statistics);
            }
            let has_seen_enough = trial.solutions >= self.most_answers;
            m.fd().fd.ledger = Some(ledger);
            trial.pending_answers += u64::from(is_answer && m.has_pending(&values));
            if let Some(on_answer) = self.on_answer.as_mut().filter(|_| is_answer) {
                on_answer(&m.full_answer(variables, &values)?);
            }
            m.heap.fuel -= 1;
            found = !has_seen_enough && m.next_solution()?;
        }
        Ok(())
    }

    fn pass_on(&mut self, ledger: &mut Ledger) {
        ledger.collect_nodes();
        for event in ledger.take_events() {
            match event {
                Event::Begin(problem) => self.observer.begin(&problem.0, &problem.1),
                Event::Node(node) => self.observer.node(node),
                Event::Solution(solution) => _ = self.observer.solution(&solution),
            }
        }
    }
}

fn summary(trial: Trial, ledger: &mut Ledger) -> Trial {
    let unfinished = ledger.best_so_far.take().filter(|_| !trial.complete);
    let optima = unfinished
        .filter(|_| ledger.optima.is_empty())
        .map_or_else(|| ledger.optima.clone(), |best| vec![best]);
    let mut statistics = ledger.tally.statistics;
    statistics.solutions = trial.solutions;
    statistics.leaves += ledger.choices.failed_leaves();
    let probe = ledger.choices.probe.as_ref();
    let calls_labeling = ledger.searches > 0 || ledger.choices.choosers.contains("labeling/2");
    Trial {
        has_assigned: probe.is_some_and(Probe::has_assigned),
        listings: probe.and_then(|probe| probe.listings(calls_labeling)),
        calls: ledger.goals,
        generators: ledger.choices.found_generators(),
        has_kept_output: ledger.has_kept_output,
        cannot_narrow: ledger.cannot_narrow,
        labelings_digest: ledger.digest,
        optimum: optima.first().and_then(|digits| digits.parse().ok()),
        optima,
        statistics,
        late_failures: ledger.late_failures,
        searches: ledger.searches,
        space: probe.map_or(ledger.space, |probe| probe.space),
        covered: if trial.complete {
            1.0
        } else {
            Some(ledger.done / ledger.space).filter(|it| it.is_finite()).unwrap_or(0.0)
        },
        is_cut: ledger.is_cut,
        is_reordered: ledger.is_reordered,
        cannot_learn: ledger.cannot_learn,
        is_unsound: ledger.is_unsound,
        derived_bounds: std::mem::take(&mut ledger.derived_bounds),
        labeled: ledger.labeled.concat(),
        names: std::mem::take(&mut ledger.names),
        ..trial
    }
}

/// The variables of a goal in order, with a name for each that has none.
fn all_variables(m: &Machine, read: &ReadTerm) -> Vec<(String, Term)> {
    let mut anonymous = (1..).map(|number| format!("_{number}"));
    let mut name = |var: Term| {
        let named = read.variables.iter().find(|named| m.heap.deref(named.var) == var);
        named
            .map(|named| m.heap.name(named.name).to_string())
            .or_else(|| anonymous.next())
            .unwrap_or_default()
    };
    m.heap.variables(read.term).into_iter().map(|var| (name(var), var)).collect()
}

impl Machine {
    /// A hash of some terms that does not depend on the order in which atoms were first seen.
    fn hash_of(&mut self, values: &[Term]) -> u64 {
        let record = self.heap.record(values);
        let spelt = record.cells().iter().map(|&cell| {
            match cell.as_atom().or_else(|| cell.is(Tag::Header).then(|| Functor::of_header(cell).name())) {
                Some(name) => rustc_hash::FxBuildHasher.hash_one(self.heap.name(name)),
                None => cell.bits(),
            }
        });
        rustc_hash::FxBuildHasher.hash_one(spelt.collect::<Vec<_>>())
    }

    fn full_answer(&mut self, variables: &[(String, Term)], values: &[Term]) -> Res<Answer> {
        let (mut values, mut goals) = (self.heap.list(values), Term::NIL);
        if !self.heap.is_ground(values) {
            let (copy, residuals) = (self.heap.new_var(), self.heap.new_var());
            let goal = self.heap.make("copy_term", &[values, copy, residuals]);
            self.once(goal)?;
            (values, goals) = (self.heap.deref(copy), self.heap.deref(residuals));
        }
        let (all, mut options) = (self.heap.list(&[values, goals]), WriteOptions::readable());
        let letters = (0..).map(|index| format!("_{}", variable_name(index)));
        options.names = self.heap.variables(all).into_iter().zip(letters).collect();
        let written = |list: Term| -> Res<Vec<String>> {
            let write = |term| {
                write_term(
                    &self.heap,
                    &self.operators.all,
                    self.heap.strip_module(atom::USER, term).1,
                    &options,
                )
            };
            self.heap.items(list)?.into_iter().map(write).collect()
        };
        let bindings = variables.iter().map(|(name, _)| name.clone()).zip(written(values)?).collect();
        Ok(Answer { bindings, residuals: written(goals)?, is_last: false })
    }
}
