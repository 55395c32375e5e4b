//! Draws the table of bits, with a bar for each row.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::text::grouped;

const BAR_CELLS: u128 = 20;
const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

/// A longer label gets a line to itself, so that it does not push every bar off the screen.
const MAX_LABEL_WIDTH: usize = 48;

pub struct Row {
    pub label: String,
    pub bits: u64,
    pub values: Option<u64>,
    /// What the field is predicted from, if the stream says.
    pub basis: String,
}

/// What the fields are predicted from. It goes ahead of the table, since scripts read that to the end of the report.
pub fn write_predictions(mut output: impl Write, rows: &[Row]) -> io::Result<()> {
    let mut predicted = rows.iter().filter(|row| !row.basis.is_empty()).peekable();
    if predicted.peek().is_some() {
        writeln!(output, "\npredicted from")?;
    }
    predicted.try_for_each(|row| writeln!(output, "{}: {}", row.label, row.basis))
}

pub fn write(mut output: impl Write, rows: &[Row]) -> io::Result<()> {
    let total =
        Row { label: "total".into(), bits: rows.iter().map(|row| row.bits).sum(), values: None, basis: String::new() };
    let largest = rows.iter().map(|row| row.bits).max().unwrap_or(0);
    let mut lines = vec![("field", ["values", "bits", "each", "share"].map(String::from), String::new())];
    lines.extend(rows.iter().map(|row| (&*row.label, figures(row, total.bits), bar(row.bits, largest))));
    lines.push((&total.label, figures(&total, total.bits), String::new()));

    let label_widths = lines.iter().map(|(label, ..)| label.width());
    let label_width = label_widths.filter(|&width| width <= MAX_LABEL_WIDTH).max().unwrap_or(0);
    let widths: [_; 4] = std::array::from_fn(|column| lines.iter().map(|line| line.1[column].len()).max().unwrap_or(0));
    for (label, figures, bar) in &lines {
        let mut line = match label_width.checked_sub(label.width()) {
            Some(gap) => format!("{label}{:gap$}", ""),
            None => format!("{label}\n{:label_width$}", ""),
        };
        line.extend(figures.iter().zip(widths).map(|(figure, width)| format!("  {figure:>width$}")));
        writeln!(output, "{}", format!("{line}  {bar}").trim_end())?;
    }
    Ok(())
}

fn figures(row: &Row, total: u64) -> [String; 4] {
    [
        row.values.map(grouped).unwrap_or_default(),
        grouped(row.bits),
        row.values.map(|values| format!("{:.1}", row.bits as f64 / values as f64)).unwrap_or_default(),
        format!("{:.1}%", 100.0 * row.bits as f64 / total as f64),
    ]
}

fn bar(bits: u64, largest: u64) -> String {
    let eighths = (u128::from(bits) * BAR_CELLS * 8).div_ceil(largest.max(1).into()) as usize;
    "█".repeat(eighths / 8) + EIGHTHS[eighths % 8]
}
