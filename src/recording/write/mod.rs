//! Writing. `index` and `encoder` do no I/O; the rest takes their bytes to a destination.

pub mod encoder;
mod index;
mod outlet;
pub mod recorder;
pub mod repair;
pub mod rotation;
mod timer;
