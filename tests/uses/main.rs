//! What people do with streams, each in the few lines that a user would write.

#[path = "../support/allocator.rs"]
mod allocator;

mod broadcast;
mod connections;
mod costs;
mod files;
mod frames;
mod kinds;
mod logs;
