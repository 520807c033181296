//! The time that `hornbeam check` takes for 2,000 lines, with no fault and with many. An editor waits as long.

mod common;

use std::process::Command;
use std::time::Duration;

use common::{HORNBEAM, is_picked, seconds};

const LINES: usize = 2000;
const RUNS: usize = 11;

/// A file's name and first line, the lines that it repeats with a number for `N`, and some slips to make in those.
type Case = (&'static str, &'static str, &'static str, [(&'static str, &'static str); 4]);

const CASES: [Case; 2] = [
    (
        "program.pl",
        ":- use_module(library(clpfd)).\n",
        "% Places the items of rowN.
rowN(Size, Items, Cost) :-
    length(Items, Size), Items ins 1..Size, all_distinct(Items),
    foldl(costN, Items, 0, Cost),
    ( Size > 3 -> labeling([ff, min(Cost)], Items) ; format(\"small ~w~n\", [Size]) ).

costN(Item, Before, After) :-
    findall(Weight, (weightN(Key, Weight), Key \\== none), Weights),
    sum_list(Weights, Total), After #= Before + Item * Total.
weightN(first, 12).
",
        [
            ("Size), Items", "Size) Items"),
            ("sum_list", "sum_lst"),
            ("0, Cost),", "0, Cost,"),
            ("* Total", "* Totl"),
        ],
    ),
    (
        "model.mzn",
        "include \"globals.mzn\";\n",
        "% Places the items of rowN.
int: sizeN = 6;
array[1..sizeN] of var 1..sizeN: rowN;
array[1..sizeN] of int: weightN = [3, 1, 4, 1, 5, 9];
predicate apartN(var int: a, var int: b, int: gap) =
  let { var int: distance = abs(a - b) } in distance >= gap \\/ a = 1;
constraint all_different(rowN) /\\ sum(i in 1..sizeN)(weightN[i] * rowN[i]) <= 90;
constraint forall(i, j in 1..sizeN where i < j)(
  if weightN[i] > 2 then apartN(rowN[i], rowN[j], j - i) else true endif);
output [\"rowN = \\(rowN)\\n\"];
",
        [("= 6;", "= 6"), ("all_different", "all_diferent"), ("j - i)", "j - i"), ("<= 90", "<= limit")],
    ),
];

fn main() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    println!("{:<12} {:>6} {:>8}", "file", "faults", "ms");
    for (name, head, block, slips) in CASES.into_iter().filter(|case| is_picked(case.0)) {
        let blocks = LINES / block.lines().count();
        for faults in [0, 4, 40] {
            let written = |number: usize| {
                let slip = (faults > 0 && number.is_multiple_of(blocks / faults))
                    .then(|| slips[number * faults / blocks % 4]);
                let block = slip.map_or(block.into(), |(right, wrong)| block.replace(right, wrong));
                block.replace('N', &number.to_string())
            };
            let path = folder.path().join(name);
            std::fs::write(&path, head.to_owned() + &(0..blocks).map(written).collect::<String>())
                .expect("a scratch file");
            // It has succeeded if its status says whether there were faults.
            let script = format!("\"$0\" check \"$1\"; test $? = {}", usize::from(faults > 0));
            let run = || {
                seconds(
                    Command::new("sh").args(["-c", &script, HORNBEAM]).arg(&path),
                    Duration::from_secs(20),
                    drop,
                )
            };
            let mut times: Vec<f64> = (0..RUNS).map(|_| run().expect("the status is right")).collect();
            times.sort_by(f64::total_cmp);
            println!("{name:<12} {faults:>6} {:>8.1}", times[RUNS / 2] * 1000.0);
        }
    }
}
