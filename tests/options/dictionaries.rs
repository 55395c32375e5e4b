use gelasia::described::Dictionary;
use gelasia::stream::Receiver;
use gelasia::{ErrorKind, Limits, Options};

use crate::{dictionary, frames, line};

/// Two dictionaries with one id. The second has other letters in a word.
fn namesakes() -> (Dictionary, Dictionary) {
    let first = dictionary();
    let mut stored = first.to_bytes();
    stored.truncate(stored.len() - 4);
    let word = stored.windows(6).rposition(|text| text == b"orders").unwrap();
    let checksum = (0u32..1 << 24).find_map(|letters| {
        (0..6).for_each(|at| stored[word + at] = b'a' + (letters >> (4 * at) & 15) as u8);
        Some(crc32fast::hash(&stored)).filter(|&checksum| checksum as u16 == first.id())
    });
    stored.extend(checksum.unwrap().to_le_bytes());
    (first, Dictionary::from_bytes(&stored).unwrap())
}

#[test]
fn a_checked_stream_notices_a_wrong_dictionary_with_the_same_id() {
    let (right, wrong) = namesakes();
    assert!(right.id() == wrong.id() && right.to_bytes() != wrong.to_bytes());
    let with = |dictionary| Options::described().checked().with_dictionary(dictionary).with_restart_interval(3);
    let sent = frames(&with(&right), 0..9);
    for mut receiver in [with(&wrong).receiver(), Receiver::described().checked().with_dictionary(&wrong)] {
        for (index, frame) in sent.iter().enumerate() {
            let error = receiver.decode::<String>(frame).unwrap_err();
            let expected = match index % 3 {
                0 => (ErrorKind::WrongFormat, Some(right.id())),
                _ => (ErrorKind::OutOfStep, None),
            };
            assert_eq!((error.kind(), error.missing_dictionary()), expected, "{error}");
        }
    }
    assert_eq!(with(&wrong).from_slice::<String>(&sent[0]).unwrap_err().kind(), ErrorKind::WrongFormat);
    let lacking = Options::described().checked().from_slice::<String>(&sent[0]).unwrap_err();
    assert_eq!(lacking.missing_dictionary(), Some(right.id()));
}

#[test]
fn the_binding_is_a_mark_and_the_high_half_of_the_checksum() {
    let dictionary = dictionary();
    let (stored, plain) = (dictionary.to_bytes(), Options::described().with_dictionary(&dictionary));
    let checked = plain.clone().checked();
    // The lengths pass the one at which the header grows.
    for len in 100..220u32 {
        let text: String =
            (0..len).map(|at| char::from(33 + (crc32fast::hash(&at.to_le_bytes()) % 90) as u8)).collect();
        let (bare, frame) = (plain.to_vec(&text).unwrap(), checked.to_vec(&text).unwrap());
        let bound =
            tokio_util::codec::Decoder::decode(&mut checked.raw_codec(), &mut frame[..].into()).unwrap().unwrap();
        let body = &bare[if bare[0] < 0x80 { 1 } else { 3 }..];
        assert!(bound.ends_with(&[&[0xfa], &stored[stored.len() - 2..], body].concat()));
        assert_eq!(checked.from_slice::<String>(&frame).unwrap(), text);
        assert_eq!(plain.from_slice::<String>(&bound).unwrap(), text);
        assert_eq!(Dictionary::needed_by(&bound).unwrap(), Some(dictionary.id()));

        let limited = |size| checked.clone().with_limits(Limits::new().with_max_message_size(size));
        assert_eq!(limited(bound.len()).to_vec(&text).unwrap(), frame);
        let mut output = vec![7];
        let refused = limited(bound.len() - 1).sender().encode(&text, &mut output).unwrap_err();
        assert_eq!((refused.kind(), output), (ErrorKind::TooLarge, vec![7]));
    }
}

#[test]
fn a_lone_message_is_read_with_the_dictionary_that_it_names() {
    let (old, new) = (dictionary(), Dictionary::learn((5000..5100).map(line)).unwrap());
    let before = Options::described().with_dictionary(&old);
    let row = before.to_vec(&line(7)).unwrap();
    let after = before.with_dictionary(&new);
    assert_eq!(Dictionary::needed_by(&after.to_vec(&line(7)).unwrap()).unwrap(), Some(new.id()));
    for row in [row, old.to_vec(&line(7)).unwrap(), new.to_vec(&line(7)).unwrap()] {
        assert_eq!(after.from_slice::<String>(&row).unwrap(), line(7));
    }
}
