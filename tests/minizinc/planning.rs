//! The work around a solve: warm starts, explanations, goals in order, and gaps.

use serde_json::{Value as Json, json};

use crate::Folder;

fn messages(out: &str, kind: &str) -> Vec<Json> {
    out.lines()
        .map(|line| serde_json::from_str::<Json>(line).unwrap())
        .filter(|it| it["type"] == kind)
        .collect()
}

fn first_solution(out: &str) -> &str {
    out.split("----------").next().unwrap()
}

/// Every kind of variable, with an objective that leads away from the start.
const KINDS: &str = "enum E = {A, B, 'c c'} ++ N(1..2); enum X = anon_enum(3);
    var E: e; var X: anon; var -5..5: i; var bool: b; var opt 1..3: o; var opt bool: p; var set of E: s;
    var set of 1..9: t; array[0..2] of var 0..3: from_zero; array[E, 2..3] of var E: table;
    array[1..2, X, 0..1] of var 0..9: cube; var tuple(0..3, bool): pair; var record(0..3: n, E: k): fields;
    var int: total = e + anon + i + b + occurs(o) + occurs(p) + card(s) + sum(t) + sum(from_zero) + sum(table) + sum(cube)
      + pair.1 + pair.2 + fields.n + fields.k;";

#[test]
fn each_form_of_output_is_the_first_solution_of_the_next_run() {
    let fixed = "constraint e = N(2) /\\ anon = 2 /\\ i = -3 /\\ b /\\ absent(o) /\\ deopt(p) /\\ s = {B, 'c c'}
        /\\ t = {1, 2, 3, 7, 8} /\\ from_zero[1] = 2 /\\ table['c c', 3] = N(1) /\\ cube[2, 3, 0] = 7 /\\ pair = (2, true)
        /\\ fields.k = B; solve minimize total;"
        .replace("anon = 2", "anon = to_enum(X, 2)")
        .replace("cube[2, 3, 0]", "cube[2, to_enum(X, 3), 0]");
    let folder =
        Folder::with(&[("kinds.mzn", KINDS), ("fixed.mzn", &fixed), ("free.mzn", "solve maximize total;")]);
    let expected = folder.solve("kinds.mzn fixed.mzn");
    for form in [
        "",
        "-i -s --output-objective",
        "--output-mode json -i -s",
        "--json-stream",
        "--json-stream --output-mode json",
    ] {
        folder.write("old", folder.solve(&format!("kinds.mzn fixed.mzn {form}")));
        for flags in ["", "-f", "-p 2"] {
            let run = folder.run(&format!("solve kinds.mzn free.mzn -i --warm-start old {flags}"));
            assert_eq!(run.err, "", "{form}");
            assert_eq!(first_solution(&run.out), first_solution(&expected), "{form} {flags}");
            assert!(run.out.ends_with("==========\n"));
        }
    }
}

#[test]
fn a_start_may_be_partial_or_out_of_date() {
    let model = "include \"globals.mzn\"; enum Who = {Ann, Bo, Cy, Di}; array[Who] of var 1..9: x; int: barred;
        constraint all_different(x) /\\ x[Bo] != barred; solve :: int_search(x, input_order, indomain_min) satisfy;";
    let folder = Folder::with(&[("m.mzn", model)]);
    let start = |text: &str, barred: u8| {
        folder.write("old", text);
        let run = folder.run(&format!("solve m.mzn -D barred={barred} --warm-start old --output-mode json"));
        let values: Json = serde_json::from_str(first_solution(&run.out)).unwrap();
        (serde_json::from_value::<[u8; 4]>(values["x"].clone()).unwrap(), run.err)
    };
    assert_eq!(start("x = [9, 8, 7, 6];", 0).0, [9, 8, 7, 6]);
    assert!(matches!(start("x = [9, _, 7, _];", 0).0, [9, _, 7, _]));
    assert!(matches!(start("{\"x\": [null, 8]}", 0).0, [_, 8, _, _]));
    assert!(matches!(start("x = [9, 8, 7, 6];", 8).0, [9, 1..=5, 7, 6]));
    assert!(matches!(start("x = [9, 9, 70, 6];", 0).0, [9, _, _, 6]));
    let (values, warning) = start("x = [Di: 5, Zed: 4, Ann: 3]; y = 1;", 0);
    assert!(matches!(values, [3, _, _, 5]));
    assert!(
        warning.contains("some values for `x` in old do not fit") && warning.contains("has `y`"),
        "{warning}"
    );
    for (text, fault) in [
        ("=====UNKNOWN=====\n", "has no solution to start from"),
        ("y = 1;", "none of the model's variables"),
        ("Ann works on Monday\n----------\n", "--output-mode dzn"),
    ] {
        folder.write("old", text);
        folder.run("solve m.mzn -D barred=0 --warm-start old").refused(fault);
    }
}

#[test]
fn a_start_fits_an_array_that_has_grown() {
    let model =
        "enum Who; array[Who, 1..2] of var 0..9: flat; array[Who, 1..2, 0..1] of var 0..9: deep; int: sign;
        solve maximize sign * (sum(flat) + sum(deep));";
    let folder = Folder::with(&[("m.mzn", model)]);
    for mode in ["dzn", "json"] {
        folder.write("old", folder.solve(&format!("m.mzn -D Who={{A,B}};sign=1 --output-mode {mode}")));
        let out = folder.solve("m.mzn -D Who={A,B,C};sign=-1 --warm-start old -i --output-mode json");
        let first: Json = serde_json::from_str(first_solution(&out)).unwrap();
        let (old, new) = (json!([[9, 9], [9, 9]]), json!([[0, 0], [0, 0]]));
        assert_eq!(first, json!({ "flat": [[9, 9], [9, 9], [0, 0]], "deep": [old, old, new] }), "{mode}");
    }
}

#[test]
fn a_longer_task_delays_a_schedule_by_no_more_than_that() {
    let model = "include \"globals.mzn\"; int: extra; set of int: N = 1..12;
        function int: length(N: j, N: k) = (j * j * 7 + k * 13 + j * k) mod 29 + 1 + extra * (j = 3 /\\ k = 4);
        array[N, N] of var 0..9000: start; var 0..9000: end;
        constraint forall(j, k in N)(start[j, k] + length(j, k) <= if k = 12 then end else start[j, k + 1] endif);
        constraint forall(m in N)(disjunctive([start[j, k] | j, k in N where (k * 5 + j * j) mod 12 + 1 = m],
                                              [length(j, k) | j, k in N where (k * 5 + j * j) mod 12 + 1 = m]));
        solve :: int_search(start, smallest, indomain_min) minimize end;";
    let folder = Folder::with(&[("m.mzn", model)]);
    let first = |flags: &str| {
        let out = folder.solve(&format!("m.mzn --absGap inf --output-mode json {flags}"));
        folder.write("old", &out);
        serde_json::from_str::<Json>(first_solution(&out)).unwrap()
    };
    let (old, new) = (first("-D extra=0"), first("-D extra=15 --warm-start old"));
    let times =
        |plan: &Json| serde_json::from_value::<Vec<Vec<i64>>>(plan["start"].clone()).unwrap().concat();
    let delays: Vec<i64> = times(&new).iter().zip(times(&old)).map(|(new, old)| new - old).collect();
    assert!(
        delays.iter().all(|delay| (0..=15).contains(delay)) && delays.iter().any(|&it| it > 0),
        "{delays:?}"
    );
}

const WARD: &str = "include \"globals.mzn\"; int: need; set of int: Nurse = 1..20; set of int: Day = 1..28;
    array[Nurse] of int: most = [22 + (n <= 2) | n in Nurse]; array[Nurse, Day] of var 0..3: shift;
    constraint :: \"contract\" forall(n in Nurse)(sum(d in Day)(shift[n, d] > 0) <= most[n]);
    constraint :: \"order\" forall(n in Nurse, d in 2..28)(shift[n, d] = 0 \\/ shift[n, d] >= shift[n, d - 1]);";

#[test]
fn a_matter_of_counting_is_explained() {
    let covers = [
        "forall(d in Day, s in 1..3)(count(shift[.., d], s) >= need)",
        "forall(d in Day)(global_cardinality(shift[.., d], [1, 2, 3], [need, need, need], [20, 20, 20]))",
    ];
    for (cover, shifts) in covers.into_iter().zip([6, 18]) {
        let folder = Folder::with(&[("m.mzn", &format!("{WARD} constraint :: \"cover\" {cover};"))]);
        let conflict = &messages(&folder.solve("m.mzn -D need=6 -f --explain --json-stream"), "conflict")[0];
        let named = |name: &str| {
            conflict["constraints"].as_array().unwrap().iter().filter(|it| it["name"] == name).count()
        };
        // A nurse without a contract gives each day that has to be covered.
        let (needed, days) = (named("cover") * shifts, (named("cover") * shifts).div_ceil(18));
        assert!(conflict["minimal"] == true && named("order") == 0, "{conflict}");
        assert!(needed > 22 * named("contract") + days * (20 - named("contract")), "{conflict}");
    }
}

#[test]
fn an_explanation_is_grouped_and_names_its_data() {
    let model = "enum Who = {Ann, Bo}; array[Who, 1..9] of var bool: works; array[Who] of int: least = [2, 5];
array[Who] of set of int: leave = [{}, {1, 2, 3, 6, 7}]; array[Who, 1..9] of int: hours = array2d(Who, 1..9, [1 | i in 1..18]);
predicate paid(Who: w) = sum(d in 1..9)(hours[w, d] * works[w, d]) >= least[w];
constraint :: \"contract\" forall(w in Who)(paid(w));
constraint :: \"leave\" forall(w in Who, d in leave[w])(not works[w, d]);";
    let folder = Folder::with(&[("m.mzn", model)]);
    assert_eq!(
        folder.solve("m.mzn --explain"),
        "=====UNSATISFIABLE=====
These constraints cannot all hold, and each of them is needed for that:
m.mzn:4: paid(w)  \"contract\"  (w = Bo)
    with least[Bo] = 5, hours[Bo,..]
m.mzn:5: not works[w, d]  \"leave\"  (w = Bo, d in {1..3, 6, 7})
    with leave[Bo] = {1,2,3,6,7}
"
    );
    let conflict = &messages(&folder.solve("m.mzn --explain --json-stream"), "conflict")[0];
    assert_eq!(conflict["constraints"][0]["data"], json!({ "least[Bo]": "5", "hours[Bo,..]": null }));
}

#[test]
fn a_plain_conflict_is_found_beside_a_hard_part_floats_and_unbounded_integers() {
    let hard = "array[1..60] of var 0..1: take; constraint forall(r in 1..7)(
        sum(i in 1..60)(pow(i * 31 + r * 577, 3) mod 1009 * take[i]) = sum(i in 1..60 where i * i mod 7 < 3)(pow(i * 31 + r * 577, 3) mod 1009));";
    for kind in ["var 0..60", "var int", "var 0.0..60.0", "var float"] {
        let model = format!(
            "{hard} {kind}: hours; constraint :: \"a\" hours >= 36; constraint :: \"b\" hours <= 24;"
        );
        let out = Folder::with(&[("m.mzn", &model)]).solve("m.mzn --explain --json-stream");
        let conflict = &messages(&out, "conflict")[0];
        let names: Vec<_> =
            conflict["constraints"].as_array().unwrap().iter().map(|it| &it["name"]).collect();
        assert!(conflict["minimal"] == true && names == ["a", "b"], "{kind}: {conflict}");
    }
}

#[test]
fn a_repair_drops_the_fewest_constraints() {
    for kind in ["var 0..99", "var int", "var float"] {
        let model = format!(
            "include \"globals.mzn\"; array[1..4] of {kind}: x; array[1..3] of var 1..2: y;
            constraint forall(i in 1..4)(x[i] >= 10); constraint :: \"budget\" forall(i, j in 1..4 where i < j)(x[i] + x[j] <= 30);
            constraint :: \"large\" x[1] >= 25; constraint :: \"hopeless\" all_different(y);"
        );
        let out = Folder::with(&[("m.mzn", &model)]).solve("m.mzn --repair --json-stream");
        let repair = &messages(&out, "repair")[0];
        let names: Vec<_> = repair["constraints"].as_array().unwrap().iter().map(|it| &it["name"]).collect();
        assert!(repair["minimal"] == true && names == ["large", "hopeless"], "{kind}: {repair}");
    }
}

#[test]
fn assumptions_give_their_core() {
    let head = "include \"experimental/assume.mzn\"; var 1..10: x; var 1..10: y; var bool: p;";
    for (model, core) in [
        ("constraint assume([x < 3, y > 1, x >\n 8]);", "x < 3, x > 8"),
        (
            "array[int] of var bool: all = [y > 1, x + y < 5, x + y > 15]; constraint assume(all);",
            "x + y < 5, x + y > 15",
        ),
        ("constraint assume([x > i * 6 | i in 1..2]);", "[x > i * 6 | i in 1..2][2]"),
        ("constraint assume([p, y > 1]); constraint p -> x > 8; constraint x < 3;", "p"),
        ("constraint assume([p, 2 > 3]);", "2 > 3"),
        ("constraint assume([p]); constraint x > y /\\ y > x;", ""),
    ] {
        let folder = Folder::with(&[("m.mzn", &format!("{head} {model}"))]);
        assert_eq!(folder.solve("m.mzn"), format!("%%%mzn-core: [{core}]\n=====UNSATISFIABLE=====\n"));
    }
    let folder = Folder::with(&[("m.mzn", &format!("{head} constraint assume([x > 9, y > x - 1, p]);"))]);
    assert_eq!(folder.solve("m.mzn"), "x = 10;\ny = 10;\np = true;\n----------\n");
    folder.write("more.mzn", "constraint not p;");
    assert_eq!(messages(&folder.solve("m.mzn more.mzn --json-stream"), "core")[0]["core"], json!(["p"]));
}

#[test]
fn goals_are_met_in_order_whatever_their_size_or_kind() {
    let goals = |declarations: &str, solve: &str, flags: &str| {
        let model = format!("include \"experimental.mzn\"; {declarations} solve :: goal_hierarchy({solve};");
        let out = Folder::with(&[("m.mzn", &model)]).solve(&format!("m.mzn --json-stream {flags}"));
        assert_eq!(messages(&out, "status")[0]["status"], "OPTIMAL_SOLUTION", "{model}");
        assert!(messages(&out, "goal").iter().all(|it| it["optimal"] == true));
        messages(&out, "goal").iter().map(|it| it["value"].clone()).collect::<Json>()
    };
    let money = "array[1..3] of var 0..2000000000000: q; constraint q[1] + q[2] >= 1500000000000 /\\ q[2] + q[3] >= 1700000000000;";
    let floats = "var 0.0..10.0: a; var 0.0..10.0: b; var 0..9: n; constraint a + b <= 7.5 /\\ a <= 6.1 /\\ n <= 4 * b;";
    // 0.1 + 0.2 is not 0.3, and yet the two are as good.
    let ties = "array[1..3] of var 0..1: t; constraint t[1] = t[2] /\\ t[1] + t[3] = 1;";
    for flags in ["", "-f", "-p 2"] {
        let three = "[min_goal(3 * q[1] + q[2]), max_goal(q[1] - q[3])]) maximize q[2]";
        assert_eq!(
            goals(money, three, flags),
            json!([1_500_000_000_000_i64, -200_000_000_000_i64, 1_500_000_000_000_i64])
        );
        assert_eq!(
            goals(floats, "[max_goal(a + b), max_goal(a), sat_goal(n = 6)]) maximize n", flags),
            json!([7.5, 6.1, false, 5])
        );
        for (goal, value) in [("max_goal(t[1])", 1), ("min_goal(t[1])", 0)] {
            let both = format!("[min_goal(0.1 * t[1] + 0.2 * t[2] + 0.3 * t[3]), {goal}]) satisfy");
            assert_eq!(goals(ties, &both, flags)[1], value);
        }
        assert_eq!(
            goals(
                "var int: x; var int: y; constraint y >= x /\\ x >= 3;",
                "[min_goal(x), min_goal(y)]) satisfy",
                flags
            ),
            json!([3, 3])
        );
    }
}

#[test]
fn what_needs_one_objective_weighs_the_goals_or_says_that_it_cannot() {
    let model = |kind: &str| {
        format!(
            "include \"experimental.mzn\"; var 0..5: x; {kind}: y; constraint x + y <= 7; solve :: goal_hierarchy([max_goal(x), max_goal(y)]) satisfy;"
        )
    };
    let folder = Folder::with(&[("small.mzn", &model("var 0..5")), ("real.mzn", &model("var 0.0..5.0"))]);
    folder.solve("small.mzn -c");
    assert!(folder.solve("small.fzn").starts_with("x = 5;\ny = 2;\n"));
    assert!(folder.solve("small.mzn --shard 1/1").starts_with("x = 5;\ny = 2;\n"));
    for command in ["solve real.mzn -c", "solve real.mzn --shard 1/2", "compare real.mzn"] {
        let run = folder.run(command);
        assert!(run.code != Some(0) && run.err.contains("cannot be weighed into one"), "{command}: {run:?}");
    }
}

#[test]
fn a_later_goal_has_its_turn_although_the_first_is_never_proved() {
    let model = SPLIT
        .replace("solve minimize", "include \"experimental.mzn\"; var 0..9: spare; var int: cost =")
        + "solve :: int_search(take ++ [spare], input_order, indomain_min)
                 :: goal_hierarchy([min_goal(cost), max_goal(spare)]) satisfy;";
    let out = Folder::with(&[("m.mzn", &model)]).solve("m.mzn -t 6000");
    assert!(out.ends_with("% goal 2: 9, not proved optimal\n"), "{out}");
}

/// Its bound is there at once, and its proof would take years.
const SPLIT: &str = "array[1..70] of var 0..1: take; solve minimize 20000 + sum(r in 1..8)(
    abs(sum(i in 1..70)(pow(i * 31 + r * 577, 3) mod 1009 * take[i]) - 17000));";

#[test]
fn a_gap_ends_the_search_without_a_claim() {
    let folder = Folder::with(&[("split.mzn", SPLIT)]);
    for (flag, is_relative) in [("--relGap 0.1", true), ("--absGap 2000", false), ("--relGap=0.1 -p 2", true)]
    {
        let out = folder.solve(&format!("split.mzn -s --json-stream {flag}"));
        let figures = &messages(&out, "statistics")[1]["statistics"];
        let [best, bound] = ["objective", "objectiveBound"].map(|name| figures[name].as_f64().unwrap());
        assert!(bound < best && best - bound <= if is_relative { 0.1 * best } else { 2000.0 }, "{figures}");
        assert_eq!((messages(&out, "solution").len(), messages(&out, "status").len()), (1, 0));
    }
    for flag in ["--relGap 0", "--absGap 0.5", "--relGap -1"] {
        assert!(
            folder.solve(&format!("golomb.mzn -D n=7 {flag}")).ends_with(" 25];\n----------\n==========\n")
        );
    }
}

#[test]
fn each_improvement_is_logged() {
    let run = Folder::with(&[]).run("solve golomb.mzn -D n=7 -v -i");
    let lines: Vec<&str> = run.err.lines().filter_map(|line| Some(line.split_once(" s: ")?.1)).collect();
    let mut values: Vec<_> = lines.iter().map(|line| line.split(',').next().unwrap()).collect();
    values.dedup();
    assert_eq!(values.len(), run.out.matches("----------").count(), "{}", run.err);
    assert_eq!(lines.last(), Some(&"objective 25, bound 25, gap 0.00%"));
}

#[test]
fn the_files_of_other_tools_are_named() {
    let files = [
        ("plan.mps", "NAME plan\nROWS\n N cost\nENDATA\n"),
        ("plan.LP", "Maximize\n obj: x + y\nSubject To\n c: x <= 1\nEnd\n"),
        ("sizes.csv", "name,size\nAnn,3\n"),
        ("model.lp", "var 1..1: x;"),
    ];
    let folder = Folder::with(&files);
    folder.run("solve plan.mps").refused("plan.mps is a linear program in MPS format");
    folder.run("solve plan.LP").refused("give a MiniZinc model");
    folder.run("solve queens.mzn -d sizes.csv").refused("give data as .dzn or .json");
    folder.write("book.xlsx", b"PK\x03\x04\x00\x00\xff\xfe");
    folder.run("solve queens.mzn book.xlsx").refused("book.xlsx is a spreadsheet");
    assert_eq!(folder.solve("model.lp"), "x = 1;\n----------\n");
}
