//! Races Hornbeam against `swipl` and `minizinc` on the example models and on `prolog/`, one process at a time.
//!
//! `MINIZINC` names another `minizinc`, and `MINIZINC_FLAGS` replaces `--solver gecode`.

mod common;

use std::process::Command;
use std::time::Duration;

use common::{HORNBEAM, is_picked, seconds};

const LIMIT: Duration = Duration::from_secs(60);

const GOALS: [(&str, &str); 13] = [
    ("queens.pl", "aggregate_all(count, queens(9, _), _)"),
    ("sudoku.pl", "forall(between(1, 20, _), main)"),
    ("sendmore.pl", "forall(between(1, 500, _), main)"),
    ("sorting.pl", "forall(by_permutation(10), true)"),
    ("jobshop.pl", "main"),
    ("mortgage.pl", "forall(between(1, 20, _), main)"),
    ("adder.pl", "forall(between(1, 20, _), main)"),
    ("order.pl", "candidate(5000)"),
    ("../benches/prolog/floats.pl", "main"),
    ("../benches/prolog/big_integers.pl", "main"),
    ("../benches/prolog/big_sums.pl", "main"),
    ("../benches/prolog/strings.pl", "main"),
    ("../benches/prolog/atoms.pl", "main"),
];

const MODELS: [(&str, &str); 5] = [
    ("queens.mzn", "-D n=11 -a"),
    ("golomb.mzn", "-D n=9"),
    ("jobshop.mzn", "-f"),
    ("timetable.mzn", "-f"),
    ("sudoku.mzn", "-a"),
];

fn race(name: &str, ours: &mut Command, peer: &mut Command) {
    let [ours, peer] = [ours, peer].map(|command| {
        seconds(command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/models")), LIMIT, drop)
    });
    let shown = |seconds: Option<f64>| seconds.map_or("-".into(), |seconds| format!("{seconds:.3}"));
    let ratio = ours.zip(peer).map_or(String::new(), |(ours, peer)| format!("{:.1}x", peer / ours));
    println!("{name:54} {:>9} {:>9} {ratio:>9}", shown(ours), shown(peer));
}

fn main() {
    println!(
        "{:54} {:>9} {:>9} {:>9}",
        "seconds; - is no answer within 60 s", "hornbeam", "peer", "speed-up"
    );
    for (file, goal) in GOALS.into_iter().filter(|case| is_picked(case.0)) {
        let args = ["-O", "-q", "-g", goal, "-t", "halt", file];
        race(
            &format!("{file} {goal}"),
            Command::new(HORNBEAM).arg("run").args(args),
            Command::new("swipl").args(args),
        );
    }
    if is_picked("jobshop twins") {
        race(
            "jobshop.pl, with jobshop.mzn as its peer",
            Command::new(HORNBEAM).args(["run", "jobshop.pl", "-g", "main"]),
            Command::new(HORNBEAM).args(["solve", "jobshop.mzn", "-f"]),
        );
    }
    let minizinc = std::env::var("MINIZINC").unwrap_or("minizinc".into());
    let peer_flags = std::env::var("MINIZINC_FLAGS").unwrap_or("--solver gecode".into());
    for (file, flags) in MODELS.into_iter().filter(|case| is_picked(case.0)) {
        let args: Vec<_> = flags.split(' ').chain([file]).collect();
        let mut peer = Command::new(&minizinc);
        race(
            &format!("{file} {flags}"),
            Command::new(HORNBEAM).arg("solve").args(&args),
            peer.args(peer_flags.split(' ')).args(&args),
        );
    }
}
