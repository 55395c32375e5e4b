//! The adaptive parts and the tables that coders are built from.

pub mod adaptive;
pub mod cache;
pub mod flag;
pub mod layered;
pub mod list;
pub mod size;
pub mod stored;
pub mod texts;

/// In place of the number of a coder, a word or a template.
pub const NONE: u16 = u16::MAX;

/// Room for one string is kept between messages up to this size.
pub const KEPT_SCRATCH: usize = 128 << 10;
