//! Compressors that keep their history, and are flushed after each message.

use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress};
use zstd::zstd_safe::zstd_sys::ZSTD_EndDirective::ZSTD_e_flush;
use zstd::zstd_safe::{CCtx, CParameter, DCtx, InBuffer, OutBuffer, get_error_name};

use crate::Result;
use crate::support::ZSTD_LEVEL;

/// Every flush of deflate ends in these bytes, so permessage-deflate does not send them (RFC 7692).
const DEFLATE_TAIL: [u8; 4] = [0, 0, 0xff, 0xff];

/// Both directions. `scratch` comes empty, and keeps its capacity from one message to the next.
pub trait Compressor: 'static {
    fn new() -> Self;
    fn pack<'a>(&mut self, message: &'a [u8], scratch: &'a mut Vec<u8>) -> Result<&'a [u8]>;
    fn unpack<'a>(&mut self, packed: &'a [u8], scratch: &'a mut Vec<u8>) -> Result<&'a [u8]>;
}

pub struct Uncompressed;

impl Compressor for Uncompressed {
    fn new() -> Self {
        Self
    }

    fn pack<'a>(&mut self, message: &'a [u8], _: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        Ok(message)
    }

    fn unpack<'a>(&mut self, packed: &'a [u8], _: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        Ok(packed)
    }
}

pub struct Zstd {
    packer: CCtx<'static>,
    unpacker: DCtx<'static>,
}

impl Compressor for Zstd {
    fn new() -> Self {
        let mut packer = CCtx::create();
        packer.set_parameter(CParameter::CompressionLevel(ZSTD_LEVEL)).expect("zstd has this level");
        Self { packer, unpacker: DCtx::create() }
    }

    fn pack<'a>(&mut self, message: &'a [u8], scratch: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        let mut input = InBuffer::around(message);
        until_room_is_left(scratch, |output| {
            let filled = output.len();
            let step =
                self.packer.compress_stream2(&mut OutBuffer::around_pos(output, filled), &mut input, ZSTD_e_flush);
            Ok(step.map(drop).map_err(get_error_name)?)
        })
    }

    fn unpack<'a>(&mut self, packed: &'a [u8], scratch: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        let mut input = InBuffer::around(packed);
        until_room_is_left(scratch, |output| {
            let filled = output.len();
            let step = self.unpacker.decompress_stream(&mut OutBuffer::around_pos(output, filled), &mut input);
            Ok(step.map(drop).map_err(get_error_name)?)
        })
    }
}

pub struct Deflate {
    packer: Compress,
    unpacker: Decompress,
}

impl Compressor for Deflate {
    fn new() -> Self {
        Self { packer: Compress::new(Compression::default(), false), unpacker: Decompress::new(false) }
    }

    fn pack<'a>(&mut self, message: &'a [u8], scratch: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        // A flush that runs out of room would be marked twice.
        scratch.reserve(message.len() + message.len() / 8 + 64);
        self.packer.compress_vec(message, scratch, FlushCompress::Sync)?;
        Ok(scratch.strip_suffix(&DEFLATE_TAIL).ok_or("deflate did not flush")?)
    }

    fn unpack<'a>(&mut self, packed: &'a [u8], scratch: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        for piece in [packed, &DEFLATE_TAIL] {
            let start = self.unpacker.total_in();
            until_room_is_left(scratch, |output| {
                let rest = &piece[(self.unpacker.total_in() - start) as usize..];
                Ok(self.unpacker.decompress_vec(rest, output, FlushDecompress::Sync).map(drop)?)
            })?;
        }
        Ok(scratch)
    }
}

/// A step that fills `output` may have more to give.
fn until_room_is_left(output: &mut Vec<u8>, mut step: impl FnMut(&mut Vec<u8>) -> Result<()>) -> Result<&[u8]> {
    loop {
        // Inflate takes its fast path only with room for the longest copy.
        output.reserve(4096);
        step(output)?;
        if output.len() < output.capacity() {
            return Ok(output);
        }
    }
}
