//! Every constraint against brute force, on seeded random instances.

mod constraints;
mod harness;
mod instance;
mod linear;
mod mixed;
mod presolve;
mod rational;
mod simplex;

thread_local! {
    /// Makes small global constraints take the form that large ones have.
    pub(crate) static AVOIDS_PAIRS: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}
