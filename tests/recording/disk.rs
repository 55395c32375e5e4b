//! A simulated file, whose calls fail on demand and whose unsynced pages a power cut takes.

use std::cell::RefCell;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::rc::Rc;

use gelasia::recording::Storage;
use rand::Rng;

const PAGE: usize = 64;

#[derive(Clone, Default)]
pub struct Disk(pub Rc<RefCell<State>>);

#[derive(Default)]
pub struct State {
    pub file: Cursor<Vec<u8>>,
    pub calls: usize,
    /// The calls that fail, and how.
    pub failing: Range<usize>,
    pub failure: Option<io::ErrorKind>,
    /// The file at the last sync, and after each change since.
    versions: Vec<Vec<u8>>,
    /// Those versions as they were after each change, for the test to take.
    pub moments: Vec<Vec<Vec<u8>>>,
}

impl Disk {
    pub fn holding(bytes: &[u8]) -> Self {
        let state = State { file: Cursor::new(bytes.into()), versions: vec![bytes.into()], ..State::default() };
        Self(Rc::new(RefCell::new(state)))
    }

    pub fn contents(&self) -> Vec<u8> {
        self.0.borrow().file.get_ref().clone()
    }

    fn call<T>(&self, act: impl FnOnce(&mut State) -> io::Result<T>) -> io::Result<T> {
        let state = &mut *self.0.borrow_mut();
        state.calls += 1;
        match state.failing.contains(&(state.calls - 1)) {
            true => Err(state.failure.unwrap_or(io::ErrorKind::StorageFull).into()),
            false => act(state),
        }
    }
}

impl State {
    fn note_change(&mut self) {
        self.versions.push(self.file.get_ref().clone());
        self.moments.push(self.versions.clone());
    }
}

/// What a power cut leaves: the length of any version, and each page of any version.
pub fn after_power_cut(versions: &[Vec<u8>], random: &mut impl Rng) -> Vec<u8> {
    let mut any =
        || &versions[if random.random() { versions.len() - 1 } else { random.random_range(0..versions.len()) }];
    let mut file = vec![0; any().len()];
    for (index, page) in file.chunks_mut(PAGE).enumerate() {
        page.iter_mut().zip(any().iter().skip(index * PAGE)).for_each(|(byte, kept)| *byte = *kept);
    }
    file
}

impl Read for Disk {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.call(|state| state.file.read(bytes))
    }
}

impl Write for Disk {
    /// It takes little at once, so that a failure can fall inside a block.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.call(|state| state.file.write(&bytes[..bytes.len().min(50)]).inspect(|_| state.note_change()))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.call(|_| Ok(()))
    }
}

impl Seek for Disk {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.call(|state| state.file.seek(place))
    }
}

impl Storage for Disk {
    fn truncate(&mut self, len: u64) -> io::Result<()> {
        self.call(|state| state.file.truncate(len).inspect(|()| state.note_change()))
    }

    fn sync(&mut self) -> io::Result<()> {
        self.call(|state| {
            state.versions = vec![state.file.get_ref().clone()];
            Ok(())
        })
    }
}
