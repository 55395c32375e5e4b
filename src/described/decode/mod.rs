//! The reading side.
//!
//! Every value is read to its end, whatever the type makes of it, so a type that does not fit leaves the two ends in
//! step. Only a fault in the bytes, or a limit, does not: the lanes then record that they have failed.

mod any;
mod convert;
mod decoder;
mod deserializer;
mod elements;
mod entries;
mod key;
mod memory;
mod predictions;
mod scalars;
mod skip;
mod strings;
pub mod usage;
mod value;

pub(crate) use decoder::Decoder;
pub use deserializer::Deserializer;
pub(crate) use deserializer::decode_alone;
