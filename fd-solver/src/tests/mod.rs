//! Every constraint against brute force, on seeded random instances, and against planted solutions on large ones.

mod constraints;
mod harness;
mod instance;
mod linear;
mod local;
mod mixed;
mod planted;
mod presolve;
mod rational;
mod simplex;
mod symmetry;
