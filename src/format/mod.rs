//! What the compact and the described format share.

pub(crate) mod delegate;
pub(crate) mod one_message;
pub(crate) mod primitive;
mod reserved;

pub(crate) use reserved::{RAW, SECRET, raw_misused};
