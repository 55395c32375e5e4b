//! serde's `Serializer`: it checks what a type gives it, and hands each part to the writer in `search`.

#[cfg(feature = "std")]
pub mod block;
mod compound;
pub mod encoder;
mod key;
pub mod serializer;
mod value;
