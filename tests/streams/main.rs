//! Plain streams of compact messages, through the codecs and the blocking readers and writers.

mod blocking;
mod chunking;
mod ends;
mod failures;
mod memory;
mod script;
mod sockets;

#[path = "../support/mod.rs"]
mod support;

use support::{allocator, values};
