//! Constraints that list their solutions.

mod compact;
pub(super) mod regular;
pub(super) mod table;
