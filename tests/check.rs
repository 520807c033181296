//! `hornbeam check` and `check/0`: every fault once, at its place, with nothing run.

#[path = "common/folder.rs"]
mod folder;

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use folder::Folder;
use hornbeam_service::{Host, Project};
use serde_json::Value as Json;

/// Checks some files, in which a comment such as `%? error: unknown` is on each line that has such a fault.
#[track_caller]
fn expect(files: &[(&str, &str)], arguments: &str) {
    let run = Folder::with(files).run(&format!("check --json {arguments}"));
    let found: Vec<Json> = serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{run:?}"));
    let describe = |it: &Json| {
        let [file, severity, message, hint] =
            ["file", "severity", "message", "hint"].map(|name| it[name].as_str().unwrap_or_default());
        format!("{file}:{} {severity}: {message}; {hint}", it["line"])
    };
    let mut found: Vec<String> = found.iter().map(describe).collect();
    let mut has_error = false;
    for (name, text) in files {
        for (line, number) in text.lines().zip(1..) {
            for wanted in line.split("%? ").skip(1) {
                let (severity, words) = wanted.trim().split_once(": ").unwrap();
                let fits =
                    |it: &String| it.contains(&format!("{name}:{number} {severity}: ")) && it.contains(words);
                let at = found.iter().position(fits);
                found.remove(at.unwrap_or_else(|| panic!("{name}:{number}: no `{wanted}` in {found:#?}")));
                has_error |= severity == "error";
            }
        }
    }
    assert_eq!((found, run.code), (Vec::new(), Some(has_error.into())));
}

#[test]
fn each_fault_of_a_model_is_reported_once() {
    let model = r#"include "globals.mzn";
int: n = 4
array[1..n] of var 1..n: q;                 %? error: a `;` is missing
array[1..m] of var int: lost;               %? error: `m` is not declared
var 1..n: q;                                %? error: declared twice
constraint lost[1] + lost[k] > 2;           %? error: `k` is not declared
constraint x > 1 /\ y > "a";                %? error: `x` is not %? error: `y` is not
constraint forall(i in nothing)(q[i] > j);  %? error: `nothing` is not %? error: `j` is not
constraint all_diferent(q);                 %? error: did you mean `all_different`
predicate p(array[1..z] of var int: a) = a[1] > 0;  %? error: `z` is not
constraint p(q) /\ let { int: a = "one"; int: b = c } in a > b;  %? error: found `string` %? error: `c` is not
solve maximize "high";                      %? error: type error
"#;
    expect(&[("m.mzn", model)], "m.mzn");
}

#[test]
fn an_item_with_a_syntax_error_is_still_checked() {
    let model = r#"int: n = 3;
array[1..n] of var 1..n: x;
constrain                                   %? error: did you mean `constraint`
  forall(i in 1..n)(x[i] > 0 &&             %? error: write `/\`
    x[i] < top) /\                          %? error: `top` is not declared
  sum(x,, ) = 4 /\                          %? error: unexpected `,`
  abs(x[1] > 0 /\                           %? error: this `(` is not closed
  x[2] = [1, "two"][1];                     %? error: type error
int: broken = ) ) ) ( ( ( ? ? ? ;           %? error: syntax error
constraint broken > 1;
output ["x = , show(x)];                    %? error: not closed
solve minimize missing;                     %? error: `missing` is not declared
"#;
    expect(&[("m.mzn", model)], "m.mzn");
}

#[test]
fn data_goes_with_the_model_before_it() {
    let model = "include \"part.mzn\";\nint: n;\nenum E;\nconstraint big(n) /\\ Red in E;";
    let files = [
        ("a.mzn", model),
        ("part.mzn", "test big(int: k) = k > least; %? error: `least` is not declared"),
        ("a.dzn", "E = {Red};\nn = 1.5; %? error: expected `int`\nm = 2; %? error: not declared"),
        ("b.mzn", "int: n = 2;"),
    ];
    expect(&files, "a.mzn a.dzn b.mzn");
    expect(&[("a.dzn", "n = 1;\nm = [1, 2; %? error: syntax error")], "a.dzn");
    expect(&[("a.mzn", "enum E;\nconstraint Red in E; %? warning: may be a case of `E`")], "a.mzn");
    expect(&[("a.mzn", "include \"gone.mzn\"; %? error: cannot find\nconstraint from_there(1);")], "a.mzn");
}

#[test]
fn each_fault_of_a_program_is_reported_once() {
    let program = "likes(ann, tea).
owns(bo, Cup).                              %? warning: singleton variable Cup
likes(bo, milk).                            %? warning: not together
half(X, Y) :- X #= 2 * Y.                   %? error: use_module(library(clpfd))
twice(X, Y) :- Y #= 2 * X, label([Y]).
a(X) :- likes(X).                           %? error: did you mean likes/2
b(L) :- maplist(half, L), forall(member(X, L), \\+ tiny(X)).  %? error: half/1 %? error: tiny/1
c(L) :- maplist([X]>>half(X, _), L), findall(Y, Z^pair(Y, Z), L).  %? error: pair/2
d(X) :- sat(X).                             %? error: use_module(library(clpb))
e :- assertz(seen(1)), seen(_), known(_).
:- dynamic known/1.
s --> [a], \"b\", { a(_) }, t, !.             %? error: t/2
length(_, 0).                               %? error: built in
";
    expect(&[("p.pl", program)], "p.pl");
}

#[test]
fn a_clause_with_a_syntax_error_is_still_checked() {
    let program = "a(X) :-
    b(X)
    c(X),                                   %? error: is a comma or a full stop missing
    d(X,, Lone),                            %? error: cannot start term %? warning: Lone
    writeln(f(X),                           %? error: this `(` is not closed
    gone(X).                                %? error: unknown procedure gone/1
b(1)
c(2).                                       %? error: is the full stop missing
d(_, _) :- write('open), nl.                %? error: is the closing
e :- b(_), c(_), write('x'), lost.          %? error: lost/0
";
    expect(&[("p.pl", program)], "p.pl");
}

#[test]
fn declarations_are_followed_and_nothing_is_run() {
    let main = ":- prolog_load_context(directory, D), atom_concat(D, '/lib', L), asserta(user:file_search_path(my, L)).
:- use_module(my(rules)).
:- open('ran', write, S), close(S).
:- initialization(main).
:- if(exists_source(library(none))).
this is no term ) .
:- endif.
main :- rule(a ===> b), hidden, rules:hidden.  %? error: did you mean rules:hidden/0
";
    let rules = ":- module(rules, [rule/1, op(700, xfx, ===>)]).\nrule(_ ===> _).\nhidden :- oops. %? error: rules:oops/0";
    let files = [("main.pl", main), ("lib/rules.pl", rules)];
    expect(&files, "main.pl");
    let folder = Folder::with(&files);
    let run = folder.run("check main.pl");
    assert!(run.out.contains("main.pl:8:25") && run.out.ends_with("2 errors, 0 warnings\n"), "{run:?}");
    assert!(!folder.path("ran").exists());
}

#[test]
fn what_only_a_run_can_tell_is_a_warning() {
    let program = "term_expansion(make(N), N) :- repeat, fail.\nmake(p).\nq :- p. %? warning: expands terms";
    expect(&[("p.pl", program)], "p.pl");
    let program = "ops :- op(700, xfx, likes).\n:- ops.\nann likes tea. %? warning: may need an operator";
    expect(&[("p.pl", program)], "p.pl");
    expect(&[("a.pl", "a :- b. %? error: b/0"), ("b.pl", "b.")], "a.pl b.pl");
    expect(&[("a.pl", "a :- b."), ("b.pl", "b.")], "--together a.pl b.pl");
}

#[test]
fn a_flood_of_faults_is_reported_whole() {
    let lines = |line: fn(usize) -> String| (0..3000).map(line).collect::<String>();
    let numbers = format!("any: a = [{} 1];", lines(|_| "1,".repeat(100)) + "1");
    let (program, model) = (lines(|at| format!("p{at}(a)\n")), lines(|at| format!("constraint x{at};\n")));
    let folder = Folder::with(&[("p.pl", &program), ("m.mzn", &model), ("n.mzn", &numbers)]);
    assert!(folder.run("check p.pl m.mzn n.mzn").out.ends_with("\n6001 errors, 0 warnings\n"));
}

#[test]
fn a_file_that_cannot_be_read_is_an_error() {
    for name in ["none.pl", "none.mzn"] {
        let run = Folder::with(&[]).run(&format!("check {name}"));
        assert!(run.code == Some(1) && run.out.contains(name), "{run:?}");
    }
}

#[test]
fn the_toplevel_checks_what_it_has_loaded() {
    let folder = Folder::with(&[("p.pl", "p :- q, r.\n"), ("check.pl", "main :- writeln(mine).")]);
    let run = folder.run("run p.pl -g assertz(r) -g check");
    assert_eq!(run.err.lines().next(), Some("error: p.pl:1: unknown procedure q/0"), "{run:?}");
    assert!(!run.err.contains("procedure r/0"));
    assert_eq!(folder.run("check -g main").succeeded(), "mine\n");
}

#[test]
fn the_examples_have_no_faults_and_may_be_cut_off_anywhere() {
    let text = Rc::new(RefCell::new(String::new()));
    let read = text.clone();
    let host = Host::new(drop).with_disk(move |path| {
        path.is_file().then(|| read.borrow().clone()).ok_or(std::io::ErrorKind::NotFound.into())
    });
    for name in ["queens.pl", "zebra.pl", "queens.mzn", "jobshop.mzn"] {
        let mut project = Project::default();
        project.files.push(Path::new(env!("CARGO_MANIFEST_DIR")).join("models").join(name));
        let whole = std::fs::read_to_string(&project.files[0]).unwrap() + "% é\n";
        text.replace(whole.clone());
        assert_eq!(host.analyse(&project).diagnostics, [], "{name}");
        for (end, _) in whole.char_indices().step_by(3) {
            text.replace(whole[..end].into());
            let analysis = host.analyse(&project);
            let places = analysis.diagnostics.iter().map(|it| it.place.unwrap());
            let places = places
                .chain(analysis.symbols.iter().flat_map(|it| it.definitions.iter().chain(&it.uses)).copied());
            for place in places {
                assert!(whole[..end].get(place.start..place.end).is_some(), "{name} to {end}: {place:?}");
            }
        }
    }
}
