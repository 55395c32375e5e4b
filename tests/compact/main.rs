//! The compact format against its vectors, a bit-at-a-time twin, and the failures that users of other formats report.

#[path = "../support/allocator.rs"]
mod allocator;
#[path = "../support/values.rs"]
mod values;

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
