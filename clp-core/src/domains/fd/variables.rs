//! The link between Prolog's variables and the solver's, in both directions.

use fd_solver::{Change, Constraint, Control, Domain, INFINITY, IntVar, LIMIT, Relation, Watch};

use super::{Bridge, Posted, Stop, require};
use crate::term::error::{Error, Res};
use crate::term::{Number, Tag, Term, Woken, atom};

pub(crate) const UNBOUNDED: (i64, i64) = (-INFINITY, INFINITY);

pub(crate) fn is_finite((min, max): (i64, i64)) -> bool {
    min > -INFINITY && max < INFINITY
}

impl Bridge<'_> {
    /// The solver variable of an unbound variable, if it has one.
    #[inline]
    pub(crate) fn fd_index(&self, var: Term) -> Option<IntVar> {
        let index = var.is(Tag::Attributed).then(|| self.heap.cells[var.address() + 1].as_int())??;
        Some(IntVar::from_index(index as usize))
    }

    pub(crate) fn has_propagators(&self, var: Term) -> bool {
        self.heap.attribute(var, atom::PROPAGATORS).is_some()
    }

    pub(crate) fn has_dormant(&self, term: Term) -> bool {
        let is_dormant =
            |part: Term| part.is(Tag::Attributed) && self.heap.attribute(part, atom::DORMANT).is_some();
        self.fd.has_dormant && self.heap.any_subterm(term, is_dormant)
    }

    /// If a built-in's arguments have dormant variables, has it called again once their constraints are back.
    #[inline]
    pub(crate) fn defer_for_dormant(&mut self, name: &str, args: &[Term]) -> bool {
        let defers = self.fd.has_dormant && args.iter().any(|&arg| self.has_dormant(arg));
        if defers {
            let goal = self.heap.make(name, args);
            self.fd_schedule("$call_awake", &[goal]);
        }
        defers
    }

    /// The bounds that the exact propagators have for a variable.
    pub(super) fn big_range(&self, var: Term) -> Option<[Term; 2]> {
        let attribute = var.is(Tag::Attributed).then(|| self.heap.attribute(var, atom::BIG))??;
        self.heap.matches(attribute, atom::BIG).map(|[low, high, _intervals]| [low, high])
    }

    /// Whether a variable has bounds that only the exact propagators know.
    #[inline]
    pub(crate) fn is_big(&self, var: Term) -> bool {
        var.is(Tag::Attributed)
            && self.heap.cells[var.address() + 2] != Term::NIL
            && self.heap.attribute(var, atom::BIG).is_some()
            && self.fd_index(var).is_none_or(|x| !is_finite(self.fd.bounds(x)))
    }

    /// The solver variable of an unbound variable. A new one gets these bounds.
    #[inline]
    pub(crate) fn fd_variable(&mut self, var: Term, bounds: (i64, i64)) -> IntVar {
        if let Some(x) = self.fd_index(var) {
            return x;
        }
        let var = self.heap.attributed(var);
        // The solver reports only the variables that become fixed, so none may start out fixed.
        let x = self.fd.new_var(if bounds.0 < bounds.1 { bounds } else { UNBOUNDED }, var);
        self.heap.assign(var.address() + 1, Term::index(x.index()));
        if self.heap.cells[var.address() + 2] != Term::NIL {
            self.fd_watch(var);
        }
        x
    }

    /// An integer or a variable, as the solver sees it.
    pub(crate) fn fd_operand(&mut self, term: Term) -> Posted<IntVar> {
        match self.heap.deref(term) {
            term if term.is(Tag::Int) => Ok(IntVar::constant(term.value())),
            term if self.heap.is_integer(term) || self.is_big(term) => Err(Stop::TooBig),
            term if term.is_var() => Ok(self.fd_variable(term, UNBOUNDED)),
            term => Err(Error::type_of("integer", term).into()),
        }
    }

    pub(crate) fn fd_operands(&mut self, list: Term) -> Posted<Vec<IntVar>> {
        let items = self.heap.items(list)?;
        self.fd_reserve(items.len())?;
        items.into_iter().map(|item| self.fd_operand(item)).collect()
    }

    /// Has labeling stop for the goals that a variable's attributes stand for.
    pub(crate) fn fd_watch(&mut self, var: Term) {
        if let Some(x) = self.fd_index(var).filter(|_| self.fd.recording.is_none()) {
            self.fd_open_level();
            self.fd.has_watched = true;
            self.fd.solver.watch(x, if self.has_propagators(var) { Watch::Narrowing } else { Watch::Fixing });
        }
    }

    /// The Prolog term for a plain solver variable. An auxiliary one gets a variable now.
    pub(crate) fn fd_term(&mut self, x: IntVar) -> Res<Term> {
        let known = self.fd.variables.get(x.index()).copied().filter(|&known| known != Term::default());
        if known.ok_or_else(|| Error::representation("integer_beyond_2^60_in_this_constraint"))? == Term::NIL
        {
            self.fd_open_level();
            let var = self.heap.new_var();
            let var = self.heap.attributed(var);
            self.heap.cells[var.address() + 1] = Term::index(x.index());
            self.fd.variables[x.index()] = var;
            self.fd.named_later.push(x.index());
        }
        Ok(self.heap.deref(self.fd.variables[x.index()]))
    }

    /// Tells the solver that the constrained variable at an address was bound.
    pub(crate) fn fd_bound(&mut self, at: usize) -> Res<bool> {
        self.fd_open_level();
        let (x, value) = (IntVar::from_index(self.heap.cells[at + 1].address()), self.heap.at(at));
        let result = match self.heap.number(value) {
            Some(Number::Int(value)) if value.unsigned_abs() <= LIMIT as u64 => {
                self.fd.restrict(x, &Domain::range(value, value))
            }
            Some(number @ (Number::Int(_) | Number::Big(_))) => self
                .bind_to_big(Term::pointer(Tag::Attributed, at), if number.to_f64() < 0.0 { -x } else { x }),
            _ if value.is_var() => self.alias(x, value),
            _ => return Err(Error::type_of("integer", value)),
        };
        self.fd_outcome(result)
    }

    /// The solver learns only that `outward` is at least its limit; the constraints are posted anew.
    fn bind_to_big(&mut self, var: Term, outward: IntVar) -> Posted {
        require(self.fd.bounds(outward).1 == INFINITY)?;
        if !self.is_big(var) {
            let goals = self.fd_goals_on(IntVar::from_index(outward.index()))?;
            self.fd_schedule("$post_all", &[goals]);
        }
        self.fd.clause([outward.at_least(LIMIT)])
    }

    fn alias(&mut self, x: IntVar, var: Term) -> Posted {
        let var = self.heap.attributed(var);
        let kept = match self.fd_index(var) {
            None => x,
            Some(y) if self.fd.recording.is_some() => {
                self.fd.restrict(y, &self.fd.domain(x))?;
                return self.fd.post(Constraint::compare(x, Relation::Equal, y, Control::Always));
            }
            Some(y) => self.fd.solver.unify(x, y)?,
        };
        self.heap.assign(var.address() + 1, Term::index(kept.index()));
        if self.heap.cells[var.address() + 2] != Term::NIL {
            self.fd_watch(var);
        }
        Ok(())
    }

    /// Has a library predicate run before the next goal.
    pub(crate) fn fd_schedule(&mut self, name: &str, args: &[Term]) {
        let goal = self.heap.make(name, args);
        self.heap.wake(Woken::Goal(goal));
    }

    /// Acts on the solver's new notices: binds what is fixed, and wakes the goals that wait.
    #[inline]
    pub(crate) fn fd_settle(&mut self) -> Res<bool> {
        self.fd.catch_up(self.heap);
        let mut overflowed = Vec::new();
        while let Some(&notice) = self.fd.solver.notices().get(self.fd.notices_seen) {
            self.fd.notices_seen += 1;
            let x = notice.var();
            if notice.change() == Change::Overflowed {
                overflowed.push(x);
                continue;
            }
            let var = self.heap.deref(self.fd.variables[x.index()]);
            if !var.is_var() {
                continue;
            }
            if let Some(value) = self.fd.solver.value(x) {
                self.fd_bind(var, value);
            } else if let Some(propagators) = self.heap.attribute(var, atom::PROPAGATORS) {
                self.fd_schedule("$run_propagators", &[propagators]);
            }
        }
        if !overflowed.is_empty() {
            self.hand_over(&overflowed)?;
        }
        Ok(true)
    }

    /// Leaves to the exact propagators the constraints on variables that have left the solver's range.
    #[cold]
    fn hand_over(&mut self, overflowed: &[IntVar]) -> Res<()> {
        let (mut vars, mut goals) = (Vec::new(), Vec::new());
        for &x in overflowed {
            let is_hosted = self.fd.variables.get(x.index()).is_some_and(|&known| known != Term::default());
            let owners = if is_hosted { Vec::new() } else { self.fd.owners_of(x) };
            if owners.is_empty() {
                vars.push(self.fd_term(x)?);
            }
            self.constraint_goals(&owners, &mut goals)?;
        }
        let lists = [self.heap.list(&vars), self.heap.list(&goals)];
        self.fd_schedule("$make_big", &lists);
        Ok(())
    }

    /// Binds a constrained variable to the value that the solver has for it.
    #[inline]
    pub(crate) fn fd_bind(&mut self, var: Term, value: i64) {
        let (value, attributes) = (self.heap.term(value), self.heap.cells[var.address() + 2]);
        self.heap.bind_quietly(var, value);
        if attributes != Term::NIL {
            self.fd_schedule("$wake", &[attributes, value]);
        }
    }
}
