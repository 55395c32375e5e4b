//! The writing side: the predictions, and every choice that the format leaves open.

mod compound;
mod encoder;
mod index;
mod key;
mod memory;
mod names;
mod numbers;
mod serializer;
mod strings;
mod surprises;
mod value;

pub(crate) use encoder::Encoder;
pub use serializer::Serializer;
