//! The Gelasia code for integers: small numbers take few bits, and no number is too large.
//!
//! A [`Code`] says which variant is meant. It writes and reads single numbers of any integer type through a
//! [`BitWriter`] and a [`BitReader`], and packs whole sequences. Only what returns a `Vec`, a `String` or a big integer
//! needs an allocator.
//!
//! ```
//! use gelasia::int::Code;
//!
//! let mut buffer = [0; 8];
//! let packed = Code::UNSIGNED.pack([0, 1, 2, 25], &mut buffer)?;
//! assert_eq!(packed, [0b00_01_1000, 0b0_1100001, 0b011_00000]);
//!
//! let mut numbers = [0u32; 4];
//! Code::UNSIGNED.unpack(packed, &mut numbers)?;
//! assert_eq!(numbers, [0, 1, 2, 25]);
//! # Ok::<(), gelasia::Error>(())
//! ```

#[cfg(feature = "bigint")]
mod big;
mod bulk;
mod cheapest;
mod code;
mod fast;
mod lane;
pub(crate) mod number;
mod pack;
pub(crate) mod rule;
mod small;
#[cfg(feature = "alloc")]
mod spell;
pub(crate) mod table;
mod unpacker;

pub use code::Code;
pub use number::{Decode, Encode};
pub use unpacker::{Progress, Unpacker};

pub use crate::bits::{BitReader, BitWriter};
