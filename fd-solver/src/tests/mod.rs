//! Every constraint against brute force, on seeded random instances.

mod constraints;
mod harness;
mod instance;
mod linear;
mod local;
mod mixed;
mod presolve;
mod rational;
mod simplex;
mod symmetry;
