//! Numbers in 7 bits a byte, low bits first.

use alloc::vec::Vec;

const LONGEST: usize = 10;

/// Why bytes are not what they should be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    /// More bytes could complete it.
    Incomplete,
    Unsound,
}

pub fn put(output: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        output.push(number as u8 | 0x80);
        number >>= 7;
    }
    output.push(number as u8);
}

pub fn take(bytes: &mut &[u8]) -> Result<u64, Flaw> {
    let mut number = 0u128;
    for index in 0..LONGEST {
        let [byte] = take_array(bytes)?;
        number |= u128::from(byte & 0x7f) << (7 * index);
        if byte < 0x80 {
            return number.try_into().or(Err(Flaw::Unsound));
        }
    }
    Err(Flaw::Unsound)
}

pub fn take_array<const LEN: usize>(bytes: &mut &[u8]) -> Result<[u8; LEN], Flaw> {
    let (array, rest) = bytes.split_first_chunk().ok_or(Flaw::Incomplete)?;
    *bytes = rest;
    Ok(*array)
}
