//! Terms: their cells, the heap that holds them, and the operations that need nothing else.

mod access;
mod array;
pub(crate) mod atom;
mod attribute;
mod big;
mod buffer;
mod cell;
mod dict;
pub(crate) mod error;
mod heap;
mod number;
mod order;
mod record;
mod string;
mod unify;
mod value;
mod walk;

pub(crate) use access::{IntoTerm, ListEnd};
pub(crate) use atom::Atom;
pub(crate) use buffer::{Buffer, FEW, system_can_spare};
pub(crate) use cell::{Functor, Tag, Term};
pub(crate) use heap::{Heap, Woken};
pub(crate) use number::Number;
pub(crate) use record::{Attributes, Record};
pub(crate) use unify::OccursCheck;
pub use value::{Exact, Value};
