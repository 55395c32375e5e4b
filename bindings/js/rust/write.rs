//! All that writes.

use gelasia::stream::Sender;
use gelasia::{ErrorKind, described, recording};
use gelasia_bindings::Failure;
use gelasia_bindings::tape::{Cursor, Playback};
use wasm_bindgen::prelude::*;

use crate::Result;
use crate::settings::Settings;

/// The tape that `src/write.ts` has made.
fn cursor<'t>(words: &'t [u32], text: &'t [u8], bytes: &'t [u8]) -> Result<Cursor<'t>> {
    let text = str::from_utf8(text).map_err(|_| Failure::new(ErrorKind::InvalidUtf8, "a string is not UTF-8"))?;
    Ok(Cursor::new(words, text, bytes))
}

#[wasm_bindgen]
pub fn encode(settings: &Settings, words: &[u32], text: &[u8], bytes: &[u8]) -> Result<Vec<u8>> {
    Ok(settings.options()?.to_vec(&Playback::new(cursor(words, text, bytes)?))?)
}

/// Learns from the values on a tape, and gives the stored form.
#[wasm_bindgen]
pub fn learn(words: &[u32], text: &[u8], bytes: &[u8]) -> Result<Vec<u8>> {
    let mut rest = cursor(words, text, bytes)?;
    let samples = std::iter::from_fn(|| {
        let sample = (!rest.is_empty()).then(|| Playback::new(rest))?;
        rest.skip(1);
        Some(sample)
    });
    Ok(described::Dictionary::learn(samples)?.to_bytes())
}

#[wasm_bindgen]
pub struct Encoder(Sender);

#[wasm_bindgen]
impl Encoder {
    #[wasm_bindgen(constructor)]
    pub fn new(settings: &Settings) -> Result<Self> {
        Ok(Self(settings.options()?.sender()))
    }

    pub fn encode(&mut self, words: &[u32], text: &[u8], bytes: &[u8]) -> Result<Vec<u8>> {
        let mut frame = Vec::new();
        self.0.encode(&Playback::new(cursor(words, text, bytes)?), &mut frame)?;
        Ok(frame)
    }

    pub fn restart(&mut self) {
        self.0.restart();
    }
}

#[wasm_bindgen]
pub struct Recorder(recording::Recorder<Vec<u8>>);

#[wasm_bindgen]
impl Recorder {
    #[wasm_bindgen(constructor)]
    pub fn new(settings: &Settings, mark: u64) -> Result<Self> {
        Ok(Self(settings.options()?.recorder_to(Vec::new()).with_mark(mark)))
    }

    pub fn write(&mut self, nanos: Option<i64>, words: &[u32], text: &[u8], bytes: &[u8]) -> Result<()> {
        let value = Playback::new(cursor(words, text, bytes)?);
        Ok(match nanos {
            Some(nanos) => self.0.write_at(nanos, &value),
            None => self.0.write(&value),
        }?)
    }

    pub fn flush(&mut self) -> Result<Vec<u8>> {
        self.0.flush()?;
        Ok(self.0.lend(std::mem::take))
    }

    pub fn close(self) -> Result<Vec<u8>> {
        Ok(self.0.into_inner()?)
    }
}
