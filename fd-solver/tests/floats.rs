//! Solutions over the reals satisfy their constraints to within the stated precision.

use std::ops::ControlFlow;

use fd_solver::*;

type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

const TOLERANCE: f64 = 1e-7;

fn last_solution(model: &Model, objective: Option<Objective>) -> Option<Solution> {
    let (mut search, mut last) = (Search::default(), None);
    search.objective = objective;
    solve(model, &search, &Options::default(), &mut |found: &Solution| {
        last = Some(found.clone());
        ControlFlow::Continue(())
    });
    last
}

fn post_sum(model: &mut Model, terms: &[(f64, FloatVar)], relation: FloatRelation, rhs: f64) {
    model.post(Constraint::Float(FloatConstraint::Linear {
        terms: terms.into(),
        relation,
        rhs,
        control: Control::Always,
    }));
}

fn apply(model: &mut Model, function: BinaryFunction, x: FloatVar, y: FloatVar) -> FloatVar {
    let result = model.new_float(f64::NEG_INFINITY, f64::INFINITY);
    model.post(Constraint::Float(FloatConstraint::Binary { function, x, y, result }));
    result
}

#[test]
fn each_function_of_one_argument_can_be_inverted() {
    use UnaryFunction::*;
    let functions: [(_, Unary); 16] = [
        (Abs, f64::abs),
        (Sqrt, f64::sqrt),
        (Exp, f64::exp),
        (Ln, f64::ln),
        (Sin, f64::sin),
        (Cos, f64::cos),
        (Tan, f64::tan),
        (Asin, f64::asin),
        (Acos, f64::acos),
        (Atan, f64::atan),
        (Sinh, f64::sinh),
        (Cosh, f64::cosh),
        (Tanh, f64::tanh),
        (Asinh, f64::asinh),
        (Acosh, f64::acosh),
        (Atanh, f64::atanh),
    ];
    for (function, reference) in functions {
        for target in [-2.5, -0.3, 0.7, 1.9].map(reference).into_iter().filter(|target| target.is_finite()) {
            let mut model = Model::new();
            let x = model.new_float(-3.0, 3.0);
            model.post(Constraint::Float(FloatConstraint::Unary {
                function,
                x,
                result: FloatVar::constant(target),
            }));
            let found = last_solution(&model, None)
                .unwrap_or_else(|| panic!("{function:?} reaches {target}"))
                .float(x);
            assert!((reference(found) - target).abs() < TOLERANCE, "{function:?}({found}) is not {target}");
        }
    }
}

#[test]
fn each_function_of_two_arguments_can_be_inverted() {
    use BinaryFunction::*;
    let functions: [(_, Binary); 5] =
        [(Times, |x, y| x * y), (Divide, |x, y| x / y), (Power, f64::powf), (Min, f64::min), (Max, f64::max)];
    for (function, reference) in functions {
        for (a, b) in [(1.5, 2.0), (-1.5, 3.0), (2.5, -2.0), (0.5, 0.5)] {
            let mut model = Model::new();
            let x = model.new_float(-4.0, 4.0);
            let result = apply(&mut model, function, x, FloatVar::constant(b));
            post_sum(&mut model, &[(1.0, result)], FloatRelation::Equal, reference(a, b));
            let found =
                last_solution(&model, None).unwrap_or_else(|| panic!("{function:?}({a}, {b})")).float(x);
            assert!((reference(found, b) - reference(a, b)).abs() < TOLERANCE, "{function:?}({found}, {b})");
        }
    }
}

#[test]
fn a_line_meets_a_circle() {
    let mut model = Model::new();
    let (x, y) = (model.new_float(0.0, f64::INFINITY), model.new_float(f64::NEG_INFINITY, f64::INFINITY));
    let squares = [x, y].map(|side| (1.0, apply(&mut model, BinaryFunction::Times, side, side)));
    post_sum(&mut model, &squares, FloatRelation::Equal, 25.0);
    post_sum(&mut model, &[(1.0, y), (-1.0, x)], FloatRelation::Equal, 1.0);
    let found = last_solution(&model, None).expect("they meet");
    assert_eq!((found.float(x), found.float(y)), (3.0, 4.0));
    post_sum(&mut model, &[(1.0, x)], FloatRelation::Less, 3.0);
    assert_eq!(last_solution(&model, None), None);
}

#[test]
fn a_mixed_model_is_optimised() {
    let mut model = Model::new();
    let (count, whole) = (model.new_var(0..=10), model.new_var(Domain::ALL));
    let [counted, amount, value] = [(); 3].map(|()| model.new_float(0.0, 100.0));
    model.post(Constraint::Float(FloatConstraint::FromInt { int: count, float: counted }));
    model.post(Constraint::Float(FloatConstraint::Floor { float: value, int: whole }));
    post_sum(&mut model, &[(3.0, counted), (2.0, amount)], FloatRelation::AtMost, 10.5);
    post_sum(&mut model, &[(2.0, counted), (1.0, amount), (-1.0, value)], FloatRelation::Equal, 0.0);
    let best = last_solution(&model, Some(Objective::MaximizeFloat(value))).expect("nothing is a solution");
    assert_eq!((best.value(count), best.value(whole)), (3, 6));
    assert!((best.float(value) - 6.75).abs() < 1e-5);
}

#[test]
fn bounds_that_diverge_are_no_solution() {
    // Once x ≥ 0, each round of narrowing takes both variables further out. The only solution is negative.
    for factor in [2.0, 1e12] {
        let mut model = Model::new();
        let [x, y] = [0; 2].map(|_| model.new_float(0.0, f64::INFINITY));
        post_sum(&mut model, &[(1.0, x), (-factor, y)], FloatRelation::Equal, 1.0);
        post_sum(&mut model, &[(1.0, y), (-factor, x)], FloatRelation::Equal, 1.0);
        assert_eq!(last_solution(&model, None), None);
    }
}

#[test]
fn large_values_do_not_hide_a_small_difference() {
    let mut model = Model::new();
    let (x, y) = (model.new_float(1e11, 1e11 + 5.0), model.new_float(1e11, 1e11 + 5.0));
    post_sum(&mut model, &[(1.0, x), (-1.0, y)], FloatRelation::Equal, 0.01);
    post_sum(&mut model, &[(1.0, x), (-1.0, y)], FloatRelation::Equal, 0.02);
    assert_eq!(last_solution(&model, None), None);
}
