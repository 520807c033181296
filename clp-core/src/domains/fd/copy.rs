//! A copy of part of the store, on which the full solver searches.

use fd_solver::{
    Atom, Constraint, Extract, IntVar, Observer, Options, Outcome, PersistentSolver, Search, Solver,
};
use rustc_hash::FxHashMap;

/// An optimising labeling searches one copy again and again, as it only ever narrows the variables that it labels.
pub(crate) struct StoreCopy {
    /// The labeling that it belongs to, if it is kept for one.
    pub labeling: Option<i64>,
    solver: PersistentSolver,
    /// The copies of the variables that it was made for.
    pub roots: Vec<IntVar>,
    /// The store's variable for each of the model's, from index 1 on, and the way back.
    pub originals: Vec<IntVar>,
    copies: FxHashMap<IntVar, IntVar>,
    /// If goals hang on the variables: a counter, and its value. What they refuse depends on the bindings that Prolog has
    /// at the time, so it is ruled out only while the counter is no higher.
    epoch: Option<(IntVar, i64)>,
}

impl StoreCopy {
    /// Of all that the roots are connected to, without the goals that hang on that.
    pub fn new(store: &Solver, roots: &[IntVar], labeling: Option<i64>) -> Self {
        let Extract { mut model, roots, originals, .. } = store.extract(roots);
        let copies = originals.iter().copied().zip((1..).map(IntVar::from_index)).collect();
        let epoch = originals.iter().any(|&x| store.is_watched(x)).then(|| (model.new_var(0..=1 << 40), 0));
        Self { labeling, solver: PersistentSolver::new(model), roots, originals, copies, epoch }
    }

    /// What stands for each of these plain variables of the store, if all are in the copy or fixed.
    pub fn views(&self, store: &Solver, vars: &[IntVar]) -> Option<Vec<IntVar>> {
        vars.iter()
            .map(|x| self.copies.get(x).copied().or_else(|| store.value(*x).map(IntVar::constant)))
            .collect()
    }

    /// The bounds that the store has gained since.
    pub fn bounds(&self, store: &Solver) -> Vec<Atom> {
        let model = self.solver.model();
        let narrowed = |(&original, x): (&IntVar, IntVar)| {
            let ((min, max), before) = (store.bounds(original), model.bounds(x));
            [(min > before.0).then(|| x.at_least(min)), (max < before.1).then(|| x.at_most(max))]
        };
        let bounds = self.originals.iter().zip((1..).map(IntVar::from_index)).flat_map(narrowed).flatten();
        self.epoch.map(|(counter, now)| counter.at_most(now)).into_iter().chain(bounds).collect()
    }

    pub fn solve(
        &mut self,
        bounds: &[Atom],
        search: &Search,
        options: &Options,
        observer: &mut dyn Observer,
    ) -> Outcome {
        match self.labeling.is_none() && bounds.is_empty() {
            true => fd_solver::solve(self.solver.model(), search, options, observer),
            false => self.solver.solve(bounds, search, options, observer),
        }
    }

    /// Adds a clause that holds until `forget_refusals`.
    pub fn refuse(&mut self, mut atoms: Vec<Atom>) {
        atoms.extend(self.epoch.map(|(counter, now)| counter.at_least(now + 1)));
        self.solver.post(Constraint::Clause(atoms));
    }

    pub fn forget_refusals(&mut self) {
        if let Some((counter, now)) = &mut self.epoch {
            *now += 1;
            self.solver.post(Constraint::Clause(vec![counter.at_least(*now)]));
        }
    }

    /// Keeps later searches from a solution: these say that each root has another value.
    pub fn exclude(&mut self, differences: Vec<Atom>) {
        if self.labeling.is_some() {
            self.solver.post(Constraint::Clause(differences));
        }
    }
}
