//! Programs, models and data give the same result however they were saved.

#[path = "common/folder.rs"]
mod folder;

use folder::{Folder, HORNBEAM, Run};

/// Each file with the arguments that run it, where `{}` is its name, and what that prints.
const CASES: [(&str, &str, &str, &str); 4] = [
    ("pl", "% Café\nmain :-\n  write('déjà vu').\n", "run {} -g main", "déjà vu"),
    ("mzn", "% Café\nvar 2..2: x;\noutput [\"déjà \\(x)\"];\n", "solve {}", "déjà 2\n----------\n"),
    ("dzn", "% Café\ns =\n  \"déjà\";\n", "solve say.mzn {}", "déjà\n----------\n"),
    ("json", "{\n  \"s\": \"déjà\"\n}\n", "solve say.mzn {}", "déjà\n----------\n"),
];

fn folder() -> Folder {
    Folder::with(&[("say.mzn", "string: s; output [s];")])
}

fn run(folder: &Folder, arguments: &str, name: &str) -> std::process::Command {
    let mut command = folder.command(HORNBEAM, "");
    command.args(arguments.split(' ').map(|word| if word == "{}" { name } else { word }));
    command
}

fn output(mut command: std::process::Command) -> String {
    Run::from(command.output().unwrap()).succeeded()
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    for (extension, text, arguments, expected) in CASES {
        let marked = format!("\u{feff}{text}");
        let variants: [(_, Vec<u8>); 9] = [
            ("a UTF-8 mark", marked.clone().into()),
            ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
            ("Windows-1252", text.chars().map(|c| c as u8).collect()),
            ("CRLF", text.replace('\n', "\r\n").into()),
            ("CR", text.replace('\n', "\r").into()),
            ("no last newline", text.trim_end().into()),
            ("a #! line", format!("#!/usr/bin/env hornbeam\n{text}").into()),
        ];
        let (folder, name) = (folder(), format!("file.{extension}"));
        for (variant, bytes) in variants {
            folder.write(&name, bytes);
            assert_eq!(output(run(&folder, arguments, &name)), expected, "{name} with {variant}");
        }
    }
}

#[test]
fn any_path_and_standard_input_will_do() {
    for (extension, text, arguments, expected) in CASES {
        let (folder, name) = (folder(), format!("mes données/été 1.{}", extension.to_uppercase()));
        folder.write(&name, text);
        assert_eq!(output(run(&folder, arguments, &name)), expected, "{name}");
        let mut piped = run(&folder, arguments, "-");
        piped.stdin(std::fs::File::open(folder.path(&name)).unwrap());
        assert_eq!(output(piped), expected, "{name} from standard input");
    }
}

#[test]
fn the_extension_picks_the_language() {
    let folder = folder();
    for (name, case, arguments) in [("a.PL", 0, "{} -g main"), ("a.pro", 0, "{} -g main"), ("a.MZN", 1, "{}")]
    {
        folder.write(name, CASES[case].1);
        assert_eq!(output(run(&folder, arguments, name)), CASES[case].3, "{name}");
    }
}

#[test]
fn line_numbers_survive_every_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        let model = ["#!hornbeam", "int: n = 1;", "int: m = k;"].join(end);
        Folder::with(&[("bad.mzn", &model)]).run("solve bad.mzn").refused("bad.mzn:3:10");
    }
}

#[test]
fn bytes_that_are_not_utf8_are_warned_of_with_their_place() {
    let folder = folder();
    folder.write("stray.pl", [":- write('été').\n% caf".as_bytes(), b"\xe9\n"].concat());
    let stray = folder.run("run stray.pl");
    assert!(stray.err.contains("stray.pl:2:6: the byte 0xE9 is not UTF-8"), "{stray:?}");
    assert_eq!(stray.succeeded(), "été");

    folder.write("cyrillic.dzn", b"\r\ns = \"\xcc\xe8\xf0\";");
    let other = folder.run("solve say.mzn cyrillic.dzn");
    assert!(other.err.contains("cyrillic.dzn:2:6: this file is not UTF-8"), "{other:?}");
    assert_eq!(other.err.matches("warning").count(), 1);

    folder.write("reader.pl", "main :- open('cyrillic.dzn', read, In), read_string(In, _, _).");
    assert!(folder.run("run reader.pl -g main").err.contains("cyrillic.dzn:2: the byte 0xCC is not UTF-8"));
}
