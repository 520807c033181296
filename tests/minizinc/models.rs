//! The example models.

use crate::{Folder, split};

#[test]
fn queens() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.solve("queens.mzn -D n=4"), ". Q . .\n. . . Q\nQ . . .\n. . Q .\n----------\n");
    assert_eq!(folder.solve("queens.mzn -D n=8 --count"), "92\n");
    assert_eq!(folder.solve("queens.mzn -D n=3"), "=====UNSATISFIABLE=====\n");
}

#[test]
fn puzzles_have_one_solution() {
    let folder = Folder::with(&[]);
    for (model, start) in [
        ("sendmore", "9567 + 1085 = 10652\n"),
        ("sudoku", "2 5 4 3 6 1 8 7 9\n3 7 1 9 5 8 2 4 6\n"),
        ("zebra", "The Norwegian drinks water, and the Japanese keeps the zebra.\n"),
    ] {
        let out = folder.solve(&format!("{model}.mzn -a"));
        assert!(
            matches!(split(&out), (all, "==========\n") if all.len() == 1 && all[0].starts_with(start)),
            "{out}"
        );
    }
}

#[test]
fn plans_keep_their_rules() {
    let folder = Folder::with(&[]);
    let first = |model: &str| {
        folder
            .read(model)
            .lines()
            .map(|line| if line.starts_with("solve") { "solve satisfy;" } else { line })
            .collect::<Vec<_>>()
            .join("\n")
    };
    let folder =
        Folder::with(&[("routes.mzn", &first("deliveries.mzn")), ("ward.mzn", &first("roster.mzn"))]);
    let routes = folder.solve("routes.mzn");
    let stops =
        routes.lines().filter(|line| line.starts_with("Van")).flat_map(|line| line.split(' ').skip(2));
    let mut stops: Vec<u32> = stops.map(|stop| stop.parse().unwrap()).collect();
    stops.sort_unstable();
    assert_eq!(stops, Vec::from_iter(1..=80));
    let roster = folder.solve("ward.mzn");
    let is_legal = |line: &&str| (10..=12).contains(&line.matches('.').count()) && !line.contains("NE");
    assert_eq!(roster.lines().take(16).filter(is_legal).count(), 16, "{roster}");
}

#[test]
fn optima_are_proved() {
    let folder = Folder::with(&[]);
    assert!(folder.solve("knapsack.mzn").ends_with("worth 82.\n----------\n==========\n"));
    assert!(folder.solve("golomb.mzn -D n=7").ends_with(" 25];\n----------\n==========\n"));
}

#[test]
fn the_timetable_is_explained_minimally() {
    let folder = Folder::with(&[]);
    let out = folder.solve("timetable.mzn --explain --json-stream");
    let conflict: serde_json::Value = serde_json::from_str(out.lines().last().unwrap()).unwrap();
    // Each is turned back into a constraint, with its indices bound.
    let constraint = |found: &serde_json::Value| {
        let indices = found["indices"].as_object().unwrap().iter();
        let bound: String =
            indices.map(|(name, value)| format!(", {name} = {}", value.as_str().unwrap())).collect();
        format!("constraint forall(_ = 0{bound})({});", found["text"].as_str().unwrap())
    };
    let constraints: Vec<String> =
        conflict["constraints"].as_array().unwrap().iter().map(constraint).collect();
    let declarations = folder.read("timetable.mzn").split("\nconstraint").next().unwrap().to_owned();
    for left_out in 0..=constraints.len() {
        let kept = constraints.iter().enumerate().filter(|it| it.0 != left_out);
        folder.write("part.mzn", kept.fold(declarations.clone(), |model, it| model + it.1));
        assert_eq!(
            folder.solve("part.mzn").contains("UNSATISFIABLE"),
            left_out == constraints.len(),
            "{left_out}"
        );
    }
}
