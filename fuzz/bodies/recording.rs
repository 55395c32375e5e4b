//! A generated recording is damaged, or forged with checksums that hold. It is then read in every way, and repaired.

use std::io::Cursor;

use arbitrary::{Arbitrary, Unstructured};
use gelasia::options::Described;
use gelasia::recording::{Entry, Recording};
use gelasia::{Limits, Options};

use super::any::Any;

#[derive(Arbitrary, Debug)]
struct Input {
    count: u8,
    segment_size: u8,
    block_size: u8,
    is_closed: bool,
    /// Whether the checksums are made to hold again after the edits.
    is_forged: bool,
    query: (u8, u8),
    edits: Vec<(u16, Edit)>,
}

#[derive(Arbitrary, Debug)]
enum Edit {
    Flip(u8),
    Overwrite([u8; 4]),
    Zero(u8),
    Remove(u8),
    Repeat(u8),
    Cut,
}

type Value = (u64, String);

fn entry(number: u64) -> Entry<Value> {
    let time = (number % 7 < 6).then_some((number * 37 % 101) as i64);
    Entry { number, time, value: (number * number, format!("note {}", number % 5)) }
}

fn options() -> Options<Described> {
    Options::compressed().with_limits(Limits::untrusted(4096))
}

pub fn run(data: &[u8]) {
    let Ok(input) = Input::arbitrary_take_rest(Unstructured::new(data)) else { return };
    let mut recorder = options().recorder_to(Vec::new()).with_mark(1);
    recorder = recorder.with_segment_size(input.segment_size.into()).with_block_size((input.block_size / 4).into());
    for Entry { time, value, .. } in (0..input.count.into()).map(entry) {
        match time {
            Some(nanos) => recorder.write_at(nanos, &value).unwrap(),
            None => recorder.write(&value).unwrap(),
        }
    }
    recorder.flush().unwrap();
    let mut file = if input.is_closed { recorder.into_inner().unwrap() } else { recorder.lend(std::mem::take) };
    input.edits.iter().take(16).for_each(|(at, edit)| edit.apply(&mut file, usize::from(*at)));
    if input.is_forged {
        forge(&mut file);
    }
    read_every_way(data, &input);
    read_every_way(&file, &input);
    if !input.is_forged
        && let Ok(mut recording) = open(&file)
    {
        recording.messages::<Value>(..).flatten().for_each(|read| assert_eq!(read, entry(read.number)));
    }
    repair(file, input.is_forged);
}

fn open(file: &[u8]) -> gelasia::Result<Recording<Cursor<&[u8]>>> {
    options().recording_from(Cursor::new(file))
}

fn read_every_way(file: &[u8], input: &Input) {
    let mut decoder = options().recording_decoder();
    for piece in file.chunks(usize::from(input.block_size) + 1) {
        decoder.feed(piece);
        while decoder.next_entry::<Any>().is_some() {}
    }
    decoder.end();
    while decoder.next_entry::<Any>().is_some() {}

    let Ok(mut recording) = open(file) else { return };
    let (numbers, (from, to)) = (recording.numbers(), input.query);
    // Each number is delivered or reported, once and in order.
    let mut next = numbers.start;
    for item in recording.messages::<Any>(..) {
        let covered = match item {
            Ok(entry) => entry.number..entry.number + 1,
            Err(error) => error.lost_messages().or(error.message_number().map(|at| at..at + 1)).unwrap(),
        };
        assert_eq!(covered.start, next);
        next = if covered.end == u64::MAX { next } else { covered.end };
    }
    assert_eq!(next, numbers.end);
    for read in recording.between::<Any>(i64::from(from)..i64::from(to)).flatten() {
        assert!(read.time.is_some_and(|time| (from.into()..to.into()).contains(&time)));
    }
    assert!(
        recording.messages::<Any>(u64::from(from)..).topic("note 1").flatten().all(|read| read.number >= from.into())
    );
    recording.messages::<Any>(u64::from(to)..).following().for_each(drop);
    let parts = recording.parts(3).unwrap();
    assert_eq!(parts.iter().map(|part| part.end - part.start).sum::<u64>(), numbers.end - numbers.start);
}

/// What could be read before still can, and so can what is appended.
fn repair(file: Vec<u8>, is_forged: bool) {
    let numbers = |file: &[u8]| -> Vec<u64> {
        open(file).unwrap().messages::<Any>(..).flatten().map(|read| read.number).collect()
    };
    let Ok(mut recorder) = options().recorder_appending_to(Cursor::new(file.clone())) else { return };
    let number = recorder.next_number();
    if recorder.write_at(-5, &"appended").is_err() {
        return;
    }
    let repaired = recorder.into_inner().unwrap().into_inner();
    let mut recording = open(&repaired).unwrap();
    assert_eq!(recording.len(), number + 1);
    let after = numbers(&repaired);
    // Forged heads can contradict each other about the numbers.
    if is_forged {
        return;
    }
    assert!(numbers(&file).iter().all(|number| after.binary_search(number).is_ok()));

    let last = recording.messages::<String>(number..).next().unwrap().unwrap();
    assert_eq!(last, Entry { number, time: Some(-5), value: "appended".into() });
}

impl Edit {
    fn apply(&self, file: &mut Vec<u8>, at: usize) {
        let Some(at) = at.checked_rem(file.len()) else { return };
        let end = |len: u8| file.len().min(at + usize::from(len));
        match *self {
            Self::Flip(bit) => file[at] ^= 1 << (bit % 8),
            Self::Overwrite(bytes) => file[at..].iter_mut().zip(bytes).for_each(|(old, new)| *old = new),
            Self::Zero(len) => file[at..].iter_mut().take(len.into()).for_each(|byte| *byte = 0),
            Self::Remove(len) => drop(file.drain(at..end(len))),
            Self::Repeat(len) => {
                let copy = file[at..end(len)].to_vec();
                file.splice(at..at, copy);
            }
            Self::Cut => file.truncate(at),
        }
    }
}

/// Walks the heads and the blocks as far as their lengths allow, and gives each the checksum that it needs.
fn forge(file: &mut [u8]) -> Option<()> {
    let (mut at, mut previous) = (0, 0u32);
    loop {
        let (start, is_head) = (at, file.get(at..)?.starts_with(b"\xfbGR"));
        at += if is_head { 12 } else { 0 };
        let word = take_number(file, &mut at)?;
        if !is_head && word & 1 == 1 {
            take_number(file, &mut at)?;
        }
        at = at.checked_add(if is_head { word } else { word >> 1 })?;
        let steps = [(16, 0x85eb_ca6b), (13, 0xc2b2_ae35), (16, 1)];
        let link =
            steps.into_iter().fold(previous, |link, (shift, factor)| (link ^ link >> shift).wrapping_mul(factor));
        previous = crc32fast::hash(file.get(start..at)?) ^ if is_head { 0 } else { link };
        file.get_mut(at..at + 4)?.copy_from_slice(&previous.to_le_bytes());
        at += 4;
    }
}

fn take_number(file: &[u8], at: &mut usize) -> Option<usize> {
    let len = file.get(*at..)?.iter().take(4).position(|&byte| byte < 0x80)? + 1;
    *at += len;
    Some(file[*at - len..*at].iter().rev().fold(0, |number, &byte| number << 7 | usize::from(byte & 0x7f)))
}
