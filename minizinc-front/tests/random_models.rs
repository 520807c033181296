//! Random combinations of globals have the same solutions and the same optimum however they are solved.

mod common;

use common::{Random, compile, compiler, for_each_global, rounds, solve, sorted, through_flatzinc};
use fd_solver::Options;

/// Three calls on the same variables, in random Boolean contexts.
fn constraints(cases: &[(String, String)], declarations: &str, random: &mut Random) -> String {
    let calls: Vec<_> = cases.iter().filter(|case| case.0 == declarations).map(|case| &case.1).collect();
    let [a, b, c] = [(); 3].map(|()| calls[random.below(calls.len())]);
    let connective = ["\\/", "->", "<->", "xor"][random.below(4)];
    format!("constraint {a}; var bool: p :: output = {b}; constraint p {connective} ({c});")
}

#[test]
fn random_models_agree_plain_learning_on_two_threads_and_through_flatzinc() {
    let mut cases = Vec::new();
    for_each_global(|declarations, call, _| cases.push((declarations.to_owned(), call.to_owned())));
    let (seeds, mut satisfiable) = (rounds(200), 0);
    for seed in 0..seeds {
        let mut random = Random(seed);
        let declarations = &cases[random.below(cases.len())].0;
        let constraints = constraints(&cases, declarations, &mut random);
        let optimises = seed % 3 == 0 && !declarations.contains("set of");
        let goal = "solve maximize sum(i in 1..length(x))((i mod 3 - 1) * array1d(x)[i]);";
        let model = format!(
            "include \"globals.mzn\"; {declarations} {constraints} {}",
            if optimises { goal } else { "" }
        );
        let instance = compile(&compiler(&model), &model);
        let run = |instance, learning, threads| {
            let mut options = Options::default();
            (options.learning, options.threads) = (learning, threads);
            if optimises {
                Vec::from_iter(common::optimum(instance, &options))
            } else {
                sorted(solve(instance, options))
            }
        };
        let plain = run(&instance, Some(false), 1);
        assert_eq!(run(&instance, Some(true), 1), plain, "seed {seed}, learning: {model}");
        assert_eq!(run(&instance, None, 2), plain, "seed {seed}, two threads: {model}");
        // FlatZinc prints its solutions in another form.
        let read_back = through_flatzinc(&instance);
        let flat = run(&read_back, None, 1);
        assert!(
            if optimises { flat == plain } else { flat.len() == plain.len() },
            "seed {seed}, FlatZinc: {model}"
        );
        satisfiable += u64::from(!plain.is_empty());
    }
    assert!(satisfiable * 2 > seeds, "only {satisfiable} models had solutions");
}
