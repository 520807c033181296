//! The primitives under `library/clpfd*.pl`.

mod domains;
mod globals;
mod labeling;
mod relations;
mod replay;

use crate::engine::Builtin;

pub(super) const BUILTINS: [&[Builtin]; 5] =
    [domains::BUILTINS, globals::BUILTINS, labeling::BUILTINS, relations::BUILTINS, replay::BUILTINS];
