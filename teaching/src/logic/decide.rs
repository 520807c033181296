//! Finds a model of a formula with the solver, which gets one Boolean for each connective.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::rc::Rc;

use fd_solver::{Atom, Constraint, Model, Options, Search, Solution, Status};

use super::formula::{Connective, Formula};

fn encode(formula: &Formula, atoms: &HashMap<&str, Atom>, model: &mut Model) -> Atom {
    let (connective, a, b) = match formula {
        Formula::Constant(truth) => return (*truth).into(),
        Formula::Atom(name) => return atoms[&**name],
        Formula::Not(operand) => return !encode(operand, atoms, model),
        Formula::Binary(connective, left, right) => {
            (connective, encode(left, atoms, model), encode(right, atoms, model))
        }
    };
    let whole = model.new_bool();
    let (either, a, b) = match connective {
        Connective::Or => (whole, a, b),
        Connective::Implies => (whole, !a, b),
        Connective::And => (!whole, !a, !b),
        Connective::Iff => {
            model.post(Constraint::Xor(vec![whole, a, b]));
            return whole;
        }
    };
    for clause in [vec![!either, a, b], vec![either, !a], vec![either, !b]] {
        model.post(Constraint::Clause(clause));
    }
    whole
}

/// Values for `names`, the formula's atoms, under which it has the value `wanted`.
pub fn interpretation(formula: &Formula, names: &[Rc<str>], wanted: bool) -> Option<Vec<bool>> {
    let mut model = Model::new();
    let atoms: HashMap<_, _> = names.iter().map(|name| (&**name, model.new_bool())).collect();
    let whole = encode(formula, &atoms, &mut model);
    model.post(Constraint::Clause(vec![if wanted { whole } else { !whole }]));
    let (mut options, mut found) = (Options::default(), None);
    (options.free, options.learning) = (true, Some(true));
    let outcome = fd_solver::solve(&model, &Search::default(), &options, &mut |solution: &Solution| {
        found = Some(names.iter().map(|name| solution.holds(atoms[&**name])).collect());
        ControlFlow::Break(())
    });
    // With no limit, nothing else can end the search, and `None` would be a false verdict.
    assert!(
        matches!(outcome.status, Status::Complete | Status::Stopped),
        "internal error: {:?}",
        outcome.status
    );
    found
}
