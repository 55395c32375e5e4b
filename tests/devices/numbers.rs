//! Numbers and headers at every size, against the general code. A small build has its own way to write and read them.

use gelasia::ErrorKind::{Malformed, OutOfRange};
use gelasia::from_slice;
use gelasia::int::{Code, Encode};

use crate::plain;

/// The message whose body is the one number. The bit lane runs backwards.
fn message(code: Code, number: impl Encode) -> Vec<u8> {
    let mut body = code.pack([number], &mut [0; 32]).unwrap().to_vec();
    body.push(body.len() as u8);
    body.reverse();
    body
}

fn around_each_power() -> impl Iterator<Item = u128> {
    (0..=128).flat_map(|size| {
        (0..6).map(move |less| 1u128.checked_shl(size).unwrap_or(0).wrapping_add(1).wrapping_sub(less))
    })
}

macro_rules! check {
    ($code:expr, $number:expr, $($type:ty),*) => {$(
        let bytes = message($code, $number);
        let expected = <$type>::try_from($number).map_err(|_| OutOfRange);
        assert_eq!(from_slice::<$type>(&bytes).map_err(|error| error.kind()), expected, "{}", $number);
        if let Ok(narrow) = expected {
            assert_eq!(plain(narrow), bytes, "{narrow}");
        }
    )*};
}

#[test]
fn each_number_has_the_bytes_of_the_general_code_or_is_out_of_range() {
    for number in around_each_power() {
        check!(Code::UNSIGNED, number, u16, u32, u64, u128);
        for number in [number as i128, !number as i128] {
            check!(Code::SIGNED, number, i16, i32, i64, i128);
        }
    }
}

#[test]
fn a_code_that_is_cut_or_endless_is_refused() {
    for number in around_each_power().filter(|&number| number > 1 << 20) {
        let whole = message(Code::UNSIGNED, number);
        let cut = [&[whole[0] - 2], &whole[3..]].concat();
        assert_eq!(from_slice::<u64>(&cut).unwrap_err().kind(), Malformed, "{number}");
        assert_eq!(from_slice::<u128>(&cut).unwrap_err().kind(), Malformed, "{number}");
    }
    assert_eq!(from_slice::<u64>(&[2, 0xff, 0xff]).unwrap_err().kind(), OutOfRange);
    assert_eq!(from_slice::<i128>(&[2, 0xff, 0xff]).unwrap_err().kind(), OutOfRange);
}

#[test]
fn a_header_of_any_size_is_the_code_of_base_7() {
    let header = |len: u128| Code::UNSIGNED.with_const_base::<7>().pack([len], &mut [0; 16]).unwrap().to_vec();
    for len in (7..62).flat_map(|size| [(1 << size) - 128, (1 << size) - 127, (3 << size) / 2, (2 << size) - 129]) {
        let start = header(len);
        if (1..1 << 21).contains(&len) {
            let mut buffer = vec![0; len as usize + 16];
            let body = Bytes(len as usize);
            assert_eq!(gelasia::to_slice(&body, &mut buffer).unwrap()[..start.len()], start, "{len}");
        }
        if let Err(error) = from_slice::<()>(&start) {
            assert!(error.to_string().contains(&format!("of its {} bytes", len + start.len() as u128)), "{error}");
        } else {
            assert_eq!(len, 0);
        }
    }
}

/// A body of so many bytes.
struct Bytes(usize);

impl serde::Serialize for Bytes {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeTuple;
        let mut tuple = serializer.serialize_tuple(self.0)?;
        (0..self.0).try_for_each(|_| tuple.serialize_element(&7u8))?;
        tuple.end()
    }
}
