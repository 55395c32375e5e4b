//! Codes, and the header.

/// Bytes in the order in which they are read, and how many bits have been.
#[derive(Clone, Default)]
pub struct Bits(pub Vec<u8>, usize);

impl Bits {
    pub fn backwards(bytes: &[u8]) -> Self {
        Self(bytes.iter().rev().copied().collect(), 0)
    }

    pub fn bits(&mut self, count: u32) -> Option<u128> {
        (0..count).try_fold(0, |number, _| {
            let bit = self.0.get(self.1 / 8)? >> (7 - self.1 % 8) & 1;
            self.1 += 1;
            Some(number << 1 | u128::from(bit))
        })
    }

    pub fn bit(&mut self) -> Option<bool> {
        Some(self.bits(1)? == 1)
    }

    pub fn code(&mut self, base: u32) -> Option<u128> {
        if !self.bit()? {
            return self.bits(base);
        }
        let size = self.code(base).filter(|&inner| inner < u128::from(128 - base))? as u32 + base + 1;
        ((u128::MAX >> (128 - size)) - ((1 << base) - 1)).checked_add(self.bits(size)?)
    }

    pub fn unsigned(&mut self) -> Option<u64> {
        self.code(1)?.try_into().ok()
    }

    pub fn signed(&mut self) -> Option<i128> {
        let (negative, number) = (self.bit()?, i128::try_from(self.code(1)?).ok()?);
        Some(if negative { -number - 1 } else { number })
    }

    pub fn signed_64(&mut self) -> Option<i64> {
        self.signed()?.try_into().ok()
    }

    /// Checks the padding, and says how many bytes were used.
    pub fn end(&mut self) -> Option<usize> {
        (self.bits(self.1.wrapping_neg() as u32 % 8)? == 0).then_some(self.1 / 8)
    }

    /// The `x` of coders and sizes.
    pub fn sized(&mut self, k: u32) -> Option<u64> {
        (self.code(0)?.checked_mul(1 << k)? + self.bits(k)?).try_into().ok()
    }
}

/// The body that the header at the start of `bytes` announces, and what follows it.
pub fn split_message(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let mut header = Bits(bytes.iter().take(16).copied().collect(), 0);
    let len = header.code(7)?.try_into().ok()?;
    bytes[header.end()?..].split_at_checked(len)
}

pub fn fold(n: i64) -> u64 {
    if n < 0 { !n as u64 * 2 + 1 } else { n as u64 * 2 }
}

pub fn unfold(x: u64) -> i64 {
    (if x % 2 == 1 { !(x / 2) } else { x / 2 }) as i64
}

pub fn length(x: u64) -> i32 {
    64 - x.leading_zeros() as i32
}

/// The `k` for an average in 64ths of a bit.
pub fn k_of(average: i32) -> u32 {
    63.min((average + 40) / 64) as u32
}
