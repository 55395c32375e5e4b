//! What the build is for.

/// Whether to spare flash and stack at the cost of speed: no fast paths, no large tables, and a smaller error.
///
/// A crate cannot see the level of optimization, so it goes by the target. `--cfg gelasia_small` asks for it anywhere,
/// which is how the tests reach this code.
pub(crate) const SMALL: bool = cfg!(any(target_os = "none", gelasia_small));
