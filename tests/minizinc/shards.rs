//! `--shard` and `merge`.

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
    assert_eq!(merge_with(result).succeeded(), "x = 3;\n----------\n==========\n");
    merge_with(&result.replace("\"version\":1", "\"version\":2")).refused("later version");
    let run = merge_with(&result[..120]);
    assert!(run.err.contains("shard 2/2 is damaged") && run.out == "x = 3;\n----------\n", "{run:?}");
}

#[test]
fn the_rank_comes_from_slurm() {
    let folder = Folder::with(&[]);
    let mut command = folder.command(HORNBEAM, "solve sendmore.mzn --shard auto");
    let run =
        Run::from(command.env_clear().envs([("SLURM_PROCID", "1"), ("SLURM_NTASKS", "4")]).output().unwrap());
    assert!(run.succeeded().contains("% shard 2/4 "));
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
