//! `--shard` and `merge`.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;

use crate::{Folder, HORNBEAM, Run, is_installed, split};

fn solve_shards(folder: &Folder, arguments: &str, shards: &[usize]) {
    for shard in shards {
        folder.solve(&format!("{arguments} --shard {shard}/3 --shard-dir parts"));
    }
}

#[test]
fn shards_add_up_to_a_single_run() {
    for arguments in
        ["queens.mzn -D n=8 --count", "queens.mzn -D n=7 -a", "queens.mzn -D n=3", "sendmore.mzn -a"]
    {
        let folder = Folder::with(&[]);
        solve_shards(&folder, arguments, &[1, 2, 3]);
        assert_eq!(
            split(&folder.run("merge parts").succeeded()),
            split(&folder.solve(arguments)),
            "{arguments}"
        );
    }
}

#[test]
fn a_missing_shard_is_named_and_can_be_made_up() {
    let (folder, arguments) = (Folder::with(&[]), "golomb.mzn -D n=7");
    solve_shards(&folder, arguments, &[1, 3]);
    let run = folder.run("merge parts");
    assert!(run.err.contains("shard 2/3 is missing") && !run.out.contains("=========="), "{run:?}");
    solve_shards(&folder, "golomb.mzn -D n=6", &[2]);
    let run = folder.run("merge parts");
    assert!(
        run.err.contains("shard 2/3 is from another model") && !run.out.contains("=========="),
        "{run:?}"
    );
    solve_shards(&folder, arguments, &[2]);
    assert!(folder.run("merge parts").succeeded().ends_with(" 25];\n----------\n==========\n"));
}

#[test]
fn an_unfinished_shard_leaves_a_lower_bound() {
    let folder = Folder::with(&[]);
    solve_shards(&folder, "queens.mzn -D n=20 --count -t 500", &[1]);
    let run = folder.run("merge parts");
    assert!(run.err.contains("shard 1/3 is unfinished") && run.out.starts_with("at least "), "{run:?}");
}

#[test]
fn a_bound_without_its_solution_proves_nothing() {
    let folder = Folder::with(&[]);
    solve_shards(&folder, "golomb.mzn -D n=6", &[1]);
    let header: serde_json::Value =
        serde_json::from_str(folder.read("parts/shard-1-of-3.jsonl").lines().next().unwrap()).unwrap();
    folder.write(
        "parts/bound-3-of-3.json",
        format!("{{\"version\": 1, \"model\": {}, \"objective\": 3}}", header["model"]),
    );
    solve_shards(&folder, "golomb.mzn -D n=6", &[1, 2, 3]);
    let run = folder.run("merge parts");
    assert!(run.err.contains("relied on a bound") && !run.out.contains("=========="), "{run:?}");
}

#[test]
fn results_of_version_1_are_read_and_later_or_damaged_ones_are_not() {
    let result = r#"{"type":"shard","version":1,"model":"0123456789abcdef","goal":"maximize"}
{"type":"solution","output":{"dzn":"x = 3;\n","raw":"x = 3;\n"},"sections":["dzn","raw"]}
{"type":"end","complete":true,"solutions":1,"objective":3,"adopted":null,"subproblemSeconds":[0.1]}"#;
    let folder = Folder::with(&[("parts/shard-1-of-2.jsonl", result)]);
    let merge_with = |second: &str| {
        folder.write("parts/shard-2-of-2.jsonl", second);
        folder.run("merge parts")
    };
    assert_eq!(merge_with(&result.replace("0.1", "0.2")).succeeded(), "x = 3;\n----------\n==========\n");
    merge_with(&result.replace("\"version\":1", "\"version\":3")).refused("later version");
    let run = merge_with(&result[..120]);
    assert!(run.err.contains("shard 2/2 is damaged") && run.out == "x = 3;\n----------\n", "{run:?}");
}

/// A folder with results that a release has written.
fn released(name: &str) -> Folder {
    let folder = Folder::with(&[]);
    for entry in Path::new(env!("CARGO_MANIFEST_DIR"))
        .join(format!("tests/minizinc/shards-{name}"))
        .read_dir()
        .unwrap()
    {
        let path = entry.unwrap().path();
        folder
            .write(&format!("parts/{}", path.file_name().unwrap().display()), std::fs::read(&path).unwrap());
    }
    folder
}

#[test]
fn what_earlier_releases_wrote_still_merges() {
    for (name, arguments) in [
        ("v1/all", "queens.mzn -D n=7 -a"),
        ("v1/count", "queens.mzn -D n=8 --count"),
        ("v2/all", "queens.mzn -D n=6 -a"),
        ("v2/best", "golomb.mzn -D n=5"),
        ("v1/best", "golomb.mzn -D n=5"),
    ] {
        let folder = released(name);
        let (run, whole) = (folder.run("merge parts"), folder.solve(arguments));
        assert_eq!(run.err, "");
        match name {
            "v1/best" | "v2/best" => assert!(run.out.ends_with(" 11];\n----------\n==========\n"), "{run:?}"),
            _ => assert_eq!(split(&run.out), split(&whole)),
        }
    }
    // The releases split a problem differently, so their parts do not add up.
    let folder = released("v1/all");
    solve_shards(&folder, "queens.mzn -D n=7 -a", &[2]);
    assert!(!folder.run("merge parts").succeeded().contains("=========="));
    let folder = released("v2/all");
    solve_shards(&folder, "queens.mzn -D n=6 -a", &[2]);
    let run = folder.run("merge parts");
    assert!(run.err.contains("shard 2/3 ") && !run.out.contains("=========="), "{run:?}");
}

#[test]
fn shards_add_up_whichever_of_them_search_freely() {
    // Free search could fix `idle` at once, as nothing keeps it from its best value.
    let model = "var 0..5: idle; var 0..5: x; var 0..5: y; constraint idle + 3 * x + 7 * y <= 11;
                 solve maximize 4 * x + 9 * y; output [show(4 * x + 9 * y), if idle < 0 then \"?\" else \"\" endif];";
    for parity in 0..2 {
        let folder = Folder::with(&[("m.mzn", model)]);
        for shard in 1..=5 {
            let flag = if shard % 2 == parity { "-f" } else { "" };
            folder.solve(&format!("m.mzn {flag} --shard {shard}/5 --shard-dir parts"));
        }
        let run = folder.run("merge parts");
        assert_eq!((&*run.out, &*run.err), ("13\n----------\n==========\n", ""));
    }
}

#[test]
fn a_shard_with_two_files_counts_once() {
    let fresh = Folder::with(&[]);
    solve_shards(&fresh, "queens.mzn -D n=8 --count", &[1, 2, 3]);
    for folder in [fresh, released("v1/count")] {
        for name in ["01-of-3", "+1-of-03"] {
            folder.write(&format!("parts/shard-{name}.jsonl"), folder.read("parts/shard-1-of-3.jsonl"));
        }
        let run = folder.run("merge parts");
        assert!(run.out == "92\n" && run.err.contains("shard 1/3 "), "{run:?}");
    }
}

#[test]
fn a_copied_or_garbled_result_is_named_and_proves_nothing() {
    let fresh = Folder::with(&[]);
    solve_shards(&fresh, "queens.mzn -D n=7 -a", &[1, 2, 3]);
    for folder in [fresh, released("v1/all")] {
        let (first, second) =
            (folder.read("parts/shard-1-of-3.jsonl"), folder.read("parts/shard-2-of-3.jsonl"));
        let line = format!("{}\n", second.lines().nth(1).unwrap());
        let mut damaged = vec![
            first,
            second.replacen(&line, "", 1),
            second.replacen(&line, &line.repeat(2), 1),
            second.replacen(&line, &line[9..], 1),
        ];
        if !second.contains("checksum") {
            // Version 1 cannot tell a lost line from one that was left out as a repeat.
            folder.write("parts/shard-2-of-3.jsonl", damaged.remove(1));
            assert!(folder.run("merge parts").err.contains("some were alike, or are lost"));
        } else {
            damaged.push(second.replacen(&line, &line.replace("Q .", ". Q"), 1));
            damaged.push(second.replace("\"adopted\":null", "\"adopted\":1"));
        }
        for text in damaged {
            folder.write("parts/shard-2-of-3.jsonl", &text);
            let run = folder.run("merge parts");
            assert!(run.err.contains("shard 2/3 ") && !run.out.contains("=========="), "{text}\n{run:?}");
        }
    }
}

#[test]
fn many_shards_share_out_each_solution_once() {
    let folder =
        Folder::with(&[("few.mzn", "var {1, 5, 9}: x; var bool: b; var 0..1: y; constraint b -> x > 1;")]);
    for (arguments, shards, count) in [("queens.mzn -D n=9", 40, "352\n"), ("few.mzn", 5, "10\n")] {
        for shard in 1..=shards {
            folder.solve(&format!("{arguments} --count --shard {shard}/{shards} --shard-dir of-{shards}"));
        }
        assert_eq!(folder.run(&format!("merge of-{shards}")).succeeded(), count);
    }
}

#[cfg(unix)]
#[test]
fn sigterm_saves_the_best_solution() {
    for arguments in ["", "--shard 1/1 --shard-dir parts"] {
        let folder = Folder::with(&[]);
        let mut command = folder.command(HORNBEAM, &format!("solve golomb.mzn -D n=14 -v {arguments}"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        std::thread::sleep(std::time::Duration::from_secs(3));
        assert!(
            folder.command("sh", "-c").arg(format!("kill -TERM {}", child.id())).status().unwrap().success()
        );
        let out = Run::from(child.wait_with_output().unwrap()).succeeded();
        let out = if arguments.is_empty() { out } else { folder.run("merge parts").succeeded() };
        assert!(out.ends_with("];\n----------\n"), "{out}");
    }
}

#[test]
fn the_rank_comes_from_slurm() {
    let folder = Folder::with(&[]);
    let run = |variables: &str| {
        let variables = variables.split(' ').map(|it| it.split_once('=').unwrap());
        let variables =
            variables.map(|(name, value)| (format!("SLURM_{name}").replace('@', "ARRAY_TASK_"), value));
        let mut command = folder.command(HORNBEAM, "solve sendmore.mzn --shard auto");
        Run::from(command.env_clear().envs(variables).output().unwrap())
    };
    for (variables, shard) in [
        ("PROCID=1 NTASKS=4", "2/4"),
        ("@ID=7 @MIN=1 @MAX=7 @STEP=2 @COUNT=4", "4/4"),
        ("@ID=3 @MIN=1 @MAX=7 @STEP=2 @COUNT=4 PROCID=0 NTASKS=8", "2/4"),
        ("@ID=3 @MIN=1 @MAX=7 @STEP=2 @COUNT=4 PROCID=1 NTASKS=8 STEP_ID=0 STEP_NUM_TASKS=2", "4/8"),
    ] {
        assert!(run(variables).succeeded().contains(&format!("% shard {shard} ")), "{variables}");
    }
    run("@ID=2 @MIN=1 @MAX=7 @STEP=1 @COUNT=3").ended(2, "not evenly numbered");
}

#[test]
fn four_ranks_under_mpirun_survive_the_death_of_one() {
    if !is_installed("mpirun", &["--version"]) {
        return;
    }
    let mpirun = |folder: &Folder, script: &str| {
        let mut command = folder.command("mpirun", "--oversubscribe -n 4 sh -c");
        command.envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")]);
        Run::from(command.args([script, HORNBEAM]).output().unwrap()).succeeded();
    };
    let folder = Folder::with(&[]);
    mpirun(&folder, "\"$0\" solve golomb.mzn -D n=8 --shard auto --shard-dir ruler");
    assert!(folder.run("merge ruler").succeeded().ends_with(" 34];\n----------\n==========\n"));

    // The third rank is killed while it waits to read its data.
    assert!(folder.command("mkfifo", "stalled.dzn").status().unwrap().success());
    let count = "solve queens.mzn -D n=9 --count --shard-dir count --shard";
    let killed = format!("\"$0\" {count} auto stalled.dzn & sleep 0.2; kill -KILL $!");
    mpirun(
        &folder,
        &format!("if [ $OMPI_COMM_WORLD_RANK = 2 ]; then {killed}; else \"$0\" {count} auto; fi"),
    );
    assert!(folder.run("merge count").err.contains("shard 3/4 is missing"));
    folder.run(&format!("{count} 3/4")).succeeded();
    assert_eq!(folder.run("merge count").succeeded(), "352\n");
}
