//! Measures and prints every workload, and rewrites the marked parts of `docs/performance.md` and the chart.

mod chart;
mod labels;
mod measure;
mod tables;

use std::path::Path;
use std::{fs, io};

use crate::contenders::{Class, Compact, Contender, Described};
use crate::support::setup;
use crate::workloads::Workload;

const PEERS: [&str; 8] =
    ["postcard", "bincode", "serde-zap", "bitcode", "rmp-serde", "serde_json", "tokio-util", "zstd"];

pub fn write(workloads: Vec<Workload>) -> io::Result<()> {
    if cfg!(debug_assertions) {
        return Err(io::Error::other("the report needs an optimised build: run it with `cargo bench`"));
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (page_path, chart_path) = (root.join("docs/performance.md"), root.join("docs/size-and-time.svg"));
    let setup = setup::describe(&PEERS)?;
    let outcomes = measure::all(workloads)?;

    let mut page = fs::read_to_string(&page_path)?;
    replace(&mut page, "summary", &tables::summary(&outcomes))?;
    replace(&mut page, "losses", &tables::losses(&outcomes, Compact::NAME, Class::Positional))?;
    replace(&mut page, "setup", &setup)?;
    fs::write(&page_path, page)?;
    fs::write(&chart_path, chart::draw(&outcomes))?;
    print!("{}", tables::workloads(&outcomes));
    for (name, class, peers) in [
        (Described::NAME, Class::SelfDescribing, "the self-describing formats"),
        (Compact::NAME, Class::WithoutSerde, "bitcode without serde"),
    ] {
        println!("### Where {name} loses to {peers}\n\n{}", tables::losses(&outcomes, name, class));
    }
    println!("Wrote {} and {}", page_path.display(), chart_path.display());
    Ok(())
}

/// Puts `text` between `<!-- begin NAME -->` and `<!-- end NAME -->`.
fn replace(page: &mut String, name: &str, text: &str) -> io::Result<()> {
    let (begin, end) = (format!("<!-- begin {name} -->"), format!("<!-- end {name} -->"));
    let missing = || io::Error::other(format!("docs/performance.md needs the marker {begin} and then {end}"));
    let start = page.find(&begin).ok_or_else(missing)? + begin.len();
    let len = page[start..].find(&end).ok_or_else(missing)?;
    page.replace_range(start..start + len, &format!("\n\n{}\n\n", text.trim_end()));
    Ok(())
}
