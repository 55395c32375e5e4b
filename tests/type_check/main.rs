//! Fingerprints, and the streams that compare them.

#![cfg(feature = "codec")]
#![allow(dead_code, reason = "most types here are only looked at")]

mod changes;
mod files;
mod golden;
mod hard_types;
mod specification;
mod streams;

use gelasia::options::TypeChecked;
use gelasia::{Error, ErrorKind, Options};
use serde::{Deserialize, Serialize};

const PLAIN: TypeChecked = Options::compact().with_type_check();
const CHECKED: TypeChecked = Options::compact().with_type_check().checked();

fn written<'de, T: Serialize + Deserialize<'de>>(options: &TypeChecked, values: &[T]) -> Vec<u8> {
    let mut writer = options.writer(Vec::new());
    values.iter().for_each(|value| writer.write(value).unwrap());
    writer.into_inner()
}

#[track_caller]
fn assert_mismatch(error: &Error) {
    assert_eq!(error.kind(), ErrorKind::WrongFormat, "{error}");
    assert!(error.to_string().contains("give both ends the same definition"), "{error}");
}

#[track_caller]
fn assert_asks_for_check(error: &Error) {
    assert!(error.to_string().contains("with_type_check()"), "{error}");
}
