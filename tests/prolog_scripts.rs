//! Scripts: their arguments, `swipl`'s flags, and what a signal leaves of their output.

use std::process::{Command, Output, Stdio};

const SCRIPT: &str = ":- initialization(main, main).\nmain(Argv) :- print(Argv), nl.\n";

fn command(folder: &tempfile::TempDir, files: &[(&str, &str)], args: &str) -> Command {
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let mut command = Command::new(env!("CARGO_BIN_EXE_hornbeam"));
    command.current_dir(folder.path()).args(args.split(' ')).stdin(Stdio::null());
    command
}

/// The exit status and the output.
fn hornbeam(files: &[(&str, &str)], args: &str) -> (i32, String) {
    let Output { status, stdout, .. } = command(&tempfile::tempdir().unwrap(), files, args).output().unwrap();
    (status.code().unwrap(), String::from_utf8(stdout).unwrap())
}

#[test]
fn the_words_after_a_script_are_its_arguments() {
    let executable = format!("#!/usr/bin/env hornbeam\n{SCRIPT}");
    let files = [("s.pl", SCRIPT), ("tool", &executable), ("data.txt", ":- halt(9).")];
    for (args, argv) in [
        ("s.pl 8 data.txt -q", "['8','data.txt','-q']"),
        ("-q s.pl --verbose x", "['--verbose',x]"),
        ("s.pl -- a.pl", "['a.pl']"),
        ("s.pl model.mzn", "['model.mzn']"),
        ("tool -q s.pl --help", "['-q','s.pl','--help']"),
        ("tool -g x", "['-g',x]"),
    ] {
        assert_eq!(hornbeam(&files, args), (0, format!("{argv}\n")), "{args}");
    }
}

#[test]
fn the_flags_of_swipl_load_and_run() {
    let files = [("s.pl", SCRIPT), ("a.prolog", "a :- writeln(a)."), ("init.pl", ":- writeln(first).")];
    assert_eq!(hornbeam(&files, "-t a a"), (0, "a\n".into()));
    assert_eq!(hornbeam(&files, "-s a.prolog -f init.pl -g a"), (0, "first\na\n".into()));
    assert_eq!(hornbeam(&files, "-f none -l s.pl -g main([x])"), (0, "[x]\n".into()));
}

#[test]
fn a_faulty_clause_can_end_the_run_or_spoil_its_status() {
    let files = [("bad.pl", "a(.\nb :- writeln(b).")];
    assert_eq!(hornbeam(&files, "bad.pl -g b"), (0, "b\n".into()));
    assert_eq!(hornbeam(&files, "--on-error=status bad.pl -g b -t halt"), (1, "b\n".into()));
    assert_eq!(hornbeam(&files, "--on-error=halt bad.pl -g b"), (1, String::new()));
}

#[test]
fn a_flag_turns_on_the_dialect_of_sicstus() {
    let files = [("loop.pl", "go :- ( foreach(C, \"ab\") do write(C) ).")];
    assert_eq!(hornbeam(&files, "--dialect sicstus loop.pl -g go"), (0, "9798".into()));
}

#[cfg(unix)]
#[test]
fn a_signal_loses_no_output() {
    use std::io::Read;
    use std::os::unix::process::ExitStatusExt;

    // The last line before the loop tells that it is about to start. It flushes only the standard output.
    let program = "go :- open('log', write, S), write(S, kept), nl(user_error), write(out), repeat, fail.";
    for (name, number) in [("-INT", 2), ("-TERM", 15)] {
        let folder = tempfile::tempdir().unwrap();
        let mut command = command(&folder, &[("p.pl", program)], "p.pl -g go");
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill {name} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.signal(), &output.stdout[..]), (Some(number), &b"out"[..]));
        assert_eq!(std::fs::read_to_string(folder.path().join("log")).unwrap(), "kept");
    }
}
