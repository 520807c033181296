//! What the commands share for writing results.

mod destination;
mod failure;
mod page;

pub use destination::Destination;
pub use failure::Failure;
pub use page::Page;
