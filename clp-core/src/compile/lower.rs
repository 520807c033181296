//! Flattens a clause body into a list of steps, with labels in place of control constructs.

use rustc_hash::FxHashSet;

use super::constraints::{integer_guards, is_small, linear_form};
use super::inline::Shortcut;
use super::{Callee, Scope, is_valid_body};
use crate::code::outcome::{EQUAL, GREATER, LESS};
use crate::code::types::{COMPOUND, FLOAT, INTEGER, RATIO, VAR, bit};
use crate::code::{BuiltinId, Comparison, MAX_ARITY, PredId};
use crate::term::error::{Error, Res};
use crate::term::{Atom, Functor, Heap, Tag, Term, atom};

pub(super) type Label = usize;

/// A goal that binds nothing, so that a branch on it needs no choice point.
#[derive(Clone, Copy)]
pub(super) enum Test {
    Type(u16, Term),
    Compare(u8, Term, Term),
    Order(u8, Term, Term),
}

/// The heights of the choice stack that cuts need are held in variables of their own.
pub(super) enum Step {
    Unify(Term, Term),
    Is(Term, Term),
    /// Gives a home to a variable that has not occurred yet. Each branch that follows then sets it: to the
    /// value of an expression, or to a new variable.
    Declare(Term),
    Assign(Term, Term),
    Renew(Term),
    /// Without a label to go to, a test that does not hold backtracks.
    Test {
        test: Test,
        otherwise: Option<Label>,
    },
    Inline {
        builtin: BuiltinId,
        shortcut: Option<Shortcut>,
        args: Vec<Term>,
    },
    /// A comparison of zero with a sum of multiples of terms.
    Post(Comparison, Vec<(i64, Term)>),
    Call {
        pred: PredId,
        args: Vec<Term>,
        last: bool,
    },
    Proceed,
    Fail,
    Mark(Term),
    /// Cuts to a mark, or to where the clause was called.
    Cut(Option<Term>),
    SoftCut(Term),
    /// Starts a construct with two branches. They meet again at `Close`, unless they end the clause.
    Open {
        last: bool,
    },
    Try(Label),
    /// Starts the second branch, which is reached by backtracking if `retried`, else by a jump.
    Else {
        label: Label,
        retried: bool,
    },
    Jump(Label),
    Close(Label),
}

impl Step {
    pub fn terms(&self) -> Vec<Term> {
        match *self {
            Self::Declare(var) | Self::Renew(var) => vec![var],
            Self::Unify(a, b) | Self::Is(a, b) | Self::Assign(a, b) => vec![a, b],
            Self::Test { test: Test::Compare(_, a, b) | Test::Order(_, a, b), .. } => vec![a, b],
            Self::Test { test: Test::Type(_, term), .. } => vec![term],
            Self::Mark(term) | Self::Cut(Some(term)) | Self::SoftCut(term) => vec![term],
            Self::Inline { ref args, .. } | Self::Call { ref args, .. } => args.clone(),
            Self::Post(_, ref items) => items.iter().map(|item| item.1).collect(),
            _ => Vec::new(),
        }
    }
}

/// Where a goal stands.
#[derive(Clone, Copy)]
struct Place {
    module: Atom,
    cut: Option<Term>,
    last: bool,
}

impl Place {
    fn inner(self) -> Self {
        Self { last: false, ..self }
    }
}

enum Work {
    Goal(Term, Place),
    Emit(Step),
}

struct Lowering<'a> {
    scope: &'a mut dyn Scope,
    /// What is still to do, in reverse.
    work: Vec<Work>,
    labels: usize,
    /// The variables of the head, and of the steps so far.
    seen: FxHashSet<Term>,
}

pub(super) fn lower(scope: &mut dyn Scope, module: Atom, args: &[Term], body: Term) -> Res<Vec<Step>> {
    let work = vec![Work::Goal(body, Place { module, cut: None, last: true })];
    let mut lowering = Lowering { scope, work, labels: 0, seen: FxHashSet::default() };
    lowering.note(args);
    let mut steps = Vec::new();
    while let Some(work) = lowering.work.pop() {
        match work {
            Work::Goal(goal, place) => lowering.goal(goal, place)?,
            Work::Emit(step) => {
                lowering.note(&step.terms());
                steps.push(step);
            }
        }
    }
    Ok(steps)
}

const FAIL: Term = Term::atom(atom::FAIL);

impl Lowering<'_> {
    fn then(&mut self, work: impl IntoIterator<Item = Work, IntoIter: DoubleEndedIterator>) {
        self.work.extend(work.into_iter().rev());
    }

    fn note(&mut self, terms: &[Term]) {
        let heap = self.scope.heap();
        terms.iter().for_each(|&term| heap.for_each_var(term, |var| _ = self.seen.insert(var)));
    }

    /// Lowers `Var #= Expression` where the variable occurs for the first time, and so needs no test and no
    /// unification. Returns whether the goal is of that kind.
    fn definition(&mut self, goal: Term, place: Place) -> bool {
        let (module, functor) = (place.module, Functor::new(atom::FD_EQUAL, 2));
        let Some([var, expression]) = self.scope.heap().matches(goal, atom::FD_EQUAL) else { return false };
        if !var.is_var()
            || self.seen.contains(&var)
            || !self.scope.has_constraints(module)
            || self.scope.overrides(module, functor)
        {
            return false;
        }
        let heap = self.scope.heap();
        let guards = (is_small(heap, expression) && !heap.occurs_in(var, expression))
            .then(|| integer_guards(heap, &[expression]));
        let tests = guards.flatten().and_then(|guards| {
            guards.into_iter().map(|guard| as_test(heap, guard)).collect::<Option<Vec<_>>>()
        });
        let Some(tests) = tests else { return false };
        let (otherwise, end) = (self.labels, self.labels + 1);
        self.labels += 2;
        let mut steps = vec![Step::Declare(var), Step::Open { last: false }];
        steps.extend(tests.into_iter().map(|test| Step::Test { test, otherwise: Some(otherwise) }));
        steps.extend([
            Step::Assign(var, expression),
            Step::Jump(end),
            Step::Else { label: otherwise, retried: false },
            Step::Renew(var),
        ]);
        steps.extend([
            Step::Post(Comparison(atom::FD_EQUAL), linear_form(heap, var, expression)),
            Step::Close(end),
        ]);
        steps.extend(place.last.then_some(Step::Proceed));
        self.then(steps.into_iter().map(Work::Emit));
        true
    }

    /// A step after which the clause goes on.
    fn simple(&mut self, step: Step, place: Place) {
        self.work.extend(place.last.then_some(Work::Emit(Step::Proceed)));
        self.work.push(Work::Emit(step));
    }

    fn goal(&mut self, goal: Term, place: Place) -> Res<()> {
        let heap = self.scope.heap();
        let (module, goal) = heap.strip_module(place.module, goal);
        let place = Place { module, ..place };
        if goal.is_var() || heap.matches::<2>(goal, atom::COLON).is_some() {
            return self.call(Functor::new(atom::CALL, 1), vec![goal], place);
        }
        let functor = heap.functor(goal).ok_or_else(|| Error::type_of("callable", goal))?;
        let args: Vec<Term> = heap.args(goal).collect();
        if let Some(test) = as_test(heap, goal) {
            self.simple(Step::Test { test, otherwise: None }, place);
            return Ok(());
        }
        match (functor.name(), &args[..]) {
            (atom::TRUE, []) => self.work.extend(place.last.then_some(Work::Emit(Step::Proceed))),
            (atom::FAIL | atom::FALSE, []) => self.simple(Step::Fail, place),
            (atom::CUT | atom::DOLLAR, []) => self.simple(Step::Cut(place.cut), place),
            (atom::COMMA, &[first, second]) => {
                self.then([Work::Goal(first, place.inner()), Work::Goal(second, place)]);
            }
            (atom::SEMICOLON | atom::BAR, &[left, right]) => {
                match (heap.matches(left, atom::ARROW), heap.matches(left, atom::SOFT_ARROW)) {
                    (Some([test, then]), _) => self.branch(Some((test, false)), then, right, place),
                    (_, Some([test, then])) => self.branch(Some((test, true)), then, right, place),
                    _ => self.branch(None, left, right, place),
                }
            }
            (atom::ARROW, &[test, then]) => self.branch(Some((test, false)), then, FAIL, place),
            (atom::SOFT_ARROW, &[test, then]) => self.branch(Some((test, true)), then, FAIL, place),
            (atom::NOT_PROVABLE, &[test]) => self.branch(Some((test, false)), FAIL, Term::TRUE, place),
            (atom::UNIFY, &[left, right]) => self.simple(Step::Unify(left, right), place),
            (atom::IS, &[result, expression]) => self.simple(Step::Is(result, expression), place),
            (atom::POST, &[name, left, right]) => {
                let comparison = name
                    .as_atom()
                    .and_then(Comparison::named)
                    .ok_or_else(|| Error::type_of("callable", goal))?;
                let items = linear_form(heap, left, right);
                self.simple(Step::Post(comparison, items), place);
            }
            _ if self.definition(goal, place) => {}
            _ => match self.expansion(functor, &args, module) {
                Some(expanded) => self.work.push(Work::Goal(expanded, place)),
                None => return self.call(functor, args, place),
            },
        }
        Ok(())
    }

    /// The control construct that does the work of a call to the library, if one does.
    fn expansion(&mut self, functor: Functor, args: &[Term], module: Atom) -> Option<Term> {
        if self.scope.overrides(module, functor) {
            return None;
        }
        let has_constraints = self.scope.has_constraints(module);
        let heap = self.scope.heap();
        let goals = match (functor.name(), args) {
            (atom::NOT | atom::ONCE | atom::IGNORE, [_]) | (atom::FORALL, [_, _]) => args,
            (atom::FINDALL, [_, _, _]) => &args[1..2],
            _ => &[],
        };
        if !goals.iter().all(|&goal| is_valid_body(heap, goal)) {
            return None;
        }

        let not = |heap: &mut Heap, goal| heap.compound(atom::NOT_PROVABLE, &[goal]);
        Some(match (functor.name(), args) {
            (atom::NOT, &[goal]) => not(heap, goal),
            (atom::NOT_UNIFY, &[left, right]) => {
                let unify = heap.pair(atom::UNIFY, left, right);
                not(heap, unify)
            }
            (atom::ONCE, &[goal]) => heap.pair(atom::ARROW, goal, Term::TRUE),
            (atom::IGNORE, &[goal]) => {
                let once = heap.pair(atom::ARROW, goal, Term::TRUE);
                heap.pair(atom::SEMICOLON, once, Term::TRUE)
            }
            (atom::FORALL, &[generator, test]) => {
                let refuted = not(heap, test);
                let counterexample = heap.pair(atom::COMMA, generator, refuted);
                not(heap, counterexample)
            }
            (atom::FINDALL, &[template, goal, list]) => {
                let add = heap.make("$add_to_bag", &[template]);
                let search = heap.conjunction(&[goal, add, FAIL]);
                let open = heap.term("$open_bag");
                let goals = [open, not(heap, search), heap.make("$close_bag", &[list, Term::NIL])];
                heap.conjunction(&goals)
            }
            (name, &[left, right]) if has_constraints => {
                super::constraints::expansion(heap, name, left, right)?
            }
            _ => return None,
        })
    }

    /// A disjunction, or with a condition an if-then-else, whose flag says that its cut is soft.
    fn branch(&mut self, condition: Option<(Term, bool)>, first: Term, second: Term, place: Place) {
        let (otherwise, end) = (self.labels, self.labels + 1);
        self.labels += 2;
        let heap = self.scope.heap();
        let mut work = vec![Work::Emit(Step::Open { last: place.last })];
        let tests = condition.and_then(|(condition, _)| as_tests(heap, condition));
        let retried = tests.is_none();
        match (tests, condition) {
            (Some(tests), _) => {
                work.extend(
                    tests.into_iter().map(|test| Work::Emit(Step::Test { test, otherwise: Some(otherwise) })),
                );
            }
            (None, Some((condition, soft))) => {
                let (outside, inside) = (heap.new_var(), heap.new_var());
                work.extend([Step::Mark(outside), Step::Try(otherwise), Step::Mark(inside)].map(Work::Emit));
                work.push(Work::Goal(condition, Place { cut: Some(inside), ..place.inner() }));
                work.push(Work::Emit(if soft { Step::SoftCut(outside) } else { Step::Cut(Some(outside)) }));
            }
            (None, None) => work.push(Work::Emit(Step::Try(otherwise))),
        }
        work.push(Work::Goal(first, place));
        work.extend((!place.last).then_some(Work::Emit(Step::Jump(end))));
        work.push(Work::Emit(Step::Else { label: otherwise, retried }));
        work.extend([Work::Goal(second, place), Work::Emit(Step::Close(end))]);
        self.then(work);
    }

    fn call(&mut self, functor: Functor, mut args: Vec<Term>, place: Place) -> Res<()> {
        let (scope, module) = (&mut *self.scope, place.module);
        if args.len() > MAX_ARITY {
            return Err(Error::representation("max_procedure_arity"));
        }
        let Callee { inline: builtin, meta } = scope.callee(module, functor);
        let is_library = scope.is_library(module);
        for (index, arg) in args.iter_mut().enumerate().take(32) {
            // The library passes on its callers' goals as they came.
            if meta >> index & 1 != 0 && !(is_library && arg.is_var()) {
                *arg = scope.heap().pair(atom::COLON, Term::atom(module), *arg);
            }
        }
        match builtin {
            Some(builtin) => {
                let (heap, mut place) = (scope.heap(), place);
                let shortcut = Shortcut::of(heap, functor);
                if shortcut == Some(Shortcut::Arg) && (!args[2].is_var() || self.seen.contains(&args[2])) {
                    // The shortcut needs a new variable, which is then matched like any other.
                    let argument = heap.new_var();
                    let pattern = std::mem::replace(&mut args[2], argument);
                    self.simple(Step::Unify(argument, pattern), place);
                    place = place.inner();
                }
                self.simple(Step::Inline { builtin, shortcut, args }, place);
            }
            None => {
                let pred = scope.pred(module, functor);
                self.work.push(Work::Emit(Step::Call { pred, args, last: place.last }));
            }
        }
        Ok(())
    }
}

/// The tests of a condition that is nothing but a conjunction of tests.
fn as_tests(heap: &Heap, mut condition: Term) -> Option<Vec<Test>> {
    let mut tests = Vec::new();
    while let Some([first, rest]) = heap.matches(condition, atom::COMMA) {
        tests.push(as_test(heap, first)?);
        condition = rest;
    }
    tests.push(as_test(heap, condition)?);
    Some(tests)
}

fn as_test(heap: &Heap, goal: Term) -> Option<Test> {
    let (name, arity) = heap.functor(goal)?.parts();
    if arity == 1 {
        let types = match name {
            atom::VAR => VAR,
            atom::NONVAR => !VAR,
            atom::ATOM => bit(Tag::Atom),
            atom::ATOMIC => !(VAR | COMPOUND),
            atom::COMPOUND => COMPOUND,
            atom::CALLABLE => COMPOUND | bit(Tag::Atom),
            atom::INTEGER => INTEGER,
            atom::NUMBER => INTEGER | FLOAT | RATIO,
            atom::FLOAT => FLOAT,
            _ => return None,
        };
        return Some(Test::Type(types, heap.arg(goal, 0)));
    }
    let [left, right] = heap.matches(goal, name)?;
    Some(match name {
        atom::LESS => Test::Compare(LESS, left, right),
        atom::GREATER => Test::Compare(GREATER, left, right),
        atom::LESS_EQUAL => Test::Compare(LESS | EQUAL, left, right),
        atom::GREATER_EQUAL => Test::Compare(GREATER | EQUAL, left, right),
        atom::EQUAL => Test::Compare(EQUAL, left, right),
        atom::NOT_EQUAL => Test::Compare(LESS | GREATER, left, right),
        atom::BEFORE => Test::Order(LESS, left, right),
        atom::AFTER => Test::Order(GREATER, left, right),
        atom::NOT_AFTER => Test::Order(LESS | EQUAL, left, right),
        atom::NOT_BEFORE => Test::Order(GREATER | EQUAL, left, right),
        atom::SAME => Test::Order(EQUAL, left, right),
        atom::NOT_SAME => Test::Order(LESS | GREATER, left, right),
        _ => return None,
    })
}
