//! `library(clpfd)` on the solver. The parts that need no speed are in `library/clpfd*.pl`.
//!
//! A constrained variable is an attributed variable whose second cell holds the index of its solver
//! variable. What the solver cannot represent goes to the exact propagators in `clpfd_exact.pl`.

mod domains;
mod expression;
mod globals;
mod labeling;
mod recording;
mod reify;
mod relation;
mod residual;
mod store;
mod variables;

pub(crate) use recording::Recording;
pub(crate) use relation::{Comparison, linear_form};
pub(crate) use store::Store;

use crate::engine::{Builtin, Machine};
use crate::error::{Error, Res};

pub(crate) const BUILTINS: [&[Builtin]; 7] = [
    recording::BUILTINS,
    domains::BUILTINS,
    globals::BUILTINS,
    labeling::BUILTINS,
    reify::BUILTINS,
    relation::BUILTINS,
    residual::BUILTINS,
];

/// Why posting stopped.
enum Stop {
    Fail,
    /// A number is beyond the solver's range.
    TooBig,
    Error(Error),
}

type Posted<T = ()> = Result<T, Stop>;

impl From<fd_solver::Conflict> for Stop {
    fn from(_: fd_solver::Conflict) -> Self {
        Self::Fail
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

fn require(holds: bool) -> Posted {
    if holds { Ok(()) } else { Err(Stop::Fail) }
}

impl Machine {
    /// Changes the store, and then binds the variables that the change has fixed.
    #[inline]
    fn fd_change(&mut self, change: impl FnOnce(&mut Self) -> Posted) -> Res<bool> {
        self.fd_open_level();
        let result = change(self);
        Ok(self.fd_outcome(result)? && self.fd_settle()?)
    }

    #[inline]
    fn fd_outcome(&mut self, result: Posted) -> Res<bool> {
        match result {
            Ok(()) => Ok(true),
            Err(Stop::Fail) if self.fd.take_interruption() => {
                self.check_time().and(Err(Error::resource("time")))
            }
            Err(Stop::Fail) => Ok(false),
            Err(Stop::TooBig) => Err(Error::representation("integer_beyond_2^60_in_this_constraint")),
            Err(Stop::Error(error)) => Err(error),
        }
    }
}
