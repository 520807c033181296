//! Linear constraints over the rationals and the reals: `library(clpq)` and `library(clpr)`.
//!
//! One simplex serves both, over the numbers of `field`. It lives outside the heap, and `store` keeps it in step
//! with backtracking. What is not linear waits as a goal, in `linear.pl`.

mod builtins;
mod expression;
mod field;
mod optimise;
mod projection;
mod residual;
mod simplex;
mod store;
mod sum;
mod tableau;

pub(crate) use builtins::BUILTINS;

use crate::library::{Bundled, explicit};

pub(crate) const LIBRARIES: &[Bundled] = &[
    explicit("clpq clp/clpq", &[include_str!("clpq.pl"), include_str!("linear.pl")]),
    explicit("clpr clp/clpr", &[include_str!("clpr.pl"), include_str!("linear.pl")]),
];
