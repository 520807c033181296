//! Tasks in time, and rectangles in the plane.

mod apart;
pub(super) mod cumulative;
pub(super) mod disjunctive;
pub(crate) mod edge_finding;
mod energy;
pub(super) mod no_overlap;
mod time_table;
