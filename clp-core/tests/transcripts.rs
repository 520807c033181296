//! Replays the toplevel transcripts in `transcripts/`.
//!
//! The text before a transcript's first query is its program. Each query stands on a line that starts
//! with `?- `, and is followed by its output and its answers. `UPDATE_TRANSCRIPTS=1` rewrites them.

mod support;

use std::path::Path;

/// No query in a transcript shows more answers.
const MOST_ANSWERS: usize = 12;

fn replay(transcript: &str) -> String {
    let (mut prolog, output) = support::machine();
    let (program, queries) = transcript.split_at(transcript.find("\n?- ").expect("there is a query") + 1);
    prolog.consult_text("program.pl", program).unwrap();
    assert_eq!(output.take(), "", "the program loads quietly");
    let mut replayed = program.to_string();
    for line in queries.lines().filter(|line| line.starts_with("?- ")) {
        let result = prolog.query(&line[3..]).and_then(|mut query| {
            for _ in 0..MOST_ANSWERS {
                match query.next().transpose()? {
                    None => return query.print("false.\n"),
                    Some(answer) if answer.is_last => return query.print(&format!("{answer}.\n")),
                    Some(answer) => query.print(&format!("{answer} ;\n"))?,
                }
            }
            Ok(())
        });
        let error = result.err().map(|error| format!("error: {error}\n")).unwrap_or_default();
        replayed += &format!("{line}\n{}{error}\n", output.take());
    }
    replayed.trim_end().to_string() + "\n"
}

#[test]
fn transcripts_replay_unchanged() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/transcripts");
    let paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty());
    for path in paths {
        let recorded = std::fs::read_to_string(&path).unwrap();
        let replayed = replay(&recorded);
        if std::env::var_os("UPDATE_TRANSCRIPTS").is_some() {
            std::fs::write(&path, &replayed).unwrap();
            continue;
        }
        for (recorded, replayed) in recorded.split("\n?- ").zip(replayed.split("\n?- ")) {
            assert_eq!(replayed, recorded, "in {}", path.display());
        }
    }
}
