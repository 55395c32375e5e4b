//! Messages that stand alone, with a dictionary that is learned from the first half of a stream and sends the second.

use std::hint::black_box;
use std::time::Duration;

use gelasia::Options;
use gelasia::described::Dictionary;
use zstd::bulk::{Compressor, Decompressor};
use zstd::zstd_safe::{CParameter, DParameter, FrameFormat};

use crate::Result;
use crate::formats::{Format, JsonText, MessagePack};
use crate::input::Stream;
use crate::json::Json;
use crate::race::{self, Case, Score, check_round_trip};
use crate::support::ZSTD_LEVEL;

pub const DURATION: Duration = Duration::from_millis(1500);

/// What `zstd --train` takes by default.
const ZSTD_DICTIONARY_LEN: usize = 110 << 10;

pub const CONTENDERS: [&str; 3] = ["**dictionary**", "MessagePack + zstd", "JSON + zstd"];

pub struct Outcome<'s> {
    pub stream: &'s Stream,
    /// In the order of [`CONTENDERS`]. There are none if the samples are too few for zstd's trainer.
    pub scores: Option<[Score; 3]>,
    pub stored_len: usize,
}

pub fn measure(stream: &Stream) -> Result<Outcome<'_>> {
    let (samples, messages) = stream.messages.split_at(stream.messages.len() / 2);
    let stored = Dictionary::learn(samples)?.to_bytes();
    let scores = match (zstd_case::<MessagePack>(samples, messages)?, zstd_case::<JsonText>(samples, messages)?) {
        (Some(message_pack), Some(json)) => {
            Some(race::run([our_case(&stored, messages)?, message_pack, json], messages.len(), DURATION))
        }
        _ => None,
    };
    Ok(Outcome { stream, scores, stored_len: stored.len() })
}

pub fn our_case(stored: &[u8], messages: &'static [Json]) -> Result<Case> {
    let options =
        || Dictionary::from_bytes(stored).map(|dictionary| Options::compressed().with_dictionary(&dictionary));
    let (sender, receiver) = (options()?, options()?);
    case(messages, move |message| Ok(sender.to_vec(message)?), move |bytes| Ok(receiver.from_slice(bytes)?))
}

/// zstd writes its smallest frames, with no magic number, dictionary id, size or checksum.
fn zstd_case<F: Format>(samples: &[Json], messages: &'static [Json]) -> Result<Option<Case>> {
    let (mut plain, mut sizes) = (Vec::new(), Vec::new());
    for sample in samples {
        let start = plain.len();
        F::write(sample, &mut plain)?;
        sizes.push(plain.len() - start);
    }
    let Ok(dictionary) = zstd::dict::from_continuous(&plain, &sizes, ZSTD_DICTIONARY_LEN) else { return Ok(None) };
    let mut packer = Compressor::with_dictionary(ZSTD_LEVEL, &dictionary)?;
    packer.set_parameter(CParameter::Format(FrameFormat::Magicless))?;
    packer.set_parameter(CParameter::DictIdFlag(false))?;
    packer.set_parameter(CParameter::ContentSizeFlag(false))?;
    let mut unpacker = Decompressor::with_dictionary(&dictionary)?;
    unpacker.set_parameter(DParameter::Format(FrameFormat::Magicless))?;

    // Having held all the messages, this has room for any one.
    let mut unpacked = Vec::new();
    messages.iter().try_for_each(|message| F::write(message, &mut unpacked))?;
    let pack = move |message: &Json| {
        plain.clear();
        F::write(message, &mut plain)?;
        Ok(packer.compress(&plain)?)
    };
    let unpack = move |bytes: &[u8]| {
        unpacked.clear();
        unpacker.decompress_to_buffer(bytes, &mut unpacked)?;
        F::read(&unpacked)
    };
    case(messages, pack, unpack).map(Some)
}

fn case(
    messages: &'static [Json],
    mut pack: impl FnMut(&Json) -> Result<Vec<u8>> + 'static,
    mut unpack: impl FnMut(&[u8]) -> Result<Json> + 'static,
) -> Result<Case> {
    let packed = messages.iter().map(&mut pack).collect::<Result<Vec<_>>>()?;
    messages.iter().zip(&packed).try_for_each(|(message, bytes)| check_round_trip(message, &unpack(bytes)?))?;
    Ok(Case {
        bytes: packed.iter().map(Vec::len).sum(),
        encode: Box::new(move || messages.iter().for_each(|message| drop(black_box(pack(message).unwrap())))),
        decode: Box::new(move || packed.iter().for_each(|bytes| drop(black_box(unpack(bytes).unwrap())))),
    })
}
