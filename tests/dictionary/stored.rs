//! A stored dictionary is outside input.

use gelasia::ErrorKind;
use gelasia::described::Dictionary;

use crate::allocator::measure;
use crate::traffic::request;
use crate::{of_requests, round_trip};

#[track_caller]
fn assert_refused(stored: &[u8], kinds: &[ErrorKind], words: &str) {
    let error = Dictionary::from_bytes(stored).unwrap_err();
    assert!(kinds.contains(&error.kind()) && error.to_string().contains(words), "{error:?}");
}

#[test]
fn cut_anywhere() {
    let stored = of_requests(5).to_bytes();
    (0..stored.len()).for_each(|len| assert_refused(&stored[..len], &[ErrorKind::Truncated], "cut short"));
}

#[test]
fn damaged_anywhere() {
    let stored = of_requests(5).to_bytes();
    for bit in 5 * 8..stored.len() * 8 {
        let mut damaged = stored.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert_refused(&damaged, &[ErrorKind::Damaged, ErrorKind::Truncated], "damaged");
    }
    assert_refused(&[&stored[..], &[0]].concat(), &[ErrorKind::Damaged], "damaged");
}

#[test]
fn too_large_from_a_later_version_or_something_else() {
    let mut stored = of_requests(5).to_bytes();
    assert_refused(&[stored.clone(), vec![0; 220 << 10]].concat(), &[ErrorKind::TooLarge], "225280 bytes");
    stored[4] = 3;
    assert_refused(&stored, &[ErrorKind::WrongFormat], "version 3");
    assert_refused(&of_requests(5).to_vec(&1).unwrap(), &[ErrorKind::WrongFormat], "not a stored dictionary");
}

#[test]
fn with_a_bit_flipped_under_a_valid_checksum_it_is_refused_or_works() {
    let stored = of_requests(12).to_bytes();
    let (mut loaded, mut refused, requests) = (0, 0, [3, 20, 21].map(request));
    for bit in (5 * 8..(stored.len() - 4) * 8).step_by(9) {
        let mut forged = stored[..stored.len() - 4].to_vec();
        forged[bit / 8] ^= 1 << (bit % 8);
        forged.extend(crc32fast::hash(&forged).to_le_bytes());
        let (outcome, usage) = measure(|| Dictionary::from_bytes(&forged));
        assert!(usage.peak < 4 << 20, "bit {bit}: {usage:?}");
        match outcome {
            Ok(dictionary) => {
                requests.iter().for_each(|request| _ = round_trip(&dictionary, request));
                loaded += 1;
            }
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Malformed, "{error}");
                refused += 1;
            }
        }
    }
    assert!(loaded > 100 && refused > 100, "{loaded} {refused}");
}
