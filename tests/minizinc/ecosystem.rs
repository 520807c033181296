//! Hornbeam as a solver of `minizinc` and of its Python package.

use crate::{Folder, Run, is_installed, split};

fn registered() -> Folder {
    let tour = "include \"globals.mzn\"; array[2..5] of var 2..5: x; constraint circuit(x) /\\ table([x[2], x[3]], [| 3, 4 | 4, 5 |]);";
    let folder = Folder::with(&[("tour.mzn", tour)]);
    folder.run("register-minizinc solvers").succeeded();
    folder
}

#[test]
fn minizinc_can_choose_this_solver() {
    let folder = registered();
    assert!(folder.read("solvers/hornbeam.msc").contains("\"mznlib\": \"hornbeam\""));
    if !is_installed("minizinc", &["--version"]) {
        return;
    }
    for arguments in ["queens.mzn -D n=6 -a", "tour.mzn -a", "golomb.mzn -D n=4", "knapsack.mzn --absGap 0.5"]
    {
        let mut command = folder.command("minizinc", &format!("--solver hornbeam {arguments}"));
        let out =
            Run::from(command.env("MZN_SOLVER_PATH", folder.path("solvers")).output().unwrap()).succeeded();
        assert_eq!(split(&out), split(&folder.solve(arguments)), "{arguments}");
    }
}

#[test]
fn minizinc_python_can_choose_this_solver() {
    if !is_installed("minizinc", &["--version"])
        || !is_installed("python3", &["-c", "from minizinc import Solver"])
    {
        return;
    }
    let script = "from minizinc import Instance, Model, Solver
instance = Instance(Solver.lookup('hornbeam'), Model('golomb.mzn'))
instance['n'] = 5
result = instance.solve()
print(result.objective, result.status.name)";
    let folder = registered();
    let output =
        folder.command("python3", "-c").arg(script).env("MZN_SOLVER_PATH", folder.path("solvers")).output();
    assert_eq!(Run::from(output.unwrap()).succeeded(), "11 OPTIMAL_SOLUTION\n");
}

/// The names of the global constraints in some FlatZinc, sorted.
fn propagators(flatzinc: &str) -> Vec<String> {
    let names = flatzinc.lines().filter_map(|line| line.strip_prefix("constraint ")?.split('(').next());
    let mut names: Vec<_> =
        names.filter(|it| it.starts_with("fzn_") || it.starts_with("hornbeam_")).map(String::from).collect();
    names.sort();
    names
}

#[test]
fn both_routes_reach_the_same_propagators() {
    let diagram = "3, [1, 2, 2], 4, [1, 1, 2, 3], [{1}, {2}, {2, 3}, {1}]";
    let automaton = "2, 3, [| 1, 2, 0 | 2, 1, 1 |], 1, {2}";
    let calls = [
        "all_different(x)",
        "alldifferent_except(x, {1})",
        "alldifferent_except_0([v - 1 | v in x])",
        "count(x, y[1], y[2])",
        "global_cardinality(x, [1, 2], y)",
        "global_cardinality_closed(x, [1, 2], y)",
        "global_cardinality(x, [1, 2], [1, 0], [2, 1])",
        "table(y, [| 1, 2 | 2, 3 | 3, 1 |])",
        "table([v > 1 | v in y], [| true, false | false, true |])",
        &format!("regular(x, {automaton})"),
        &format!("cost_regular(x, {automaton}, [| 1, 1, 0 | 0, 1, 2 |], y[1])"),
        "regular_nfa(x, 2, 3, [| {1, 2}, {2}, {} | {}, {1}, {2} |], 1, {2})",
        &format!("mdd(y, {diagram}, [2, 3, 0, 0])"),
        &format!("cost_mdd(y, {diagram}, [1, 2, 0, 1], [2, 3, 0, 0], x[1])"),
        "y[1] = arg_max(x)",
        "y[1] = arg_min(x)",
        "circuit(x)",
        "subcircuit(x)",
        "inverse(x, z)",
        "cumulative(x, [2, 1, 1], [1, 1, 1], y[1])",
        "cumulative(o, [2, 1, 1], [1, 1, 1], y[1])",
        "disjunctive(x, [y[1] - 1, 1, 1])",
        "disjunctive(o, [y[1] - 1, 1, 1])",
        "disjunctive_strict(x, [y[1] - 1, 1, 1])",
        "disjunctive_strict(o, [y[1] - 1, 1, 1])",
        "diffn(x, z, [2, 1, 2], [1, 2, 2])",
        "diffn_nonstrict(x, z, [y[1] - 1, 1, 2], [1, 2, 2])",
        "lex_less(x, z)",
        "lex_lesseq(x, z)",
        "value_precede(1, 2, x)",
        "value_precede_chain([1, 2, 3], x)",
        "seq_precede_chain(x)",
        "bin_packing_load(z, x, [1, 2, 1])",
        "bin_packing_capa([3, 1, 2], x, [1, 2, 1])",
        "bin_packing(3, x, [1, 2, 1])",
    ];
    let (folder, has_minizinc) = (registered(), is_installed("minizinc", &["--version"]));
    let (mut reached, mut faults) = (Vec::new(), Vec::new());
    // A native constraint `fzn_NAME` that has no call above takes the first of `NAME` in the compiler's own tests.
    let natives: Vec<_> =
        minizinc_front::solver_library().into_iter().filter(|it| it.1.lines().count() == 1).collect();
    let more = natives.iter().filter_map(|(file, _)| {
        let start = format!("{}(", file.strip_prefix("fzn_")?.strip_suffix(".mzn")?);
        let others = include_str!("../../minizinc-front/tests/globals.txt").lines();
        let mut others = others.filter_map(|line| Some(line.split_once(": ")?.1));
        others.find(|call| call.starts_with(&start) && !calls.iter().any(|own| own.contains(&start)))
    });
    for call in calls.into_iter().chain(more) {
        let arrays =
            [("x", "1..3] of var"), ("y", "1..2] of var"), ("z", "1..3] of var"), ("o", "1..3] of var opt")];
        let used = arrays
            .iter()
            .filter(|it| call.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == it.0));
        let declarations: String = used.map(|(name, shape)| format!("array[{shape} 1..3: {name};")).collect();
        folder.write("one.mzn", format!("include \"globals.mzn\"; {declarations} constraint {call};"));
        let direct = propagators(&folder.solve("one.mzn --output-fzn-to-stdout"));
        assert!(!direct.is_empty(), "{call}");
        if has_minizinc {
            let minizinc = |arguments: &str| {
                let mut command =
                    folder.command("minizinc", &format!("--solver hornbeam one.mzn {arguments}"));
                Run::from(command.env("MZN_SOLVER_PATH", folder.path("solvers")).output().unwrap())
                    .succeeded()
            };
            minizinc("-c");
            let through = propagators(&folder.solve("one.fzn --output-fzn-to-stdout"));
            let (theirs, ours) = (minizinc("-a"), folder.solve("one.mzn -a"));
            if through != direct || split(&theirs) != split(&ours) {
                faults.push(format!(
                    "{call}: {through:?} {} for {direct:?} {}",
                    split(&theirs).0.len(),
                    split(&ours).0.len()
                ));
            }
        }
        reached.extend(direct);
    }
    assert!(faults.is_empty(), "{faults:#?}");
    for (file, text) in &natives {
        assert!(reached.iter().any(|name| *file == format!("{name}.mzn")), "{text}");
    }
}

#[test]
fn gecode_solves_standard_flatzinc() {
    if !is_installed("fzn-gecode", &["-help"]) {
        return;
    }
    let folder = registered();
    for arguments in ["queens.mzn -D n=6", "tour.mzn", "sendmore.mzn"] {
        folder.solve(&format!("{arguments} -c -G std --fzn plain.fzn"));
        let out = Run::from(folder.command("fzn-gecode", "-a plain.fzn").output().unwrap()).succeeded();
        assert_eq!(
            format!("{}\n", split(&out).0.len()),
            folder.solve(&format!("{arguments} --count")),
            "{arguments}"
        );
    }
}

#[cfg(unix)]
#[test]
fn minizinc_python_needs_no_minizinc() {
    if !is_installed("python3", &["-c", "from minizinc import Solver"]) {
        return;
    }
    let folder = Folder::with(&[("driver.py", include_str!("driver.py"))]);
    std::os::unix::fs::symlink(crate::HORNBEAM, folder.path("hornbeam-minizinc")).unwrap();
    let python = folder.command("python3", "-c").arg("import sys; print(sys.executable)").output().unwrap();
    let mut command = folder.command(Run::from(python).succeeded().trim(), "driver.py");
    assert_eq!(
        Run::from(command.env("PATH", folder.path("empty")).output().unwrap()).succeeded(),
        "driven\n"
    );
}

#[test]
fn it_answers_for_minizinc_under_a_subcommand_too() {
    let folder = Folder::with(&[]);
    assert!(folder.run("minizinc --version").succeeded().contains("version 2.10.0"));
    assert_eq!(folder.run("--version").succeeded(), format!("hornbeam {}\n", env!("CARGO_PKG_VERSION")));
    assert!(folder.run("minizinc --solvers").succeeded().contains("org.hornbeam.hornbeam"));
    assert_eq!(folder.run("minizinc sendmore.mzn").succeeded(), folder.solve("sendmore.mzn"));
}
