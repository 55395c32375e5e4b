//! The compact format against its vectors, a bit-at-a-time twin, and the failures that users of other formats report.

mod bad_input;
mod buffers;
mod check;
mod errors;
mod fast_paths;
mod limits;
mod one_message;
mod properties;
mod sequences;
mod strings;
mod swallowed;
mod tools;
mod twin;
mod types;
mod vectors;

#[path = "../support/mod.rs"]
mod support;

use support::{allocator, values};
