//! Messages of version 2 that the writer never sends. Readers must take the valid ones for ever, as a later writer may.

pub mod draft;
pub mod stored;

use gelasia::described::Dictionary;

use crate::modes::Mode;
use crate::tree::{Tree, number, text};
use crate::twin::Rule;
use crate::{assert_holds, twin_for};
use draft::{Draft, Form};
use stored::Stored;

#[rustfmt::skip]
const FIXED_WIDTHS: &[Rule] = &[
    ("kind", 7), ("kind", 8), ("kind", 9), ("kind", 18), ("kind", 19), ("kind", 20), ("kind", 21), ("kind", 22),
    ("kind", 23), ("kind", 24),
];
const CAP_ON_LISTED_NUMBERS: &[Rule] = &[("list of numbers", 2)];
const EIGHTEEN_PLACES: &[Rule] = &[("style", 25)];
const UNREMEMBERED: &[Rule] = &[("listed word", 0), ("new string", 0)];
const CAP_ON_NUMBER_CODERS: &[Rule] = &[("forgets down to a dictionary", 2)];
/// Those that no golden file uses.
pub const RULES: [&[Rule]; 5] =
    [FIXED_WIDTHS, CAP_ON_LISTED_NUMBERS, EIGHTEEN_PLACES, UNREMEMBERED, CAP_ON_NUMBER_CODERS];

const NUMBER: usize = 0;
const PHRASE: usize = 1;
const TUPLE: usize = 13;
const OPEN_SEQUENCE: usize = 16;
const WORDS: [&str; 2] = ["exact word", "listed word"];
const SKELETONS: [&str; 2] = ["exact skeleton", "listed skeleton"];

/// The crate and its twin read `expected` by `rules`, or both refuse the message if there is none.
#[track_caller]
fn assert_reads(stored: Option<&Stored>, draft: &Draft, expected: Option<Tree>, rules: &[Rule]) {
    let dictionary = stored.map(|stored| Dictionary::from_bytes(&stored.bytes()).unwrap());
    let message = draft.message(dictionary.as_ref().map(Dictionary::id));
    let mode = dictionary.map_or(Mode::Version2, Mode::From);
    let mut twin = twin_for(&mode);
    match expected {
        Some(tree) => assert_holds(&mode, &message, &[tree], &mut twin),
        None => assert_eq!((twin.stream(&message), mode.read::<Tree>(&message).ok()), (None, None)),
    }
    rules.iter().for_each(|rule| assert!(twin.used.contains(rule), "{rule:?}"));
}

#[test]
fn kinds_of_a_fixed_width() {
    let mut draft = Draft::default();
    draft.shape(true, &[TUPLE, 10]).shape(true, &[7]).bit(true);
    draft.shape(true, &[8]).bytes(&0.1f64.to_le_bytes()).shape(true, &[9]).bytes(&0.1f32.to_le_bytes());
    let mut values = vec![Tree::Bool(true), Tree::F64(0.1f64.to_bits()), Tree::F32(0.1f32.to_bits())];
    for (kind, width) in (18..).zip([2, 4, 8, 1, 2, 4, 8]) {
        draft.shape(true, &[kind]).bytes(&(-2i64).to_le_bytes()[..width]);
        values.push(if kind <= 20 { number((1i128 << (8 * width)) - 2) } else { number(-2) });
    }
    assert_reads(None, &draft, Some(Tree::Seq(values)), FIXED_WIDTHS);
}

#[test]
fn the_4001st_listed_number_is_not_pushed() {
    // 64 coders count up together. In the last round each takes its newest entry.
    let (mut draft, mut rounds) = (Draft::default(), Vec::new());
    draft.shape(true, &[OPEN_SEQUENCE]);
    for round in 1..=64 {
        draft.bit(true).shape(round == 1, &[TUPLE, 8]);
        for coder in 0..64 {
            if coder % 8 == 0 {
                draft.shape(round == 1, &[TUPLE, 8]);
            }
            draft.of(coder).shape(round == 1, &[NUMBER]);
            match round {
                1 => draft.start_in_mode(0, true).unsigned(0).flag("negative", false).size("difference", 1),
                64 => draft.flag("exact", false).flag("listed", true).size("rank", 0),
                _ => {
                    draft.flag("exact", false).flag("listed", false).flag("regular", true);
                    draft.flag("negative", false).size("difference", 0)
                }
            };
        }
        let row = |row| Tree::Seq(vec![number(if round < 64 { round } else { 63 - row / 4 }); 8]);
        rounds.push(Tree::Seq((0..8).map(row).collect()));
    }
    assert_reads(None, draft.bit(false), Some(Tree::Seq(rounds)), CAP_ON_LISTED_NUMBERS);
}

#[test]
fn the_streams_own_8000_number_coders_and_the_context_are_forgotten_when_a_slot_needs_one_more() {
    let (mut draft, mut pairs) = (Draft::default(), Vec::new());
    draft.shape(true, &[TUPLE, 2]).shape(true, &[OPEN_SEQUENCE]);
    for index in 0..125 {
        // The counter beside the patterns has the place of one hole.
        let (is_first, holes) = (index == 0, 64 - usize::from(index == 0));
        draft.bit(true).shape(is_first, &[TUPLE, 2]).shape(is_first, &[PHRASE]).of(0).choose_none(WORDS, index);
        draft
            .flag("elsewhere", false)
            .flag("patterned", true)
            .choose_none(SKELETONS, index)
            .spell(&"\x01".repeat(holes));
        (0..holes).for_each(|hole| _ = draft.of(3 + 64 * index + hole).number(1, (0, 7, 0)));
        draft.of(0).flag("remembered", true).of(1).shape(is_first, &[NUMBER]).number(1, (0, 0, 0));
        pairs.push(Tree::Seq(vec![text("1".repeat(holes)), number(index + 1)]));
    }
    // It is 7 more than its sibling, which was 125.
    draft.bit(false).of(2).shape(true, &[NUMBER]).start_in_mode(3, false).unsigned(0);
    draft.flag("negative", false).size("difference", 7);
    let stored = Stored { words: vec!["a".into()], number_lists: vec![0; 100], ..Stored::default() };
    assert_reads(Some(&stored), &draft, Some(Tree::Seq(vec![Tree::Seq(pairs), number(7)])), CAP_ON_NUMBER_CODERS);
}

#[test]
fn a_guess_at_another_scale_rounds_towards_zero_wraps_or_is_0() {
    let cases = [(-125, 2, 1, -12), (i64::MAX, 0, 1, -10), (i64::MAX, 18, 0, 9), (i64::MAX, 18, -1, 0), (1, -1, 18, 0)];
    for (digits, scale, new_scale, new_digits) in cases {
        // Style 5 shows the digits whatever the scale.
        let mut draft = Draft::default();
        draft.shape(true, &[OPEN_SEQUENCE]).bit(true).shape(true, &[NUMBER]).number(digits, (scale, 5, 0));
        draft.bit(true).shape(false, &[NUMBER]).number(0, (new_scale, 5, 0)).bit(false);
        let expected = [digits, new_digits].map(|digits| Tree::F64(digits as u64));
        assert_reads(None, &draft, Some(Tree::Seq(expected.into())), &[]);
    }
}

#[test]
fn a_spelled_string_that_is_not_remembered_leaves_no_guess() {
    let mut draft = Draft::default();
    draft.shape(true, &[OPEN_SEQUENCE]);
    for (earlier, string) in ["kept", "dropped"].into_iter().enumerate() {
        draft.bit(true).shape(earlier == 0, &[PHRASE]).choose_none(WORDS, earlier);
        draft.flag("elsewhere", false).flag("patterned", false).spell(string).flag("remembered", earlier == 0);
    }
    draft.bit(true).shape(false, &[PHRASE]).flag("listed word", true).bit(false);
    assert_reads(None, &draft, Some(Tree::Seq(["kept", "dropped", "kept"].map(text).into())), UNREMEMBERED);
}

#[test]
fn a_copy_stays_in_the_dictionary_the_other_words_or_the_string() {
    let stored = Stored { words: vec!["ab".into(), "cd".into()], ..Stored::default() };
    let copies = [None, Some("zzz"), None, None, Some("fgh"), Some("efg"), None, None, Some("bcd"), Some("abc"), None];
    for (distance, copied) in (0..).zip(copies) {
        let mut draft = Draft::default();
        draft.shape(true, &[TUPLE, 2]).shape(true, &[PHRASE]).flag("elsewhere", false).flag("patterned", false);
        draft.spell("efgh").flag("remembered", true);
        draft.of(1).shape(true, &[PHRASE]).flag("elsewhere", false).flag("patterned", false).start_spelling(4);
        draft.flag("letters_to_end", false).size("letters", 1).bytes(b"z").flag("copy_to_end", true);
        draft.flag("same_distance", false).size("distance", distance).flag("remembered", true);
        let expected = copied.map(|copied| Tree::Seq(vec![text("efgh"), text(format!("z{copied}"))]));
        assert_reads(Some(&stored), &draft, expected, &[]);
    }
}

#[test]
fn numbers_at_the_edges_of_their_styles() {
    let double = |value: f64| Some(Tree::F64(value.to_bits()));
    let cases: [(i64, Form, Option<Tree>); 13] = [
        (9_223_372_036, (-9, 0, 0), Some(number(9_223_372_036_000_000_000i64))),
        (9_223_372_037, (-9, 0, 0), None),
        (-(10i64.pow(18)), (18, 0, 63), Some(number(-1))),
        (-1, (18, 0, 0), double(-1e-18)),
        (1, (19, 0, 0), None),
        (i64::MAX, (-9, 1, 0), double(2f64.powi(63) * 1e9)),
        (-1, (5, 3, 5), Some(number(u64::MAX))),
        (3, (5, 4, 63), double(3.0 / 2f64.powi(63))),
        (1, (5, 5, 5), Some(Tree::F64(1))),
        (u32::MAX.into(), (5, 6, 5), Some(Tree::F32(u32::MAX))),
        (1 << 32, (0, 6, 0), None),
        (-1, (0, 6, 0), None),
        (1, (0, 7, 0), None),
    ];
    for (digits, form, expected) in cases {
        println!("{digits} in {form:?}");
        assert_reads(None, Draft::default().shape(true, &[NUMBER]).number(digits, form), expected, &[]);
    }
}

/// A string of one new skeleton, whose one hole is written by `fill`.
fn pattern(skeleton: &str, fill: impl FnOnce(&mut Draft) -> &mut Draft) -> Draft {
    let mut draft = Draft::default();
    draft.shape(true, &[PHRASE]).flag("elsewhere", false).flag("patterned", true).spell(skeleton);
    fill(draft.of(1)).of(0).flag("remembered", false);
    draft
}

#[test]
fn numbers_at_the_edges_of_their_holes() {
    let eighteen_places = pattern("\x01", |hole| hole.number(9, (0, 25, 0)));
    assert_reads(None, &eighteen_places, Some(text("9.000000000000000000")), EIGHTEEN_PLACES);

    let widest = format!("{:063}", 5);
    let cases: [(&str, i64, Form, Option<&str>); 20] = [
        ("\x01", 10, (0, 25, 0), None),
        ("\x01", 0, (-1, 25, 0), None),
        ("\x01", i64::MAX, (0, 7, 0), Some("9223372036854775807")),
        ("\x01", -1, (0, 7, 0), None),
        ("\x01", 5, (0, 7, 63), Some(&widest)),
        ("\x01", 1250, (3, 9, 3), Some("001.25")),
        ("\x01", 1251, (3, 9, 0), None),
        ("\x01", 1000, (3, 26, 0), Some("1")),
        ("\x01", 12, (-2, 26, 0), Some("1200")),
        ("\x01", 1, (0, 6, 0), None),
        ("\x01", 1, (0, 27, 0), None),
        ("\x04", 59_995, (1, 8, 9), Some("99:59.5")),
        ("\x04", 6000, (0, 7, 0), None),
        ("\x05", 359_999, (0, 7, 0), Some("99:59:59")),
        ("\x05", 360_000, (0, 7, 0), None),
        ("\x11", 253_402_300_799, (0, 7, 0), Some("9999-12-31T23:59:59")),
        ("\x11", 253_402_300_800, (0, 7, 0), None),
        ("\x16", 15, (1, 26, 0), Some("1970/01/01 00:01.5")),
        ("\x10", i64::MAX, (0, 7, 0), None),
        ("\0\x06\x0f\x18\x01", 1, (0, 7, 0), Some("\0\x06\x0f\x181")),
    ];
    for (skeleton, digits, form, expected) in cases {
        println!("{digits} in {form:?}");
        assert_reads(None, &pattern(skeleton, |hole| hole.number(digits, form)), expected.map(text), &[]);
    }
}

#[test]
fn tokens_and_skeletons_at_their_limits() {
    let x = |count| "x".repeat(count);
    let cases = [
        ("\x02".into(), x(256), Some(x(256))),
        ("\x02".into(), x(257), None),
        ("\x02".into(), "\x01".into(), Some("\x01".into())),
        ("\x03".into(), format!("é{}", x(30)), Some("éxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx".into())),
        ("\x03".into(), format!("{}é{}", x(7), x(23)), None),
        ("\x03".into(), x(31), None),
        ("\x03".into(), x(33), None),
        (x(8191) + "\x02", x(1), Some(x(8192))),
        (x(8192) + "\x02", x(1), None),
    ];
    for (skeleton, token, expected) in cases {
        println!("{token:?}");
        let draft = pattern(&skeleton, |hole| hole.flag("elsewhere", false).spell(&token).flag("remembered", false));
        assert_reads(None, &draft, expected.map(text), &[]);
    }
    assert_reads(None, &pattern("no mark", |hole| hole), None, &[]);
}
