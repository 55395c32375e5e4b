//! Size and time beside MCAP, which holds MessagePack in its default chunks of zstd, with no message index.

use std::fs::{self, File};
use std::hint::black_box;
use std::io::BufWriter;
use std::path::Path;

use gelasia::recording::{Recorder, Recording};

use crate::input::Stream;
use crate::json::Json;
use crate::support::geometric_mean;
use crate::support::markdown::{head, row, thousands};
use crate::{Result, seconds};

const RUNS: usize = 5;
const TITLES: [&str; 7] =
    ["Bytes", "/ live stream", "/ MCAP", "/ zstd -19", "Write / MCAP", "Read / MCAP", "Bytes a flush"];
const METHOD: &str = "Times are the best of five, on one thread, from values to a synced file and back. zstd -19 packs \
    the whole file of MessagePack. A flush is what a message takes more than on the live stream if each is flushed.";

type Write = fn(&Path, &[Json]) -> Result<()>;
type Read = fn(&Path, &mut dyn FnMut(Json)) -> Result<()>;

struct Score {
    size: f64,
    write: f64,
    read: f64,
}

pub fn table(streams: &[Stream], file: &Path) -> Result<String> {
    let (mut table, mut ratios, mut per_flush) = (head("Stream", TITLES, "--:"), Vec::new(), 0.0);
    let cells = |bytes: String, ratios: [f64; 5], per_flush: f64| {
        [bytes].into_iter().chain(ratios.map(|ratio| format!("{ratio:.2}"))).chain([format!("{per_flush:.1}")])
    };
    for Stream { name, messages } in streams {
        eprintln!("Measuring {name}");
        let (mut sender, mut live, mut packed) = (gelasia::Options::compressed().sender(), Vec::new(), Vec::new());
        for message in *messages {
            sender.encode(message, &mut live)?;
            rmp_serde::encode::write(&mut packed, message)?;
        }
        let (live, whole) = (live.len() as f64, zstd::bulk::compress(&packed, 19)?.len() as f64);
        let flushed = score(file, messages, record::<true>, replay, 1)?;
        let ours = score(file, messages, record::<false>, replay, RUNS)?;
        let mcap = score(file, messages, write_mcap, read_mcap, RUNS)?;
        let these = [
            ours.size / live,
            ours.size / mcap.size,
            ours.size / whole,
            ours.write / mcap.write,
            ours.read / mcap.read,
        ];
        let extra = (flushed.size - live) / messages.len() as f64;
        table += &row(name, cells(thousands(ours.size), these, extra));
        ratios.push(these);
        per_flush += extra / streams.len() as f64;
    }
    let means = std::array::from_fn(|column| geometric_mean(ratios.iter().map(|row| row[column])));
    Ok(format!("{table}{}\n{METHOD}\n", row("Mean", cells(String::new(), means, per_flush))))
}

fn score(file: &Path, messages: &[Json], write: Write, read: Read, runs: usize) -> Result<Score> {
    let mut score = Score { size: 0.0, write: f64::MAX, read: f64::MAX };
    for _ in 0..runs {
        _ = fs::remove_file(file);
        score.write = score.write.min(seconds(|| write(file, messages))?);
        score.read = score.read.min(seconds(|| read(file, &mut |value| drop(black_box(value))))?);
    }
    let mut read_back = Vec::new();
    read(file, &mut |value| read_back.push(value))?;
    if read_back != messages {
        return Err("a value has changed".into());
    }
    Ok(Score { size: file.metadata()?.len() as f64, ..score })
}

fn record<const FLUSH_EACH: bool>(file: &Path, messages: &[Json]) -> Result<()> {
    let mut recorder = Recorder::open(file)?;
    for message in messages {
        recorder.write(message)?;
        if FLUSH_EACH {
            recorder.flush()?;
        }
    }
    Ok(recorder.close()?)
}

fn replay(file: &Path, each: &mut dyn FnMut(Json)) -> Result<()> {
    Ok(Recording::open(file)?.messages(..).try_for_each(|entry| entry.map(|entry| each(entry.value)))?)
}

fn write_mcap(file: &Path, messages: &[Json]) -> Result<()> {
    let options = mcap::WriteOptions::new().compression_threads(0).emit_message_indexes(false);
    let mut writer = options.create(BufWriter::new(File::create(file)?))?;
    let (channel_id, mut packed) = (writer.add_channel(0, "all", "msgpack", &Default::default())?, Vec::new());
    for message in messages {
        packed.clear();
        rmp_serde::encode::write(&mut packed, message)?;
        let header = mcap::records::MessageHeader { channel_id, sequence: 0, log_time: 0, publish_time: 0 };
        writer.write_to_known_channel(&header, &packed)?;
    }
    writer.finish()?;
    Ok(writer.into_inner().into_inner()?.sync_data()?)
}

fn read_mcap(file: &Path, each: &mut dyn FnMut(Json)) -> Result<()> {
    for message in mcap::MessageStream::new(&fs::read(file)?)? {
        each(rmp_serde::from_slice(&message?.data)?);
    }
    Ok(())
}
