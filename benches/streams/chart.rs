//! The size of each compressed stream beside its smallest flushed peer, as an SVG.

use std::ops::Range;

use crate::live::Outcome;
use crate::support::geometric_mean;
use crate::support::svg::{line, open, text};

const WIDTH: f64 = 720.0;
const ACROSS: Range<f64> = 140.0..640.0;
const TOP: f64 = 84.0;
const ROW_HEIGHT: f64 = 24.0;
const LONGEST_NAME: usize = 16;

/// Sizes, where the smallest flushed peer is 1.
struct Bar {
    name: String,
    ours: f64,
    whole_file: f64,
}

pub fn draw(outcomes: &[Outcome<'_>]) -> String {
    let bars = bars(outcomes);
    let most = bars.iter().map(|bar| bar.ours.max(bar.whole_file)).fold(1.0, f64::max);
    let place = |size: f64| ACROSS.start + size / most * (ACROSS.end - ACROSS.start);
    let bottom = TOP + ROW_HEIGHT * bars.len() as f64;

    let title = "Size of a compressed stream, sent a message at a time";
    let mut svg = open(WIDTH, bottom + 56.0, title) + &text(20.0, 28.0, "title", "start", title);
    let note =
        "1 is the smallest of JSON and MessagePack with zstd or deflate, flushed after each message. Less is better.";
    svg += &text(20.0, 48.0, "note", "start", note);
    for tick in [0.0, 0.25, 0.5, 0.75, 1.0] {
        svg += &line(if tick == 1.0 { "lead" } else { "grid" }, (place(tick), TOP - 4.0), (place(tick), bottom));
        svg += &text(place(tick), bottom + 16.0, "note", "middle", &tick.to_string());
    }
    svg += &text(place(1.0), TOP - 10.0, "", "middle", "smallest flushed peer");
    for (index, bar) in bars.iter().enumerate() {
        let y = TOP + ROW_HEIGHT * (index as f64 + 0.5);
        svg += &text(ACROSS.start - 10.0, y + 4.0, "", "end", &bar.name);
        svg += &block(ACROSS.start..place(bar.ours), y);
        svg += &ring(place(bar.whole_file), y);
        svg += &text(WIDTH - 20.0, y + 4.0, "ours", "end", &format!("{:.2}", bar.ours));
    }
    svg + &legend(bottom + 38.0) + "</svg>\n"
}

fn bars(outcomes: &[Outcome<'_>]) -> Vec<Bar> {
    let bar = |of: &Outcome<'_>| Bar {
        name: shortened(&of.stream.name),
        ours: of.compressed().bytes / of.smallest_flushed(),
        whole_file: of.whole_file / of.smallest_flushed(),
    };
    let mut bars: Vec<_> = outcomes.iter().map(bar).collect();
    bars.sort_by(|a, b| a.ours.total_cmp(&b.ours));
    if bars.len() > 1 {
        let mean = |size: fn(&Bar) -> f64| geometric_mean(bars.iter().map(size));
        let (ours, whole_file) = (mean(|bar| bar.ours), mean(|bar| bar.whole_file));
        bars.push(Bar { name: "geometric mean".into(), ours, whole_file });
    }
    bars
}

fn shortened(name: &str) -> String {
    name.char_indices().nth(LONGEST_NAME).map_or(name.into(), |(end, _)| format!("{}…", &name[..end]))
}

fn legend(y: f64) -> String {
    let (first, second) = (ACROSS.start, ACROSS.start + 180.0);
    [
        block(first..first + 14.0, y),
        text(first + 22.0, y + 4.0, "", "start", "gelasia, compressed"),
        ring(second, y),
        text(second + 12.0, y + 4.0, "", "start", "zstd over the whole file, which cannot be sent live"),
    ]
    .concat()
}

fn block(across: Range<f64>, y: f64) -> String {
    let (x, width, top) = (across.start, across.end - across.start, y - 7.0);
    format!("<rect class='ours' x='{x:.1}' y='{top:.1}' width='{width:.1}' height='14' rx='2'/>\n")
}

/// Its disc of the page's colour shows it even on a bar.
fn ring(x: f64, y: f64) -> String {
    format!(
        "<circle class='page' cx='{x:.1}' cy='{y:.1}' r='5.5'/><circle class='other' cx='{x:.1}' cy='{y:.1}' r='3.5'/>\n"
    )
}
