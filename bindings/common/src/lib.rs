//! What the bindings share. It uses only the public API of `gelasia`.

mod failure;
mod feed;
mod names;
mod selection;
mod settings;
pub mod tape;

pub use failure::Failure;
pub use feed::Feed;
pub use names::{Lookup, Names};
pub use selection::Selection;
pub use settings::{Dictionary, Settings};
