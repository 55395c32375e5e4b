//! What the compact and the described format share.

pub(crate) mod delegate;
pub(crate) mod one_message;
pub(crate) mod primitive;
mod reserved;
#[cfg(feature = "alloc")]
pub(crate) mod secret;
#[cfg(feature = "alloc")]
pub(crate) mod spares;

pub(crate) use reserved::{RAW, raw_misused};
