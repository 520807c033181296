//! Brings a command line of `minizinc` into the form that [`SolveArgs`] parses.
//!
//! Parameter files are put in their place, flags that cannot change a result are dropped, and those that are not
//! supported are refused by name.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, Args, Command};

use super::SolveArgs;
use super::files::{has_extension, parameters, project_settings};

/// Long flags with one dash, and what they are short for.
const SPELLINGS: [(&str, &str); 3] =
    [("-Werror", "--Werror"), ("-n-i", "--no-intermediate"), ("-l", "--verbose")];

/// Flags that tune how MiniZinc compiles or prints, each with its number of values. No answer depends on them.
const WITHOUT_EFFECT: [(&str, usize); 15] = [
    ("--two-pass", 0),
    ("--use-gecode", 0),
    ("--shave", 0),
    ("--sac", 0),
    ("--pre-passes", 1),
    ("--no-optimize", 0),
    ("--no-optimise", 0),
    ("--no-chain-compression", 0),
    ("--no-half-reifications", 0),
    ("--MIPDMaxIntvEE", 1),
    ("--MIPDMaxDensEE", 1),
    ("--warn-non-authoritative-names", 0),
    ("--no-flush-output", 0),
    // These two verdicts are never given.
    ("--unsatorunbnd-msg", 1),
    ("--error-msg", 1),
];

const REFUSED: [(&[&str], &str); 7] = [
    (&["--ignore-stdlib", "--stdlib-dir"], "the standard library is built in"),
    (
        &["--ozn", "--output-ozn-to-file", "--output-ozn-to-stdout", "--ozn-file"],
        "no .ozn file is written or read; FlatZinc prints its output variables",
    ),
    (
        &[
            "--ignore-lines",
            "--ignore-leading-lines",
            "--output-raw",
            "--fzn-flags",
            "--fzn-flag",
            "--backend-flags",
        ],
        "the solver is no separate process",
    ),
    (
        &["--output-paths", "--output-paths-to-file", "--output-paths-to-stdout", "--output-detailed-timing"],
        "flat variables do not keep their paths",
    ),
    (&["--output-non-canonical"], "run without `--canonicalize` to see the solutions as they come"),
    (
        &["--all-optimal", "-a-o", "--num-optimal", "-n-o"],
        "solve again with the optimum as a constraint, and `-a`",
    ),
    (&["--cp-profiler"], "`hornbeam compare --html` shows a search"),
];

/// Parameter files may name each other, but not without end.
const MOST_PARAMETER_FILES: usize = 100;

/// The argument that a word names, if that takes the next word as its value.
fn awaiting_value<'c>(command: &'c Command, word: &str) -> Option<&'c Arg> {
    let is_named = |arg: &&Arg| match (word.strip_prefix("--"), word.strip_prefix('-')) {
        (Some(long), _) => {
            arg.get_long() == Some(long) || arg.get_all_aliases().is_some_and(|it| it.contains(&long))
        }
        (_, Some(short)) => arg.get_short().is_some_and(|letter| short.chars().eq([letter])),
        _ => false,
    };
    command.get_arguments().find(is_named).filter(|arg| arg.get_action().takes_values())
}

/// `words` are those after `solve`.
pub fn normalise(words: Vec<OsString>) -> Result<Vec<OsString>, String> {
    let command = SolveArgs::augment_args(Command::new("solve"));
    let (mut left, mut done, mut files_read) = (words, Vec::new(), 0);
    left.reverse();
    while let Some(word) = left.pop() {
        let text = word.to_string_lossy();
        let (flag, attached) =
            text.split_once('=').map_or((&*text, None), |(flag, value)| (flag, Some(value)));
        let mut value =
            || attached.map(OsString::from).or_else(|| left.pop()).ok_or(format!("`{flag}` needs a value"));
        if flag == "--param-file" || (!text.starts_with('-') && has_extension(Path::new(&word), "mpc")) {
            let path = if flag == "--param-file" { value()? } else { word.clone() };
            files_read += 1;
            if files_read > MOST_PARAMETER_FILES {
                return Err(format!("{} is among parameter files that name each other", path.display()));
            }
            left.extend(parameters(Path::new(&path))?.into_iter().rev());
        } else if let Some((_, reason)) = REFUSED.iter().find(|refused| refused.0.contains(&flag)) {
            return Err(format!("`{flag}` is not supported: {reason}"));
        } else if let Some(&(_, values)) = WITHOUT_EFFECT.iter().find(|it| it.0 == flag) {
            (0..values).try_for_each(|_| value().map(drop))?;
        } else if let Some((_, long)) = SPELLINGS.iter().find(|spelling| spelling.0 == text) {
            done.push(long.into());
        } else if text == "--" {
            done.extend([word].into_iter().chain(left.drain(..).rev()));
        } else {
            if !text.starts_with('-') && has_extension(Path::new(&word), "mzp") {
                left.extend(project_settings(Path::new(&word))?.map(OsString::from));
            }
            let value = awaiting_value(&command, &text).and_then(|_| left.pop());
            done.extend([word].into_iter().chain(value));
        }
    }
    Ok(done)
}
