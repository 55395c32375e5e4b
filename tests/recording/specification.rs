//! The container's exact bytes, put together from `docs/recording-format.md`.

use super::*;

const MARK: u64 = 0x0807_0605_0403_0201;

pub fn number(number: u64) -> Vec<u8> {
    match number {
        ..0x80 => vec![number as u8],
        _ => [vec![number as u8 | 0x80], self::number(number >> 7)].concat(),
    }
}

fn head_around(fields: &[u8]) -> Vec<u8> {
    let head = [b"\xfbGR\x01", &MARK.to_le_bytes()[..], &number(fields.len() as u64), fields].concat();
    [&head[..], &crc32fast::hash(&head).to_le_bytes()].concat()
}

fn numbers(fields: &[u64]) -> Vec<u8> {
    fields.iter().flat_map(|&field| number(field)).collect()
}

pub fn head(fields: &[u64]) -> Vec<u8> {
    head_around(&numbers(fields))
}

/// Appends a block to `file`, which ends with a checksum.
fn add_block(file: &mut Vec<u8>, count: u64, body: &[u8]) {
    let mut link = u32::from_le_bytes(*file.last_chunk().unwrap());
    for (shift, factor) in [(16, 0x85eb_ca6b), (13, 0xc2b2_ae35), (16, 1)] {
        link = (link ^ link >> shift).wrapping_mul(factor);
    }
    let mut block =
        if count == 1 { number(body.len() as u64 * 2) } else { numbers(&[body.len() as u64 * 2 + 1, count]) };
    block.extend(body.iter().map(|byte| byte.wrapping_add(0x35)));
    file.extend([&block[..], &(crc32fast::hash(&block) ^ link).to_le_bytes()].concat());
}

#[test]
fn a_small_file_has_these_bytes() {
    let mut recorder = Recorder::new(Vec::new()).with_mark(MARK);
    recorder.write(&()).and_then(|()| recorder.flush()).unwrap();
    (0..10).for_each(|_| recorder.write(&()).unwrap());

    let mut file = head(&[0, 0, 0]);
    let second = file.len() as u64;
    file.extend(head(&[0, second, 0, second, 0, 1]));
    add_block(&mut file, 1, &gelasia::Options::compressed().to_vec(&()).unwrap()[1..]);
    // Each is the one bit which says that it has no surprises.
    add_block(&mut file, 10, &[0, 0]);
    let third = file.len() as u64;
    file.extend(head(&[0, third, 11, third - second, 22, 0, third, 22, 0]));
    assert_eq!(recorder.into_inner().unwrap(), file);
}

#[test]
fn a_summary_has_the_times_and_the_topics() {
    let mut recorder = Recorder::new(Vec::new()).with_mark(MARK);
    [700, -5].into_iter().for_each(|nanos| recorder.write_at(nanos, &Event::Halt).unwrap());
    recorder.flush().unwrap();
    let (second, third) = (head(&[0, 0, 0]).len() as u64, recorder.lend(|file| file.len()));
    let file = recorder.into_inner().unwrap();
    assert!(file[second as usize..].starts_with(&head(&[1, second, 0, second, 0, 1])));

    let hash = b"Halt".iter().fold(0x811c_9dc5u32, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    let topics = (1 << ((hash ^ hash >> 16) % 64)) + 1;
    let summary = |distance| [numbers(&[distance, 5, topics]), (-5i64).to_le_bytes().into(), number(705)].concat();
    let fields = [numbers(&[0, third as u64, 2]), summary(third as u64 - second), summary(third as u64)].concat();
    assert_eq!(file[third..], head_around(&fields));
}
