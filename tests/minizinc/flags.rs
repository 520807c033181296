//! The flags of `solve`, and the forms of its output.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use serde_json::{Value as Json, json};

use crate::{Folder, HORNBEAM, Run, split};

const SMALL: (&str, &str) = ("small.mzn", "int: n; var 1..n: x; var bool: b; output [\"x is \\(x)\"];");
const BEST: (&str, &str) =
    ("best.mzn", "var 1..3: x; solve :: int_search([x], input_order, indomain_min) maximize 2 * x;");

fn messages(out: &str) -> Vec<Json> {
    out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn data_comes_from_files_and_the_command_line() {
    let folder = Folder::with(&[SMALL, ("a.dzn", "n = 1"), ("a.json", "{\"n\": 1}")]);
    for data in ["a.dzn", "-d a.dzn", "a.json", "-D n=1", "--cmdline-json-data {\"n\":1}"] {
        assert_eq!(folder.solve(&format!("small.mzn {data}")), "x is 1\n----------\n");
    }
    folder.run("solve small.mzn").refused("`int: n` has no value");
}

#[test]
fn includes_are_searched_for() {
    let folder = Folder::with(&[("main.mzn", "include \"part.mzn\";"), ("lib/part.mzn", "var 2..2: x;")]);
    assert_eq!(folder.solve("main.mzn -I lib"), "x = 2;\n----------\n");
    folder.run("solve main.mzn").refused("cannot find `part.mzn`");
}

#[test]
fn each_solution_is_printed_once() {
    let folder = Folder::with(&[SMALL, ("lossy.mzn", "var 1..4: x; output [show(x mod 2)];")]);
    assert_eq!(split(&folder.solve("small.mzn -D n=2 -a")), (vec!["x is 1\n", "x is 2\n"], "==========\n"));
    folder.write("joined.mzn", "var {1, 11}: x; var {1, 11}: y; output [show(x), show(y)];");
    assert_eq!(split(&folder.solve("joined.mzn -a")).0, ["11\n", "111\n", "1111\n"]);
    assert_eq!(split(&folder.solve("lossy.mzn -a")), (vec!["0\n", "1\n"], "==========\n"));
    assert!(matches!(split(&folder.solve("small.mzn -D n=5 -n 3")), (all, "") if all.len() == 3));
    assert_eq!(
        split(&folder.solve("queens.mzn -D n=7 -a -p 2")),
        split(&folder.solve("queens.mzn -D n=7 -a -f -r 3"))
    );
}

#[test]
fn repeats_and_marks_can_be_chosen() {
    let folder = Folder::with(&[("same.mzn", "var 1..2: x; output [show(x > 0)];")]);
    let out =
        folder.solve("same.mzn -a --non-unique --soln-sep -- --search-complete-msg= -O2 --no-output-ozn");
    assert_eq!(out, "true\n--\ntrue\n--\n");
    assert_eq!(folder.solve("queens.mzn -D n=3 --unsat-msg none"), "none\n");
}

#[test]
fn optimising_prints_the_best_or_each_better() {
    let folder = Folder::with(&[BEST]);
    assert_eq!(
        folder.solve("best.mzn --output-objective"),
        "x = 3;\n_objective = 6;\n----------\n==========\n"
    );
    let out = folder.solve("best.mzn -i");
    assert!(out.starts_with("x = 1;\n") && out.ends_with("x = 3;\n----------\n==========\n"), "{out}");
    folder.run("solve best.mzn --count").refused("solve satisfy");
}

#[test]
fn the_flags_for_one_kind_of_problem_leave_the_other_alone() {
    let (folder, best) = (Folder::with(&[BEST, SMALL]), "x = 3;\n----------\n==========\n");
    for flags in ["-n 1", "-n 2", "--all-satisfaction", "-a -n-i", "-i --no-intermediate"] {
        assert_eq!(folder.solve(&format!("best.mzn {flags}")), best, "{flags}");
    }
    assert!(folder.solve("best.mzn -n-i -i --disable-all-satisfaction").starts_with("x = 1;"));
    assert_eq!(folder.solve("small.mzn -D n=2 -a --disable-all-satisfaction").matches("x is").count(), 1);
    assert_eq!(folder.solve("small.mzn -D n=2 --all-satisfaction -n-i").matches("x is").count(), 2);
}

#[test]
fn flags_are_repeated_dropped_or_refused_by_name() {
    let folder = Folder::with(&[SMALL]);
    let flags =
        "-a -a -n 1 -n 2 --two-pass --pre-passes 2 -O3 -O- -G linear --error-msg=x --keep-paths -Werror";
    assert_eq!(folder.solve(&format!("small.mzn -D n=3 {flags}")).matches("x is").count(), 2);
    // A value is no flag, whatever it looks like.
    assert_eq!(folder.solve("small.mzn -D n=1 --soln-sep --ozn"), "x is 1\n--ozn\n");
    for flag in ["--ozn x", "--stdlib-dir x", "--output-paths", "--keep-paths -c", "-G linear -c"] {
        folder
            .run(&format!("solve small.mzn -D n=1 {flag}"))
            .refused(&format!("`{}", flag.split(' ').next().unwrap()));
    }
}

#[test]
fn solutions_are_sorted_and_separated() {
    let folder = Folder::with(&[(
        "down.mzn",
        "var 1..2: x; solve :: int_search([x], input_order, indomain_max) satisfy;",
    )]);
    assert_eq!(
        folder.solve("down.mzn -a --canonicalize --soln-comma , --soln-sep="),
        "x = 1;\n,\nx = 2;\n==========\n"
    );
}

#[test]
fn warnings_second_values_and_debugging_are_as_asked() {
    let debugged = ("debugged.mzn", "constraint assert_dbg(false, \"seen\");");
    let folder = Folder::with(&[BEST, SMALL, debugged, ("warned.mzn", "constraint [1][2] = 1 \\/ true;")]);
    folder.run("solve warned.mzn").succeeded();
    folder.run("solve warned.mzn -Werror").refused("treated as errors");
    folder.run("solve debugged.mzn").succeeded();
    folder.run("solve debugged.mzn --debug").refused("seen");
    folder.run("solve small.mzn -D n=1 -D n=1").refused("twice");
    folder.run("solve small.mzn --instance-check-only").refused("has no value");
    assert_eq!(
        folder.solve("small.mzn -D n=1 -D n=2 --allow-multiple-assignments"),
        "=====UNSATISFIABLE=====\n"
    );
    assert!(folder.solve("best.mzn -D _objective=4 --allow-multiple-assignments").starts_with("x = 2;"));
}

#[test]
fn the_json_stream_has_every_section_and_says_what_kind_an_error_is() {
    let folder = Folder::with(&[
        (
            "parts.mzn",
            "output :: \"a\" [\"A\"]; output :: \"b\" [\"B\"]; constraint trace_to_json_section(\"a\", [1]);",
        ),
        ("lost.mzn", "include \"nowhere.mzn\";"),
        ("loop.mzn", "include \"loop.mzn\";"),
        ("name.mzn", "int: n = missing;"),
        ("zero.mzn", "int: n = 1 div\n0;"),
    ]);
    let stream = messages(&folder.solve("parts.mzn --json-stream --only-sections b"));
    assert_eq!(stream[0], json!({ "type": "trace", "section": "a", "message": [1] }));
    assert_eq!(stream[1]["output"], json!({ "a": "A", "b": "B", "raw": "B" }));
    assert!(folder.solve("parts.mzn --not-sections a").starts_with("B\n"));
    let error = |name: &str| messages(&folder.run(&format!("solve {name}.mzn --json-stream")).out).remove(0);
    let kinds = ["lost", "loop", "name", "zero"].map(|name| error(name)["what"].take());
    assert_eq!(kinds, ["include error", "cyclic include error", "type error", "evaluation error"]);
    assert_eq!(
        (&error("zero")["location"]["lastLine"], error("loop")["cycle"].as_array().unwrap().len()),
        (&json!(2), 1)
    );
}

#[test]
fn the_interface_has_optional_inputs_included_files_and_globals() {
    let model =
        "include \"globals.mzn\"; include \"small.mzn\"; opt int: o; constraint all_different([x, 1]);";
    let folder = Folder::with(&[SMALL, ("main.mzn", model)]);
    let interface = messages(&folder.solve("main.mzn --model-interface-only")).remove(0);
    assert_eq!(interface["input"]["o"], json!({ "type": "int", "optional": true }));
    assert_eq!(interface["included_files"], json!([folder.path("small.mzn").canonicalize().unwrap()]));
    assert_eq!(interface["globals"], json!(["all_different"]));
    let types = messages(&folder.solve("main.mzn --model-types-only")).remove(0);
    assert_eq!(types["var_types"]["vars"]["b"], json!({ "type": "bool" }));
}

#[test]
fn output_modes() {
    let folder = Folder::with(&[SMALL, ("parts.mzn", "output :: \"a\" [\"A\"]; output :: \"b\" [\"B\"];")]);
    assert!(folder.solve("small.mzn -D n=1 --output-mode dzn").starts_with("x = 1;\nb = "));
    assert!(folder.solve("small.mzn -D n=1 --output-mode json").starts_with("{\n  \"x\" : 1,\n  \"b\" : "));
    assert!(folder.solve("small.mzn -D n=1 --output-time").contains("\n% time elapsed: "));
    assert!(folder.solve("small.mzn -D n=1 -s").contains("%%%mzn-stat: nSolutions=1\n"));
    assert_eq!(folder.solve("parts.mzn --not-sections a"), "B\n----------\n");
    assert_eq!(folder.solve("parts.mzn --only-sections a"), "A\n----------\n");
}

#[test]
fn the_json_stream_has_solutions_verdicts_and_errors() {
    let folder = Folder::with(&[BEST, SMALL]);
    let stream = messages(&folder.solve("best.mzn --json-stream --output-mode json"));
    assert_eq!(stream[0]["output"], json!({ "json": { "x": 3 } }));
    assert_eq!(stream[1], json!({ "type": "status", "status": "OPTIMAL_SOLUTION" }));
    let run = folder.run("solve small.mzn --json-stream");
    assert_eq!((run.code, &messages(&run.out)[0]["location"]["firstColumn"]), (Some(1), &json!(6)));
}

#[test]
fn models_are_checked_and_described_without_data() {
    let folder = Folder::with(&[SMALL, ("bad.mzn", "int: n = \"a\";")]);
    assert_eq!(folder.solve("small.mzn --model-check-only"), "");
    folder.run("solve bad.mzn --model-check-only").refused("bad.mzn:1:10");
    let interface = messages(&folder.solve("small.mzn --model-interface-only")).remove(0);
    assert_eq!(
        (&interface["input"], &interface["method"]),
        (&json!({ "n": { "type": "int" } }), &json!("sat"))
    );
}

#[test]
fn flatzinc_goes_there_and_back() {
    let folder = Folder::with(&[]);
    folder.solve("queens.mzn -D n=4 -c");
    let expected = ["queen = array1d(1..4, [2, 4, 1, 3]);\n", "queen = array1d(1..4, [3, 1, 4, 2]);\n"];
    assert_eq!(split(&folder.solve("queens.fzn -a")).0, expected);
    folder.solve("knapsack.mzn --fzn other.fzn");
    assert!(folder.solve("other.fzn").contains("total = 82;"));
}

#[test]
fn another_solver_is_warned_about() {
    let folder = Folder::with(&[BEST]);
    assert!(folder.run("solve best.mzn --solver gecode").err.contains("not with gecode"));
    assert_eq!(folder.run("solve best.mzn --solver hornbeam").err, "");
}

#[test]
fn the_time_limit_covers_compiling_and_keeps_the_best() {
    let folder = Folder::with(&[("slow.mzn", "int: n = sum(i, j in 1..100000)(i mod j);")]);
    assert_eq!(folder.solve("slow.mzn -t 50"), "=====UNKNOWN=====\n");
    // Each default is checked where it is used, so checking these takes 2^60 steps.
    let doubling = (1..=60).map(|n| format!("test t{n}(bool: b = t{0} /\\ t{0}) = b;", n - 1));
    folder.write("check.mzn", "test t0 = true;".to_owned() + &doubling.collect::<String>());
    assert_eq!(folder.solve("check.mzn -t 50"), "=====UNKNOWN=====\n");
    assert!(folder.solve("golomb.mzn -D n=14 -t 1500").ends_with("];\n----------\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn progress_shows_on_a_terminal_only() {
    let (folder, arguments) = (Folder::with(&[]), "solve golomb.mzn -D n=14 -t 2500");
    assert_eq!(folder.run(arguments).err, "");
    if crate::is_installed("script", &["--version"]) {
        let mut command = folder.command("script", "/dev/null -qec");
        command.arg(format!("\"$HORNBEAM\" {arguments}")).envs([("HORNBEAM", HORNBEAM), ("TERM", "xterm")]);
        let screen = Run::from(command.output().unwrap()).succeeded();
        assert!(screen.contains(" nodes, best ") && screen.ends_with("];\r\n----------\r\n"), "{screen}");
    }
}

#[cfg(unix)]
#[test]
fn an_interruption_prints_the_best_so_far() {
    let folder = Folder::with(&[]);
    let mut child = folder
        .command(HORNBEAM, "solve golomb.mzn -D n=14 -v")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    BufReader::new(child.stderr.take().unwrap()).read_line(&mut String::new()).unwrap();
    std::thread::sleep(std::time::Duration::from_millis(1500));
    assert!(folder.command("sh", "-c").arg(format!("kill -INT {}", child.id())).status().unwrap().success());
    assert!(Run::from(child.wait_with_output().unwrap()).succeeded().ends_with("];\n----------\n"));
}

#[test]
fn a_closed_pipe_ends_an_endless_enumeration() {
    let folder = Folder::with(&[("many.mzn", "array[1..60] of var bool: x;")]);
    let mut child = folder
        .command(HORNBEAM, "solve many.mzn -a")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.code, &*run.err), (Some(0), ""));
}

#[test]
fn an_output_file_is_replaced_only_by_a_whole_one() {
    let late = ("late.mzn", "var 1..2: x; output [show(1 div (2 - x))];");
    let folder = Folder::with(&[BEST, late, ("out.txt", "earlier")]);
    folder.run("solve late.mzn -a -o out.txt").refused("division by zero");
    assert_eq!(folder.read("out.txt"), "earlier");
    assert_eq!(folder.solve("best.mzn -o out.txt"), "");
    assert_eq!(folder.read("out.txt"), "x = 3;\n----------\n==========\n");
    assert!(
        folder
            .path("")
            .read_dir()
            .unwrap()
            .flatten()
            .all(|it| !it.file_name().to_string_lossy().contains("partial"))
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_device_or_a_missing_folder_is_an_error() {
    let folder = Folder::with(&[BEST]);
    for flag in ["-o", "--fzn"] {
        folder.run(&format!("solve best.mzn {flag} /dev/full")).refused("cannot write the output");
        folder.run(&format!("solve best.mzn {flag} no/such/folder")).refused("no/such/folder");
    }
}
