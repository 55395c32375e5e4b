//! JSON in and out.
//!
//! serde_json is not used: it rounds integers past 64 bits unless a feature is on that would change its behaviour for
//! every other crate in the build.

mod number;
mod parser;
mod render;
mod scanner;
mod string;
mod tape;

pub use parser::{Layout, Parser};
pub use render::{Lines, string_of};
pub use tape::Tape;
