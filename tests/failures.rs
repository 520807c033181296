//! Every command meets a file that it cannot read, or output that it cannot write, in the same way.
#![cfg(target_os = "linux")]

#[path = "common/folder.rs"]
mod folder;

use folder::{Folder, HORNBEAM, Run};

/// Each command, and its exit status after an error.
const COMMANDS: [(&str, i32); 6] = [
    ("run queens.pl -g main", 2),
    ("solve sendmore.mzn", 1),
    ("compare queens.pl -g queens(4,_)", 2),
    ("tree family.pl -g sibling(dora,X)", 2),
    ("logic p", 1),
    ("completions bash", 1),
];

#[test]
fn a_closed_pipe_is_no_error_and_a_full_disk_is_one() {
    let folder = Folder::with(&[]);
    for (arguments, status) in COMMANDS {
        let (_, closed) = std::io::pipe().unwrap();
        let run = Run::from(folder.command(HORNBEAM, arguments).stdout(closed).output().unwrap());
        assert_eq!((run.code, &*run.err), (Some(0), ""), "{arguments}");

        let full = std::fs::File::create("/dev/full").unwrap();
        Run::from(folder.command(HORNBEAM, arguments).stdout(full).output().unwrap())
            .ended(status, "No space left");
    }
}

#[test]
fn a_file_that_cannot_be_written_whole_stays_as_it_was() {
    let folder = Folder::with(&[("out/kept", "earlier")]);
    for (arguments, status) in [
        ("compare queens.pl -g queens(4,_) --html", 2),
        ("tree family.pl -g sibling(dora,X) --html", 2),
        ("tree family.pl -g sibling(dora,X) --dot", 2),
        ("solve sendmore.mzn -o", 1),
        ("solve sendmore.mzn -c --fzn", 1),
    ] {
        let mut command = folder.command("sh", "-c");
        command
            .args(["trap '' XFSZ; ulimit -f 0; exec \"$0\" \"$@\" out/kept", HORNBEAM])
            .args(arguments.split(' '));
        Run::from(command.output().unwrap()).ended(status, "cannot write");
        assert_eq!(
            (&*folder.read("out/kept"), folder.path("out").read_dir().unwrap().count()),
            ("earlier", 1)
        );
    }
}

#[test]
fn what_is_no_program_is_refused() {
    for (arguments, status) in &COMMANDS[..4] {
        let name = arguments.split(' ').nth(1).unwrap();
        let folder = Folder::with(&[(name, "\u{7f}ELF\u{2}\u{1}\u{1}\0\0\0\0\0")]);
        folder.run(arguments).ended(*status, "binary file");
        std::fs::remove_file(folder.path(name)).unwrap();
        folder.run(arguments).ended(*status, name);
        std::fs::create_dir(folder.path(name)).unwrap();
        folder.run(arguments).ended(*status, "folder");
    }
}
