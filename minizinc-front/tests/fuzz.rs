//! Mutated models, FlatZinc and JSON are compiled or refused, and never make the compiler panic.

mod common;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use minizinc_front::Compiler;

const JSON_MODEL: &str =
    "enum E; array[E, 0..1] of float: m; set of E: s; list of tuple(opt int, set of int): t;
                          record(E: e): r;";
const JSON_DATA: &str = r#"{"E": ["A", {"e": "B"}, {"c": "C", "e": {"set": [[1, 1]]}}], "s": ["B"], "r": {"e": "A"},
                            "m": [[1, 2], [3, 4.5], [0, 0]], "t": [[null, {"set": [1, [3, 4]]}]]}"#;

/// What a piece may be replaced with, besides another piece of the same text.
const ODDITIES: &[&str] = &[
    "",
    "0",
    "-1",
    "100",
    "1.5",
    "1e308",
    "infinity",
    "9223372036854775807",
    "-1152921504606846976",
    "[]",
    "{}",
    "<>",
    "_",
    "(1..0)",
    "[||]",
    "true",
    "null",
    "\"",
    "'",
    "\\(",
    "/*",
    "é",
    "var opt ",
    "set of ",
    " div ",
    "^",
    "++",
];

/// Each seed, with the extension that selects its reader.
fn seeds() -> Vec<(&'static str, String)> {
    let cases = include_str!("language.txt").split("\n## ").skip(1);
    let mut models: Vec<_> =
        cases.filter_map(|case| Some(case.split_once('\n')?.1.split("\n=> ").next()?.to_owned())).collect();
    common::for_each_global(|declarations, call, _| {
        models.push(format!("include \"globals.mzn\"; {declarations} constraint {call};"));
    });
    let flat = |model: &String| {
        let mut bytes = Vec::new();
        common::compiler(model).compile().ok()?.write_flatzinc(&mut bytes).ok()?;
        String::from_utf8(bytes).ok().filter(|text| text.len() < 1500).map(|text| ("fzn", text))
    };
    let mut seeds: Vec<_> = models.iter().step_by(3).filter_map(flat).collect();
    seeds.extend(models.into_iter().map(|model| ("mzn", model)));
    seeds.extend(std::iter::repeat_n(("json", JSON_DATA.to_owned()), 20));
    seeds
}

/// The text with a few of its words and marks replaced. Mostly like for like, so that much still compiles.
fn mutated(text: &str, random: &mut common::Random) -> String {
    let class = |byte: &u8| {
        u8::from(byte.is_ascii_digit())
            + 2 * u8::from(byte.is_ascii_alphabetic() || *byte == b'_' || *byte > 127)
    };
    let mut pieces: Vec<_> = text.as_bytes().chunk_by(|a, b| class(a) == class(b) && class(a) > 0).collect();
    let original = pieces.clone();
    for _ in 0..=random.below(2) {
        let wanted = [0, 1, 1, 1, 2, 2][random.below(6)];
        let alike: Vec<_> = (0..pieces.len()).filter(|&at| class(&original[at][0]) == wanted).collect();
        if !alike.is_empty() {
            let choices = [
                ODDITIES[random.below(ODDITIES.len())].as_bytes(),
                original[alike[random.below(alike.len())]],
            ];
            pieces[alike[random.below(alike.len())]] = choices[random.below(2)];
        }
    }
    String::from_utf8_lossy(&pieces.concat()).into_owned()
}

#[test]
fn mutated_input_never_panics() {
    let (seeds, rounds, mut compiled) = (seeds(), common::rounds(1500) * 4, 0);
    for round in 0..rounds {
        let mut random = common::Random(round);
        let (extension, seed) = &seeds[random.below(seeds.len())];
        let (text, mut compiler, mut limits) =
            (mutated(seed, &mut random), Compiler::new(), fd_solver::Limits::default());
        limits.deadline = Some(Instant::now() + Duration::from_millis(100));
        compiler
            .limits(limits)
            .keep_constraints(round % 4 == 0)
            .add_text(format!("input.{extension}"), &text);
        compiler.add_text("model.mzn", if *extension == "json" { JSON_MODEL } else { "" });
        let run = || {
            compiler
                .compile()
                .map(|it| it.write_flatzinc(&mut std::io::sink()))
                .map_err(|error| error.to_string())
        };
        let outcome =
            catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|_| panic!("round {round}:\n{text}"));
        compiled += u64::from(outcome.is_ok());
    }
    assert!(compiled * 10 > rounds, "only {compiled} of {rounds} compiled");
}
