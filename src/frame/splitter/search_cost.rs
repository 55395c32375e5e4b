//! Counts the bytes that a search puts through the CRC, to show that it is linear.

use alloc::vec::Vec;

use super::{Event, Input, Splitter, Step};
use crate::frame::crc::{SUMMED, extend_sum};
use crate::frame::header::CHECKED_MARK;
use crate::frame::{Contents, ENVELOPE_LEN, Settings, seal};
use crate::int::Code;

fn false_start(body_len: usize) -> Vec<u8> {
    let mut head = Vec::from([CHECKED_MARK, Contents::Compact as u8]);
    head.extend(Code::UNSIGNED.with_const_base::<7>().pack_to_vec([body_len]).unwrap());
    head.extend((extend_sum(0, &head) as u16).to_le_bytes());
    head
}

/// The messages found in `stream`, which arrives in pieces, and the bytes summed for each byte of it.
fn search(mut stream: Vec<u8>, piece: usize) -> (usize, usize) {
    let mut splitter = Splitter::new(Settings::default().checked().recovering());
    let (len, mut start, mut end, mut messages) = (stream.len(), 0, 0, 0);
    SUMMED.set(0);
    while start < len {
        let Step { used, event } =
            splitter.next(&mut stream[start..end], if end == len { Input::Ended } else { Input::Open });
        start += used;
        match event {
            Event::Wait => end = len.min(end + piece),
            Event::Message(_) => messages += 1,
            Event::Skipped(_) => {}
            Event::Failed(error) => panic!("{error}"),
        }
    }
    (messages, SUMMED.get() / len)
}

#[test]
fn the_work_for_each_byte_does_not_grow_with_the_stream_or_with_what_false_starts_announce() {
    let mut message = [0; ENVELOPE_LEN + 1];
    seal(&mut message, Contents::Compact, 0);
    for count in [2_000, 20_000] {
        let announced: [&dyn Fn(usize) -> usize; 5] =
            [&|_| 1023, &|_| 4 * count, &|index| 6 * (count - index), &|index| 1 << (index % 16), &|index| {
                index * 7919 % (4 * count)
            }];
        for (pattern, announced) in announced.iter().enumerate() {
            for (between, piece) in [(&[][..], 64), (&[], 1 << 20), (&message, 64)] {
                let stream = (0..count).flat_map(|index| [&false_start(announced(index)), between].concat()).collect();
                let (messages, work) = search(stream, piece);
                assert_eq!(messages, if between.is_empty() { 0 } else { count });
                // The dearest false start takes 7 bytes, and announces the most that is summed directly.
                assert!((1..=150).contains(&work), "pattern {pattern}, {count} false starts: {work}");
            }
        }
    }
}
