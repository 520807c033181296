//! Arrays that are read as graphs: each position points to another.

pub(super) mod circuit;
pub(super) mod inverse;
