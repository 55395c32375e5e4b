//! Puts a file's name on the disk. The command compiles this file too.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

/// Syncs the folder that really holds the file at `path`, behind any symbolic links. A new or renamed file outlives a
/// crash only after that. It is no error if the system cannot do so.
pub(crate) fn sync_folder_of(path: &Path) -> io::Result<()> {
    if cfg!(not(unix)) {
        return Ok(());
    }
    let synced = path.canonicalize().and_then(|real| File::open(real.parent().unwrap_or(&real))?.sync_all());
    synced.or_else(|error| match error.kind() {
        // Some file systems have no such call, and a folder that may be written need not be readable.
        ErrorKind::InvalidInput | ErrorKind::Unsupported | ErrorKind::PermissionDenied => Ok(()),
        kind => Err(io::Error::new(kind, std::format!("its folder cannot be synced: {error}"))),
    })
}

#[cfg(all(test, unix))]
mod tests {
    #[test]
    fn the_folder_is_that_of_a_links_target_and_a_failure_is_reported() {
        let (near, far) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        let (link, target) = (near.path().join("link"), far.path().join("file"));
        std::fs::write(&target, "").unwrap();
        std::os::unix::fs::symlink(&target, &link).unwrap();
        super::sync_folder_of(&link).unwrap();
        drop(far);
        assert_eq!(super::sync_folder_of(&link).unwrap_err().kind(), std::io::ErrorKind::NotFound);
    }
}
