//! Values whose strings nearly match one another, through compressed streams and dictionaries.

use gelasia::described::Dictionary;
use gelasia::stream::{Receiver, Sender};
use gelasia::{ErrorKind, Limits, Options};
use serde::de::IgnoredAny;

use super::lines::{Line, MOST_LINES, lines};

pub fn run(data: &[u8]) {
    let Some((&settings, data)) = data.split_first() else { return };
    let is_set = |bit: u8| settings >> bit & 1 == 1;
    // Long series and dictionaries are slow. A checksum picks their inputs, so the fuzzer cannot come to prefer them.
    let lot = crc32fast::hash(data);
    let lines = lines(data, if lot.is_multiple_of(256) { MOST_LINES } else { 10 });

    // With no expansion allowed, the two ends must count every step and repeated byte alike.
    let limits = if is_set(0) { Limits::new().with_max_expansion(0) } else { Limits::new() };
    let options = Options::compressed().with_limits(limits);
    let mut sender = if data.len().is_multiple_of(2) { options.sender() } else { options.with_version_2().sender() };
    let mut receiver = Receiver::described().with_limits(limits);
    if is_set(1) && (lot >> 8).is_multiple_of(8) {
        let learned = Dictionary::learn(&lines[..lines.len() / 2]).unwrap();
        let loaded = Dictionary::from_bytes(&learned.to_bytes()).unwrap();
        for line in lines.iter().rev().take(2) {
            assert_eq!(&loaded.from_slice::<Line>(&learned.to_vec(line).unwrap()).unwrap(), line);
        }
        (sender, receiver) = (sender.with_dictionary(&learned), receiver.with_dictionary(&loaded));
    }
    if is_set(2) {
        (sender, receiver) = (sender.checked(), receiver.checked());
    }
    if is_set(3) && is_set(4) {
        sender = sender.with_restart_interval(9);
    }
    if is_set(5) && is_set(6) && is_set(7) {
        sender = sender.without_string_memory();
    }
    assert_stream_holds(sender, receiver, &lines);
}

/// Every line comes back, to a reader that takes them all and to one that skips and refuses some.
pub fn assert_stream_holds(mut sender: Sender, mut receiver: Receiver, lines: &[Line]) {
    let (mut careless, mut frame) = (receiver.clone(), Vec::new());
    for (index, line) in lines.iter().enumerate() {
        frame.clear();
        sender.encode(line, &mut frame).unwrap();
        assert_eq!(&receiver.decode::<Line>(&frame).unwrap(), line);
        match (index + frame.len()) % 4 {
            0 => _ = careless.decode::<IgnoredAny>(&frame).unwrap(),
            1 => assert_eq!(careless.decode::<bool>(&frame).unwrap_err().kind(), ErrorKind::InvalidValue),
            _ => assert_eq!(&careless.decode::<Line>(&frame).unwrap(), line),
        }
    }
}
