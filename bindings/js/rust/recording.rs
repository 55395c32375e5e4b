//! Reads recordings. The file stays outside the module's memory.

use std::io::{self, Read, Seek, SeekFrom};

use gelasia::recording::{self, Entry};
use gelasia_bindings::Selection;
use gelasia_bindings::tape::Captured;
use wasm_bindgen::prelude::*;

use crate::settings::Settings;
use crate::{Result, Thrown, capture};

#[wasm_bindgen]
extern "C" {
    /// `Filler` of `src/recording.ts`.
    pub type Filler;

    /// Gives how many bytes it has put there, or a negative number if the source has thrown.
    #[wasm_bindgen(method)]
    fn fill(this: &Filler, offset: f64, address: usize, len: usize) -> i32;
}

struct File {
    filler: Filler,
    size: u64,
    position: u64,
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.size.saturating_sub(self.position).min(buffer.len() as u64) as usize;
        let filled = self.filler.fill(self.position as f64, buffer.as_mut_ptr().expose_provenance(), len);
        let filled = usize::try_from(filled).map_err(|_| io::ErrorKind::Other)?;
        self.position += filled as u64;
        Ok(filled)
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.size.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

#[wasm_bindgen]
pub struct Recording(recording::Recording<File>);

#[wasm_bindgen]
impl Recording {
    #[wasm_bindgen(constructor)]
    pub fn new(settings: &Settings, filler: Filler, size: f64) -> Result<Self> {
        Ok(Self(settings.options()?.recording_from(File { filler, size: size as u64, position: 0 })?))
    }

    pub fn count(&self) -> f64 {
        self.0.len() as f64
    }

    /// `is_timed` keeps only the messages that have a time.
    pub fn select(
        self,
        start: Option<f64>,
        stop: Option<f64>,
        is_timed: bool,
        earliest: Option<i64>,
        before: Option<i64>,
        topic: Option<String>,
    ) -> Messages {
        let numbers = (start.map(|start| start as u64), stop.map(|stop| stop as u64));
        Messages(Selection { numbers, nanos: is_timed.then_some((earliest, before)), topic }.of(self.0))
    }
}

#[wasm_bindgen]
pub struct Messages(recording::Messages<'static, File, Captured>);

#[wasm_bindgen]
impl Messages {
    /// The header goes on with the number, the time, and whether there is a time.
    pub fn read(&mut self) -> Result<usize> {
        let with_place = |Entry { number, time, value, .. }| {
            let nanos = time.unwrap_or(0);
            (value, [number as u32, (number >> 32) as u32, nanos as u32, (nanos >> 32) as u32, time.is_some().into()])
        };
        capture(|| Some(self.0.next()?.map(with_place).map_err(Thrown::from)))
    }
}
