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
//! Sizes then tell what repeats, so mark secrets with [`with::Secret`](crate::with::Secret). `docs/described.md` says
//! what may change in a type, and how streams and dictionaries behave.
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
//!
//! # Errors
//!
//! An error in reading names the field, and `Error::path` gives that alone, such as `lines[1].quantity`. Keys are
//! escaped, and cut at 48 characters.
//!
//! A `Deserialize` may swallow the error of a well-formed value, as `DefaultOnError` does, and its neighbours are still
//! read correctly. It cannot hide malformed bytes or a limit: the message fails anyway. So does one whose `Serialize`
//! ignores an error or catches a panic.
//!
//! # Borrowing
//!
//! | Reading with | `&str` and `&[u8]` |
//! |---|---|
//! | `described::from_slice`, uncompressed | borrow from the input, also where repeated or used as keys |
//! | `described::from_slice`, compressed | are refused, even on the way to an owned value: the text is not in the input |
//! | `stream::Receiver`, `Reader::next_seed` | borrow from the input or the receiver, until its next message |
//! | `Codec`, `Reader`, `from_reader`, `Options::from_slice` | are lent to a type that keeps none, as with `try_from = "&str"` |
//!
//! # Beside JSON
//!
//! Types see a human-readable format, so an `IpAddr` is a string. Beyond JSON, the format keeps NaNs, `Some(None)` and
//! maps with keys of any type. Without its type a variant reads as in JSON: a string, or a map of one entry.
//!
//! serde itself buffers flattened, untagged and internally tagged data. In **serde's buffer**:
//!
//! - No `u128` or `i128` field can be read, and no number beyond 64 bits can pass, even in an ignored field.
//! - Compressed bytes stay bytes. Version 1 cannot tell them from a sequence, so they cannot be borrowed, a type that
//!   takes only bytes is refused, and an untagged enum may pick its `Vec<u32>` variant for a `ByteBuf`.
//! - A map with integer keys can be taken for a struct or an enum. In an untagged enum, list it before the structs.
//! - A flattened map cannot have tuples or structs as keys.
//!
//! With serde_json's types:
//!
//! - `Value` takes integer and `bool` keys as strings, and refuses tuple keys. It takes no number beyond 64 bits;
//!   serde-transcode does.
//! - `Value` takes bytes as an array, but refuses them through erased-serde, where `ByteBuf` and `Vec<u8>` work.
//! - `RawValue` travels as its text in a map of one private key. It reads back as itself or as a `Value`, and other
//!   data does not read as a `RawValue`.
//! - With `arbitrary_precision`, a `Value` comes back exactly, but its numbers travel in that way too: no `u32` reads
//!   one.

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
pub(crate) use ser::encoder::{Encoder, WriteValue};
pub use ser::serializer::Serializer;
pub(crate) use version::Version;
pub(crate) use wire::padding::Padding;
