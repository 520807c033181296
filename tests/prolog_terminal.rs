//! The toplevel in a real terminal, which tmux provides.

use std::process::Command;
use std::time::{Duration, Instant};

/// A tmux server of the test's own, whose socket and home are in a temporary folder.
struct Terminal(tempfile::TempDir);

impl Terminal {
    fn tmux(&self, args: &[&str]) -> String {
        let mut tmux = Command::new("tmux");
        tmux.current_dir(self.0.path())
            .env("HOME", self.0.path())
            .arg("-S")
            .arg(self.0.path().join("socket"));
        String::from_utf8(tmux.args(args).output().unwrap().stdout).unwrap()
    }

    /// Types the keys, and waits until the screen ends with the text.
    fn expect(&self, keys: &[&str], end: &str) {
        self.tmux(&[&["send-keys"], keys].concat());
        let started = Instant::now();
        loop {
            let screen = self.tmux(&["capture-pane", "-p"]);
            if screen.trim_end().ends_with(end) {
                // A prompt shows just before the terminal changes its mode.
                return std::thread::sleep(Duration::from_millis(100));
            }
            assert!(started.elapsed() < Duration::from_secs(20), "expected {end:?} at the end of:\n{screen}");
            std::thread::sleep(Duration::from_millis(20));
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}

#[test]
fn a_session_at_the_terminal() {
    if Command::new("tmux").arg("-V").output().is_err() {
        return eprintln!("skipped: tmux is not installed");
    }
    let terminal = Terminal(tempfile::tempdir().unwrap());
    let program = terminal.0.path().join("colours.pl");
    let text = ":- use_module(library(clpfd)).\ncolourful(red).\ncolourful(green).\ncolourful(blue).\n";
    std::fs::write(&program, text).unwrap();
    terminal.tmux(&[
        "new-session",
        "-d",
        "-x",
        "100",
        "-y",
        "100",
        env!("CARGO_BIN_EXE_hornbeam"),
        "colours.pl",
    ]);
    terminal.expect(&[""], "?-");

    terminal.expect(&["colou", "Tab"], "?- colourful");
    terminal.expect(&["(X).", "Enter"], "X = red");
    terminal.expect(&["\\;"], "X = red ;\nX = green");
    terminal.expect(&["Enter"], "X = green .\n\n?-");

    terminal.expect(&["X #>", "Enter"], "|");
    terminal.expect(&["3.", "Enter"], "X in 4..sup.\n\n?-");
    terminal.expect(&["Up", "BSpace", "BSpace", "7.", "Enter"], "X in 8..sup.\n\n?-");

    terminal.expect(&["writeln(looping), repeat, fail.", "Enter"], "fail.\nlooping");
    terminal.expect(&["C-c"], "execution aborted\n?-");
    terminal.expect(&["unfinished", "C-c"], "\n?-");

    std::fs::write(&program, "colourful(mauve).\n").unwrap();
    terminal.expect(&["make, colourful(X).", "Enter"], "X = mauve.\n\n?-");
    terminal.expect(&["trace, colourful(mauve).", "Enter"], "Call: (1) colourful(mauve) ?");
    terminal.expect(&["Enter"], "Exit: (1) colourful(mauve) ?");
    terminal.expect(&["n", "Enter"], "true.\n\n?-");
    let history = std::fs::read_to_string(terminal.0.path().join(".hornbeam_history")).unwrap();
    assert!(history.contains("make, colourful(X)."));
}
