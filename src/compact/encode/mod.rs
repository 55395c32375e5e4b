//! The writing side.
//!
//! A `Serialize` implementation can swallow the error of a part, but it cannot succeed without the `end` of the
//! compound that holds the part. So each compound counts its unfinished parts, and refuses to end with any.

mod bulk;
mod compound;
mod outermost;
mod raw;
mod serializer;
mod value;

pub use serializer::Serializer;
pub(crate) use serializer::encode;
pub(super) use serializer::measure;
#[cfg(feature = "codec")]
pub(crate) use serializer::{WriteValue, encode_with};
