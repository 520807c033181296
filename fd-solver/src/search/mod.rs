//! Search.

pub(crate) mod plan;
pub(crate) mod report;
