//! The reading side.
//!
//! Every value is read to its end, whatever the type makes of it, so a type that does not fit leaves the two ends in
//! step. Only a fault in the bytes, or a limit, does not: the lanes then record that they have failed.

mod any;
mod compressed;
mod convert;
mod decoder;
mod deserializer;
mod elements;
mod entries;
mod key;
mod memory;
mod opening;
mod path;
mod predictions;
mod scalars;
mod shelf;
mod skip;
mod strings;
pub mod usage;
mod value;
mod wire;

pub(crate) use decoder::Decoder;
pub use deserializer::Deserializer;
pub(crate) use deserializer::decode_alone;
pub(super) use memory::ReaderMemory;
pub(super) use opening::dictionary_named_by;
