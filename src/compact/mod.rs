//! The compact format: positional, stateless, and usable without an allocator.
//!
//! The methods that serde calls are forced inline only in optimized builds. Elsewhere each inlined local keeps a stack
//! slot of its own, and a deep value of a large enum would need several times the stack.

mod decode;
mod encode;
pub(crate) mod functions;

pub use decode::Deserializer;
pub(crate) use decode::{decode, decode_placing};
pub use encode::Serializer;
pub(crate) use encode::encode;
#[cfg(feature = "codec")]
pub(crate) use encode::{WriteValue, encode_with};

use crate::error::Cause;
use crate::limits::Limits;

/// How many elements the sequences and maps of a body may hold together.
///
/// An element that takes any input has a first bit of its own, so only empty ones draw on the expansion limit.
#[inline]
fn element_allowance(body_len: usize, limits: Limits) -> u64 {
    (body_len as u64).saturating_mul(8).saturating_add(limits.max_expansion() as u64)
}

fn too_many_elements(count: u64, limits: Limits) -> Cause {
    Cause::TooManyElements { count, limit: limits.max_expansion() }
}
