//! The files of other tools that planners have at hand, which are neither models nor data.

use std::path::Path;

use crate::error::Fault;

const FOR_A_PROGRAM: &str =
    "give a MiniZinc model (.mzn) or FlatZinc (.fzn); a solver such as HiGHS reads this file as it is";
const FOR_A_TABLE: &str =
    "give data as .dzn or .json; Python's `hornbeam.solve` also takes a table that pandas has read";

/// What a file is by its name, and what to give instead.
pub(crate) fn refusal(path: &Path) -> Option<Fault> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    let (kind, hint) = match name.trim_end_matches(".gz").rsplit_once('.')?.1 {
        "mps" => ("a linear program in MPS format", FOR_A_PROGRAM),
        "lp" => ("a linear program in LP format", FOR_A_PROGRAM),
        "csv" => ("a table of comma-separated values", FOR_A_TABLE),
        "tsv" => ("a table of tab-separated values", FOR_A_TABLE),
        "xls" | "xlsx" | "ods" => ("a spreadsheet", FOR_A_TABLE),
        _ => return None,
    };
    Some(
        Fault::new(format!("{} is {kind} by its name, which Hornbeam does not read", path.display()))
            .hint(hint),
    )
}
