//! The bodies of the fuzz targets. Each `run` takes any bytes, and panics if the library breaks a promise.

pub mod codec;
pub mod compact;
pub mod compressed;
pub mod described;
pub mod dictionary;
pub mod int;
pub mod numbers;
pub mod recording;
pub mod round_trip;
pub mod unary;

mod any;
mod lenient;
pub mod lines;
mod rich;

/// `body` behind the header that makes it a message.
fn with_header(body: &[u8]) -> Vec<u8> {
    let header = gelasia::int::Code::UNSIGNED.with_const_base::<7>().pack_to_vec([body.len()]).unwrap();
    [&header, body].concat()
}
