//! Where messages begin and end. Nothing here knows what a body means, and only `read_one` does I/O.

#![cfg_attr(not(feature = "codec"), allow(dead_code, unused_imports, reason = "each shell uses a part of this layer"))]

pub(crate) mod binding;
mod crc;
mod envelope;
mod foreign;
mod header;
#[cfg(feature = "alloc")]
mod links;
#[cfg(feature = "std")]
mod read_one;
mod sealer;
mod settings;
mod splitter;

#[cfg(feature = "alloc")]
pub(crate) use crc::crc32;
pub(crate) use crc::scramble;
pub(crate) use envelope::{Contents, ENVELOPE_LEN, Head, SHORTEST, checked_limits, heads, is_sequel, least_len, seal};
pub(crate) use foreign::{ANNOUNCEMENT_MAGIC, RECORDING_MAGIC};
pub(crate) use header::{Header, Message, begin, end, expect_end, header_len, name_foreign, write_long};
#[cfg(feature = "alloc")]
pub(crate) use links::{Links, REMEMBERED_LINKS};
#[cfg(feature = "std")]
pub(crate) use read_one::read_one;
pub(crate) use sealer::{Link, Sealer, Sequels};
pub use settings::Format;
pub(crate) use settings::{Framing, Settings};
pub(crate) use splitter::{Event, Found, Input, LeanSplitter, Reported, Splitter, Step};

/// The first bytes of a described body that depends on no earlier one. The format's version follows.
pub(crate) const DESCRIBED_MAGIC: [u8; 2] = [0xf8, b'G'];
