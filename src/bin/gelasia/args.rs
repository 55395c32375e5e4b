//! The command line and its help.

use std::io::SeekFrom;
use std::num::NonZeroU32;
use std::path::PathBuf;

use clap::{Parser, Subcommand, ValueEnum};
use gelasia::Limits;

/// Convert, read and understand Gelasia data
#[derive(Parser)]
#[command(name = "gelasia", version, max_term_width = 100)]
#[command(after_help = "\
Examples:
  gelasia encode --compress events.jsonl -o events.gel
  gelasia decode events.gel | head
  gelasia inspect events.gel
  gelasia learn samples.jsonl -o events.dict
  gelasia int 25
  gelasia unary fixed -n 11 -k 2 43

Exit codes:
  0  success, or the reader of the output closed the pipe
  1  the input is not what the command takes
  2  the command line is wrong
  3  inspect or decode --recover finished, and met damage
  4  a file cannot be read or written")]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,

    /// Write to FILE, not to standard output. A failed run leaves it as it was
    #[arg(short, long, value_name = "FILE", global = true, display_order = 100)]
    pub output: Option<PathBuf>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Turn JSON or JSON Lines into a described stream, one message per value
    #[command(after_help = "\
Examples:
  gelasia encode --compress events.jsonl -o events.gel
  gelasia encode --dictionary events.dict --restart-interval 1 events.jsonl -o events.gel
  tail -f events.jsonl | gelasia encode --checked >> events.gel")]
    Encode(Encode),

    /// Turn a described stream into JSON Lines, one line per message
    #[command(after_help = "\
What JSON lacks: bytes become an array of numbers; NaN and the infinities become the strings \"NaN\", \
\"Infinity\" and \"-Infinity\"; a key that is not a string becomes a string of its JSON text.

Examples:
  gelasia decode events.gel | head
  gelasia decode --follow --from -1M --before events.gel
  gelasia decode --recover damaged.gel -o saved.jsonl")]
    Decode(Decode),

    /// Show the kind of a stream, its messages, any damage, and which fields the bits go to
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

    /// The largest message, in bytes or with K, M or G (powers of 1024)
    #[arg(long, value_name = "SIZE", default_value = "64M", value_parser = parse_size, display_order = 101)]
    max_message_size: usize,

    /// Show no progress bar
    #[arg(long, display_order = 102)]
    pub no_progress: bool,
}

impl Source {
    pub fn limits(&self) -> Limits {
        Limits::new().with_max_message_size(self.max_message_size)
    }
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
    /// Compress the stream; readers need no option
    #[arg(long)]
    pub compress: bool,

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
    pub source: Source,
}

#[derive(clap::Args)]
pub struct Decode {
    /// Report damage on standard error, carry on, and exit with 3
    #[arg(long)]
    pub recover: bool,

    /// At the end of the file, wait for more, and print each message as it arrives
    #[arg(short, long)]
    pub follow: bool,

    /// Start a checked file at the next restart from OFFSET: bytes, or with K, M or G; with - from the end
    #[arg(long, value_name = "OFFSET", value_parser = parse_offset, allow_hyphen_values = true)]
    pub from: Option<SeekFrom>,

    /// With --from, start at the restart before OFFSET instead, so that nothing after it is missed
    #[arg(long, requires = "from")]
    pub before: bool,

    #[command(flatten)]
    pub dictionaries: DictionaryFiles,

    #[command(flatten)]
    pub source: Source,
}

#[derive(clap::Args)]
pub struct Inspect {
    /// How many fields get a row of their own
    #[arg(long, value_name = "ROWS", default_value_t = 20)]
    pub top: usize,

    #[command(flatten)]
    pub dictionaries: DictionaryFiles,

    #[command(flatten)]
    pub source: Source,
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

fn parse_size(text: &str) -> Result<usize, &'static str> {
    let size = parse_bytes(text).and_then(|size| usize::try_from(size).ok());
    size.filter(|&size| size > 0).ok_or("expected a size such as 4096, 512K, 64M or 1G")
}

fn parse_interval(text: &str) -> Result<NonZeroU32, &'static str> {
    text.parse().map_err(|_| "expected a number of messages from 1 to 4294967295")
}

fn parse_offset(text: &str) -> Result<SeekFrom, &'static str> {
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
