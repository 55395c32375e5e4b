//! Version 3, read by the crate and by its twin.

mod caps;
mod example;
mod golden;
mod handmade;
mod streams;

use crate::modes::Mode;
use crate::tree::Tree;
use crate::twin::Rule;
use crate::{assert_holds, twin_for};

/// Writes and reads `trees`. The `rules` show that the stream tests what it is meant to.
#[track_caller]
fn assert_uses(mode: &Mode, trees: &[Tree], rules: &[Rule]) {
    let mut twin = twin_for(mode);
    assert_holds(mode, &mode.stream_of(trees), trees, &mut twin);
    let unused: Vec<_> = rules.iter().filter(|rule| !twin.used.contains(rule)).collect();
    assert!(unused.is_empty(), "{unused:?}");
}
