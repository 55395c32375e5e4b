//! The pieces of a chart.

/// The picture brings its own background, so it stays readable where the page's theme is not the browser's.
const STYLE: &str = "\
text { font: 12px Helvetica, Arial, sans-serif; fill: #24292f }
.title { font-size: 15px; font-weight: bold } .note { fill: #59636e } .page { fill: #fff }
.grid { stroke: #e3e7eb } .lead { stroke: #8c959f } circle { fill: #6e7781 }
.ours { fill: #c2410c; font-weight: bold } circle.other { fill: none; stroke: #6e7781; stroke-width: 1.5 }
@media (prefers-color-scheme: dark) {
text { fill: #e6edf3 } .note { fill: #9ea7b3 } .page { fill: #0d1117 } .grid { stroke: #2a313a }
circle { fill: #9ea7b3 } .ours { fill: #fb923c } circle.other { stroke: #9ea7b3 }
}";

/// All that comes before the drawing, which `</svg>` must follow.
pub fn open(width: f64, height: f64, title: &str) -> String {
    let title = escaped(title);
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}'>\n\
         <title>{title}</title>\n<style>\n{STYLE}\n</style>\n\
         <rect class='page' width='{width}' height='{height}' rx='8'/>\n"
    )
}

pub fn text(x: f64, y: f64, class: &str, anchor: &str, words: &str) -> String {
    let words = escaped(words);
    format!("<text class='{class}' x='{x:.1}' y='{y:.1}' text-anchor='{anchor}'>{words}</text>\n")
}

pub fn line(class: &str, (x1, y1): (f64, f64), (x2, y2): (f64, f64)) -> String {
    format!("<line class='{class}' x1='{x1:.1}' y1='{y1:.1}' x2='{x2:.1}' y2='{y2:.1}'/>\n")
}

fn escaped(words: &str) -> String {
    words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
