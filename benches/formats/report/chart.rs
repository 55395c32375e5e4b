//! Size against time as an SVG, with a panel for each group of workloads.

use std::ops::Range;

use super::labels::{self, Area};
use super::measure::{self, Outcome};
use crate::contenders::Class;
use crate::support::svg::{line, open, text};
use crate::workloads::Group;

const PANEL_WIDTH: f64 = 450.0;
const HEIGHT: f64 = 430.0;
/// The plot within a panel.
const ACROSS: Range<f64> = 62.0..432.0;
const DOWN: Range<f64> = 66.0..350.0;

pub fn draw(outcomes: &[Outcome]) -> String {
    let mut svg = open(2.0 * PANEL_WIDTH, HEIGHT, "Size against time, relative to postcard");
    svg += &panel(outcomes, Group::Whole, "One large message");
    let streams = panel(outcomes, Group::Stream, "Many small messages, framed");
    svg += &format!("<g transform='translate({PANEL_WIDTH})'>\n{streams}</g>\n");
    let note = "Lower left is better. Geometric means, on logarithmic axes. The hollow point does not use serde.";
    svg + &text(PANEL_WIDTH, HEIGHT - 14.0, "note", "middle", note) + "</svg>\n"
}

fn panel(outcomes: &[Outcome], group: Group, title: &str) -> String {
    let field = measure::field(outcomes, group);
    let sizes: Vec<_> = field.iter().map(|of| measure::relative(outcomes, group, of.name, |s| s.bytes)).collect();
    let times: Vec<_> =
        field.iter().map(|of| measure::relative(outcomes, group, of.name, |s| s.encode + s.decode)).collect();
    let (across, up) = (Axis::around(&sizes, ACROSS), Axis::around(&times, DOWN.end..DOWN.start));

    let mut svg = text(ACROSS.start, 28.0, "title", "start", title);
    svg += &text(ACROSS.start, 47.0, "note", "start", &measure::members(outcomes, group));
    for (tick, x) in across.ticks() {
        svg += &line("grid", (x, DOWN.start), (x, DOWN.end));
        svg += &text(x, DOWN.end + 17.0, "note", "middle", &tick.to_string());
    }
    for (tick, y) in up.ticks() {
        svg += &line("grid", (ACROSS.start, y), (ACROSS.end, y));
        svg += &text(ACROSS.start - 7.0, y + 4.0, "note", "end", &tick.to_string());
    }
    svg += &text((ACROSS.start + ACROSS.end) / 2.0, DOWN.end + 38.0, "", "middle", "Size (postcard = 1)");
    let caption = text(-(DOWN.start + DOWN.end) / 2.0, 22.0, "", "middle", "Encode + decode time (postcard = 1)");
    svg += &format!("<g transform='rotate(-90)'>{caption}</g>\n");

    let points: Vec<_> = sizes.iter().zip(&times).map(|(&size, &time)| (across.place(size), up.place(time))).collect();
    let names: Vec<_> = field.iter().map(|score| score.name).collect();
    let room = Area::between((ACROSS.start, DOWN.start), (PANEL_WIDTH, DOWN.end));
    for (score, label) in field.iter().zip(labels::place(&points, &names, room)) {
        let ((x, y), (label_x, label_y)) = (label.point, label.area.centre);
        let (class, radius) = match score.class {
            Class::Ours => ("ours", 5.5),
            Class::WithoutSerde => ("other", 3.5),
            Class::Positional | Class::SelfDescribing => ("peer", 4.0),
        };
        if let Some(end) = label.leader() {
            svg += &line("lead", label.point, end);
        }
        svg += &format!("<circle class='{class}' cx='{x:.1}' cy='{y:.1}' r='{radius}'/>\n");
        svg += &text(label_x, label_y + 4.0, class, "middle", score.name);
    }
    svg
}

/// A logarithmic scale.
struct Axis {
    values: Range<f64>,
    pixels: Range<f64>,
}

impl Axis {
    fn around(values: &[f64], pixels: Range<f64>) -> Self {
        let (least, most) = values.iter().fold((1f64, 1f64), |(least, most), &v| (least.min(v), most.max(v)));
        Self { values: least / 1.55..most * 1.2, pixels }
    }

    fn place(&self, value: f64) -> f64 {
        let share = (value / self.values.start).log(self.values.end / self.values.start);
        self.pixels.start + share * (self.pixels.end - self.pixels.start)
    }

    fn ticks(&self) -> impl Iterator<Item = (f64, f64)> {
        let round = [0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 5.0, 7.0, 10.0, 15.0, 20.0, 30.0, 50.0];
        round.into_iter().filter(|tick| self.values.contains(tick)).map(|tick| (tick, self.place(tick)))
    }
}
