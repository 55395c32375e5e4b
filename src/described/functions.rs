//! One value to one message, and back.

use alloc::vec::Vec;

use super::Encoder;
use super::decode::decode_alone;
use crate::bits::Store;
use crate::error::Result;
use crate::limits::Limits;

fn encode_alone<T: ?Sized + serde::Serialize>(value: &T, bytes: &mut Vec<u8>, limits: Limits) -> Result<()> {
    Encoder::default().encode(value, Store::from(bytes), 0, limits).map(drop)
}

crate::format::one_message::message_functions!("gelasia::described", encode_alone, decode_alone);
