//! Input that is too large, too deep or not a program at all, in 4 GB of address space.

#[path = "common/folder.rs"]
mod folder;

use folder::{Folder, HORNBEAM, Run};

fn confined(file: (&str, &str), arguments: &[&str]) -> Run {
    confined_to(4000, file, arguments)
}

fn confined_to(megabytes: u32, file: (&str, &str), arguments: &[&str]) -> Run {
    let folder = Folder::with(&[file]);
    let mut command = folder.command(HORNBEAM, "");
    if cfg!(target_os = "linux") {
        command = folder.command("sh", "-c");
        command.args([&format!("ulimit -v {megabytes}000 && exec \"$0\" \"$@\""), HORNBEAM]);
    }
    command.args(arguments).output().unwrap().into()
}

fn solve(model: &str) -> Run {
    confined(("model.mzn", model), &["solve", "model.mzn"])
}

fn prove(program: &str, goal: &str) -> Run {
    confined(("program.pl", program), &["run", "program.pl", "-g", goal])
}

#[test]
fn deep_nesting_is_refused() {
    for (open, close) in [("(", ")"), ("[", "]"), ("- ", ""), ("let {} in ", "")] {
        solve(&format!("int: x = {}1{};", open.repeat(100_000), close.repeat(100_000)))
            .refused("nested too deeply");
    }
    assert_eq!(
        solve(&format!("output show({}1{});", "(".repeat(1000), ")".repeat(1000))).succeeded(),
        "1\n----------\n"
    );
}

#[test]
fn huge_arrays_and_comprehensions_are_refused() {
    solve("array[1..10000000000] of var int: x;").refused("too large");
    solve("var set of 1..1000000000: s;").refused("possible members");
    solve("array[1..8000001] of var bool: x;").refused("over 8000000 variables");
    solve("int: x = sum(i in 1..1000000000000)(i);").refused("runs too often");
    solve("any: x = [i * j | i, j in 1..1000000];").refused("runs too often");
}

#[test]
fn endless_recursion_is_refused() {
    solve("function int: f(int: n) = f(n + 1) + 1; int: x = f(0);").refused("too deep");
    solve("predicate p(var int: n) = p(n + 1); var 1..3: x; constraint p(x);").refused("too deep");
    solve("function int: f(any $T: n) = f((n, n)); int: x = f(0);").refused("type is too large");
    let deep = "function int: f(int: n) = if n = 0 then 0 else f(n - 1) + 1 endif; output show(f(20000));";
    assert_eq!(solve(deep).succeeded(), "20000\n----------\n");
}

#[test]
fn what_would_run_for_hours_is_refused() {
    solve("any: x = [i | i in 1..1000000 where i > 0, j in 1..1000000 where j < 0];")
        .refused("runs too often");
    solve("test t(int: n) = n = 0 \\/ t(n - 1) /\\ t(n - 1); constraint t(80);")
        .refused("recursion makes over");
}

#[test]
fn what_doubles_at_each_step_is_refused() {
    let doubled = |first: &str, step: &str| {
        let next = |at: usize| step.replace('@', &format!("a{at}")).replace('#', &format!("a{}", at + 1));
        solve(&(first.to_owned() + &(0..60).map(next).collect::<String>()))
    };
    doubled("type a0 = int;", "type # = tuple(@, @);").refused("type is too large");
    doubled("any: a0 = 1;", "any: # = (@, @);").refused("type is too large");
    doubled("any: a0 = [1 | i in 1..1000];", "any: # = [@, @];").refused("array is too large");
    doubled("ann: a0 = output_array([{} | i in 1..1000]);", "ann: # = seq_search([@, @]);")
        .refused("array is too large");
}

#[test]
fn huge_sets_are_not_listed() {
    solve("any: a = set2array(1..1000000000000);").refused("array is too large");
    solve("enum E = C(1..1000000000000); array[E] of var bool: x;").refused("array is too large");
    for constraint in ["card({x, y}) = 2", "card(x..y) = 2", "s < 1..40000000", "x in s union 1..40000000"] {
        solve(&format!(
            "var 0..40000000: x; var 0..40000000: y; var set of 1..3: s; constraint {constraint};"
        ))
        .refused("too large to depend on variables");
    }
}

#[test]
fn huge_texts_are_refused() {
    let large = "string: s = concat([show_int(60000, i) | i in 1..20]); any: a = [s | i in 1..100000];";
    for text in [
        "a",
        "concat(a)",
        "join(s, [\"\" | i in a])",
        "showJSON(a)",
        "show2d(array2d(1..500, 1..2, [s] ++ [\"\" | i in 1..999]))",
    ] {
        solve(&format!("{large} output {text};")).refused("text is too long");
    }
    solve("output [show_int(1000000000000, 1)];").refused("a width must be");
}

#[test]
fn globals_take_huge_domains() {
    for call in [
        "table(x, [| 1, 1000000000, 2 | 500000000000, 2, 3 |])",
        "cumulative(x, [100000000000, 100000000000, 5], [2, 3, 1], 4)",
        "global_cardinality(x, [1, 1000000000], [1, 2]) :: domain",
        "all_different(x) :: domain",
        "regular(x, 1, 2, [| 1, 1 |], 1, 1..1000000000000)",
    ] {
        let model =
            format!("include \"globals.mzn\"; array[1..3] of var 0..1000000000000: x; constraint {call};");
        assert!(solve(&model).succeeded().starts_with("x = ["), "{call}");
    }
}

#[test]
fn deep_or_huge_json_and_flatzinc_are_refused() {
    let deep = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    let json = format!("{{\"a\": {deep}}}");
    confined(("a.json", &json), &["solve", "a.json", "-D", "list of int: a"]).refused("recursion limit");
    let flatzinc = |text: &str| confined(("model.fzn", text), &["solve", "model.fzn"]);
    flatzinc(&format!("solve :: search({deep}) satisfy;")).refused("nested too deeply");
    flatzinc("array [1..10000000000] of var int: x; solve satisfy;").refused("too large");
}

#[test]
fn overflow_in_the_search_is_an_error() {
    solve("var int: x; var int: y; constraint y = x * x; constraint x > 1000000000000;").refused("overflow");
    solve("var float: x; var 0.0..1.0: y; constraint x > 1.0 /\\ y * x >= 1e295; solve minimize y;")
        .refused("floating-point overflow");
}

#[test]
fn cycles_folders_and_missing_files_are_refused() {
    let folder =
        Folder::with(&[("a.mzn", "include \"b.mzn\";"), ("b.mzn", "include \"a.mzn\";"), ("c.mzn/d", "")]);
    folder.run("solve a.mzn").refused("includes itself");
    folder.run("solve c.mzn").refused("folder");
    folder.run("solve none.mzn").refused("cannot read none.mzn");
    solve("\u{1}\0\0\0\u{7}\u{8}\u{9}").refused("binary");
}

#[test]
fn long_chains_are_not_deep() {
    let sum = vec!["x"; 100_000].join(" + ");
    assert_eq!(
        solve(&format!("var 0..1: x; constraint {sum} = 100000;")).succeeded(),
        "x = 1;\n----------\n"
    );
    let products = format!("{}x{}", "(".repeat(3), format!("{})", "*1".repeat(9000)).repeat(3));
    solve(&format!("var 0..1: x; constraint {products} = 1;")).refused("chain of `*` is too long");
}

#[test]
fn prolog_terms_nest_without_limit() {
    for (open, close) in [("(", ")"), ("[", "]"), ("f(", ")")] {
        let program = format!("deep({}1{}).", open.repeat(100_000), close.repeat(100_000));
        assert_eq!(prove(&program, "deep(X), ground(X), write(read)").succeeded(), "read");
    }
}

#[test]
fn prolog_runs_out_of_memory_with_an_error() {
    prove("up(N) :- M is N + 1, up(M), up(M).", "up(0)").ended(2, "stack limit");
    prove("", "X is 2 ** (10 ** 12), write(X)").ended(2, "limit of 2^26 bits");
    prove("", "length(_, 10000000000)").ended(2, "stack limit");
    let endless = "length(L, 1000), repeat, assertz(f(L)), fail";
    confined(("unused", ""), &["run", "--database-limit", "8m", "-g", endless]).ended(2, "--database-limit");
}

#[test]
#[cfg(target_os = "linux")]
fn prolog_catches_the_end_of_the_systems_memory_and_goes_on() {
    let goal = "length(L, 1000), catch((repeat, assertz(f(L)), fail), error(resource_error(R), _), true), \
                retractall(f(_)), assertz(f(L)), write(R)";
    assert_eq!(prove("", goal).succeeded(), "memory");
}

#[test]
fn a_prolog_file_cannot_include_itself() {
    assert!(prove(":- include(program).", "true").err.contains("include enclosing file"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_search_that_outgrows_the_memory_ends_with_an_error() {
    let goal = "length(Xs, 100000), Xs ins 1..100000, all_different(Xs), label(Xs)";
    prove(":- use_module(library(clpfd)).", goal).ended(2, "out of memory");
}

#[test]
#[cfg(target_os = "linux")]
fn small_runs_fit_a_small_address_space() {
    let small = |model: &str, words: &[&str]| confined_to(200, ("model.mzn", model), words);
    let model = "var 1..9: x; constraint x * x < 50; solve maximize x;";
    for threads in ["1", "8"] {
        let run = small(model, &["solve", "model.mzn", "-p", threads]);
        assert_eq!(run.succeeded(), "x = 7;\n----------\n==========\n");
    }
    small("function int: f(int: n) = f(n + 1) + 1; int: x = f(0);", &["solve", "model.mzn"])
        .refused("too deep");
    assert!(small("", &["logic", "p -> q"]).succeeded().contains("satisfiable"));
    small("", &["logic", &format!("{}p", "~".repeat(50_000))]).refused("out of memory");
}

#[test]
#[cfg(target_os = "linux")]
fn the_best_solution_is_printed_when_the_memory_runs_out() {
    let model = "int: n; array[1..n] of var 0..9: x;
                 constraint forall(i in 1..n - 2)(x[i] + 2 * x[i + 1] + 3 * x[i + 2] <= 30 + i mod 7);
                 solve maximize sum(i in 1..n)((1 + i mod 13) * x[i]);";
    // The largest model that comes to a solution has no room for the engines of the other strategies.
    let is_printed = [60_000, 40_000, 27_000, 18_000, 12_000].iter().any(|n| {
        let words = ["solve", "model.mzn", "-f", "-t", "100000", "-D", &format!("n = {n}")];
        let run = confined_to(200, ("model.mzn", model), &words);
        assert!(run.code == Some(1) && run.err.contains("memory"), "{n}: {:?} {}", run.code, run.err);
        run.out.ends_with("];\n----------\n")
    });
    assert!(is_printed);
}

#[test]
fn formulas_nest_deeply_and_their_length_is_limited() {
    let logic = |formula: &str| confined(("unused", ""), &["logic", formula]);
    assert!(
        logic(&format!("{}p{}", "(~".repeat(30_000), ")".repeat(30_000))).succeeded().contains("satisfiable")
    );
    logic(&"(".repeat(120_000)).refused("too long");
}
