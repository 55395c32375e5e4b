//! The sets of letters in which a string can be spelled in fewer than 8 bits each.

pub const HEX: &[u8; 16] = b"0123456789abcdef";

/// In order of their numbers. After them come ASCII, and any bytes.
pub const LISTED: [&[u8]; 6] = [
    HEX,
    b"0123456789ABCDEF",
    b"abcdefghijklmnopqrstuvwxyz -./:_",
    b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ -",
    b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-_",
    b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ./",
];

/// Its letters are in the byte lane.
pub const BYTES: u8 = 7;
pub const NUMBER_BITS: u32 = 3;

/// Bits for a letter.
pub const WIDTHS: [u32; 8] = [4, 4, 5, 6, 6, 6, 7, 8];

/// For each alphabet below [`BYTES`], the letter that has each code.
pub static LETTERS: [[u8; 128]; BYTES as usize] = {
    let mut letters = [[0; 128]; BYTES as usize];
    let mut index = 0;
    while index < letters.len() * 128 {
        let (alphabet, code) = (index / 128, index % 128);
        letters[alphabet][code] =
            if alphabet < LISTED.len() { LISTED[alphabet][code % LISTED[alphabet].len()] } else { code as u8 };
        index += 1;
    }
    letters
};

/// The code of each letter in each alphabet below [`BYTES`], and for each byte a bit for every alphabet that has it.
pub static CODES: ([[u8; 256]; BYTES as usize], [u8; 256]) = {
    let (mut codes, mut members) = ([[0; 256]; BYTES as usize], [1 << BYTES; 256]);
    let mut index = 0;
    while index < codes.len() * 128 {
        let (alphabet, code) = (index / 128, index % 128);
        if code < 1 << WIDTHS[alphabet] {
            let letter = LETTERS[alphabet][code] as usize;
            codes[alphabet][letter] = code as u8;
            members[letter] |= 1 << alphabet;
        }
        index += 1;
    }
    (codes, members)
};
