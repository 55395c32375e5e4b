//! Small, fast serde formats for streams of messages.
//!
//! Every message delimits itself, so the same bytes serve a slice, a file and a socket.
//!
//! ```
//! #[derive(serde::Serialize, serde::Deserialize, Debug, PartialEq)]
//! struct Reading<'a> { sensor: &'a str, count: u32, charging: bool }
//!
//! let reading = Reading { sensor: "attic", count: 25, charging: true };
//! let mut buffer = [0; 32];
//! let message = gelasia::to_slice(&reading, &mut buffer)?;
//! assert_eq!(message.len(), 8);
//! assert_eq!(gelasia::from_slice::<Reading>(message)?, reading);
//! # Ok::<(), gelasia::Error>(())
//! ```
//!
//! Anything more starts with [`Options`], which holds every setting and makes every end.
//!
//! | Format | For |
//! |---|---|
//! | [`Options::compact`] | two ends that share the exact type; the adapters in [`with`] save bytes |
//! | [`Options::described`] | types that change, and all of serde's attributes |
//! | [`Options::compressed`] | the same in the fewest bytes; for lone messages, add a [`described::Dictionary`] |
//!
//! | Transport | End |
//! |---|---|
//! | Async streams | [`Options::codec`] |
//! | UDP | [`Options::datagrams`] |
//! | Files and pipes | [`Options::writer`], [`Options::reader`], [`Options::open_log`] |
//! | Files that are searched by time or number | [`recording`] |
//! | WebSockets and queues | [`Options::sender`], [`Options::receiver`] |
//! | One message | [`Options::to_vec`], [`Options::from_slice`] |
//! | A device with no allocator | [`Options::to_slice`], [`Options::device_receiver`] |
//!
//! [`Limits`] bound what a message may cost its reader; [`Limits::untrusted`] suits a server that faces strangers. For
//! links that can be damaged there are [`Options::checked`] and [`Codec::recovering`]. The codes underneath are in
//! [`int`] and [`unary`].
//!
//! Start with the [`guide`]. The rest of the manual is in the package's `docs/` folder.

#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![cfg_attr(
    target_arch = "wasm32",
    allow(renamed_and_removed_lints, wasm_c_abi, reason = "both sides of each such call are Rust")
)]
#![cfg_attr(
    not(feature = "alloc"),
    allow(clippy::result_large_err, reason = "with no allocator, an error holds its words in place")
)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod bits;
mod compact;
mod error;
#[cfg(feature = "alloc")]
mod fingerprint;
mod format;
mod frame;
mod limits;
mod target;

pub mod checked;
#[cfg(feature = "codec")]
pub mod codec;
#[cfg(feature = "alloc")]
pub mod described;
pub mod device;
#[cfg(all(any(doc, doctest), feature = "codec"))]
#[doc = include_str!("../docs/guide.md")]
pub mod guide {}
pub mod int;
#[cfg(feature = "std")]
pub mod io;
pub mod options;
#[cfg(feature = "std")]
pub mod recording;
#[cfg(feature = "alloc")]
pub mod stream;
pub mod unary;
pub mod with;

#[cfg(feature = "codec")]
#[doc(hidden)]
pub use codec::framed;
#[cfg(feature = "codec")]
pub use codec::{Codec, RawCodec};
pub use compact::functions::*;
pub use compact::{Deserializer, Serializer};
pub use error::{Error, ErrorKind, Result};
#[cfg(feature = "alloc")]
pub use fingerprint::fingerprint;
pub use limits::Limits;
pub use options::Options;

/// Runs the Rust blocks of the manual as tests.
#[cfg(all(doctest, feature = "codec"))]
mod manual {
    macro_rules! pages {
        ($($name:ident = $path:literal)*) => {$(
            #[doc = include_str!($path)]
            mod $name {}
        )*};
    }

    pages! {
        readme = "../README.md"
        codes = "../docs/codes.md"
        described = "../docs/described.md"
        described_format = "../docs/described-format.md"
        devices = "../docs/devices.md"
        format = "../docs/format.md"
        limits_and_damage = "../docs/limits-and-damage.md"
        migrating = "../docs/migrating.md"
        recipes = "../docs/recipes.md"
        recordings = "../docs/recordings.md"
    }
}
