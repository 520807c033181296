//! Hornbeam as a solver of `minizinc` and of its Python package.

use crate::{Folder, Run, is_installed, split};

fn registered() -> Folder {
    let tour = "include \"globals.mzn\"; array[2..5] of var 2..5: x; constraint circuit(x) /\\ table([x[2], x[3]], [| 3, 4 | 4, 5 |]);";
    let folder = Folder::with(&[("tour.mzn", tour)]);
    folder.run("register-minizinc solvers").succeeded();
    folder
}

#[test]
fn minizinc_can_choose_this_solver() {
    let folder = registered();
    assert!(folder.read("solvers/hornbeam.msc").contains("\"mznlib\": \"hornbeam\""));
    if !is_installed("minizinc", &["--version"]) {
        return;
    }
    for arguments in ["queens.mzn -D n=6 -a", "tour.mzn -a", "golomb.mzn -D n=4"] {
        let mut command = folder.command("minizinc", &format!("--solver hornbeam {arguments}"));
        let out =
            Run::from(command.env("MZN_SOLVER_PATH", folder.path("solvers")).output().unwrap()).succeeded();
        assert_eq!(split(&out), split(&folder.solve(arguments)), "{arguments}");
    }
}

#[test]
fn minizinc_python_can_choose_this_solver() {
    if !is_installed("minizinc", &["--version"])
        || !is_installed("python3", &["-c", "from minizinc import Solver"])
    {
        return;
    }
    let script = "from minizinc import Instance, Model, Solver
instance = Instance(Solver.lookup('hornbeam'), Model('golomb.mzn'))
instance['n'] = 5
result = instance.solve()
print(result.objective, result.status.name)";
    let folder = registered();
    let output =
        folder.command("python3", "-c").arg(script).env("MZN_SOLVER_PATH", folder.path("solvers")).output();
    assert_eq!(Run::from(output.unwrap()).succeeded(), "11 OPTIMAL_SOLUTION\n");
}
