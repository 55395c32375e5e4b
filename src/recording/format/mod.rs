//! The container, as `docs/recording-format.md` specifies it. Nothing here does I/O.

pub mod block;
pub mod head;
pub mod scanner;
pub mod summary;
pub mod topic;
mod varint;
