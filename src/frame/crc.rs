//! The CRC-32 of the envelope.

/// Up to this length, setting up `crc32fast` costs more than a byte at a time does.
const SHORT: usize = 12;

const TABLE: [u32; 256] = {
    let mut table = [0; 256];
    let mut index = 0;
    while index < table.len() {
        let (mut sum, mut bit) = (index as u32, 0);
        while bit < 8 {
            sum = (sum >> 1) ^ if sum & 1 == 1 { 0xedb8_8320 } else { 0 };
            bit += 1;
        }
        table[index] = sum;
        index += 1;
    }
    table
};

#[cfg(test)]
std::thread_local! {
    /// How many bytes this thread has put through [`extend_sum`].
    pub(super) static SUMMED: core::cell::Cell<usize> = const { core::cell::Cell::new(0) };
}

/// The CRC-32 of some bytes whose own is `sum`, followed by `bytes`.
#[inline]
pub(super) fn extend_sum(sum: u32, bytes: &[u8]) -> u32 {
    #[cfg(test)]
    SUMMED.set(SUMMED.get() + bytes.len());
    // Firmware is spared the 16 KiB of tables in `crc32fast`.
    if bytes.len() <= SHORT || cfg!(target_os = "none") {
        return !bytes.iter().fold(!sum, |sum, &byte| (sum >> 8) ^ TABLE[usize::from(sum as u8 ^ byte)]);
    }
    let mut hasher = crc32fast::Hasher::new_with_initial(sum);
    hasher.update(bytes);
    hasher.finalize()
}
