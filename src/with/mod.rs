//! Adapters for `#[serde(with = "…")]` that give a field a code of its own.
//!
//! In the compact format an adapter writes exactly its code's bits. In every other format, the described one among
//! them, the field is the ordinary value, so one type serves them all.
//!
//! ```
//! use gelasia::with;
//!
//! #[derive(serde::Serialize, serde::Deserialize, PartialEq, Debug)]
//! struct Reading {
//!     #[serde(with = "with::Fixed")]
//!     id: u64,
//!     #[serde(with = "with::Offset::<1_700_000_000, 28>")]
//!     time: u64,
//!     #[serde(with = "with::Base::<7>")]
//!     percent: Option<u32>,
//! }
//!
//! let reading = Reading { id: 0x9e37_79b9_7f4a_7c15, time: 1_790_000_000, percent: Some(99) };
//! let mut buffer = [0; 32];
//! let bytes = gelasia::to_slice(&reading, &mut buffer)?;
//! assert_eq!(bytes.len(), 14);
//! assert_eq!(gelasia::from_slice::<Reading>(bytes)?, reading);
//! assert_eq!(serde_json::to_string(&reading)?, r#"{"id":11400714819323198485,"time":1790000000,"percent":99}"#);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Field types
//!
//! [`Secret`] takes any type. All others but [`Differences`] take any primitive integer, and an `Option`, `Vec` or
//! slice of what they take. [`Base`] and [`Offset`] also take `BigUint` and `BigInt`, with the feature `bigint`.
//! Slices can only be written.
//!
//! A value that the code cannot hold fails with [`InvalidValue`](crate::ErrorKind::InvalidValue), and words that say
//! why. Changing a field's adapter changes the compact format's bytes, as changing its type does.

mod bridge;
mod differences;
mod field;
mod numbers;
mod secret;
pub mod unary;

pub use differences::Differences;
#[cfg(feature = "bigint")]
pub use numbers::Big;
pub use numbers::{Base, Fixed, Offset};
pub use secret::Secret;
