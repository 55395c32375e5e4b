//! The reading side.
//!
//! Nothing marks where a value ends, so after one that was left half read the rest would be misread. The lanes
//! remember that, and any fault of the input, and the message fails even if the type swallowed the error.

mod access;
mod deserializer;
mod raw;
mod value;

pub use deserializer::Deserializer;
pub(crate) use deserializer::{decode, decode_placing};
