//! The public face of the crate.

mod check;
mod error;
mod extension;
mod prolog;
mod query;
mod terminal;
mod tree;
mod trial;

pub use error::Error;
pub use extension::Extension;
pub use prolog::{Options, Prolog};
pub use query::{Answer, Query};
pub use tree::{ComputationRule, SearchRule, Tree, TreeLeaf, TreeNode, TreeOptions, TreeRound, TreeStep};
pub use trial::{Counting, Survey, Trial, TrialOptions};
