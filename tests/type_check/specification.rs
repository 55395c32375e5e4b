//! The fingerprint as `docs/format.md` has it, over shapes that are spelled out.

use std::collections::BTreeMap;

use gelasia::fingerprint;
use serde::Deserialize;

use crate::golden::{self, Adapted, Order, Tree};

fn node(label: &str, parts: &[u64]) -> u64 {
    let mut bytes = [label.as_bytes(), &[0xff]].concat();
    for (index, part) in (0u32..).zip(parts) {
        bytes.extend(index.to_le_bytes());
        bytes.extend(part.to_le_bytes());
    }
    bytes.iter().fold(0xcbf29ce484222325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100000001b3))
}

fn leaf(label: &str) -> u64 {
    node(label, &[])
}

#[test]
fn golden_values_stay() {
    let (found, golden): (Vec<u64>, Vec<u64>) = golden::fingerprints().into_iter().unzip();
    assert!(found == golden, "{found:#018x?}");
}

#[test]
fn structs_enums_and_collections() {
    let side = node("enum 3:Buy 4:Sell", &[leaf("unit"), leaf("unit")]);
    let order = node("struct 2:id 4:side 4:note", &[leaf("u64"), side, node("option", &[leaf("string")])]);
    assert_eq!(fingerprint::<Order>(), order);
    let map = node("map", &[leaf("string"), node("seq", &[node("tuple 3", &[leaf("u8"); 3])])]);
    assert_eq!(fingerprint::<BTreeMap<String, Vec<[u8; 3]>>>(), map);
    assert_eq!(fingerprint::<serde_json::Value>(), leaf("any"));
}

#[test]
fn hand_written_structs() {
    let duration = node("struct 4:secs 5:nanos", &[leaf("u64"), leaf("u32")]);
    assert_eq!(fingerprint::<std::time::Duration>(), duration);
}

#[test]
fn adapters() {
    let parts = [node("with offset -5 3", &[leaf("i16")]), node("with fixed", &[leaf("u64")])];
    assert_eq!(fingerprint::<Adapted>(), node("tuple 2", &parts));

    #[derive(Deserialize)]
    struct Others(
        #[serde(with = "gelasia::with::Differences::<2>")] Vec<u32>,
        #[serde(with = "gelasia::with::unary::Spread::<8, 2>")] u8,
        #[serde(with = "gelasia::with::unary::Fixed::<8, 3>")] u8,
        #[serde(with = "gelasia::with::unary::Standard::<8>")] u8,
        #[serde(with = "gelasia::with::unary::Spatial::<8>")] u8,
        #[serde(with = "gelasia::with::unary::Increasing::<8>")] u8,
    );
    let mut parts = vec![node("with differences 2", &[node("seq", &[leaf("u32")])])];
    for code in ["spread 8 2", "fixed 8 3", "standard 8", "spatial 8", "increasing 8"] {
        parts.push(node(&format!("with unary {code}"), &[leaf("u8")]));
    }
    assert_eq!(fingerprint::<Others>(), node("tuple 6", &parts));
}

#[test]
fn a_recursive_type_is_cut_at_128_levels() {
    let name = "enum 4:Fork 4:Leaf";
    let mut tree = leaf(name);
    for _ in 0..64 {
        tree = node(name, &[node("tuple 2", &[tree, tree]), node("struct 4:size", &[leaf("u64")])]);
    }
    assert_eq!(fingerprint::<Tree>(), tree);
}

#[test]
fn aliases_are_names_with_no_part() {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Record {
        #[serde(alias = "a")]
        b: Choice,
        #[serde(skip)]
        left_out: u8,
        c: bool,
    }
    #[derive(Deserialize)]
    enum Choice {
        #[serde(alias = "Z")]
        X(u8),
        Y,
    }
    let choice = node("enum 1:X 1:Z 1:Y", &[leaf("u8"), leaf("unit")]);
    assert_eq!(fingerprint::<Record>(), node("struct 1:a 1:b 1:c", &[choice, leaf("bool")]));
}

#[test]
fn what_cannot_be_seen_is_left_out() {
    use crate::hard_types::Never;
    assert_eq!(fingerprint::<(u8, Never, u16)>(), node("tuple 3", &[leaf("u8"), leaf("string")]));
}
