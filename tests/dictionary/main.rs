//! Dictionaries, and the messages and streams that start from them.

#![cfg(feature = "codec")]

mod learning;
mod messages;
mod stored;
mod streams;

#[path = "../support/mod.rs"]
mod support;

use support::{allocator, traffic};

use std::fmt::Debug;

use gelasia::described::Dictionary;
use serde::Serialize;
use serde::de::DeserializeOwned;

fn of_requests(count: u64) -> Dictionary {
    Dictionary::learn((0..count).map(traffic::request)).unwrap()
}

/// Checks that `value` comes back, and gives the size of its message.
#[track_caller]
fn round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(dictionary: &Dictionary, value: &T) -> usize {
    let message = dictionary.to_vec(value).unwrap();
    assert_eq!(&dictionary.from_slice::<T>(&message).unwrap(), value);
    message.len()
}
