//! Files that are cut, damaged or forged.

use gelasia::ErrorKind;
use gelasia::recording::Decoder;

use super::specification::{head, number};
use super::support::allocator;
use super::*;

/// A file in which each message was flushed, that was never closed, and its length after each.
fn flushed_file(count: u64) -> (Vec<u8>, Vec<usize>) {
    let (mut recorder, mut ends) = (Recorder::new(Vec::new()).with_mark(3).with_segment_size(250), Vec::new());
    for number in 0..count {
        record(&mut recorder, number..number + 1);
        recorder.flush().unwrap();
        ends.push(recorder.lend(|file| file.len()));
    }
    (recorder.lend(|file| file.clone()), ends)
}

fn append(file: &[u8], count: u64) -> Vec<u8> {
    let mut recorder = Recorder::append_to(Cursor::new(file.to_vec())).unwrap();
    let next = recorder.next_number();
    record(&mut recorder, next..next + count);
    recorder.into_inner().unwrap().into_inner()
}

#[test]
fn a_file_cut_at_any_byte_gives_every_flushed_block_and_goes_on() {
    let (file, ends) = flushed_file(40);
    for (cut, zeros) in (0..=file.len()).flat_map(|cut| [(cut, 0), (cut, 1), (cut, 300)]) {
        let torn = [&file[..cut], &vec![0; zeros]].concat();
        let kept = torn.iter().zip(&file).take_while(|(torn, whole)| torn == whole).count();
        let whole = ends.iter().filter(|&&end| end <= kept).count() as u64;
        assert_eq!(numbers(open(&torn).messages(..)), Vec::from_iter(0..whole), "{cut} and {zeros}");

        let appended = append(&torn, 3);
        assert_eq!(numbers(open(&appended).messages(..)), Vec::from_iter(0..whole + 3), "{cut} and {zeros}");
        let from = whole.saturating_sub(2);
        assert_eq!(numbers(open(&appended).between(time(from)..time(whole + 1))), Vec::from_iter(from..whole + 1));
    }
}

/// Checks a closed file of `count` messages that is damaged in `segments` segments, and gives how many are lost.
fn lost_in(damaged: &[u8], count: u64, segments: &[Range<u64>], most_segments: usize) -> u64 {
    let mut recording = open(damaged);
    let lost = losses(&mut recording);
    let is_lost = |number: &u64| lost.iter().any(|lost| lost.contains(number));
    let last_segment = segments.last().unwrap();
    assert!(recording.len() == count || lost.last().is_none_or(|lost| lost.end > last_segment.start), "{lost:?}");
    let touched = segments.iter().filter(|&segment| segment.clone().any(|number| is_lost(&number))).count();
    assert!(touched <= most_segments, "{lost:?}");
    // A search finds whatever a plain read does.
    for range in [5..count / 2, count / 2..count - 3] {
        let wanted: Vec<u64> = range.clone().filter(|number| *number < recording.len() && !is_lost(number)).collect();
        assert_eq!(numbers(recording.messages(range.clone()).filter(Result::is_ok)), wanted);
        assert_eq!(numbers(recording.between(time(range.start)..time(range.end)).filter(Result::is_ok)), wanted);
    }
    (0..count).filter(is_lost).count() as u64
}

#[test]
fn a_flipped_bit_costs_at_most_the_rest_of_its_segment() {
    let file = small_file(70, 200);
    let segments = open(&file).parts(usize::MAX).unwrap();
    let mut lost = 0;
    for at in 0..file.len() {
        let mut damaged = file.clone();
        damaged[at] ^= 1 << (noise(at as u64) % 8);
        lost += lost_in(&damaged, 70, &segments, 1);
        assert_eq!(open(&damaged).len(), 70, "{at}");
        if at % 16 == 0 {
            assert_eq!(numbers(open(&append(&damaged, 2)).between(time(70)..).filter(Result::is_ok)), [70, 71]);
        }
    }
    assert!(lost > file.len() as u64 && segments.len() > 5);
}

#[test]
fn a_missing_page_costs_only_the_segments_that_it_touches() {
    let file = small_file(300, 200);
    let segments = open(&file).parts(usize::MAX).unwrap();
    for start in (0..file.len() - 700).step_by(97) {
        let zeroed = [&file[..start], &[0; 256], &file[start + 256..]].concat();
        assert!(lost_in(&zeroed, 300, &segments, 3) > 0);
        assert_eq!(open(&append(&zeroed, 1)).len(), 301);
        if start > 0 {
            assert!(lost_in(&[&file[..start], &file[start + 256..]].concat(), 300, &segments, 3) > 0);
        }
    }
}

#[test]
fn damage_near_the_end_of_a_file_that_was_not_closed_is_reported() {
    let (file, ends) = flushed_file(8);
    let mut damaged = file.clone();
    damaged[ends[4] + 2] ^= 4;
    assert_eq!(losses(&mut open(&damaged)), Vec::from_iter(Some(5..8)));
    assert_eq!(numbers(open(&append(&damaged, 1)).messages(8..)), [8]);

    // With the lengths gone, nothing says how many there were.
    damaged[ends[4]..ends[6]].fill(0);
    assert_eq!(losses(&mut open(&damaged)), Vec::from_iter(Some(5..u64::MAX)));
    let recorder = Recorder::append_to(Cursor::new(damaged)).unwrap();
    assert_eq!((recorder.next_number(), recorder.repair().was_damaged), (5, true));
    assert_eq!(recorder.repair().removed, ends[4] as u64..file.len() as u64);
}

#[test]
fn blocks_are_bound_to_their_file_and_their_place() {
    let make = |mark| {
        let (mut recorder, mut ends) = (Recorder::new(Vec::new()).with_mark(mark), Vec::new());
        for value in [1, 1, 1, 1, 1, 1, 1, 1, 2, 1] {
            recorder.write(&value).and_then(|()| recorder.flush()).unwrap();
            ends.push(recorder.lend(|file| file.len()));
        }
        (recorder.into_inner().unwrap(), ends)
    };
    let ((file, ends), (other, _)) = (make(1), make(2));
    for spliced in [
        [&file[..ends[5]], &file[ends[6]..]].concat(),
        [&file[..ends[5]], &file[ends[4]..]].concat(),
        [&file[..ends[5]], &other[ends[5]..ends[9]], &file[ends[9]..]].concat(),
    ] {
        let read: Vec<_> = open(&spliced).messages::<u8>(6..).collect();
        assert!(matches!(&read[..], [Err(error)] if error.lost_messages() == Some(6..10)), "{read:?}");
    }
}

#[test]
fn a_recording_inside_a_message_is_never_taken_for_the_file() {
    let inner = serde_bytes::ByteBuf::from(small_file(30, 200));
    let mut recorder = Recorder::new(Vec::new()).with_mark(7).with_segment_size(1);
    (0..3).for_each(|_| recorder.write(&inner).unwrap());
    let file = recorder.into_inner().unwrap();
    for ruined_len in [0, 30, 100] {
        let damaged = [&vec![0; ruined_len], &file[ruined_len..]].concat();
        for len in [damaged.len(), damaged.len() - 200] {
            let mut recording = open(&damaged[..len]);
            assert_eq!(recording.len(), if len == damaged.len() { 3 } else { 2 });
            assert_eq!(recording.messages::<serde_bytes::ByteBuf>(1..).next().unwrap().unwrap().value, inner);
        }
    }
}

#[test]
fn huge_claims_and_summaries_that_point_at_themselves_cost_little() {
    let start = head(&[0, 0, 0]);
    let (huge, here) = (1 << 61, start.len() as u64);
    let forgeries = [
        [&start[..], &number(huge), &[1; 50]].concat(),
        [&start[..], &number(1 << 30), &[1; 50], &head(&[0, 99, 5, here, 10, 0])].concat(),
        [&start[..], &number(3), &number(huge), &[1; 50]].concat(),
        [&start[..], &head(&[0, here, huge, 0, huge * 2, 0])].concat(),
        [&start[..], &head(&[0, here, huge, 1, 0, 0, 1, 2, 0, huge, huge, 0])].concat(),
        [&start[..], &head(&[0, here, huge, u64::MAX, huge * 2, 0])].concat(),
    ];
    for file in forgeries {
        let (errors, usage) = allocator::measure(|| {
            let mut recording = open(&file);
            assert!(recording.parts(1000).unwrap().len() < 10);
            let (mut decoder, _) = (Decoder::new(), Recorder::append_to(Cursor::new(file.clone())));
            decoder.feed(&file);
            decoder.end();
            assert!(std::iter::from_fn(|| decoder.next_entry::<Event>()).take(10).filter(Result::is_err).count() < 3);
            assert!(recording.between::<Event>(..).take(10).count() < 5);
            recording.messages::<Event>(..).take(10).map(|item| item.unwrap_err().kind()).collect::<Vec<_>>()
        });
        assert!((1..5).contains(&errors.len()) && errors.iter().all(|&kind| kind == ErrorKind::Damaged), "{errors:?}");
        assert!(usage.peak < 500_000, "{usage:?}");
    }
}

#[test]
fn a_later_version_is_refused_by_its_number() {
    let error = Recording::new(Cursor::new(b"\xfbGR\x02 and whatever follows")).unwrap_err();
    assert_eq!(error.to_string(), "the recording is of version 2, and this reader knows version 1");
}
