//! What people do with streams, each in the few lines that a user would write.

mod broadcast;
mod connections;
mod costs;
mod files;
mod frames;
mod kinds;
mod logs;

#[path = "../support/mod.rs"]
mod support;

use support::{allocator, modes};
