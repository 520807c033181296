//! Runs large inputs, and the same at a tenth of the size. Time and memory should grow no faster.

mod common;

use std::process::Command;
use std::time::Duration;

use common::{HORNBEAM, is_picked, seconds};

struct Case {
    name: &'static str,
    size: usize,
    /// The command line. Its last word is the file that `text` fills.
    args: &'static str,
    text: fn(usize) -> String,
}

fn list(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (1..=count).map(item).collect::<Vec<_>>().join(separator)
}

const CASES: [Case; 8] = [
    Case {
        name: "numbers in a .dzn (50 MB)",
        size: 7_000_000,
        args: "solve sum.mzn data.dzn",
        text: |size| {
            format!("data = [{}];", list(size, ",", |at| (at * 7919 % 900_000 + 100_000).to_string()))
        },
    },
    Case {
        name: "terms in a sum",
        size: 1_000_000,
        args: "solve model.mzn",
        text: |size| {
            format!("array[1..{size}] of var 0..1: x; constraint sum(x) = {}; output [show(x[1])];", size / 2)
        },
    },
    Case {
        name: "chain of +",
        size: 100_000,
        args: "solve model.mzn",
        text: |size| {
            format!(
                "array[1..{size}] of var 0..1: x; constraint {} = 5;",
                list(size, " + ", |at| format!("x[{at}]"))
            )
        },
    },
    Case {
        name: "MiniZinc solutions streamed",
        size: 10_000_000,
        args: "solve -a model.mzn",
        text: |size| format!("var 1..1000: x; var 1..{}: y;", size / 1000),
    },
    Case {
        name: "facts",
        size: 1_000_000,
        args: "run -g fact(1,_) program.pl",
        text: |size| list(size, "\n", |at| format!("fact({at}, item_{}).", at % 1000)),
    },
    Case {
        name: "items in a list literal",
        size: 1_000_000,
        args: "run -g main program.pl",
        text: |size| format!("main :- sum_list([{}], _).", list(size, ",", |at| at.to_string())),
    },
    Case {
        name: "FD variables",
        size: 100_000,
        args: "run -g main program.pl",
        text: |size| {
            format!(
                ":- use_module(library(clpfd)).
                 main :- length(Xs, {size}), Xs ins 1..3, Xs = [X|Rest], foldl(apart, Rest, X, _), label(Xs).
                 apart(Y, X, Y) :- X #\\= Y."
            )
        },
    },
    Case {
        name: "Prolog solutions streamed",
        size: 10_000_000,
        args: "run -g main program.pl",
        text: |size| {
            format!(
                ":- use_module(library(clpfd)).\nmain :- X in 1..1000, Y in 1..{}, forall(label([X, Y]), writeln(X-Y)).",
                size / 1000
            )
        },
    },
];

/// The most memory that a process has had so far, in megabytes. Known on Linux only.
fn peak_memory(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes / 1024.0)
}

fn main() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    std::fs::write(
        folder.path().join("sum.mzn"),
        "array[int] of int: data; var int: x; constraint x = sum(data);",
    )?;
    println!("{:30} {:>10} {:>21} {:>21}", "", "size", "at a tenth", "at full size");
    for case in CASES.iter().filter(|case| is_picked(case.name)) {
        print!("{:30} {:10}", case.name, case.size);
        for size in [case.size / 10, case.size] {
            std::fs::write(
                folder.path().join(case.args.rsplit(' ').next().unwrap_or_default()),
                (case.text)(size) + "\n",
            )?;
            let (mut command, mut peak) = (Command::new(HORNBEAM), f64::NAN);
            command.current_dir(folder.path()).args(case.args.split(' '));
            let seconds = seconds(&mut command, Duration::from_secs(60), |process| {
                peak = peak_memory(process).unwrap_or(peak);
            });
            print!(" {:8.3} s {peak:7.0} MB", seconds.unwrap_or(f64::NAN));
        }
        println!();
    }
    Ok(())
}
