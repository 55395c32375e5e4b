//! The streams to be measured.

use std::fs::File;
use std::path::Path;

use flate2::read::MultiGzDecoder;

use crate::json::{Json, read_lines};
use crate::{Result, requests};

pub struct Stream {
    /// It has no control characters.
    pub name: String,
    /// There is at least one. They are leaked, so that a codec's type can name a reference to them.
    pub messages: &'static [Json],
}

impl Stream {
    pub fn load(path: &Path) -> Result<Self> {
        let is_packed = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        let messages = File::open(path).and_then(|file| match is_packed {
            true => read_lines(MultiGzDecoder::new(file), usize::MAX),
            false => read_lines(file, usize::MAX),
        });
        let messages = messages.map_err(|cause| format!("cannot read {path:?} as JSON Lines: {cause}"))?;
        let unpacked = if is_packed { &path.with_extension("") } else { path };
        let name = unpacked.file_stem().unwrap_or_default().to_string_lossy().escape_debug().to_string();
        Ok(Self { name, messages: messages.leak() })
    }

    pub fn generated() -> Result<Self> {
        let messages: Vec<Json> = serde_json::from_slice(&serde_json::to_vec(&requests::generate(10_000))?)?;
        Ok(Self { name: "made-up requests".into(), messages: messages.leak() })
    }
}
