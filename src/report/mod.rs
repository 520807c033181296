//! What the commands share for writing results.

mod destination;
mod page;

pub use destination::Destination;
pub use page::Page;
