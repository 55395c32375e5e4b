//! The writing side: the predictions, and every choice that the format leaves open.

mod compound;
mod compressed;
mod encoder;
mod frozen;
mod index;
mod key;
mod memory;
mod names;
mod numbers;
mod padding;
mod serializer;
mod shapes;
mod strings;
mod surprises;
mod value;
mod variants;
mod wire;

pub(crate) use encoder::Encoder;
pub(super) use memory::WriterMemory;
pub(crate) use padding::Padding;
pub use serializer::Serializer;
