//! Messages of version 3 that the writer never sends: those at the edge of a rule, and those just past it.

use gelasia::described::Dictionary;

use crate::handmade::draft::{Draft, Form};
use crate::handmade::stored::Stored;
use crate::modes::Mode;
use crate::tree::{Tree, number, text};
use crate::twin::Twin;
use crate::{assert_holds, twin_for};

const NUMBER: usize = 0;
const PHRASE: usize = 1;
const RECORD: usize = 2;
const SEQUENCE: usize = 3;
const UNIT: usize = 6;
const BLOB: usize = 12;
const TUPLE: usize = 13;
const OPEN_SEQUENCE: usize = 16;
const TRACKING: usize = 27;
const PLAIN: Form = (0, 0, 0);

const NO_SUCH_THING: &str = "a key refers to history that is not there";
const NO_SUCH_ELEMENT: &str = "a run refers to history that is not there";
const PAST_THE_END: &str = "a run passes the end of its list";
const TOO_MUCH: &str = "stands for more than its bytes pay for";

#[track_caller]
fn assert_reads(stream: &[u8], trees: &[Tree]) {
    assert_holds(&Mode::Version3, stream, trees, &mut Twin::default());
}

/// Both read all but the last message, and refuse that. The crate's error has `cause` in it.
#[track_caller]
fn assert_refuses(messages: &[Vec<u8>], cause: &str) {
    let (mut twin, mut receiver) = (Twin::default(), Mode::Version3.receiver());
    let (last, sound) = messages.split_last().unwrap();
    for message in sound {
        assert_eq!(twin.stream(message).unwrap(), [receiver.decode::<Tree>(message).unwrap()]);
    }
    assert!(twin.stream(last).is_none(), "the twin accepts it");
    let error = receiver.decode::<Tree>(last).map(drop).unwrap_err().to_string();
    assert!(error.contains(cause), "{error}");
}

fn integers(all: impl IntoIterator<Item = i64>) -> Tree {
    Tree::Seq(all.into_iter().map(number).collect())
}

impl Draft {
    /// A description that declares tracking, up to its second start.
    fn declare(&mut self, scope: usize, is_key: bool, elements: usize) -> &mut Self {
        self.shape(true, &[TRACKING, scope]).bit(is_key).unsigned(elements)
    }

    /// A coder's first number, up to its `c`.
    fn start_number(&mut self) -> &mut Self {
        self.shape(true, &[NUMBER]).bit(false).flag("regular", false)
    }

    /// An array up to its scale.
    fn start_array(&mut self, is_first: bool, count: i64) -> &mut Self {
        self.shape(is_first, &[SEQUENCE]).integer(count).flag("is an array", true)
    }

    /// A mode, with a stride of 1 and the coder's sizes.
    fn method(&mut self, mode: u64) -> &mut Self {
        self.flag("same_method", false).bits(3, mode).bits(3, 0).bit(false)
    }

    /// Elements that are this far above their guesses.
    fn elements(&mut self, distances: impl IntoIterator<Item = u64>) -> &mut Self {
        distances.into_iter().fold(self, |draft, distance| draft.element_size(2 * distance))
    }

    /// A later array with the same scale and method, up to the end of its first shift.
    fn shifted_array(&mut self, count: i64, shift: i64) -> &mut Self {
        self.start_array(false, count).flag("same_scale", true).flag("same_method", true);
        self.flag("same_shift", false).signed(shift)
    }
}

#[test]
fn declarations() {
    assert_reads(&Draft::default().declare(255, true, 255).unsigned(UNIT).send(), &[Tree::Unit]);
    assert_refuses(&[Draft::default().declare(256, false, 0).unsigned(UNIT).send()], "more scopes");
    assert_refuses(&[Draft::default().declare(0, false, 256).unsigned(UNIT).send()], "more scopes");
    assert_refuses(&[Draft::default().declare(0, true, 0).unsigned(UNIT).send()], "no scope");
    let mut twice = Draft::default();
    twice.declare(1, false, 0).unsigned(TRACKING).unsigned(1).bit(false).unsigned(0).unsigned(UNIT);
    assert_refuses(&[twice.send()], "kind");
}

/// Messages that are the keys of 20 new things, and the next one up to the choice of an old thing.
fn twenty_things() -> (Draft, Vec<Vec<u8>>) {
    let mut draft = Draft::default();
    let mut messages = vec![draft.declare(1, true, 0).unsigned(NUMBER).flag("new", true).integer(0).send()];
    messages.extend((1..20).map(|key| draft.rare(false).flag("same", false).flag("new", true).integer(key).send()));
    draft.rare(false).flag("same", false).flag("new", false);
    (draft, messages)
}

#[test]
fn a_thing_by_its_number() {
    let (mut draft, mut messages) = twenty_things();
    messages.push(draft.size("which", 2 * 19).bit(true).send());
    assert_reads(&messages.concat(), &(0..20).chain([19]).map(number).collect::<Vec<_>>());

    // Things 20 and -1.
    for which in [2 * 20, 1] {
        let (mut draft, mut messages) = twenty_things();
        messages.push(draft.size("which", which).bit(true).send());
        assert_refuses(&messages, NO_SUCH_THING);
    }
}

#[test]
fn a_thing_up_to_16_links_ahead() {
    let skipping = |skip| {
        let (mut draft, mut messages) = twenty_things();
        messages.push(draft.size("which", 0).bit(true).send());
        draft.rare(false).flag("same", false).bit(false).flag("new", false).flag("ahead", true);
        messages.push(draft.size("skip", skip).bit(true).send());
        messages
    };
    assert_reads(&skipping(15).concat(), &(0..20).chain([0, 17]).map(number).collect::<Vec<_>>());
    assert_refuses(&skipping(16), NO_SUCH_THING);
}

#[test]
fn a_thing_past_the_last_of_a_list() {
    let mut draft = Draft::default();
    draft.declare(0, false, 1).unsigned(SEQUENCE).integer(1).declare(1, true, 0).unsigned(NUMBER);
    draft.bit(false).flag("new", false).flag("ahead", true).size("skip", 0).bit(true);
    assert_refuses(&[draft.send()], NO_SUCH_THING);
}

#[test]
fn a_list_keeps_the_scope_that_it_began_with() {
    let mut draft = Draft::default();
    // A record whose field 4 is a list in scope 1, of records with that same field.
    draft.shape(true, &[RECORD]).rare(false).bit(false).of(9).flag("elsewhere", false).flag("patterned", false);
    draft.spell("a").flag("remembered", false).of(0).declare(0, false, 1).unsigned(SEQUENCE).integer(2);
    // The first element takes the scope away, and has an empty list.
    draft.shape(true, &[RECORD]).rare(false).bits(3, 0b110).signed(-1);
    draft.rare(true).unsigned(TRACKING + 1).unsigned(0).bit(false).unsigned(0).unsigned(SEQUENCE + 1).integer(0);
    draft.rare(false).bits(2, 0b10);
    // The second is a key. It is still presumed, so `follows` and `ahead` are read, and `same` is not.
    draft.rare(true).unsigned(TRACKING + 1).unsigned(1).bit(true).unsigned(0).unsigned(NUMBER + 1);
    draft.bit(false).flag("new", false).flag("ahead", false).size("which", 2).of(1).integer(5).rare(false);
    let a = |list| Tree::Map(vec![(text("a"), Tree::Seq(list))]);
    assert_reads(&draft.send(), &[a(vec![a(vec![]), number(5)])]);
}

#[test]
fn settings() {
    let with = |mode, unit| {
        let mut draft = Draft::default();
        draft.start_number().unsigned(5).bit(true).unsigned(mode).bit(false).bit(false).signed(unit);
        let first = draft.bit(false).bit(false).unsigned(0).flag("negative", false).size("irregular", 9).send();
        [first, draft.rare(false).bit(false).flag("regular", true).size("difference", 1).send()]
    };
    // Without siblings, cells or neighbours, the guess is 9 or 0, and 18 where the step is added.
    for (mode, guess) in [9, 0, 18, 9, 9, 9, 9, 9, 9, 9, 18, 9, 0].into_iter().enumerate() {
        assert_reads(&with(mode, i32::MIN.into()).concat(), &[number(9), number(guess + i64::from(i32::MIN))]);
    }
    assert_refuses(&with(13, 1)[..1], "predictor");
    assert_refuses(&with(0, 0)[..1], "unit");
    assert_refuses(&with(0, 1 << 31)[..1], "unit");
}

#[test]
fn the_sure_flags_of_a_stored_coder_set_its_track_and_its_side() {
    for (usual, expected) in [(false, 4), (true, -5)] {
        let stored = Stored { number_lists: vec![0], usual, number_coder: 1, ..Stored::default() };
        let dictionary = Dictionary::from_bytes(&stored.bytes()).unwrap();
        let mut draft = Draft::default();
        draft.shape(true, &[NUMBER]);
        // Only a coder that was surely exact is asked for a hit.
        if usual {
            draft.rare(true);
        }
        // It is not listed, and it is regular.
        let mut message = draft.rare(usual).rare(!usual).size("difference", 4).message(Some(dictionary.id()));
        // The version follows the header and `f8 47`.
        message[3] = 3;
        let mode = Mode::Version3From(dictionary);
        assert_holds(&mode, &message, &[number(expected)], &mut twin_for(&mode));
    }
}

#[test]
fn floats_at_the_edges_of_their_styles() {
    let message = |digits: i64, style, width, grid: Option<f64>| {
        let mut draft = Draft::default();
        draft.start_number().unsigned(4).form((3, style, width));
        grid.iter().for_each(|grid| _ = draft.bytes(&grid.to_le_bytes()));
        draft.flag("negative", digits < 0).size("irregular", digits.unsigned_abs()).send()
    };
    let double = |value: f64| Tree::F64(value.to_bits());
    for (digits, style, width, grid, expected) in [
        (1, 27, 62, None, Tree::F64(1)),
        (1, 27, 3, None, double(-0.0)),
        (u32::MAX.into(), 28, 0, None, Tree::F32(u32::MAX)),
        (1, 28, 1, None, Tree::F32(1 << 31)),
        (0x7f80_0000, 28, 2, None, double(f64::INFINITY)),
        (1, 28, 3, None, double(-0.0)),
        (0, 29, 0, Some(-1.5), double(-0.0)),
        (0, 29, 1, Some(1.5), Tree::F64(u64::MAX)),
        (2, 29, 2, Some(f64::MAX), double(f64::INFINITY)),
        (-1, 29, 3, Some(1.5), Tree::F64((-1.5f64).to_bits() + 2)),
        (3, 30, 0, Some(0.1), Tree::F32(0.3f32.to_bits())),
        (0, 30, 1, Some(0.0), Tree::F32(u32::MAX)),
        (1, 30, 2, Some(0.1), double(0.1f32.into())),
        (6, 30, 3, Some(1.0), double(1f32.next_up().into())),
    ] {
        assert_reads(&message(digits, style, width, grid), &[expected]);
    }
    assert_refuses(&[message(1 << 32, 28, 0, None)], "do not fit its form");
    assert_refuses(&[message(0x7fc0_0000, 28, 2, None)], "do not fit its form");
    assert_refuses(&[message(0, 30, 3, Some(1.0))], "do not fit its form");
    assert_refuses(&[message(1, 29, 0, Some(f64::INFINITY))], "grid");
    assert_refuses(&[message(1, 31, 0, None)], "form");
}

#[test]
fn a_float_style_in_a_hole() {
    let mut draft = Draft::default();
    draft.shape(true, &[PHRASE]).flag("elsewhere", false).flag("patterned", true).spell("\x01");
    draft.bit(false).flag("regular", false).unsigned(4).form((0, 27, 0)).flag("negative", false).size("irregular", 0);
    assert_refuses(&[draft.flag("remembered", false).send()], "hole");
}

/// The first array of a stream, with the digits 0 to 16.
fn first_array(form: Form, unit: i64, top: i64, outliers: &[(Form, i64)]) -> (Draft, Vec<u8>) {
    let mut draft = Draft::default();
    draft.start_array(true, 17).flag("same_scale", false).form(form).signed(unit).unsigned(outliers.len());
    if !outliers.is_empty() {
        draft.signed(top);
    }
    outliers.iter().for_each(|&(form, digits)| _ = draft.form(form).signed(digits));
    let message = draft.method(1).flag("new_to_end", true).elements(0..17).send();
    (draft, message)
}

#[test]
fn the_scale_of_an_array() {
    let four = [-1, -2, -3, -4].map(|digits| (PLAIN, digits));
    assert_reads(&first_array(PLAIN, 1, 16, &four).1, &[integers((0..13).chain(-4..0))]);
    assert_reads(&first_array(PLAIN, i64::MAX, 0, &[]).1, &[integers((0..17).map(|n| i64::MAX.wrapping_mul(n)))]);
    assert_reads(&first_array(PLAIN, 0, 0, &[]).1, &[integers([0; 17])]);
    let mut wrapping = Draft::default();
    wrapping.start_array(true, 17).flag("same_scale", false).form(PLAIN).signed(1).unsigned(2).signed(i64::MIN);
    wrapping.form(PLAIN).signed(5).form(PLAIN).signed(6).method(1).flag("new_to_end", true);
    assert_reads(&wrapping.elements([i64::MAX as u64; 17]).send(), &[integers([6; 17])]);
    // An outlier must be a value only if an element stands for it.
    assert_reads(&first_array(PLAIN, 1, 17, &[((0, 7, 0), 1)]).1, &[integers(0..17)]);
    assert_refuses(&[first_array(PLAIN, 1, 16, &[((0, 7, 0), 1)]).1], "form");
    assert_refuses(&[first_array(PLAIN, 1, 16, &[(PLAIN, 1); 5]).1], "outliers");
    assert_refuses(&[first_array((0, 7, 0), 1, 0, &[]).1], "form");
}

#[test]
fn runs_stay_inside_both_arrays() {
    let after = |second: &dyn Fn(&mut Draft) -> &mut Draft| {
        let (mut draft, first) = first_array(PLAIN, 1, 0, &[]);
        [first, second(&mut draft).send()]
    };
    let copy = after(&|draft| draft.shifted_array(17, 0).flag("copy_to_end", true));
    assert_reads(&copy.concat(), &[integers(0..17), integers(0..17)]);

    assert_refuses(&after(&|draft| draft.shifted_array(18, 0).flag("copy_to_end", true)), NO_SUCH_ELEMENT);
    assert_refuses(&after(&|draft| draft.shifted_array(17, 1).flag("copy_to_end", true)), NO_SUCH_ELEMENT);
    assert_refuses(&after(&|draft| draft.shifted_array(17, -1).flag("copy_to_end", true)), NO_SUCH_ELEMENT);
    assert_refuses(
        &after(&|draft| draft.shifted_array(17, 0).flag("copy_to_end", false).size("copied", 17)),
        PAST_THE_END,
    );

    let sending = |shift, sent| {
        after(&|draft| {
            draft.shifted_array(17, shift).flag("copy_to_end", false).size("copied", 0);
            draft.flag("new_to_end", false).size("sent", sent).elements([0; 17])
        })
    };
    for shift in [-65_536, 65_536] {
        assert_reads(&sending(shift, 16).concat(), &[integers(0..17), integers([0; 17])]);
    }
    assert_refuses(&sending(0, 17), PAST_THE_END);
    assert_refuses(&sending(65_537, 16), "slid further");
    assert_refuses(&sending(-65_537, 16), "slid further");
}

#[test]
fn each_mode_of_an_array() {
    // After 0, 1, 2 … and then 0, 2, 4 …, each element is 4 above its guess.
    let starts = [[4, 8, 12], [4, 4, 4], [4, 8, 16], [4, 8, 10], [4, 6, 8], [4, 7, 10], [4, 10, 16], [4, 8, 11]];
    for (mode, start) in (0..).zip(starts) {
        let (mut draft, first) = first_array(PLAIN, 1, 0, &[]);
        draft.start_array(false, 17).flag("same_scale", true).method(4).flag("same_shift", true);
        draft.flag("copy_to_end", false).size("copied", 0).flag("new_to_end", true);
        let second = draft.elements(0..17).send();
        draft.start_array(false, 17).flag("same_scale", true).method(mode).flag("same_shift", true);
        draft.flag("copy_to_end", false).size("copied", 0).flag("new_to_end", false).size("sent", 2).elements([4; 3]);
        let third = draft.flag("same_shift", true).flag("copy_to_end", true).send();
        let doubled = |first| (first..17).map(|n| 2 * n);
        let trees = [integers(0..17), integers(doubled(0)), integers(start.into_iter().chain(doubled(3)))];
        assert_reads(&[first, second, third].concat(), &trees);
    }
}

#[test]
fn a_scope_with_no_current_thing_has_no_tracks() {
    let mut draft = Draft::default();
    draft.shape(true, &[TUPLE, 2]).declare(1, false, 0).unsigned(BLOB).unsigned(4).integer(1).bytes(&[7]);
    draft.of(1).declare(1, false, 0).unsigned(SEQUENCE).integer(17).flag("is an array", true).flag("same_scale", true);
    let first = draft.method(1).flag("new_to_end", true).elements(0..17).send();
    draft.rare(false).of(0).rare(false).integer(1).bytes(&[7]).of(1).start_array(false, 17).flag("same_scale", true);
    let second = draft.method(1).flag("new_to_end", true).elements(0..17).send();
    let pair = Tree::Seq(vec![Tree::Bytes(vec![7]), integers(0..17)]);
    assert_reads(&[first, second].concat(), &[pair.clone(), pair]);
}

#[test]
fn blobs_by_position() {
    for parameter in 4..8 {
        let message = Draft::default().shape(true, &[BLOB, parameter]).integer(2).bytes(b"0a").send();
        assert_reads(&message, &[if parameter < 6 { Tree::Bytes(b"0a".into()) } else { integers([48, 97]) }]);
    }
    assert_refuses(&[Draft::default().shape(true, &[BLOB, 8]).integer(0).send()], "out of range");
    assert_refuses(
        &[Draft::default().shape(true, &[BLOB, 4]).integer(65_537).bytes(&[0; 65_537]).send()],
        "blob that goes by position is longer",
    );

    let changed_by = |x| {
        let mut draft = Draft::default();
        let first = draft.shape(true, &[BLOB, 4]).integer(1).bytes(&[1]).send();
        [first, draft.rare(false).integer(1).sized(2, x).send()]
    };
    assert_reads(&changed_by(255).concat(), &[Tree::Bytes(vec![1]), Tree::Bytes(vec![129])]);
    assert_refuses(&changed_by(256), "further from its guess");
}

#[test]
fn a_blob_that_is_refused_room_still_ages_its_track() {
    // Each of four slots asks for 5,120 blocks, so the last is refused. Then it gets room for one byte.
    let mut draft = Draft::default();
    draft.shape(true, &[TUPLE, 4]);
    (0..4).for_each(|slot| _ = draft.of(slot).shape(true, &[BLOB, 4]).integer(65_536).bytes(&[0; 65_536]));
    let (mut stream, mut trees) = (draft.send(), vec![Tree::Seq(vec![Tree::Bytes(vec![0; 65_536]); 4])]);
    for time in 0..3 {
        draft.rare(false);
        (0..3).for_each(|slot| _ = draft.of(slot).rare(false).integer(0));
        draft.of(3).rare(false).integer(1);
        // At an age of 2, the size falls from 32 to 16, where at 1 it would fall to 0.
        match time {
            0 => draft.bytes(&[7]),
            1 => draft.sized(2, 0),
            _ => draft.sized(1, 2),
        };
        stream.extend(draft.send());
        trees.push(Tree::Seq([vec![], vec![], vec![], vec![7 + time / 2]].map(Tree::Bytes).into()));
    }
    assert_reads(&stream, &trees);
}

#[test]
fn a_tiny_message_cannot_stand_for_a_huge_one() {
    let mut draft = Draft::default();
    draft.shape(true, &[OPEN_SEQUENCE]).bit(true).start_array(true, 65_536).flag("same_scale", true);
    let first = draft.method(1).flag("new_to_end", true).elements(vec![0; 65_536]).bit(false).send();
    draft.rare(false);
    (0..17).for_each(|_| _ = draft.bit(true).shifted_array(65_536, 0).flag("copy_to_end", true));
    let copies = draft.bit(false).send();
    assert!(copies.len() < 32, "{}", copies.len());
    assert_refuses(&[first, copies], TOO_MUCH);

    // Each element would add a thing, and take no bits.
    let mut draft = Draft::default();
    draft.declare(0, false, 1).unsigned(SEQUENCE).integer(1 << 40).shape(true, &[UNIT]);
    assert_refuses(&[draft.send()], TOO_MUCH);
}
