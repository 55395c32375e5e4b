//! Sizes, offsets and ages, as the command line has them.

use std::io::SeekFrom;
use std::num::NonZeroU32;
use std::time::Duration;

pub fn parse_size(text: &str) -> Result<usize, &'static str> {
    let size = parse_bytes(text).and_then(|size| usize::try_from(size).ok());
    size.filter(|&size| size > 0).ok_or("expected a size such as 4096, 512K, 64M or 1G")
}

pub fn parse_interval(text: &str) -> Result<NonZeroU32, &'static str> {
    text.parse().map_err(|_| "expected a number of messages from 1 to 4294967295")
}

pub fn parse_offset(text: &str) -> Result<SeekFrom, &'static str> {
    let offset = match text.strip_prefix('-') {
        Some(back) => parse_bytes(back).and_then(|back| 0i64.checked_sub_unsigned(back)).map(SeekFrom::End),
        None => parse_bytes(text).map(SeekFrom::Start),
    };
    offset.ok_or("expected an offset such as 4096 or 1G, or -64K from the end")
}

fn parse_bytes(text: &str) -> Option<u64> {
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "" => Some(0),
        "K" | "KIB" => Some(10),
        "M" | "MIB" => Some(20),
        "G" | "GIB" => Some(30),
        _ => None,
    };
    digits.parse::<u64>().ok()?.checked_mul(1 << shift?)
}

pub fn parse_age(text: &str) -> Result<Duration, &'static str> {
    let units = [("s", 1), ("m", 60), ("h", 3600), ("d", 86_400)];
    let seconds = units
        .into_iter()
        .find_map(|(unit, seconds)| text.strip_suffix(unit)?.parse::<u64>().ok()?.checked_mul(seconds));
    seconds.filter(|&seconds| seconds > 0).map(Duration::from_secs).ok_or("expected an age such as 30s, 15m, 1h or 7d")
}
