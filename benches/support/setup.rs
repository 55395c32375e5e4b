//! What the figures were measured on.

use std::process::Command;
use std::{env, fs, io};

/// A Markdown list, with the versions of the crates in `peers`.
pub fn describe(peers: &[&str]) -> io::Result<String> {
    let lock_file = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.lock"))?;
    let compiler = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into())).arg("--version").output()?.stdout;
    let version = |name: &str| lock_file.split_once(&format!("name = \"{name}\"\nversion = \""))?.1.split('"').next();
    let peers =
        Vec::from_iter(peers.iter().map(|name| format!("{name} {}", version(name).unwrap_or("(unknown version)"))));
    Ok(format!(
        "- Machine: {}, {} logical cores, {} {}.\n- Compiler: {}.\n- Crates: {}.",
        processor().as_deref().unwrap_or("unknown processor"),
        std::thread::available_parallelism()?,
        env::consts::ARCH,
        env::consts::OS,
        String::from_utf8_lossy(&compiler).trim(),
        peers.join(", "),
    ))
}

fn processor() -> Option<String> {
    let info = fs::read_to_string("/proc/cpuinfo").ok()?;
    let name = info.lines().find(|line| line.starts_with("model name"))?.split_once(':')?.1.trim();
    Some(if info.contains(" hypervisor") { format!("{name} (virtual machine)") } else { name.to_owned() })
}
