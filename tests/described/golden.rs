//! The files in tests/golden hold these values for ever. Add to both; change neither.

use std::collections::BTreeMap;

use gelasia::io::{Reader, Writer};
use serde::{Deserialize, Serialize};

use crate::modes::Mode;
use crate::tree::{Like, Tree, number, record, text};
use crate::twin::Twin;
use crate::{assert_holds, stream_of};

pub fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/golden/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn variant(name: impl Into<String>, payload: Option<Tree>) -> Tree {
    Tree::Variant(name.into(), payload.map(Box::new))
}

/// Numbers with no pattern.
fn scattered(count: u64) -> impl Iterator<Item = u64> {
    (1..=count).map(|index| (index.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32).wrapping_pow(3).wrapping_mul(index | 1))
}

fn every_kind() -> Vec<Tree> {
    let mut kinds = vec![
        number(u64::MAX),
        text("héllo"),
        record([("a", number(1))]),
        Tree::Seq(vec![number(1000), number(1001), number(1003), number(1002)]),
        Tree::Bool(true),
        Tree::Option(Some(Box::new(Tree::Option(None)))),
        number(i64::MIN),
        Tree::F64((-21.5f64).to_bits()),
        Tree::F64(0x7ff8_0000_0000_beef),
        Tree::F32(1.5f32.to_bits()),
        variant("On", None),
        variant("On", Some(Tree::Unit)),
        variant("On", Some(number(1))),
        variant("On", None),
        Tree::Unit,
        Tree::Tuple(vec![Tree::Char('é'), Tree::Newtype(Box::new(Tree::Bool(false)))]),
        Tree::Bytes(vec![0, 255]),
        Tree::OpenSeq(vec![Tree::Unit, Tree::Bool(true), Tree::Unit]),
        Tree::Unsigned(u128::MAX, 16),
        Tree::Signed(i128::MIN, 16),
        Tree::Seq((0..260).map(|index| text(index.to_string())).collect()),
        text("x".repeat(1025)),
        variant("V".repeat(65), Some(number(2))),
    ];
    for width in [1, 2, 4, 8] {
        let unused = 64 - 8 * width;
        let (unsigned, signed) = scattered(60)
            .map(|bits| bits.wrapping_mul(0xd6e8_feb8_6659_fd93))
            .map(|bits| {
                (Tree::Unsigned((bits >> unused).into(), width), Tree::Signed((bits as i64 >> unused).into(), width))
            })
            .unzip();
        kinds.extend([Tree::Tuple(unsigned), Tree::Tuple(signed)]);
    }
    kinds
}

fn described_values() -> Vec<Tree> {
    let fields = |names: &str| Tree::Struct("Letters", names.chars().map(|name| (name.into(), number(7))).collect());
    let by_id = |id: i32| Tree::Map(vec![(number(id), text("shared")), (text("b"), text("shared"))]);
    let mut values = vec![Tree::Struct("Kinds", (0..).map(|index| format!("k{index}")).zip(every_kind()).collect())];
    values.extend(every_kind());
    values.extend(every_kind().into_iter().map(|kind| record([("one", kind)])));
    values.extend(["abc", "abc", "ac", "abc", "a", "cba", "d", "ed", ""].map(fields));
    values.extend([by_id(1), by_id(2), record([("ids", by_id(3)), ("echo", text("shared"))])]);
    values.push(variant("Not", Some(variant("Not", Some(variant("On", None))))));
    values.push(Tree::Seq(vec![Tree::Unit; 1_100_000]));
    values
}

/// A hundred nested enums that share their variants, and each list them all.
pub fn many_variants() -> Tree {
    let level = |inner: Tree, _| {
        let units = (0..90).map(|index| variant(format!("V{index}"), None));
        Tree::Seq(units.chain([Tree::Tuple(vec![inner])]).collect())
    };
    let column = |_| (0..5).fold(Tree::Unit, level);
    let columns = (0..20).map(|index| format!("c{index}")).zip((0..20).map(column));
    let units = (0..90).map(|index| variant(format!("V{index}"), None));
    Tree::Seq(units.chain([Tree::Struct("Columns", columns.collect())]).collect())
}

/// Values that fill each part of the memory, and go on.
fn values_past_the_caps() -> Vec<Tree> {
    let twice = |count: usize, width| Tree::Seq((0..count * 2).map(|n| text(format!("{:width$}", n / 2))).collect());
    let wide = Tree::Struct("Wide", (0..4100).map(|index| (format!("{index:x}"), Tree::Option(None))).collect());
    let late = record([("late", Tree::Seq(vec![variant("Late", Some(Tree::Tuple(vec![number(1), text("z")])))]))]);
    vec![many_variants(), record([("few", twice(8200, 1))]), record([("long", twice(258, 1024))]), wide, late]
}

#[test]
fn described_files_hold_their_values_and_use_every_rule() {
    let mut twin = Twin::default();
    assert_holds(&Mode::Version1, &file("described-v1.bin"), &described_values(), &mut twin);
    assert_holds(&Mode::Version1, &file("described-v1-caps.bin"), &values_past_the_caps(), &mut twin);

    let rules = [
        ("head", 0..=2),
        ("padded", 0..=1),
        ("shape corrected", 0..=27),
        ("shape described", 0..=13),
        ("key corrected", 0..=4),
        ("key described", 1..=4),
        ("word", 0..=2),
        ("word too long", 0..=1),
        ("emptied for its bytes", 0..=1),
        ("variant", 0..=3),
        ("variants full", 0..=1),
        ("inner is spare", 0..=1),
        ("loose field is spare", 0..=1),
    ];
    let cases = rules.into_iter().flat_map(|(rule, cases)| cases.map(move |case| (rule, case)));
    assert_eq!(cases.filter(|case| !twin.used.contains(case)).collect::<Vec<_>>(), []);
}

/// A word of over 1,024 bytes is not remembered, which the choices behind it show.
#[test]
fn the_file_with_long_words_holds_its_values() {
    let (longest, too_long) = ("x".repeat(1024), "y".repeat(1025));
    let words = ["short", &too_long, "short", &longest, &too_long, &longest, "other", "short", "other"].map(text);
    let values = [words.to_vec(), vec![record([("elsewhere", text("short"))])]].concat();
    let mut twin = Twin::default();
    assert_holds(&Mode::Version1, &file("described-v1-long-word.bin"), &values, &mut twin);
    assert!([("word too long", 1), ("word", 1), ("word", 2)].iter().all(|rule| twin.used.contains(rule)));
}

#[test]
fn the_checked_described_file_holds_its_values() {
    let bytes = file("described-v1-checked.bin");
    let mut reader = Reader::<_, Tree>::described(&bytes[..]).checked();
    for tree in described_values() {
        assert_eq!(reader.next_seed(Like(Some(&tree))).unwrap().unwrap(), tree.normal());
    }
    assert!(reader.next().is_none());
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
enum Compact {
    Unit,
    Unsigned(u8, u16, u32, u64, u128),
    Signed(i8, i16, i32, i64, i128),
    Scalars { yes: bool, letter: char, single: f32, double: f64, nothing: () },
    Text(String),
    Bytes(#[serde(with = "serde_bytes")] Vec<u8>),
    Options(Option<Option<bool>>, Option<u32>),
    List(Vec<Compact>),
    Map(BTreeMap<u16, [bool; 2]>),
}

fn compact_values() -> Vec<Compact> {
    vec![
        Compact::Unit,
        Compact::Unsigned(0, 1, 2, 625, 100_000_000),
        Compact::Unsigned(u8::MAX, u16::MAX, u32::MAX, u64::MAX, u128::MAX),
        Compact::Signed(i8::MIN, i16::MIN, i32::MIN, i64::MIN, i128::MIN),
        Compact::Signed(-1, -1, 0, 13, i128::MAX),
        Compact::Scalars { yes: true, letter: '🦀', single: 1.5, double: -0.1, nothing: () },
        Compact::Text("héllo ".repeat(40)),
        Compact::Bytes(vec![0, 0xf9, 255]),
        Compact::Options(Some(None), None),
        Compact::List(vec![Compact::List(vec![]), Compact::Options(Some(Some(true)), Some(7))]),
        Compact::Map([(1, [true, false]), (300, [false, true])].into()),
    ]
}

fn written<T: Serialize>(mut writer: Writer<Vec<u8>>, values: &[T]) -> Vec<u8> {
    values.iter().for_each(|value| writer.write(value).unwrap());
    writer.into_inner()
}

#[test]
fn compact_files_hold_their_values() {
    let (plain, checked) = (file("compact-v1.bin"), file("compact-v1-checked.bin"));
    assert_eq!(Reader::new(&plain[..]).collect::<Result<Vec<Compact>, _>>().unwrap(), compact_values());
    assert_eq!(Reader::new(&checked[..]).checked().collect::<Result<Vec<Compact>, _>>().unwrap(), compact_values());
}

/// The compact format leaves the writer no choices, so these bytes are as permanent as the files.
#[test]
fn the_compact_writer_gives_the_golden_bytes() {
    assert_eq!(written(Writer::new(Vec::new()), &compact_values()), file("compact-v1.bin"));
    assert_eq!(written(Writer::new(Vec::new()).checked(), &compact_values()), file("compact-v1-checked.bin"));
}

/// Shows that the bytes are the same on every run and platform. Update the figures when the writer's choices improve.
#[test]
fn the_described_writer_makes_the_same_choices_everywhere() {
    let streams = [described_values(), values_past_the_caps(), crate::random::Random::new(1, 500).stream(500)];
    let prints = streams.map(stream_of).map(|bytes| (bytes.len(), crc32fast::hash(&bytes)));
    assert_eq!(prints, [(13_564, 3_315_786_474), (358_025, 538_517_760), (69_670, 4_139_904_675)]);
}
