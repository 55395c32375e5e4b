//! Cursors over bits and bytes. Bits fill a byte from its most significant end.

mod ascii;
#[cfg(feature = "alloc")]
mod classes;
mod copy;
mod lane_reader;
mod lane_writer;
#[cfg(not(feature = "alloc"))]
mod opaque;
mod reader;
#[cfg(feature = "alloc")]
mod text;
mod traits;
mod writer;

#[cfg(feature = "alloc")]
pub(crate) use classes::Classes;
pub(crate) use copy::SHORT;
pub(crate) use lane_reader::LaneReader;
pub(crate) use lane_writer::{Failed, LaneWriter, Lead, Store};
#[cfg(not(feature = "alloc"))]
pub(crate) use opaque::Opaque;
pub use reader::BitReader;
#[cfg(feature = "alloc")]
pub(crate) use text::{copy_text, push_ascii};
pub(crate) use traits::{BitSink, BitSource, MAX_RUN};
pub use writer::BitWriter;
