//! `register-minizinc`: makes Hornbeam a solver that `minizinc`, its IDE and its Python package can choose.

use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;

use serde_json::json;

use crate::report::Failure;

/// The solver library. A line `%% NAME` starts each of its files.
const LIBRARY: &str = include_str!("solver_library.mzn");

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
    for (name, text) in LIBRARY.split("%% ").skip(1).filter_map(|file| file.split_once('\n')) {
        fs::write(folder.join("hornbeam").join(name), text)?;
    }
    let configuration = json!({
        "id": "org.hornbeam.hornbeam", "name": "Hornbeam", "version": env!("CARGO_PKG_VERSION"),
        "description": "A finite-domain solver with clause learning", "tags": ["cp", "lcg", "int", "float", "set", "restart"],
        "executable": std::env::current_exe()?.to_string_lossy(), "mznlib": "hornbeam",
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t", "-v"],
        "supportsFzn": true, "needsSolns2Out": true,
    });
    let path = folder.join("hornbeam.msc");
    fs::write(&path, format!("{configuration:#}\n"))?;
    writeln!(io::stdout(), "Wrote {}", path.display())?;
    if args.folder.is_some() {
        writeln!(io::stdout(), "Add {} to MZN_SOLVER_PATH for minizinc to find it.", folder.display())?;
    }
    Ok(())
}
