//! The peers' formats.

use crate::Result;
use crate::json::Json;

pub trait Format: 'static {
    /// Appends to `bytes`.
    fn write(value: &Json, bytes: &mut Vec<u8>) -> Result<()>;
    fn read(bytes: &[u8]) -> Result<Json>;
}

pub struct JsonText;

impl Format for JsonText {
    fn write(value: &Json, bytes: &mut Vec<u8>) -> Result<()> {
        Ok(serde_json::to_writer(bytes, value)?)
    }

    fn read(bytes: &[u8]) -> Result<Json> {
        Ok(serde_json::from_slice(bytes)?)
    }
}

pub struct MessagePack;

impl Format for MessagePack {
    fn write(value: &Json, bytes: &mut Vec<u8>) -> Result<()> {
        Ok(rmp_serde::encode::write_named(bytes, value)?)
    }

    fn read(bytes: &[u8]) -> Result<Json> {
        Ok(rmp_serde::from_slice(bytes)?)
    }
}
