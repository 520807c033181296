//! Every constraint against brute force, on seeded random instances, and against planted solutions on large ones.

mod harness;
mod instance;
mod linear;
mod local;
mod mixed;
mod persistent;
mod planted;
mod presolve;
mod proofs;
mod rational;
pub(crate) mod samples;
mod simplex;
mod symmetry;
