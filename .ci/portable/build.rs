//! Builds the golden files into the program, as wasm32 has no file system.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    let folder = Path::new("../../tests/golden").canonicalize()?;
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let (name, path) = entry.map(|entry| (entry.file_name(), entry.path()))?;
        if name != "README.md" && name != ".gitattributes" {
            entries.push(format!("({name:?}, include_bytes!({path:?}))"));
        }
    }
    entries.sort();
    let list = Path::new(&env::var_os("OUT_DIR").expect("cargo sets it")).join("golden_files.rs");
    fs::write(list, format!("&[{}]", entries.join(", ")))
}
