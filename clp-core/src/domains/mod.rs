//! The constraint domains. Each has its bridge to a solver, its built-ins and its Prolog text.

pub(crate) mod fd;
