//! Search without learning, and the plain data that describes any search.

pub(crate) mod branching;
pub(crate) mod depth_first;
pub(crate) mod labeling;
pub(crate) mod plan;
pub(crate) mod report;
