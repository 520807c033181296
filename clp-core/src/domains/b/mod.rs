//! Boolean constraints on binary decision diagrams: `library(clpb)`.
//!
//! Between two calls a diagram is an ordinary term on the heap, so backtracking, copying and collecting need
//! nothing special. Each call reads the diagrams that it needs into a `Manager` of its own, and writes back the result.

mod analysis;
mod builtins;
mod formula;
mod manager;
mod problem;
mod residual;

pub(crate) use builtins::BUILTINS;

use crate::library::{Bundled, explicit};

pub(crate) const LIBRARIES: &[Bundled] = &[explicit("clpb clp/clpb", &[include_str!("clpb.pl")])];
