//! The pieces of a Markdown table.

pub fn row(first: &str, cells: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    cells.into_iter().fold(format!("| {first} |"), |row, cell| format!("{row} {} |", cell.as_ref())) + "\n"
}

pub fn head<'a>(first: &str, titles: impl IntoIterator<Item = &'a str>, rule: &str) -> String {
    let titles: Vec<_> = titles.into_iter().collect();
    format!("{}|---|{}\n", row(first, &titles), format!("{rule}|").repeat(titles.len()))
}

pub fn thousands(number: f64) -> String {
    let mut digits = format!("{number:.0}");
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}
