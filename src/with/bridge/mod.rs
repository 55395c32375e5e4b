//! How an adapter reaches the compact format's lanes. Only serde's own calls are used, so wrappers such as
//! erased-serde change nothing.
//!
//! ```text
//!   is the format human-readable? ── yes ─▶ the ordinary value               JSON, the described format
//!     │ no: ask for a newtype called RAW
//!   is its inside human-readable? ── no ──▶ the ordinary value, in a newtype  postcard and the like
//!     │ yes: only the compact format changes its answer
//!   a tuple that stands for the lanes
//! ```
//!
//! | In that tuple | Writing | Reading |
//! |---|---|---|
//! | `count` bits | a `u64` with the bits under a leading one | `deserialize_tuple(count, _)` visits a `u64` |
//! | a byte of the byte lane | a `u8` | `deserialize_u8` |
//!
//! The tuple has no length. `compact::encode::raw` and `compact::decode::raw` are the other side.

mod read;
mod write;

pub(super) use read::deserialize;
pub(super) use write::serialize;

use crate::error::{Result, error};

/// The format's side of the lanes, with the error that it gave. The codes pass on only this crate's errors, so that
/// one waits here.
struct Lanes<L, E> {
    lanes: L,
    failure: Option<E>,
}

impl<L, E> Lanes<L, E> {
    #[inline]
    fn keep_failure<T>(&mut self, outcome: Result<T, E>) -> Result<T> {
        outcome.map_err(|failure| {
            self.failure = Some(failure);
            error!(InvalidValue, "the format failed")
        })
    }
}
