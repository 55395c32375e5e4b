//! Settings and dictionaries.

use gelasia::options::Described;
use gelasia::{Limits, Options, described};
use wasm_bindgen::prelude::*;

use crate::Result;

#[wasm_bindgen]
pub struct Settings(gelasia_bindings::Settings);

#[wasm_bindgen]
impl Settings {
    #[wasm_bindgen(constructor)]
    pub fn new(version: Option<u32>, checked: bool, restart_interval: Option<u32>, string_memory: bool) -> Self {
        let without_string_memory = !string_memory;
        Self(gelasia_bindings::Settings {
            version,
            checked,
            restart_interval,
            without_string_memory,
            ..Default::default()
        })
    }

    pub fn limit(&mut self, size: usize, depth: u32, expansion: usize) {
        let limits = Limits::new().with_max_message_size(size).with_max_depth(depth);
        self.0.limits = Some(limits.with_max_expansion(expansion));
    }

    pub fn start_from(&mut self, dictionary: &Dictionary) {
        self.0.dictionary = Some(dictionary.0.clone());
    }

    pub fn check(&self) -> Result<()> {
        self.options().map(drop)
    }

    pub fn also_receive(&mut self, dictionary: &Dictionary) {
        self.0.receive_dictionaries.push(dictionary.0.clone());
    }
}

impl Settings {
    pub fn options(&self) -> Result<Options<Described>> {
        Ok(self.0.options()?)
    }
}

#[wasm_bindgen]
pub struct Dictionary(gelasia_bindings::Dictionary);

#[wasm_bindgen]
impl Dictionary {
    #[wasm_bindgen(constructor)]
    pub fn new(stored: &[u8]) -> Result<Self> {
        Ok(Self(described::Dictionary::from_bytes(stored)?.into()))
    }

    pub fn id(&self) -> u16 {
        self.0.learned.id()
    }
}
