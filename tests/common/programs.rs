//! The outside programs that some tests drive.

use std::process::Command;

/// The first of `names` that works here with these arguments.
///
/// If none does, says that the test is skipped. CI installs them all, so there the test fails.
pub fn find<'a>(names: &[&'a str], arguments: &[&str]) -> Option<&'a str> {
    let works =
        |name: &&str| Command::new(name).args(arguments).output().is_ok_and(|run| run.status.success());
    let found = names.iter().copied().find(works);
    if found.is_none() {
        let fault = format!("`{} {}` does not work here", names.join("|"), arguments.join(" "));
        assert!(!std::env::var("CI").is_ok_and(|value| value == "true"), "{fault}");
        eprintln!("skipped: {fault}");
    }
    found
}
