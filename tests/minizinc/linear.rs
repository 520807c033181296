//! Linear and mixed-integer models: their verdicts, and the bound that is shown.

use serde_json::Value as Json;

use crate::{Folder, split};

const ENDLESS: (&str, &str) =
    ("endless.mzn", "var float: x; var float: y; constraint x - y <= 3.0; solve maximize x;");

fn statistics(out: &str) -> Json {
    let mut messages = out.lines().map(|line| serde_json::from_str::<Json>(line).unwrap());
    messages.rfind(|message| message["type"] == "statistics").unwrap()["statistics"].take()
}

#[test]
fn the_planning_examples_are_proved() {
    let folder = Folder::with(&[]);
    for (model, last_line) in
        [("bakery", "Profit: 476.00"), ("batches", "Cost: 428.25"), ("tour", "Length: 455")]
    {
        let out = folder.solve(&format!("{model}.mzn"));
        assert!(out.ends_with(&format!("{last_line}\n----------\n==========\n")), "{out}");
    }
}

#[test]
fn an_objective_without_end_is_called_so() {
    let folder = Folder::with(&[ENDLESS]);
    assert!(folder.solve("endless.mzn").ends_with("=====UNBOUNDED=====\n"));
    assert!(folder.solve("endless.mzn --unbounded-msg endless").ends_with("endless\n"));
    assert!(folder.solve("endless.mzn --json-stream").contains("\"UNBOUNDED\""));
    for shard in 1..=2 {
        folder.solve(&format!("endless.mzn --shard {shard}/2 --shard-dir parts"));
    }
    assert!(folder.run("merge parts").succeeded().ends_with("=====UNBOUNDED=====\n"));
}

#[test]
fn statistics_have_the_bound_and_the_gap() {
    let folder = Folder::with(&[]);
    let proved = statistics(&folder.solve("knapsack.mzn -s --json-stream"));
    assert_eq!((&proved["objectiveBound"], &proved["gap"]), (&82.into(), &0.0.into()));
    // The shortest ruler with 20 marks has length 283, which no search proves in a second.
    let open = statistics(&folder.solve("golomb.mzn -D n=20 -t 1000 -s --json-stream"));
    assert!(open["objectiveBound"].as_i64().is_none_or(|bound| bound <= 283), "{open}");
    assert!(open["gap"].as_f64().is_none_or(|gap| gap > 0.0), "{open}");
}

#[test]
fn a_continuum_is_never_called_complete() {
    let folder = Folder::with(&[
        ("line.mzn", "var 0.0..1.0: x; var 0.0..1.0: y; constraint x + y = 1.0;"),
        ("point.mzn", "var 0.0..1.0: x; var 0.0..1.0: y; constraint x + y = 1.0 /\\ x - y = 0.5;"),
    ]);
    assert!(matches!(split(&folder.solve("line.mzn -a")), (some, "") if !some.is_empty()));
    assert_eq!(split(&folder.solve("point.mzn -a")), (vec!["x = 0.75;\ny = 0.25;\n"], "==========\n"));
}
