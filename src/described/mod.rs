//! The described format: self-describing like JSON, for types that change and for all of serde's attributes.
//!
//! It is small because the writer and the reader learn the same things from the data that has passed: names are
//! spelled once, numbers take the size they usually have, and a repeated string is an index.
//!
//! - The functions here write messages that stand alone, each of which starts from nothing.
//! - A stream, such as one from [`Options::described`](crate::Options::described), keeps what it has learned.
//! - A [compressed](crate::Options::compressed) stream also learns pieces and patterns of text. Readers need no
//!   setting for it.
//! - A [`Dictionary`] compresses messages that stand alone, by what it has learned from samples.
//!
//! Sizes then tell what repeats, so mark secrets with [`with::Secret`](crate::with::Secret). `docs/described.md` is the
//! guide.
//!
//! ```
//! #[derive(serde::Serialize)]
//! struct Old { id: u16, legacy: bool }
//!
//! #[derive(serde::Deserialize, Debug, PartialEq)]
//! struct New<'a> { #[serde(default)] note: &'a str, id: u64 }
//!
//! let bytes = gelasia::described::to_vec(&Old { id: 7, legacy: true })?;
//! assert_eq!(gelasia::described::from_slice::<New>(&bytes)?, New { note: "", id: 7 });
//! # Ok::<(), gelasia::Error>(())
//! ```

mod coding;
mod de;
mod dictionary;
mod functions;
mod kind;
mod schema;
mod search;
mod ser;
mod values;
mod version;
mod wire;

#[cfg(feature = "std")]
pub(crate) use de::block::{BlockCursor, Root};
pub(crate) use de::decoder::Decoder;
pub use de::deserializer::Deserializer;
#[doc(hidden)]
pub use de::inspect as usage;
pub use dictionary::Dictionary;
pub use functions::*;
#[cfg(feature = "std")]
pub(crate) use ser::block::BlockWriter;
pub(crate) use ser::encoder::Encoder;
pub use ser::serializer::Serializer;
pub(crate) use version::Version;
pub(crate) use wire::padding::Padding;
