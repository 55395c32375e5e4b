//! A cut at `Reader::position` never removes a whole message.

use gelasia::ErrorKind::{Damaged, OutOfStep, Truncated};

use crate::link::{DESCRIBED, Entry, FORMATS, Link, entries, entry, outline, total_len};

fn position(link: Link, file: &[u8]) -> u64 {
    let mut reader = link.reader::<_, Entry>(file);
    reader.by_ref().for_each(drop);
    reader.position()
}

#[test]
fn after_any_flipped_bit_before_the_last_message_it_is_the_end_of_the_file() {
    for link in FORMATS {
        let frames = link.send(&entries(4));
        for bit in 0..8 * total_len(&frames[..3]) {
            let mut file = frames.concat();
            file[bit / 8] ^= 1 << (bit % 8);
            let torn = [&file[..], &frames[1][..12]].concat();
            for link in [link, link.strict()] {
                assert_eq!([position(link, &file), position(link, &torn)], [file.len() as u64; 2], "{link:?} {bit}");
            }
        }
    }
}

#[test]
fn a_strict_reader_that_stops_far_from_the_end_offers_no_cut() {
    for link in FORMATS {
        let mut file = link.send(&entries(3000)).concat();
        file[100] ^= 1;
        assert_eq!((position(link, &file), position(link.strict(), &file)), (file.len() as u64, u64::MAX));
    }
}

#[test]
fn a_cut_message_with_whole_ones_behind_it_is_not_called_truncated() {
    let sent = [entry(0, b""), entry(1, &[1; 5000]), entry(2, b""), entry(3, b"")];
    for link in FORMATS {
        let frames = link.send(&sent);
        // The last two are orphans in the first file, and follow a restart in the second.
        for behind in [frames[2..].concat(), link.send(&sent[2..]).concat()] {
            let file = [&frames[0], &frames[1][..50], &behind].concat();
            for link in [link, link.strict()] {
                assert_eq!(outline(&link.receive(&file), &sent)[..2], [Ok(0), Err(Damaged)]);
                assert_eq!(position(link, &file), file.len() as u64);
            }
        }
    }
}

#[test]
fn a_message_over_the_limit_counts_once_it_is_whole() {
    let sent = [entry(0, b""), entry(1, &[1; 500]), entry(2, &[2; 500])];
    for link in FORMATS.into_iter().flat_map(|link| [link, link.strict(), link.plain(), link.plain().strict()]) {
        let frames = link.send(&sent);
        let file = frames.concat();
        for count in [2, 3] {
            let end = total_len(&frames[..count]);
            assert_eq!(position(link.limited(100), &file[..end]), end as u64, "{link:?}");
            assert_eq!(position(link.limited(100), &file[..end - 1]), total_len(&frames[..count - 1]) as u64);
        }
    }
}

#[test]
fn sequels_whose_restart_is_missing_count() {
    let sent = entries(4);
    let frames = DESCRIBED.send(&sent);
    let file = [&frames[1], &frames[2], &frames[3][..10]].concat();
    assert_eq!(outline(&DESCRIBED.receive(&file), &sent), [Err(OutOfStep)]);
    assert_eq!(position(DESCRIBED, &file), total_len(&frames[1..3]) as u64);
}

#[test]
fn zeros_are_damage_and_no_message() {
    for link in FORMATS.into_iter().flat_map(|link| [link, link.strict()]) {
        for len in [1, 2, 4096] {
            assert_eq!(outline(&link.receive(&vec![0; len]), &[]), [Err(Damaged)]);
            assert_eq!(position(link, &vec![0; len]), 0);
        }
        assert_eq!(outline(&link.receive(&[0xf9]), &[]), [Err(Truncated)]);
    }
}
