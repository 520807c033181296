//! Constraints on the solver: posting them, keeping it in step with the machine, and reading them back.
//! `builtins` and `clpfd*.pl` make `library(clpfd)` of this.
//!
//! A constrained variable is an attributed variable whose second cell holds the index of its solver
//! variable. What the solver cannot represent goes to the exact propagators in `clpfd_exact.pl`.

mod audit;
mod bridge;
mod builtins;
mod choices;
mod copy;
mod dialect;
mod domains;
mod expression;
mod interval;
mod ledger;
mod progress;
mod recording;
mod reify;
mod relation;
mod residual;
mod revise;
mod simplify;
mod store;
mod variables;

pub(crate) use bridge::Bridge;
pub(crate) use builtins::BUILTINS;
pub(crate) use choices::Probe;
pub(crate) use expression::is_function;
pub(crate) use ledger::{Ending, Event, Followers, Ledger, add_to_digest};
pub(crate) use recording::Recording;
pub(crate) use store::Store;
pub(crate) use variables::{UNBOUNDED, is_finite};

use crate::library::{Bundled, explicit};
use crate::term::error::{Error, Res};

/// `library(clpfd)` in each dialect.
pub(crate) const LIBRARIES: &[Bundled] = &[
    explicit(
        "clpfd clp/clpfd",
        &[
            include_str!("clpfd.pl"),
            include_str!("clpfd_domains.pl"),
            include_str!("clpfd_labeling.pl"),
            include_str!("clpfd_goals.pl"),
            include_str!("clpfd_conflict.pl"),
            include_str!("clpfd_exact.pl"),
            include_str!("clpfd_decompositions.pl"),
            include_str!("clpfd_trial.pl"),
        ],
    ),
    explicit("clpz", &[include_str!("clpz.pl")]),
    explicit(
        "sicstus/clpfd",
        &[include_str!("sicstus.pl"), include_str!("sicstus_globals.pl"), include_str!("sicstus_search.pl")],
    ),
    explicit("bounds clp/bounds", &[include_str!("bounds.pl")]),
];

/// After a change of so many bytes the machine checks its memory at once.
const LARGE_CHANGE: usize = 1 << 16;

/// Why posting stopped.
pub(crate) enum Stop {
    Fail,
    /// A number is beyond the solver's range.
    TooBig,
    Error(Error),
}

pub(crate) type Posted<T = ()> = Result<T, Stop>;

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

pub(crate) fn require(holds: bool) -> Posted {
    if holds { Ok(()) } else { Err(Stop::Fail) }
}

impl Bridge<'_> {
    /// Changes the store, and then binds the variables that the change has fixed.
    #[inline]
    pub fn fd_change(&mut self, change: impl FnOnce(&mut Self) -> Posted) -> Res<bool> {
        self.fd_open_level();
        let before = self.fd.bytes;
        let result = change(self);
        if self.fd.bytes > before + LARGE_CHANGE {
            self.heap.refuel(0);
        }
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
