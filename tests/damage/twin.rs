//! The envelope as docs/format.md gives it, with a CRC that goes a bit at a time.

use gelasia::int::Code;

pub const COMPACT: u8 = 0xc3;
pub const MASK: u8 = 0x35;

fn crc32(bytes: &[u8]) -> u32 {
    let step = |sum: u32, _| sum >> 1 ^ if sum & 1 == 1 { 0xedb8_8320 } else { 0 };
    !bytes.iter().fold(!0, |sum, &byte| (0..8).fold(sum ^ u32::from(byte), step))
}

/// The mark, the kind, the header and the header's check.
pub fn head(kind: u8, body_len: usize) -> Vec<u8> {
    let mut buffer = [0; 16];
    let header = Code::UNSIGNED.with_const_base::<7>().pack([body_len], &mut buffer).unwrap();
    let checked = [&[0xf9, kind], &*header].concat();
    [&checked, &crc32(&checked).to_le_bytes()[..2]].concat()
}

/// `previous` is the stored checksum of the message before a sequel, and empty for other kinds.
pub fn seal(kind: u8, body: &[u8], previous: &[u8]) -> Vec<u8> {
    let head = head(kind, body.len());
    let masked: Vec<u8> = body.iter().map(|byte| byte.wrapping_add(MASK)).collect();
    let checksum = crc32(&[&head[..head.len() - 2], &masked, previous].concat());
    [&head[..], &checksum.to_le_bytes(), &masked].concat()
}

#[test]
fn the_crc_has_its_standard_check_value() {
    assert_eq!(crc32(b"123456789"), 0xcbf4_3926);
}
