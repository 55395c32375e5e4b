//! Sound recordings, read by number, by time, by topic and in parts.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::{self, SeekFrom};
use std::ops::{Bound, RangeBounds};

use gelasia::described::Dictionary;
use gelasia::recording::Decoder;
use gelasia::{ErrorKind, Limits, Options};
use serde::de::IgnoredAny;
use serde_json::{Value, json};

use super::*;

struct Counted<'a>(Cursor<&'a [u8]>, &'a Cell<usize>);

impl Read for Counted<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.read(bytes).inspect(|count| self.1.set(self.1.get() + count))
    }
}

impl Seek for Counted<'_> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.0.seek(place)
    }
}

#[test]
fn any_range_of_numbers_is_read() {
    let file = small_file(1000, 400);
    let mut recording = open(&file);
    assert_eq!(recording.numbers(), 0..1000);
    assert_eq!(losses(&mut recording), []);
    for round in 0..200 {
        let start = noise(round) % 1010;
        let end = start + noise(round + 1000) % 90;
        assert_eq!(numbers(recording.messages(start..end)), Vec::from_iter(start..end.min(1000)));
    }
    assert_eq!(numbers(recording.messages(..=1)), [0, 1]);
    assert_eq!(numbers(recording.messages((Bound::Excluded(998), Bound::Included(u64::MAX)))), [999]);
    assert_eq!(numbers(recording.into_messages(u64::MAX..)), [0; 0]);
}

#[test]
fn an_empty_recording_has_no_messages() {
    for file in [Vec::new(), Recorder::new(Vec::new()).into_inner().unwrap()] {
        let mut recording = open(&file);
        assert!(recording.is_empty() && recording.messages::<Event>(..).next().is_none());
        assert_eq!(recording.parts(4).unwrap(), []);
    }
}

#[test]
fn times_may_repeat_go_backwards_or_be_missing() {
    let time_of = |number: u64| match (number, noise(number) % 10) {
        (..50, _) | (_, 0) => None,
        (300, _) => Some(i64::MIN),
        (700, _) => Some(i64::MAX),
        (400..500, _) => Some(-(number as i64)),
        (_, jitter) => Some((number / 4 + jitter) as i64),
    };
    let mut recorder = Recorder::new(Vec::new()).with_segment_size(200);
    for number in 0..1000 {
        match time_of(number) {
            Some(nanos) => recorder.write_at(nanos, &number).unwrap(),
            None => recorder.write(&number).unwrap(),
        }
    }
    let file = recorder.into_inner().unwrap();
    let mut recording = open(&file);
    let ends = [i64::MIN, -450, 0, 20, 21, 130, i64::MAX];
    let bounds =
        || ends.into_iter().flat_map(|end| [Bound::Included(end), Bound::Excluded(end)]).chain([Bound::Unbounded]);
    for range in bounds().flat_map(|start| bounds().map(move |end| (start, end))) {
        let wanted = (0..1000).filter(|&number| time_of(number).is_some_and(|nanos| range.contains(&nanos)));
        let wanted: Vec<_> = wanted.map(|number| Entry { number, time: time_of(number), value: number }).collect();
        assert_eq!(recording.between(range).collect::<Result<Vec<_>, _>>().unwrap(), wanted, "{range:?}");
    }
}

#[test]
fn a_question_reads_little_whether_the_file_is_closed_or_torn() {
    let file = small_file(60_000, 1000);
    for len in [file.len(), file.len() / 10 * 9] {
        let count = Cell::new(0);
        let mut recording = Recording::new(Counted(Cursor::new(&file[..len]), &count)).unwrap();
        let end = recording.len();
        assert!(count.take() < 16_000 && end > 53_000);
        assert_eq!(numbers(recording.messages(end - 100..)).len(), 100);
        assert!(count.take() < 16_000);
        assert_eq!(numbers(recording.between(time(23_456)..time(23_556))), Vec::from_iter(23_456..23_556));
        assert!(count.get() < 32_000 && len > 250_000, "{} of {len}", count.get());
    }
}

#[test]
fn a_topic_is_read_without_the_segments_that_lack_it() {
    let value =
        |number| if number % 9000 == 8999 { Event::Note("rare".into()) } else { Event::Quote(noise(number), 1.0) };
    let mut recorder = Recorder::new(Vec::new()).with_segment_size(2000);
    (0..20_000).for_each(|number| recorder.write(&value(number)).unwrap());
    let (file, count) = (recorder.into_inner().unwrap(), Cell::new(0));
    let mut recording = Recording::new(Counted(Cursor::new(&file[..]), &count)).unwrap();
    let notes = recording.messages::<Event>(..).topic("Note").map(|note| note.unwrap().number);
    assert_eq!(notes.collect::<Vec<_>>(), [8999, 17_999]);
    assert!(count.get() < file.len() / 4, "{} of {}", count.get(), file.len());

    let file = small_file(500, 400);
    let wanted = (100..500).filter(|&number| matches!(event(number), Event::Halt | Event::Quote(..)));
    assert_eq!(numbers(open(&file).messages(100..).topic("Halt").topic("Quote")), Vec::from_iter(wanted));
}

#[test]
fn untyped_values_have_topics_as_json_writes_variants() {
    let values =
        [json!({"a": 1}), json!({"a": 1, "b": 2}), json!("a"), json!(["a"]), json!({"b": {"a": 1}}), json!({})];
    let mut recorder = Recorder::new(Vec::new());
    values.iter().for_each(|value| recorder.write(value).unwrap());
    let file = recorder.into_inner().unwrap();
    let read: Vec<Value> = open(&file).messages(..).topic("a").map(|entry| entry.unwrap().value).collect();
    assert_eq!(read, [json!({"a": 1}), json!("a")]);
}

#[test]
fn parts_cover_the_recording_and_start_at_segments() {
    let mut recorder = Options::compressed().with_restart_interval(100).recorder_to(Vec::new());
    record(&mut recorder, 0..1050);
    let file = recorder.into_inner().unwrap();
    let mut recording = open(&file);
    let segments: Vec<_> = recording.messages::<Event>(150..).between(..time(420)).segments().flatten().collect();
    assert_eq!(segments, [150..200, 200..300, 300..400, 400..500]);
    assert_eq!(recording.parts(2).unwrap(), [0..500, 500..1050]);
    for count in [0, 1, 3, 7, 11, 1000, usize::MAX] {
        let parts = recording.parts(count).unwrap();
        assert_eq!(parts.len(), count.clamp(1, 11), "{parts:?}");
        assert!(parts.iter().all(|part| part.start % 100 == 0));
        assert!(parts.into_iter().flat_map(|part| numbers(recording.messages(part))).eq(0..1050));
    }
}

#[test]
fn a_message_that_does_not_fit_its_type_costs_only_itself() {
    let mut recorder = Recorder::new(Vec::new());
    [json!(1), json!({"two": [2]}), json!(3)].iter().for_each(|value| recorder.write(value).unwrap());
    let file = recorder.into_inner().unwrap();
    let read: Vec<_> = open(&file).messages::<u8>(..).map(|item| item.map(|entry| entry.value)).collect();
    let [Ok(1), Err(error), Ok(3)] = &read[..] else { panic!("{read:?}") };
    assert_eq!((error.message_number(), error.lost_messages()), (Some(1), None));
}

#[test]
fn a_value_that_fails_or_panics_records_nothing() {
    struct Bad(bool);
    impl Serialize for Bad {
        fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
            if self.0 { panic!("on purpose") } else { Err(serde::ser::Error::custom("on purpose")) }
        }
    }
    let mut recorder = Recorder::new(Vec::new());
    recorder.write(&Bad(false)).unwrap_err();
    record(&mut recorder, 0..10);
    recorder.write_at(0, &("half", Bad(false))).unwrap_err();
    record(&mut recorder, 10..20);
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| recorder.write(&("half", Bad(true))))).unwrap_err();
    record(&mut recorder, 20..30);
    assert_eq!(numbers(open(&recorder.into_inner().unwrap()).messages(..)), Vec::from_iter(0..30));
}

#[test]
fn each_message_pays_for_its_own_expansion() {
    let strict = Options::compressed().with_limits(Limits::untrusted(2000));
    let lens = [10, 30_000, 30_000, 0, 2500, 10];
    let write = |options: &Options<_>| {
        let mut recorder = options.recorder_to(Vec::new());
        recorder.write(&(0..300).map(noise).map(|number| number as u32).collect::<Vec<_>>()).unwrap();
        lens.iter().for_each(|&len| recorder.write(&vec![(); len]).unwrap());
        recorder.write(&(0..300).map(noise).map(|number| number as u32).collect::<Vec<_>>()).unwrap();
        recorder.into_inner().unwrap()
    };
    let read = |file: Vec<u8>| -> Vec<_> {
        strict.recording_from(Cursor::new(file)).unwrap().into_messages::<Vec<IgnoredAny>>(1..7).collect()
    };
    assert!(read(write(&strict)).into_iter().map(|entry| entry.unwrap().value.len()).eq(lens));
    // The bytes of the messages around it would pay for it.
    let [Ok(_), Err(error)] = &read(write(&Options::compressed()))[..] else { panic!() };
    assert_eq!((error.kind(), error.lost_messages()), (ErrorKind::Expansion, Some(2..7)));
}

#[test]
fn times_share_a_slot_with_keys_that_have_run_out_of_slots() {
    let wide = |number: u64| -> BTreeMap<String, BTreeMap<u64, (u8, u8)>> {
        (0..300).map(|key| (format!("k{}", noise(number * 300 + key) % 5000), [(key, (1, 2))].into())).collect()
    };
    let mut recorder = Recorder::new(Vec::new());
    (0..30).for_each(|number| recorder.write_at(time(number), &wide(number)).unwrap());
    let file = recorder.into_inner().unwrap();
    let wanted = (0..30).map(|number| Entry { number, time: Some(time(number)), value: wide(number) });
    assert!(open(&file).messages(..).map(Result::unwrap).eq(wanted));
}

#[test]
fn a_dictionary_is_needed_to_read_and_not_to_count_or_append() {
    let dictionary = Dictionary::learn((0..300).map(event)).unwrap();
    let options = Options::compressed().with_dictionary(&dictionary);
    let mut recorder = options.recorder_to(Vec::new());
    record(&mut recorder, 0..50);
    recorder.flush().unwrap();
    let mut recorder = Recorder::append_to(Cursor::new(recorder.lend(|file| file.clone()))).unwrap();
    record(&mut recorder, 50..60);
    let file = recorder.into_inner().unwrap().into_inner();

    let mut recording = options.recording_from(Cursor::new(&file)).unwrap();
    assert_eq!(numbers(recording.between(time(45)..time(55))), Vec::from_iter(45..55));
    let mut recording = open(&file);
    assert_eq!(losses(&mut recording), Vec::from_iter(Some(0..50)));
    let error = recording.messages::<Event>(..).next().unwrap().unwrap_err();
    assert_eq!(error.missing_dictionary(), Some(dictionary.id()));
}

#[test]
fn a_decoder_takes_any_pieces_and_several_files() {
    let other = {
        let mut recorder = Recorder::new(Vec::new());
        record(&mut recorder, 0..5);
        recorder.into_inner().unwrap()
    };
    let bytes = [small_file(200, 400), other].concat();
    for piece_len in [1, 7, 100, bytes.len()] {
        let (mut decoder, mut read) = (Decoder::new(), Vec::new());
        for piece in bytes.chunks(piece_len) {
            decoder.feed(piece);
            read.extend(numbers(std::iter::from_fn(|| decoder.next_entry())));
        }
        decoder.end();
        read.extend(numbers(std::iter::from_fn(|| decoder.next_entry())));
        assert_eq!(read, Vec::from_iter((0..200).chain(0..5)), "{piece_len}");
    }
}

#[test]
fn a_time_that_the_message_repeats_costs_little() {
    let size = |has_column: bool| {
        let (mut recorder, mut micros) = (Recorder::new(Vec::new()), 1_790_000_000_000_000);
        for number in 0..5000 {
            micros += noise(number) as i64 % 1_000_000;
            let tick = BTreeMap::from([("micros", micros), ("size", 100)]);
            if has_column { recorder.write_at(micros * 1000, &tick) } else { recorder.write(&tick) }.unwrap();
        }
        recorder.into_inner().unwrap().len()
    };
    assert!(size(true) < size(false) * 11 / 10, "{} and {}", size(true), size(false));
}

#[test]
fn a_message_over_the_readers_limit_is_named_and_never_repaired_away() {
    let strict = Options::compressed().with_limits(Limits::untrusted(1000));
    for words in [1000, 600_000] {
        let large: Vec<u8> = (0..words).flat_map(|word| (noise(word) as u32).to_le_bytes()).collect();
        let mut recorder = Recorder::new(Vec::new());
        recorder.write(serde_bytes::Bytes::new(&large)).and_then(|()| recorder.flush()).unwrap();
        let mut recorder = strict.recorder_appending_to(Cursor::new(recorder.lend(std::mem::take))).unwrap();
        record(&mut recorder, 1..2);
        let file = recorder.into_inner().unwrap().into_inner();
        let mut messages = strict.recording_from(Cursor::new(&file)).unwrap().into_messages::<IgnoredAny>(..);
        let error = messages.next().unwrap().unwrap_err();
        assert_eq!(
            (error.kind(), error.lost_messages(), messages.flatten().count()),
            (ErrorKind::TooLarge, Some(0..1), 1)
        );
        assert_eq!(open(&file).messages::<serde_bytes::ByteBuf>(..).next().unwrap().unwrap().value, large);
    }
}
