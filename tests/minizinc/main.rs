//! The MiniZinc commands, end to end.

mod ecosystem;
mod flags;
#[path = "../common/folder.rs"]
mod folder;
mod linear;
mod models;
mod parameters;
mod planning;
mod shards;
mod tools;

use folder::{Folder, HORNBEAM, Run, is_installed, split};
