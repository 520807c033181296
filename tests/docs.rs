//! Runs the examples in the README and the manual: every `$ hornbeam …` line of a `console` block.
#![cfg(unix)]

use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Each command of a page, with the output that the page shows for it.
fn examples(page: &str) -> Vec<(&str, &str)> {
    let blocks = page.split("```console\n").skip(1).filter_map(|rest| rest.split("```").next());
    let sessions = blocks.flat_map(|block| block.trim_start_matches("$ ").split("\n$ "));
    sessions.map(|session| session.split_once('\n').unwrap_or((session, ""))).collect()
}

/// The words of some output, without the times, which differ from run to run.
fn words(text: &str) -> Vec<&str> {
    let mut words: Vec<&str> = Vec::new();
    for word in text.split_whitespace() {
        if matches!(word, "ms" | "s") && words.last().is_some_and(|last| last.parse::<f64>().is_ok()) {
            words.pop();
        } else {
            words.push(word);
        }
    }
    words
}

#[test]
fn the_examples_print_what_the_pages_say() {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(Path::new(ROOT).join("models"), folder.path().join("models")).unwrap();
    let binary = Path::new(env!("CARGO_BIN_EXE_hornbeam")).parent().unwrap();
    let path = format!("{}:{}", binary.display(), std::env::var("PATH").unwrap_or_default());
    let manual = Path::new(ROOT).join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages: Vec<PathBuf> = manual.filter(|page| page.extension().is_some_and(|it| it == "md")).collect();
    let mut count = 0;
    for page in pages.into_iter().chain([Path::new(ROOT).join("README.md")]) {
        for (command, shown) in examples(&std::fs::read_to_string(&page).unwrap()) {
            let run = Command::new("sh")
                .args(["-c", command])
                .current_dir(folder.path())
                .env("PATH", &path)
                .output()
                .unwrap();
            assert!(run.status.success(), "{}: `{command}`: {run:?}", page.display());
            let (printed, shown) = (String::from_utf8_lossy(&run.stdout), words(shown));
            let printed = words(&printed);
            // A page may leave out all of the output, or the part of it that `…` stands for.
            let fits = match shown.iter().position(|&word| word == "…") {
                Some(gap) => printed.starts_with(&shown[..gap]) && printed.ends_with(&shown[gap + 1..]),
                None => shown.is_empty() || printed == shown,
            };
            assert!(fits, "{}: `{command}` prints {printed:?}", page.display());
            count += 1;
        }
    }
    assert!(count >= 10, "only {count} examples were found");
}
