//! Tasks in time, and rectangles in the plane.

pub(super) mod cumulative;
pub(super) mod disjunctive;
mod edge_finding;
pub(super) mod no_overlap;
mod time_table;
