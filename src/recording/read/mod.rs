//! Reading. `selection`, `unpacker` and `decoder` do no I/O; the rest brings them the bytes that they need.

pub mod decoder;
pub mod messages;
mod plan;
pub mod recording;
mod selection;
pub mod unpacker;
pub mod volume;
