//! One test for each row of "What may change in a type", in `docs/described.md`.

use gelasia::fingerprint;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{CHECKED, PLAIN, assert_mismatch, written};

/// Neither reads the other.
#[track_caller]
fn refused<Old: Serialize + DeserializeOwned, New: Serialize + DeserializeOwned>(old: Old, new: New) {
    fn one_way<From: Serialize + DeserializeOwned, To: DeserializeOwned>(values: &[From]) {
        for options in [PLAIN, CHECKED] {
            let file = written(&options, values);
            assert!(options.reader::<_, From>(&file[..]).next().unwrap().is_ok());
            assert_mismatch(&options.reader::<_, To>(&file[..]).next().unwrap().err().unwrap());
        }
    }
    one_way::<Old, New>(&[old]);
    one_way::<New, Old>(&[new]);
}

macro_rules! types {
    ($($item:item)*) => { $(#[derive(Serialize, Deserialize, Default)] $item)* };
}

types! {
    struct Order { price: u32, amount: u32 }
    struct Longer { price: u32, amount: u32, is_urgent: bool }
    struct Shorter { price: u32 }
    struct Swapped { amount: u32, price: u32 }
    struct Renamed { cost: u32, amount: u32 }
    struct Wrapped(Order);
    enum Side { #[default] Buy, Sell }
    enum Reversed { Sell, #[default] Buy }
    enum Inserted { Hold, #[default] Buy, Sell }
    enum Appended { #[default] Buy, Sell, Hold }
    enum WithNamed { #[default] Buy, Sell { short: bool } }
    enum WithUnnamed { #[default] Buy, Sell(bool, bool) }
}

#[test]
fn adding_a_field() {
    refused(Order::default(), Longer::default());
}

#[test]
fn removing_a_field() {
    refused(Order::default(), Shorter::default());
}

#[test]
fn reordering_fields_or_variants() {
    refused(Order::default(), Swapped::default());
    refused(Side::Buy, Reversed::Buy);
}

#[test]
fn renaming() {
    refused(Order::default(), Renamed::default());
}

#[test]
fn adding_a_variant() {
    refused(Side::Sell, Inserted::Sell);
    refused(Side::Sell, Appended::Sell);
}

#[test]
fn an_integers_width() {
    refused(1u8, 1u16);
    refused(1u16, 1u32);
}

#[test]
fn an_integers_sign() {
    refused(1u32, 1i32);
    refused(1u8, 1i8);
}

#[test]
fn a_floats_width() {
    refused(1f32, 1f64);
}

#[test]
fn an_integer_made_a_float() {
    refused(1u32, 1f32);
}

#[test]
fn a_value_made_optional() {
    refused(1u32, Some(1u32));
}

#[test]
fn a_newtype_is_no_change() {
    assert_eq!(fingerprint::<Order>(), fingerprint::<Wrapped>());
}

#[test]
fn between_vec_array_and_tuple() {
    refused(vec![1u8, 2], [1u8, 2]);
    refused(vec![1u8, 2], (1u8, 2u8));
    refused([1u8, 2], [1u8, 2, 3]);
    assert_eq!(fingerprint::<[u8; 2]>(), fingerprint::<(u8, u8)>());
}

#[test]
fn serde_bytes_is_no_change() {
    assert_eq!(fingerprint::<Vec<u8>>(), fingerprint::<serde_bytes::ByteBuf>());
    assert_eq!(fingerprint::<(Vec<u8>, Vec<u8>)>(), fingerprint::<(&[u8], bytes::Bytes)>());
}

#[test]
fn a_unit_variant_given_fields() {
    refused(Side::Buy, WithNamed::Buy);
    refused(Side::Buy, WithUnnamed::Buy);
}

#[test]
fn another_adapter() {
    types! {
        struct Three(#[serde(with = "gelasia::with::Base::<3>")] u32);
        struct Four(#[serde(with = "gelasia::with::Base::<4>")] u32);
    }
    refused(Three(1), Four(1));
    refused(Three(1), 1u32);
}
