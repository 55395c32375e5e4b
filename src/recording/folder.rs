//! The files of a folder that is one recording. Each is named by the number of its first message.

use alloc::{format, vec::Vec};
use std::io;
use std::path::{Path, PathBuf};

const EXTENSION: &str = ".gelr";
const DIGITS: usize = 20;

pub fn path_of(folder: &Path, first: u64) -> PathBuf {
    folder.join(format!("{first:0DIGITS$}{EXTENSION}"))
}

/// The first number of each file, in order. Files with other names are no part of the recording.
pub fn list(folder: &Path) -> io::Result<Vec<u64>> {
    let mut firsts = Vec::new();
    for entry in folder.read_dir()? {
        firsts.extend(entry?.file_name().to_str().and_then(first_of));
    }
    firsts.sort_unstable();
    Ok(firsts)
}

/// Whether `file` is one of a folder's, and not its newest.
pub fn is_superseded(file: &Path) -> bool {
    let first = file.file_name().and_then(|name| first_of(name.to_str()?));
    first.zip(file.parent()).is_some_and(|(first, folder)| list(folder).is_ok_and(|all| all.last() > Some(&first)))
}

fn first_of(name: &str) -> Option<u64> {
    let is_number = |digits: &&str| digits.len() == DIGITS && digits.bytes().all(|byte| byte.is_ascii_digit());
    name.strip_suffix(EXTENSION).filter(is_number)?.parse().ok()
}
