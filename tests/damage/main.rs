//! Checked and recovering streams: what damage costs, and what is said about it.

mod no_allocator;
mod twin;

#[cfg(feature = "codec")]
mod assumptions;
#[cfg(feature = "codec")]
mod datagrams;
#[cfg(feature = "codec")]
mod envelope;
#[cfg(feature = "codec")]
mod exhaustive;
#[cfg(feature = "codec")]
mod files;
#[cfg(feature = "codec")]
mod foreign;
#[cfg(feature = "codec")]
mod link;
#[cfg(feature = "codec")]
mod log;
#[cfg(feature = "codec")]
mod memory;
#[cfg(feature = "codec")]
mod panics;
#[cfg(feature = "codec")]
mod position;
#[cfg(feature = "codec")]
mod random;
#[cfg(feature = "codec")]
mod recovery;
#[cfg(feature = "codec")]
mod restarts;
#[cfg(feature = "codec")]
mod runs;
#[cfg(feature = "codec")]
mod transports;

#[path = "../support/mod.rs"]
mod support;

use support::allocator;
#[cfg(feature = "codec")]
use support::modes;
