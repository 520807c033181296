//! How to draw each kind of constraint. The harness does the rest.

use std::sync::Arc;

use super::harness::{check, check_models};
use super::instance::Instance;
use crate::*;

const RELATIONS: [Relation; 3] = [Relation::Equal, Relation::NotEqual, Relation::AtMost];
const STRENGTHS: [Strength; 4] = [Strength::Auto, Strength::Value, Strength::Bounds, Strength::Domain];

/// A test for each function that draws a constraint, and one that mixes them all.
macro_rules! kinds {
    ($($name:ident($it:ident) $draw:block)*) => {
        mod draw {
            use super::*;
            $(pub fn $name($it: &mut Instance) -> Constraint $draw)*
        }

        $(#[test]
        fn $name() {
            check(draw::$name);
        })*

        #[test]
        fn mixed() {
            check_models(|it| {
                let drawn = it.list(2, 3, |it| it.pick(&[$(draw::$name as fn(&mut Instance) -> Constraint),*])(it));
                drawn.into_iter().for_each(|constraint| it.model.post(constraint));
            });
        }
    };
}

fn arithmetic(it: &mut Instance, operation: Operation) -> Constraint {
    let (x, y) = (it.var(-9, 9), it.var(-4, 5));
    Constraint::Arithmetic { operation, x, y, result: it.var(-6, 9) }
}

fn successors(it: &mut Instance) -> Vec<IntVar> {
    let count = it.int(0, 6);
    (0..count).map(|_| it.var(0, count - 1)).collect()
}

kinds! {
    clause(it) { Constraint::Clause(it.list(0, 5, Instance::atom)) }
    xor(it) { Constraint::Xor(it.list(0, 8, Instance::atom)) }
    member(it) {
        let domain = it.set(-3, 4).union(&Domain::from_intervals([it.pick(&[(1, 0), (90, INFINITY), (-INFINITY, -1)])]));
        Constraint::Member { x: it.var(-4, 5), domain, control: it.control() }
    }
    linear(it) {
        let (control, terms) = (it.control(), it.list(0, 5, |it| (it.int(-4, 4), it.var(-3, 4))));
        Constraint::Linear { terms, relation: it.pick(&RELATIONS), rhs: it.int(-6, 6), control }
    }
    linear_pair(it) {
        let (control, terms) = (it.control(), it.list(2, 2, |it| (it.pick(&[-1, 1]), it.var(-4, 6))));
        Constraint::Linear { terms, relation: it.pick(&RELATIONS), rhs: it.int(-2, 2), control }
    }
    linear_long(it) {
        let (control, mut terms) = (it.control(), vec![(it.int(-2, 2), it.var(-3, 6))]);
        terms.extend(it.list(7, 11, |it| (it.int(-5, 5), it.var_in(&(0..=1).into()))));
        Constraint::Linear { terms, relation: it.pick(&RELATIONS), rhs: it.int(-4, 4), control }
    }
    linear_extreme(it) {
        let near = it.pick(&[LIMIT / 2, -LIMIT / 2, 1 << 32]);
        let factor = it.pick(&[1, 1 << 31, LIMIT / 8]);
        let mut terms = vec![(factor, it.var(near - 2, near + 2)), (-factor, it.var(near - 2, near + 2))];
        terms.extend(it.list(0, 2, |it| (it.pick(&[1, -3, factor]), it.var(-2, 2))));
        Constraint::Linear { terms, relation: it.pick(&RELATIONS), rhs: it.pick(&[0, 1, factor]), control: it.control() }
    }
    times(it) { arithmetic(it, Operation::Times) }
    times_extreme(it) {
        let root = it.pick(&[1 << 29, -(1 << 29)]);
        let (x, y) = (it.var(root - 1, root + 1), it.var(root - 1, root + 1));
        let result = it.var_in(&[root * root - 1, root * root, root * root + root, 0].into_iter().collect());
        Constraint::Arithmetic { operation: Operation::Times, x, y, result }
    }
    square(it) {
        let x = it.var(-5, 5);
        Constraint::Arithmetic { operation: Operation::Times, x, y: x, result: it.var(-2, 17) }
    }
    quotient(it) { arithmetic(it, Operation::Quotient) }
    floor_quotient(it) { arithmetic(it, Operation::FloorQuotient) }
    remainder(it) { arithmetic(it, Operation::Remainder) }
    modulo(it) { arithmetic(it, Operation::Modulo) }
    power(it) {
        let results = it.set(-2, 4).union(&[-27, -8, 8, 9, 16, 81].into_iter().collect());
        Constraint::Arithmetic { operation: Operation::Power, x: it.var(-3, 3), y: it.var(-2, 4), result: it.var_in(&results) }
    }
    abs(it) { Constraint::Abs { x: it.var(-6, 6), result: it.var(-2, 6) } }
    maximum(it) { Constraint::Maximum { result: it.var(-2, 4), vars: it.vars(4, -3, 3) } }
    arg_max(it) { Constraint::ArgMax { index: it.var(-1, 4), vars: it.vars(4, -2, 2) } }
    element(it) { Constraint::Element { index: it.var(-1, 4), result: it.var(-2, 3), array: it.vars(4, -2, 3).into() } }
    element_of_constants(it) {
        Constraint::Element { index: it.var(-1, 7), result: it.var(-3, 5), array: it.list(0, 8, |it| it.int(-3, 5).into()).into() }
    }
    all_different(it) { Constraint::AllDifferent { vars: it.vars(6, -1, 4), strength: it.pick(&STRENGTHS) } }
    all_different_except(it) { Constraint::AllDifferentExcept { vars: it.vars(5, 0, 3), except: it.set(0, 1) } }
    table(it) {
        let vars = it.list(1, 4, |it| it.var(-1, 3));
        let entries = vars.len() as i64 * it.pick(&[0, 3, 20, 150]);
        Constraint::Table { vars, rows: it.list(entries, entries, |it| it.int(-1, 3)).into() }
    }
    regular(it) {
        let transitions = it.list(4, 14, |it| (it.int(0, 2) as usize, it.int(0, 3), it.int(0, 2) as usize));
        let automaton = Arc::new(Automaton { start: 0, accepting: it.list(0, 3, |it| it.int(0, 2) as usize), transitions });
        Constraint::Regular { vars: it.vars(5, 0, 3), automaton }
    }
    count(it) { Constraint::Count { value: it.var(0, 2), count: it.var(-1, 4), vars: it.vars(8, 0, 2) } }
    cardinality(it) {
        let mut counts = it.list(0, 3, |it| (0, it.var(0, 2)));
        let stride = it.pick(&[1, 1, 1, 2, 0]);
        counts.iter_mut().zip(0..).for_each(|(count, at)| count.0 = at * stride);
        Constraint::Cardinality { vars: it.vars(5, 0, 2), counts, closed: it.flag(), strength: it.pick(&[Strength::Auto, Strength::Domain]) }
    }
    circuit(it) { Constraint::Circuit { next: successors(it) } }
    subcircuit(it) { Constraint::Subcircuit { next: successors(it) } }
    inverse(it) {
        let count = it.int(0, 3);
        let mut side = |longest| it.list(count, longest, |it| it.var(0, count.max(1) - 1));
        Constraint::Inverse { forward: side(count), backward: side(count.max(1)) }
    }
    cumulative(it) {
        let (capacity, horizon) = (if it.flag() { it.var(1, 4) } else { it.int(2, 4).into() }, it.int(2, 5));
        let tasks = it.list(0, 5, |it| it.task(horizon));
        let demands = tasks.iter().map(|_| if it.random.chance(0.2) { it.var(0, 3) } else { it.int(0, 3).into() }).collect();
        Constraint::Cumulative { tasks, demands, capacity }
    }
    cumulative_long_step(it) {
        let starts = it.list(3, 3, |it| it.var_in(&[0, 1, 2, 30, 59, 61, 63].into_iter().collect()));
        let tasks = starts.into_iter().zip([60, 1, 2]).map(|(start, length)| Task { start, duration: length.into(), present: Atom::TRUE });
        Constraint::Cumulative { tasks: tasks.collect(), demands: [2, 2, 1].map(IntVar::constant).into(), capacity: 3.into() }
    }
    disjunctive(it) { Constraint::Disjunctive { tasks: it.list(0, 5, |it| it.task(8)), strict: it.flag() } }
    no_overlap(it) {
        let side = |it: &mut Instance| if it.random.chance(0.2) { it.var(0, 2) } else { it.int(0, 3).into() };
        let rectangles = it.list(0, 4, |it| Rectangle { origin: [it.var(0, 3), it.var(0, 2)], size: [side(it), side(it)] });
        Constraint::NoOverlap { rectangles, strict: it.flag() }
    }
    lex(it) { Constraint::Lex { left: it.vars(4, 0, 2), right: it.vars(4, 0, 2), strict: it.flag() } }
    value_precede_chain(it) { Constraint::ValuePrecedeChain { values: it.list(0, 3, |it| it.int(0, 4)), vars: it.vars(5, 0, 3) } }
    bin_packing(it) {
        let (loads, bins) = (it.vars(3, 0, 5), it.vars(4, 0, 2));
        Constraint::BinPacking { loads, weights: bins.iter().map(|_| it.int(0, 3)).collect(), bins }
    }
}

#[test]
fn the_forms_for_large_sizes() {
    crate::propagators::AVOIDS_PAIRS.set(true);
    [draw::inverse, draw::cardinality, draw::bin_packing, draw::no_overlap].into_iter().for_each(check);
}
