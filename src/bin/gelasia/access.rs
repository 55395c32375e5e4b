//! Who owns an output file and who may read it: as the file it replaces, and never more than an input allows.

use std::cell::RefCell;
use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

#[derive(Default)]
pub struct Access {
    inputs: RefCell<Vec<Metadata>>,
}

impl Access {
    pub fn limit_to(&self, input: &File) {
        self.inputs.borrow_mut().extend(input.metadata().ok().filter(Metadata::is_file));
    }
}

#[cfg(unix)]
mod unix {
    use std::fs::Permissions;
    use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};

    use super::*;

    const GROUP: u32 = 0o070;
    const OTHERS: u32 = 0o007;

    impl Access {
        /// Whoever opens a file keeps it open, so it must be private from its first moment.
        pub fn create(&self, path: &Path, old: Option<&Metadata>) -> io::Result<File> {
            let mode = if old.is_some() { 0o600 } else { 0o666 & !self.withheld(None) };
            File::options().write(true).create_new(true).mode(mode).open(path)
        }

        pub fn create_folder(&self, path: &Path) -> io::Result<()> {
            std::fs::DirBuilder::new().recursive(true).mode(0o777 & !self.withheld(None)).create(path)
        }

        /// Completes the rights of a file that [`create`](Self::create) made.
        pub fn grant(&self, file: &File, old: Option<&Metadata>) -> io::Result<()> {
            let Some(old) = old else { return Ok(()) };
            // Only root may give a file away, and others may choose among their groups.
            _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
            let group = file.metadata()?.gid();
            // Another group gets no more than anyone had.
            let strangers = if group == old.gid() { 0 } else { GROUP & !(old.mode() << 3) };
            file.set_permissions(Permissions::from_mode(old.mode() & 0o7777 & !strangers & !self.withheld(Some(group))))
        }

        /// The bits that a file of `group` must not have.
        fn withheld(&self, group: Option<u32>) -> u32 {
            let withheld_by = |input: &Metadata| match (input.mode() & 0o040 != 0, input.mode() & 0o004 != 0) {
                (true, true) => 0,
                (true, false) if group == Some(input.gid()) => OTHERS,
                _ => GROUP | OTHERS,
            };
            self.inputs.borrow().iter().map(withheld_by).fold(0, |all, bits| all | bits)
        }
    }
}

#[cfg(not(unix))]
impl Access {
    pub fn create(&self, path: &Path, _: Option<&Metadata>) -> io::Result<File> {
        File::create_new(path)
    }

    pub fn create_folder(&self, path: &Path) -> io::Result<()> {
        std::fs::create_dir_all(path)
    }

    pub fn grant(&self, file: &File, old: Option<&Metadata>) -> io::Result<()> {
        old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))
    }
}
