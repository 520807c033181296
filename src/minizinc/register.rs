//! How MiniZinc's tools find Hornbeam: as a solver that `register-minizinc` adds, or in place of `minizinc`.

use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;

use serde_json::{Value as Json, json};

use crate::report::Failure;

pub const TAGS: [&str; 6] = ["cp", "lcg", "int", "float", "set", "restart"];

/// The questions that tools put to `minizinc` about itself.
#[derive(clap::Args)]
#[command(next_help_heading = "In place of `minizinc`")]
pub struct Enquiry {
    /// Print the version of MiniZinc that is followed
    #[arg(long)]
    version: bool,
    /// List the solvers, of which there is one
    #[arg(long)]
    solvers: bool,
    /// List them as JSON
    #[arg(long)]
    solvers_json: bool,
    /// Print the configuration of one as JSON
    #[arg(long, value_name = "NAME")]
    solver_json: Option<String>,
    /// Print where configurations are kept
    #[arg(long)]
    config_dirs: bool,
}

impl Enquiry {
    pub fn answer(&self) -> Result<Option<String>, Failure> {
        let version = env!("CARGO_PKG_VERSION");
        let built_in = || {
            let mut solver = configuration()?;
            (solver["mznlib"], solver["extraInfo"]) = ("".into(), json!({ "isDefault": true }));
            io::Result::Ok(solver)
        };
        Ok(Some(if self.version {
            // Tools look for the first `version` that a number follows.
            format!("Hornbeam {version}, a compiler and solver for MiniZinc version 2.10.0")
        } else if self.solvers {
            let tags = TAGS.join(", ");
            format!("Available solver configurations:\n  Hornbeam {version} ({ID}, default solver, {tags})")
        } else if self.solvers_json {
            format!("{:#}", json!([built_in()?]))
        } else if let Some(name) = &self.solver_json {
            if !super::is_own_solver(name) {
                return Err(format!("there is no solver `{name}`: the only one is `hornbeam`").into());
            }
            format!("{:#}", built_in()?)
        } else if self.config_dirs {
            format!(
                "{:#}",
                json!({ "userSolverConfigDir": default_folder().map(|it| it.display().to_string()) })
            )
        } else {
            return Ok(None);
        }))
    }
}

const ID: &str = "org.hornbeam.hornbeam";

fn configuration() -> io::Result<Json> {
    Ok(json!({
        "id": ID, "name": "Hornbeam", "version": env!("CARGO_PKG_VERSION"),
        "description": "A finite-domain solver with clause learning", "tags": TAGS,
        "executable": std::env::current_exe()?.to_string_lossy(), "mznlib": "hornbeam",
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t", "-v"],
        "extraFlags": [
            ["--relGap", "Stop once the bound is within this share of the best value", "float", "0.0"],
            ["--absGap", "Stop once the bound is within this distance of the best value", "float", "0.0"],
        ],
        "supportsFzn": true, "needsSolns2Out": true,
    }))
}

#[derive(clap::Args)]
#[command(after_help = "Example:
  hornbeam register-minizinc
  minizinc --solver hornbeam model.mzn")]
pub struct RegisterArgs {
    /// Where to write the configuration, if not where `minizinc` looks for a user's solvers
    folder: Option<PathBuf>,
}

fn default_folder() -> Option<PathBuf> {
    let (home, folder) = if cfg!(windows) { ("APPDATA", "MiniZinc") } else { ("HOME", ".minizinc") };
    Some(PathBuf::from(std::env::var_os(home)?).join(folder).join("solvers"))
}

pub fn register(args: &RegisterArgs) -> Result<(), Failure> {
    let folder = args.folder.clone().or_else(default_folder);
    let folder = folder.ok_or_else(|| Failure::Input("there is no home folder, so name a folder".into()))?;
    fs::create_dir_all(folder.join("hornbeam"))?;
    for (name, text) in minizinc_front::solver_library() {
        fs::write(folder.join("hornbeam").join(name), text)?;
    }
    let path = folder.join("hornbeam.msc");
    fs::write(&path, format!("{:#}\n", configuration()?))?;
    writeln!(io::stdout(), "Wrote {}", path.display())?;
    if args.folder.is_some() {
        writeln!(io::stdout(), "Add {} to MZN_SOLVER_PATH for minizinc to find it.", folder.display())?;
    }
    Ok(())
}
