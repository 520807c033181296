//! The link between Prolog's variables and the tableau, kept in step with backtracking.
//!
//! The domain's root holds `level(Depth, Handles)`. Backtracking restores it, and the tableau returns to that depth
//! when it is next used. A new level is opened if that term is older than the newest choice point.
//!
//! A constrained variable has the attribute `var(Index, Variable)`, its handle, which `Handles` has at that index.
//! A copy of a handle is not there, and so counts for nothing: a copied variable gets its constraints posted again.

use dashu_ratio::RBig;

use super::expression::{self, Polynomial};
use super::field::Field;
use super::simplex::{Poll, Relation};
use super::sum::{Sum, Var};
use super::tableau::Tableau;
use crate::machine::{Domain, Host};
use crate::term::error::{Error, Res};
use crate::term::{Atom, Heap, Term, atom};

pub(super) struct Store<F> {
    tableau: Tableau<F>,
}

impl<F> Default for Store<F> {
    fn default() -> Self {
        Self { tableau: Tableau::default() }
    }
}

impl<F: Field> Domain for Store<F> {
    fn catch_up(&mut self, heap: &Heap, root: usize) {
        let level = heap.matches(heap.at(root), atom::LEVEL);
        self.tableau.pop_to(level.map_or(0, |[depth, _]| depth.address()));
    }

    fn bytes(&self) -> usize {
        self.tableau.bytes
    }

    fn linked(&mut self, host: Host, root: usize, vars: &[Term]) -> Vec<Term> {
        Bridge::new(self, host, root).linked(vars)
    }

    fn reposting_goal(&mut self, host: Host, root: usize, vars: &[Term]) -> Option<Term> {
        Bridge::new(self, host, root).reposting_goal(vars)
    }
}

/// A store together with the parts of the machine that it works on.
pub(super) struct Bridge<'a, F> {
    pub tableau: &'a mut Tableau<F>,
    pub host: Host<'a>,
    root: usize,
}

pub(super) type Exact = RBig;

/// The name of the attribute that holds a handle.
pub(super) const fn key<F: Field>() -> Atom {
    if F::IS_EXACT { atom::CLPQ_ATTRIBUTE } else { atom::CLPR_ATTRIBUTE }
}

impl<'a, F: Field> Bridge<'a, F> {
    pub fn new(store: &'a mut Store<F>, host: Host<'a>, root: usize) -> Self {
        store.catch_up(host.heap, root);
        Self { tableau: &mut store.tableau, host, root }
    }

    /// Makes sure that backtracking to the newest choice point will undo the changes that follow.
    fn open_level(&mut self) {
        let heap = &mut *self.host.heap;
        let level = heap.at(self.root);
        if level != Term::NIL && level.address() >= heap.boundary {
            return;
        }
        self.tableau.push();
        let handles = if level == Term::NIL { level } else { heap.arg(level, 1) };
        let level = heap.pair(atom::LEVEL, Term::index(self.tableau.depth()), handles);
        heap.assign(self.root, level);
    }

    fn handle(&self, x: Var) -> Option<Term> {
        let heap = &*self.host.heap;
        let [_, handles] = heap.matches(heap.at(self.root), atom::LEVEL)?;
        heap.item(handles, x)
    }

    fn index_in(&self, handle: Term) -> Option<Var> {
        let [index, _] = self.host.heap.matches(handle, atom::VAR)?;
        Some(index.address()).filter(|&x| self.handle(x) == Some(handle))
    }

    /// The solver's variable for an unbound one, if it has one.
    pub fn index_of(&self, var: Term) -> Option<Var> {
        self.index_in(self.host.heap.attribute(var, key::<F>())?)
    }

    /// The unbound variable that stands for one of the solver's.
    pub fn owner(&self, x: Var) -> Option<Term> {
        let var = self.host.heap.arg(self.handle(x)?, 1);
        (self.index_of(var) == Some(x)).then_some(var)
    }

    /// Refuses a variable that the other library has.
    fn claim(&self, var: Term) -> Res<()> {
        let other = if F::IS_EXACT { key::<f64>() } else { key::<Exact>() };
        match self.host.heap.attribute(var, other) {
            Some(_) => Err(Error::permission("mix_clpq_and_clpr", "variable", var)),
            None => Ok(()),
        }
    }

    fn index_for(&mut self, var: Term) -> Res<Var> {
        let var = self.host.heap.deref(var);
        if let Some(x) = self.index_of(var) {
            return Ok(x);
        }
        self.claim(var)?;
        let (x, heap) = (self.tableau.new_var(), &mut *self.host.heap);
        let var = heap.attributed(var);
        let handle = heap.pair(atom::VAR, Term::index(x), var);
        heap.set_attribute(var, key::<F>(), handle);
        let place = heap.item_cell(heap.at(self.root).address() + 2, x);
        heap.assign(place, handle);
        Ok(x)
    }

    /// The linear part of a polynomial.
    pub fn sum(&mut self, polynomial: Polynomial<F>) -> Res<Sum<F>> {
        self.open_level();
        let term = |(var, factor)| Ok((self.index_for(Term::from_bits(var))?, factor));
        Ok(Sum::new(polynomial.constant, polynomial.linear.into_iter().map(term).collect::<Res<_>>()?))
    }

    /// Runs work on the tableau, which stops at a limit on time or memory.
    pub fn solve<T>(&mut self, work: impl FnOnce(&mut Tableau<F>, Poll) -> Res<T>) -> Res<T> {
        work(self.tableau, &mut |bytes| self.host.poll(bytes))
    }

    pub fn post_linear(&mut self, polynomial: Polynomial<F>, relation: Relation) -> Res<bool> {
        match &polynomial.linear[..] {
            [] => Ok(relation.holds(polynomial.constant.compare(&F::ZERO))),
            // Plain evaluation leaves nothing in the store.
            [(var, factor)]
                if relation == Relation::Equal && self.index_of(Term::from_bits(*var)).is_none() =>
            {
                let var = Term::from_bits(*var);
                self.claim(var)?;
                self.bind(var, &polynomial.constant.over(factor).negated()).map(|()| true)
            }
            _ => {
                let sum = self.sum(polynomial)?;
                self.post(&sum, relation)
            }
        }
    }

    fn post(&mut self, sum: &Sum<F>, relation: Relation) -> Res<bool> {
        if !self.solve(|tableau, poll| tableau.post(sum, relation, poll))? {
            return Ok(false);
        }
        for x in std::mem::take(&mut self.tableau.newly_fixed) {
            // A variable that is bound already has its hook still to run, which will compare the two values.
            if let (Some(var), Some(value)) = (self.owner(x), self.tableau[x].fixed().cloned()) {
                self.host.heap.remove_attribute(var, key::<F>());
                self.bind(var, &value)?;
            }
        }
        Ok(true)
    }

    fn bind(&mut self, var: Term, value: &F) -> Res<()> {
        let value = self.number(value)?;
        self.host.heap.bind(var, value);
        Ok(())
    }

    pub fn number(&mut self, value: &F) -> Res<Term> {
        if !F::IS_EXACT && !value.size().is_finite() {
            return Err(Error::evaluation("float_overflow"));
        }
        Ok(self.host.heap.new_number(value.to_number()))
    }

    /// The variable with this handle was bound.
    pub fn bound(&mut self, handle: Term, value: Term) -> Res<bool> {
        let Some(x) = self.index_in(handle) else { return Ok(true) };
        self.open_level();
        let heap = &*self.host.heap;
        let difference = match heap.number(value) {
            Some(number) if !F::IS_EXACT || heap.float(value).is_none() => {
                Sum::difference(x, &expression::finite(number)?)
            }
            _ if !value.is_var() => {
                return Err(Error::type_of(if F::IS_EXACT { "rational" } else { "real" }, value));
            }
            _ => match (self.index_of(value), self.tableau[x].fixed().cloned()) {
                (Some(y), _) => Sum::new(F::ZERO, vec![(x, F::ONE), (y, F::ONE.negated())]),
                (None, Some(fixed)) => return self.bind(value, &fixed).map(|()| true),
                (None, None) => {
                    self.claim(value)?;
                    let var = self.host.heap.attributed(value);
                    self.host.heap.set_attribute(var, key::<F>(), handle);
                    return Ok(true);
                }
            },
        };
        self.post(&difference, Relation::Equal)
    }
}
