//! Every constraint against brute force, on seeded random instances.

mod constraints;
mod harness;
mod instance;
mod presolve;
