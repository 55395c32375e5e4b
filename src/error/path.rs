//! The way from a message's value to the part at fault, such as `lines[1].quantity`.

use alloc::{format, string::String};
use core::fmt::Write;

use super::Error;

/// Names are users' text, so each is cut after this many characters.
const LONGEST_NAME: usize = 48;
/// Past this many bytes, the outer steps are left out.
const LONGEST_PATH: usize = 400;

impl Error {
    /// Which part of the value could not be read, such as `lines[1].quantity`. Only the described format can tell.
    ///
    /// A key that is not a plain word is quoted, as in `prices["a b"]`. Long keys and deep paths are cut short.
    pub fn path(&self) -> Option<&str> {
        Some(self.0.path.strip_prefix('.').unwrap_or(&self.0.path)).filter(|path| !path.is_empty())
    }

    /// Says that the fault lies under `key`. Steps are given from the inside out.
    #[cold]
    pub(crate) fn under_key(self, key: &str) -> Self {
        let end = key.char_indices().nth(LONGEST_NAME).map_or(key.len(), |(end, _)| end);
        let plain = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '-';
        if end == key.len() && !key.is_empty() && key.chars().all(plain) {
            return self.under(format!(".{key}"));
        }
        self.under(format!("[{:?}{}]", &key[..end], if end < key.len() { "…" } else { "" }))
    }

    /// Says that the fault lies in an element, or under a key that is no string.
    #[cold]
    pub(crate) fn under_index(self, index: impl core::fmt::Display) -> Self {
        self.under(format!("[{index}]"))
    }

    fn under(mut self, mut step: String) -> Self {
        let path = &mut self.0.path;
        if path.len() < LONGEST_PATH {
            _ = step.write_str(path);
            *path = step;
        } else if !path.starts_with('…') {
            path.insert(0, '…');
        }
        self
    }
}
