//! The measurements as Markdown.

use crate::race::Score;
use crate::support::geometric_mean;
use crate::support::markdown::{head, row, thousands};
use crate::{alone, live};

pub const METHOD: &str = "\
### Method

- Messages are JSON values whose keys keep their order. Every contender is checked to give them back.
- Times are the best of several turns, with an allocator that counts. Decoding includes building and dropping the value.
- zstd runs at level 3 and deflate at level 6, their defaults. On a stream both keep their history and are flushed after
  each message, and deflate omits the four bytes that end a flush, as permessage-deflate does.
- Sizes on a stream include the framing: our header, or a varint length. The whole file has none, and is JSON or
  MessagePack, whichever zstd makes smaller.
- With a dictionary, of at most 110 KiB, zstd writes frames with no magic number, id, size or checksum.
";

const TIMES: [(&str, Figure); 2] = [("encode", |score| score.encode), ("decode", |score| score.decode)];

type Figure = fn(&Score) -> f64;

/// Columns that are written to the same number of decimals.
struct Columns<'a> {
    titles: &'a [&'a str],
    decimals: usize,
}

fn columns<'a>(titles: &'a [&'a str], decimals: usize) -> Columns<'a> {
    Columns { titles, decimals }
}

/// A row for each stream, and one of geometric means.
fn table<'a>(caption: &str, columns: &[Columns<'_>], rows: impl Iterator<Item = (&'a str, Vec<f64>)>) -> String {
    let cells = |figures: &[f64]| {
        let decimals = columns.iter().flat_map(|group| group.titles.iter().map(|_| group.decimals));
        let cell = |(&figure, decimals)| if decimals == 0 { thousands(figure) } else { format!("{figure:.decimals$}") };
        figures.iter().zip(decimals).map(cell).collect::<Vec<_>>()
    };
    let titles = columns.iter().flat_map(|group| group.titles.iter().copied());
    let mut text = format!("{caption}:\n\n{}", head("Stream", titles, "--:"));
    let rows: Vec<_> = rows.collect();
    text.extend(rows.iter().map(|(name, figures)| row(&escaped(name), cells(figures))));
    if let [(_, first), _, ..] = &rows[..] {
        let mean = |column: usize| geometric_mean(rows.iter().map(|(_, figures)| figures[column]));
        text += &row("**Geometric mean**", cells(&Vec::from_iter((0..first.len()).map(mean))));
    }
    text + "\n"
}

fn escaped(name: &str) -> String {
    let backslash = |c: char| (c.is_ascii_punctuation() && c != '-').then_some('\\');
    name.chars().flat_map(|c| backslash(c).into_iter().chain([c])).collect()
}

pub fn live(outcomes: &[live::Outcome<'_>]) -> String {
    let ratios = ["Compressed ÷ smallest flushed", "Compressed ÷ zstd of the whole file"];
    let sizes = outcomes.iter().map(|of| {
        let ratios = [of.smallest_flushed(), of.whole_file].map(|peer| of.compressed().bytes / peer);
        let count = of.stream.messages.len() as f64;
        (&*of.stream.name, [&[count][..], &of.scores.map(|score| score.bytes), &ratios].concat())
    });
    let titles = [columns(&["Messages"], 0), columns(&live::CONTENDERS, 1), columns(&ratios, 2)];
    let mut text = format!("### Streams\n\n{}", table("Bytes a message", &titles, sizes));
    for (job, time) in TIMES {
        let times = outcomes.iter().map(|of| {
            let ratio = time(&of.compressed()) / time(&of.message_pack_with_zstd());
            (&*of.stream.name, of.scores.iter().map(time).chain([ratio]).collect())
        });
        let titles = [columns(&live::CONTENDERS, 0), columns(&["Compressed ÷ MessagePack + zstd"], 2)];
        text += &table(&format!("Nanoseconds to {job} a message"), &titles, times);
    }
    text
}

pub fn alone(outcomes: &[alone::Outcome<'_>]) -> String {
    let raced = || outcomes.iter().filter_map(|of| Some((of, of.scores?)));
    let sizes = raced().map(|(of, scores)| {
        let [ours, message_pack, json] = scores.map(|score| score.bytes);
        (&*of.stream.name, vec![ours, message_pack, json, ours / message_pack.min(json), of.stored_len as f64 / 1024.0])
    });
    let titles = [columns(&alone::CONTENDERS, 1), columns(&["÷ smallest"], 2), columns(&["Our dictionary, KiB"], 0)];
    let caption = "Bytes a message, each with a dictionary that is learned from the first half and sends the second";
    let mut text = format!("### Messages that stand alone\n\n{}", table(caption, &titles, sizes));
    for (job, time) in TIMES {
        let times = raced().map(|(of, scores)| {
            let [ours, message_pack, json] = scores.each_ref().map(time);
            (&*of.stream.name, vec![ours, message_pack, json, ours / message_pack])
        });
        let titles = [columns(&alone::CONTENDERS, 0), columns(&["÷ MessagePack + zstd"], 2)];
        text += &table(&format!("Nanoseconds to {job} a message"), &titles, times);
    }
    for left_out in outcomes.iter().filter(|of| of.scores.is_none()) {
        text +=
            &format!("zstd could train no dictionary on {}, which is left out.\n\n", escaped(&left_out.stream.name));
    }
    text
}

pub fn growth(dictionaries: &[(usize, Score)]) -> String {
    let mut text =
        "Made-up requests, with a dictionary and with one padded by text that they do not use:\n\n".to_owned();
    text += &head("Dictionary", ["Bytes a message", "Encode ns", "Decode ns"], "--:");
    for &(stored_len, Score { bytes, encode, decode }) in dictionaries {
        let label = format!("{} bytes", thousands(stored_len as f64));
        text += &row(&label, [format!("{bytes:.1}"), thousands(encode), thousands(decode)]);
    }
    text + "\n"
}

pub fn memory(outcomes: &[live::Outcome<'_>]) -> String {
    let titles = live::HELD_AFTER.map(|count| live::HOLDERS.map(|name| format!("{name}, {}", thousands(count as f64))));
    let titles: Vec<_> = titles.as_flattened().iter().map(String::as_str).collect();
    let rows =
        outcomes.iter().map(|of| (&*of.stream.name, of.held.as_flattened().iter().map(|held| held / 1024.0).collect()));
    let caption = "KiB of heap allocated by one end of a connection, once it has sent and received so many messages, or\n\
                   all of a shorter stream. The peers carry MessagePack, and may not yet have touched all of theirs";
    format!("### Memory\n\n{}", table(caption, &[columns(&titles, 0)], rows))
}
