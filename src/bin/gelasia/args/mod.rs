//! The command line and its help.

mod recordings;
mod values;

use std::io::SeekFrom;
use std::num::{NonZeroU8, NonZeroU32};
use std::path::{Path, PathBuf};

use clap::{Parser, Subcommand, ValueEnum};
use gelasia::Limits;

use crate::text::file_name;
pub use recordings::{Record, Selection};
use values::{parse_interval, parse_offset, parse_size};

/// Convert, read and understand Gelasia data
#[derive(Parser)]
#[command(name = "gelasia", version, max_term_width = 100)]
#[command(after_help = "\
Examples:
  gelasia record events.jsonl -o events.gelr
  gelasia decode --last 10 events.gelr
  gelasia inspect events.gelr
  gelasia learn samples.jsonl -o events.dict
  gelasia int 25
  gelasia unary fixed -n 11 -k 2 43

Exit codes:
  0  success, or the reader of the output closed the pipe
  1  the input is not what the command takes
  2  the command line is wrong
  3  inspect, --recover or --skip-bad finished, and met damage
  4  a file cannot be read or written")]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,

    /// Write to FILE, not to standard output. A failed run leaves it as it was, but record appends
    #[arg(short, long, value_name = "FILE", global = true, display_order = 100)]
    pub output: Option<PathBuf>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Append JSON or JSON Lines to the recording that -o names: a crash-safe file, or a folder of them
    #[command(after_help = "\
Examples:
  gelasia record events.jsonl.gz --time created_at -o events.gelr
  tail -f events.jsonl | gelasia record --skip-bad --rotate-age 1h --keep-size 10G -o events/")]
    Record(Record),

    /// Turn JSON or JSON Lines into a described stream, one message per value
    #[command(after_help = "\
Examples:
  gelasia encode --compress=3 events.jsonl -o events.gel
  gelasia encode --dictionary events.dict --restart-interval 1 events.jsonl -o events.gel
  tail -f events.jsonl | gelasia encode --checked >> events.gel")]
    Encode(Encode),

    /// Turn recordings and described streams into JSON Lines, one line per message
    #[command(after_help = "\
What JSON lacks: bytes become an array of numbers; NaN and the infinities become the strings \"NaN\", \
\"Infinity\" and \"-Infinity\"; a key that is not a string becomes a string of its JSON text.

A TIME is 2026-03-01, \"2026-03-01 14:30\", 2026-03-01T14:30:05+01:00, or a Unix time in any unit. With no offset \
it is in UTC.

Examples:
  gelasia decode --since \"2026-03-01 14:30\" --until \"2026-03-01 14:31\" events.gelr
  gelasia decode --follow --last 10 events/
  gelasia decode events.gel | head
  gelasia decode --follow --from -1M --before events.gel
  gelasia decode --recover damaged.gel -o saved.jsonl")]
    Decode(Decode),

    /// Show the kind of a file, its messages, any damage, and which fields the bits go to
    #[command(after_help = "\
Examples:
  gelasia inspect events.gel
  gelasia encode events.jsonl | gelasia inspect --top 5")]
    Inspect(Inspect),

    /// Learn a dictionary from JSON Lines, for messages that stand alone and for short streams
    #[command(after_help = "\
The dictionary holds pieces of its samples, so guard it as you do them.

Examples:
  gelasia learn samples.jsonl -o events.dict
  gelasia encode --dictionary events.dict events.jsonl | gelasia decode --dictionary events.dict")]
    Learn(Source),

    /// Spell integers of any size in the Gelasia code, or read them back
    #[command(after_help = "\
Examples:
  gelasia int 25                       110 0 00 1011
  gelasia int --signed -3              1 10 0 00
  gelasia int --decode 110 0 00 1011   25
  seq 0 9 | gelasia int --base 0")]
    Int(Int),

    /// Spell numbers in a unary code, read them back, or print the code's table
    #[command(after_help = "\
Examples:
  gelasia unary fixed -n 11 -k 2 43             00100001100
  gelasia unary increasing -n 3 --decode 110    5
  gelasia unary spread -n 6 -k 2                the whole table")]
    Unary(Unary),
}

/// What the commands that read a file have in common.
#[derive(clap::Args)]
pub struct Source {
    /// The file to read; standard input if it is missing or -
    pub file: Option<PathBuf>,

    #[command(flatten)]
    pub reading: Reading,
}

impl Source {
    /// `None` for standard input.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|&path| path != Path::new("-"))
    }

    pub fn name(&self) -> String {
        self.path().map_or_else(|| "standard input".into(), file_name)
    }

    pub fn limits(&self) -> Limits {
        self.reading.limits()
    }
}

#[derive(clap::Args)]
pub struct Sources {
    /// The files or folders to read, one after another; standard input if there is none, or for -
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    pub reading: Reading,
}

impl Sources {
    pub fn each(&self) -> Vec<Source> {
        let files = self.files.iter().cloned().map(Some).chain(self.files.is_empty().then_some(None));
        files.map(|file| Source { file, reading: self.reading }).collect()
    }
}

#[derive(clap::Args, Clone, Copy)]
pub struct Reading {
    /// The largest message, in bytes or with K, M or G (powers of 1024)
    #[arg(long, value_name = "SIZE", default_value = "64M", value_parser = parse_size, display_order = 101)]
    max_message_size: usize,

    /// Show no progress bar
    #[arg(long, display_order = 102)]
    pub no_progress: bool,
}

impl Reading {
    pub fn limits(self) -> Limits {
        Limits::new().with_max_message_size(self.max_message_size)
    }
}

/// What the commands that make messages of JSON have in common.
#[derive(clap::Args)]
pub struct Json {
    /// Take each element of a JSON array as a value, so that the array need not fit in memory
    #[arg(long)]
    pub array: bool,

    /// Take one value from each line; report a bad line on standard error, carry on, and exit with 3
    #[arg(long, conflicts_with = "array")]
    pub skip_bad: bool,
}

/// What the commands that read a stream have in common.
#[derive(clap::Args)]
pub struct DictionaryFiles {
    /// A dictionary that the stream needs; repeat it for each
    #[arg(long = "dictionary", value_name = "FILE")]
    pub paths: Vec<PathBuf>,
}

#[derive(clap::Args)]
pub struct Encode {
    /// Compress the stream; readers need no option. Version 3 is smaller, and older readers know only 2, the default
    #[arg(long, value_name = "VERSION", num_args = 0..=1, require_equals = true, default_missing_value = "2")]
    #[arg(value_parser = clap::value_parser!(u8).range(2..=3))]
    pub compress: Option<u8>,

    /// Compress, starting from a dictionary made by `learn`; readers need it too
    #[arg(long, value_name = "FILE")]
    pub dictionary: Option<PathBuf>,

    /// Start afresh every so many messages; with 1 each stands alone [default: 256 with --checked, or never]
    #[arg(long, value_name = "MESSAGES", value_parser = parse_interval)]
    pub restart_interval: Option<NonZeroU32>,

    /// Add 8 bytes to each message, so that a reader notices damage and can carry on after it
    #[arg(long)]
    pub checked: bool,

    #[command(flatten)]
    pub json: Json,

    #[command(flatten)]
    pub source: Source,
}

#[derive(clap::Args)]
pub struct Decode {
    /// Report damage on standard error, carry on, and exit with 3
    #[arg(long)]
    pub recover: bool,

    /// At the end of the last file, wait for more, and print each message as it arrives
    #[arg(short, long)]
    pub follow: bool,

    /// Start a checked file at the next restart from OFFSET: bytes, or with K, M or G; with - from the end
    #[arg(long, value_name = "OFFSET", value_parser = parse_offset, allow_hyphen_values = true)]
    pub from: Option<SeekFrom>,

    /// With --from, start at the restart before OFFSET instead, so that nothing after it is missed
    #[arg(long, requires = "from")]
    pub before: bool,

    #[command(flatten)]
    pub selection: Selection,

    /// How many threads decode a recording [default: one for each core]
    #[arg(long, value_name = "COUNT")]
    pub threads: Option<NonZeroU8>,

    #[command(flatten)]
    pub dictionaries: DictionaryFiles,

    #[command(flatten)]
    pub sources: Sources,
}

#[derive(clap::Args)]
pub struct Inspect {
    /// How many fields get a row of their own [default: 20, or all with --json]
    #[arg(long, value_name = "ROWS")]
    pub top: Option<usize>,

    /// Print one line of JSON for each file
    #[arg(long)]
    pub json: bool,

    #[command(flatten)]
    pub dictionaries: DictionaryFiles,

    #[command(flatten)]
    pub sources: Sources,
}

#[derive(clap::Args)]
pub struct Int {
    /// Put a sign bit first
    #[arg(long)]
    pub signed: bool,

    /// Give the first 2^B numbers B + 1 bits each
    #[arg(long, value_name = "B", default_value_t = 1)]
    pub base: u32,

    /// Code each number less O
    #[arg(long, value_name = "O", default_value_t = 0, allow_negative_numbers = true)]
    pub offset: i128,

    /// Take bits, with or without spaces, and print their numbers
    #[arg(long)]
    pub decode: bool,

    /// Decimal integers, or bits; the lines of standard input if there are none
    #[arg(value_name = "VALUE", allow_negative_numbers = true)]
    pub values: Vec<String>,
}

#[derive(clap::Args)]
pub struct Unary {
    /// Which code
    pub code: UnaryKind,

    /// The bits in each word
    #[arg(short = 'n', value_name = "N")]
    pub width: u32,

    /// The length of the run of ones, for spread and fixed
    #[arg(short = 'k', value_name = "K")]
    pub ones: Option<u32>,

    /// Take words and print their numbers; with no VALUE, a word from each line of standard input
    #[arg(long)]
    pub decode: bool,

    /// Numbers, or words; with none the code's table is printed
    #[arg(value_name = "VALUE", allow_negative_numbers = true)]
    pub values: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum UnaryKind {
    Standard,
    Spatial,
    Spread,
    Increasing,
    Fixed,
}
