//! Where results go: standard output, or a file that is replaced only by a run that succeeds.

use std::cell::RefCell;
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use crate::access::Access;
use crate::failure::while_doing;
use crate::folder::sync_folder_of;
use crate::text::file_name;

const BUFFER_LEN: usize = 64 << 10;
const MAX_LINKS: usize = 40;

/// It is written through a shared reference, so that the input can flush it before waiting.
pub struct Output {
    writer: RefCell<BufWriter<Box<dyn Write>>>,
    name: String,
    is_terminal: bool,
    draft: Option<Draft>,
}

impl Output {
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            return Ok(Self::new(io::stdout().lock(), "standard output".into(), None));
        };
        Self::open_file(path).map_err(|error| while_doing("write", &file_name(path), &error))
    }

    /// For a command that writes by other means.
    pub fn nowhere() -> Self {
        Self {
            writer: RefCell::new(BufWriter::new(Box::new(io::sink()))),
            name: String::new(),
            is_terminal: false,
            draft: None,
        }
    }

    fn new(sink: impl Write + IsTerminal + 'static, name: String, draft: Option<Draft>) -> Self {
        let is_terminal = sink.is_terminal();
        Self { writer: RefCell::new(BufWriter::with_capacity(BUFFER_LEN, Box::new(sink))), name, is_terminal, draft }
    }

    fn open_file(path: &Path) -> io::Result<Self> {
        // Opening it changes nothing, and shows before any work is done whether it may be written.
        match OpenOptions::new().append(true).open(path) {
            Ok(file) if !file.metadata()?.is_file() || names_a_descriptor(path) => {
                return Ok(Self::new(file, file_name(path), None));
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            _ => {}
        }
        let draft = Draft::new(path)?;
        Ok(Self::new(draft.file.try_clone()?, file_name(path), Some(draft)))
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// Whether nothing can be seen of the output until the run has ended.
    pub fn is_draft(&self) -> bool {
        self.draft.is_some()
    }

    /// Whether a successful run would replace the file at `path`.
    pub fn replaces(&self, path: &Path) -> bool {
        let target = self.draft.as_ref().and_then(|draft| draft.target.canonicalize().ok());
        target.is_some() && target == path.canonicalize().ok()
    }

    /// Keeps the output from those who may not read `input`.
    pub fn derives_from(&self, input: &File) {
        self.draft.iter().for_each(|draft| draft.access.limit_to(input));
    }

    pub fn commit(&self) -> io::Result<()> {
        (&mut &*self).flush()?;
        self.draft.as_ref().map_or(Ok(()), Draft::publish).map_err(|error| self.named(&error))
    }

    /// Ends a failed run. A pipe still gets the whole messages before the fault; a file gets nothing.
    pub fn abandon(&self) {
        _ = self.writer.borrow_mut().flush();
    }

    fn named(&self, error: &io::Error) -> io::Error {
        while_doing("write", &self.name, error)
    }
}

impl Write for &Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.borrow_mut().write(bytes).map_err(|error| self.named(&error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.borrow_mut().flush().map_err(|error| self.named(&error))
    }
}

/// Such a path stands for a file that the shell has opened, perhaps to append, and that must not be swapped.
fn names_a_descriptor(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|start| path.starts_with(start))
}

/// The new contents of `target`, in a file with no name, so that even a killed run leaves nothing behind.
struct Draft {
    file: File,
    target: PathBuf,
    access: Access,
}

impl Draft {
    fn new(path: &Path) -> io::Result<Self> {
        let mut target = path.to_owned();
        for _ in 0..MAX_LINKS {
            let Ok(next) = fs::read_link(&target) else { break };
            target = folder_of(&target).join(next);
        }
        let folder = folder_of(&target);
        // This error is the plain one. That of `tempfile_in` would name a file that the user never asked for.
        fs::metadata(folder)?;
        Ok(Self { file: tempfile::tempfile_in(folder)?, target, access: Access::default() })
    }

    /// Copies the draft to a named file, since only such a one can take the target's place in one step.
    fn publish(&self) -> io::Result<()> {
        let old = fs::metadata(&self.target).ok();
        let create = |path: &Path| self.access.create(path, old.as_ref());
        let mut named = tempfile::Builder::new().prefix(".gelasia").make_in(folder_of(&self.target), create)?;
        self.access.grant(named.as_file(), old.as_ref())?;
        (&self.file).rewind()?;
        io::copy(&mut &self.file, named.as_file_mut())?;
        named.as_file().sync_all()?;
        named.persist(&self.target)?;
        sync_folder_of(&self.target)
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
