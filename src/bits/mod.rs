//! Cursors over bits and bytes. Bits fill a byte from its most significant end.

mod ascii;
mod lane_reader;
mod lane_writer;
mod reader;
mod traits;
mod writer;

pub(crate) use lane_reader::LaneReader;
pub(crate) use lane_writer::{LaneWriter, Lead, SHORT, Store};
pub use reader::BitReader;
pub(crate) use traits::{BitSink, BitSource, MAX_RUN};
pub use writer::BitWriter;
