//! serde's `Deserializer`: it follows the slots, calls the coders in `values`, and shows what they give to a visitor.
//!
//! Every value is read to its end, whatever the type makes of it, so a type that does not fit leaves the two ends in
//! step. Only a fault in the bytes, or a limit, does not: the lanes then record that they have failed.

mod any;
mod arena;
mod basis;
#[cfg(feature = "std")]
pub mod block;
mod coders;
mod convert;
pub mod decoder;
pub mod deserializer;
mod elements;
mod entries;
pub mod inspect;
mod key;
pub mod memory;
mod numbers;
mod opening;
mod path;
mod predictions;
mod skip;
mod strings;
mod tokens;
mod value;
