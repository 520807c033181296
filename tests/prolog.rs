//! The `run` command, and the toplevel on a pipe.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

struct Finished {
    status: i32,
    out: String,
    err: String,
}

fn command(folder: &Path, args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hornbeam"));
    command
        .current_dir(folder)
        .args(args)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

fn finish(mut command: Command, input: &str) -> Finished {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Finished { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

/// Runs the binary in a folder that holds the given files.
fn hornbeam(files: &[(&str, &str)], args: &[&str], input: &str) -> Finished {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    finish(command(folder.path(), args), input)
}

fn run(args: &[&str]) -> Finished {
    hornbeam(&[], &[&["run"], args].concat(), "")
}

#[test]
fn the_exit_status_tells_the_outcome() {
    for (goal, status) in
        [("true", 0), ("fail", 1), ("throw(x)", 2), ("foo(", 2), ("catch(halt(7), _, true)", 7)]
    {
        assert_eq!(run(&["-q", "-O", "-g", goal, "-t", "halt"]).status, status, "{goal}");
    }
    let stopped = run(&["-g", "write(a)", "-g", "fail", "-g", "write(b)"]);
    assert_eq!((&*stopped.out, &*stopped.err), ("a", "warning: the goal failed: fail\n"));
}

#[test]
fn a_query_prints_as_many_answers_as_are_asked_for() {
    let query = ["--query", "member(X, [1, 2, 3])"];
    assert_eq!(run(&query).out, "X = 1.\n");
    assert_eq!(run(&[&query[..], &["-n", "2"]].concat()).out, "X = 1 ;\nX = 2.\n");
    assert_eq!(run(&[&query[..], &["-a"]].concat()).out, "X = 1 ;\nX = 2 ;\nX = 3.\n");
    let none = run(&["--query", "fail"]);
    assert_eq!((none.status, &*none.out), (1, "false.\n"));
}

#[test]
fn json_holds_bindings_and_residuals_and_no_other_output() {
    let printed =
        run(&["-g", "use_module(library(clpz))", "--query", "write(noise), X = a, #Y #> 3", "--json"]);
    let answer = serde_json::json!({"bindings": {"X": "a"}, "residuals": ["Y in 4..sup"]});
    let expected = serde_json::json!({"answers": [answer], "complete": true});
    assert_eq!(serde_json::from_str::<serde_json::Value>(&printed.out).unwrap(), expected);
}

#[test]
fn the_toplevel_reads_from_a_pipe() {
    let input =
        "member(X,\n [a, b, c]).\n;\nfoo.\nread(T).\nhello(world).\nfail. write(hi).\nhalt(3).\ntrue.\n";
    let session = hornbeam(&[], &[], input);
    assert_eq!(session.out, "X = a ;\nX = b.\n\nT = hello(world).\n\nfalse.\n\nhi\ntrue.\n\n");
    assert_eq!((session.status, &*session.err), (3, "error: unknown procedure foo/0\n"));
}

#[test]
fn a_main_initialization_gets_the_arguments() {
    let program = [("p.pl", ":- initialization(main, main).\nmain(Args) :- print(Args).")];
    assert_eq!(hornbeam(&program, &["p.pl", "--", "a", "-b"], "").out, "[a,'-b']");
    assert_eq!(hornbeam(&program, &["run", "p", "--", "c"], "").out, "[c]");
}

#[test]
fn modules_keep_their_own_predicates_and_call_back() {
    let library = ":- module(lib, [twice/1, all/1]).\n:- meta_predicate twice(0).\n:- use_module(main).\n\
                   twice(G) :- G, G.\nall(L) :- findall(X, own(X), L).\nown(lib).";
    let main =
        ":- use_module(lib).\nown(main).\nsay :- own(X), write(X).\ngo :- twice(say), all(L), write(L).";
    let finished = hornbeam(&[("lib.pl", library), ("main.pl", main)], &["main.pl", "-g", "go"], "");
    assert_eq!((&*finished.out, &*finished.err), ("mainmain[lib]", ""));
}

#[test]
fn mistakes_are_explained_and_loading_goes_on() {
    let program = "a(“x”).\nb(X) :- X <= 3.\nc :- 1 =/= 2.\nd(X) :- X #= 1.\ne(1)\ne(2).\nf(Lonely).\ng(1).\nf(2).\n\
                   h(X) :- X is 3 − 2.\n:- include(p).\nlast(\u{a0}one)";
    let loaded = hornbeam(&[("p.pl", program)], &["p.pl", "-g", "f(2), g(1)"], "");
    assert_eq!(loaded.status, 0);
    for expected in [
        "p.pl:1: syntax error: illegal character\n    a(“x”).\n      ^\n  hint: “ (U+201C) is a curly quote",
        "<= is no operator in Prolog: write =<",
        "=/= is no operator in Prolog: write =\\=",
        "#= needs this line first: :- use_module(library(clpfd)).",
        "p.pl:6: syntax error: operator expected\n    e(2).\n    ^\n  hint: is the full stop missing",
        "warning: p.pl:7: singleton variables: Lonely",
        "warning: p.pl:9: the clauses of f/1 are not together",
        "is a typographic minus sign",
        "p.pl:11: no permission to include enclosing file p",
        "the last clause needs a full stop",
    ] {
        assert!(loaded.err.contains(expected), "{expected:?} is not in:\n{}", loaded.err);
    }
}

#[test]
fn what_is_pasted_from_slides_works_or_is_explained() {
    assert_eq!(run(&["-g", "?-\u{a0}X\u{a0}is\u{202f}1\u{2009}+ 2,\u{a0}write(X).\u{a0}"]).out, "3");
    assert_eq!(run(&["-g", "write('“a” − b')"]).out, "“a” − b");
    for (goal, hint) in [
        ("X = ‘a’", "‘ (U+2018) is a curly quote: write ' instead"),
        ("X = “a”", "“ (U+201C) is a curly quote: write \" instead"),
        ("X = 'a’, true", "’ (U+2019) is a curly quote: write ' instead"),
        ("X = \"a, true", "is the closing \" missing"),
        ("X is −1", "− (U+2212) is a typographic minus sign: write - instead"),
        ("X is 3 – 1", "– (U+2013) is a dash: write - instead"),
        ("tr\u{200b}ue", "(U+200B) is an invisible character"),
        ("1 <= 2", "<= is no operator in Prolog: write =<"),
        ("1 ≤ 2", "≤ is no operator in Prolog: write =<"),
        ("1 =/= 2", "=/= is no operator in Prolog: write =\\= for numbers"),
        ("1 != 2", "!= is no operator in Prolog"),
        ("X is 2 × 3", "× is no operator in Prolog: write *"),
        ("Write(a)", "a name starts with a small letter"),
        ("write(a) nl", "is a comma or an operator missing"),
        ("write(a)\nnl", "is the full stop missing"),
        ("write(a)\n  nl", "is a comma or a full stop missing"),
        ("write(a).nl", "a full stop needs a space"),
        ("write(a). nl", "join goals with a comma"),
    ] {
        let Finished { status, err, .. } = run(&["-g", goal]);
        assert!(status == 2 && err.contains(hint), "{goal}: {err}");
    }
    for (program, message) in [
        ("a :- b\nc :- d.\n", "p.pl:2: syntax error"),
        ("a(1)\n'b c'(2).\n", "is the full stop missing"),
        ("a(1)\n:- dynamic b/1.\n", "is the full stop missing before :-"),
        ("a :- write('x).\nb :- write('y').\n", "p.pl:1: syntax error"),
        ("a :– b.\n", "is a dash"),
    ] {
        let err = hornbeam(&[("p.pl", program)], &["run", "p.pl"], "").err;
        assert!(err.contains(message), "{program}: {err}");
    }
}

#[test]
fn json_is_whole_after_an_error() {
    let printed = run(&["--query", "member(X, [1, a]), X > 0", "-a", "--json"]);
    let expected = r#"{"answers":[{"bindings":{"X":"1"},"residuals":[]}],"complete":false}"#;
    assert_eq!((printed.status, printed.out.trim_end()), (2, expected));
}

#[test]
fn what_is_no_program_is_refused() {
    for (file, reason) in
        [("absent.pl", "there is no file"), (".", "a folder"), ("zeros.pl", "a binary file")]
    {
        let refused = hornbeam(&[("zeros.pl", "\0\0\0\x01\0\0")], &["run", file], "");
        assert!(refused.status == 2 && refused.err.contains(reason), "{}", refused.err);
    }
}

#[test]
fn the_stack_limit_is_a_flag_and_its_error_names_the_predicate() {
    let args = ["run", "p.pl", "--stack-limit", "8m", "-g", "up(0)"];
    let Finished { status, err, .. } = hornbeam(&[("p.pl", "up(N) :- up(s(N)), true(N).")], &args, "");
    assert!(status == 2 && err.contains("8 MiB") && err.contains("up/1"), "{err}");
}

#[test]
fn threads_change_no_answer() {
    let queens = concat!(env!("CARGO_MANIFEST_DIR"), "/models/queens.pl");
    let goal = "length(Q, 8), Q ins 1..8, safe(Q), aggregate_all(count, label(Q), N), Q = [A, B|_], \
                once(labeling([max(A * B)], Q)), print(N-Q)";
    for threads in ["1", "2"] {
        assert_eq!(run(&[queens, "-p", threads, "-g", goal]).out, "92-[6,8,2,4,1,7,5,3]");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let args = ["run", "-g", "repeat, catch(writeln(x), _, true), fail"];
    let mut child = command(Path::new("."), &args).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let mut to_full_disk = command(Path::new("."), &["run", "-g", "writeln(x)"]);
    to_full_disk.stdout(std::fs::File::create("/dev/full").unwrap());
    for finished in
        [finish(to_full_disk, ""), run(&["-g", "open('/dev/full', write, S), write(S, x), close(S)"])]
    {
        assert!(finished.status == 2 && finished.err.contains("No space left"), "{}", finished.err);
    }
}

#[test]
fn the_examples_print_their_answers() {
    let models = Path::new(env!("CARGO_MANIFEST_DIR")).join("models");
    for (name, start) in [
        ("family.pl", "agnes: [bruno,clara,dora,emil,ines,jonas]\nbruno: [dora,emil,jonas]\n"),
        ("jobshop.pl", "makespan 983\n"),
        ("queens.pl", "Q.......\n....Q...\n.......Q\n"),
        ("sendmore.pl", "9567 + 1085 = 10652\n"),
        ("sorting.pl", "sorted"),
        ("sudoku.pl", "1 8 7 4 9 5 2 3 6\n2 4 5 3 6 1 7 8 9\n"),
        ("zebra.pl", "The Japanese keeps the zebra.\n"),
    ] {
        let Finished { out, err, .. } = finish(command(&models, &["run", name, "-g", "main"]), "");
        assert!(out.starts_with(start) && err.is_empty(), "{name}: {out}{err}");
    }
    assert!(finish(command(&models, &["solve", "jobshop.mzn"]), "").out.starts_with("makespan 983\n"));
}
