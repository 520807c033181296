//! The constraint domains. Each has its solver or its bridge to one, its built-ins and its Prolog text.

mod b;
mod chr;
pub(crate) mod fd;
mod q;

use crate::library::Bundled;
use crate::machine::Builtin;

pub(crate) fn builtins() -> impl Iterator<Item = &'static Builtin> {
    fd::BUILTINS.into_iter().chain([q::BUILTINS, b::BUILTINS, chr::BUILTINS]).flatten()
}

pub(crate) fn libraries() -> impl Iterator<Item = &'static Bundled> {
    [fd::LIBRARIES, q::LIBRARIES, b::LIBRARIES, chr::LIBRARIES].into_iter().flatten()
}
