//! Reads lone messages and streams.

use gelasia_bindings::Feed;
use gelasia_bindings::tape::Captured;
use wasm_bindgen::prelude::*;

use crate::settings::Settings;
use crate::{Result, Thrown, capture};

#[wasm_bindgen]
pub fn decode(settings: &Settings, message: &[u8]) -> Result<usize> {
    let options = settings.options()?;
    capture(|| Some(options.from_slice(message).map(|value| (value, [])).map_err(Thrown::from)))
}

#[wasm_bindgen]
pub struct Decoder(Feed<Captured>);

#[wasm_bindgen]
impl Decoder {
    #[wasm_bindgen(constructor)]
    pub fn new(settings: &Settings, recovers: bool) -> Result<Self> {
        Ok(Self(Feed::new(&settings.options()?, recovers)))
    }

    pub fn push(&mut self, chunk: &[u8]) -> Result<()> {
        Ok(self.0.push(chunk)?)
    }

    pub fn finish(&mut self) {
        self.0.finish();
    }

    pub fn read(&mut self) -> Result<usize> {
        capture(|| Some(self.0.next()?.map(|value| (value, [])).map_err(Thrown::from)))
    }
}
