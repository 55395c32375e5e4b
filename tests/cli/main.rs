//! The built `gelasia` binary, end to end.

#[cfg(unix)]
mod access;
mod codes;
mod compression;
mod damage;
mod inputs;
mod inspect;
mod json;
mod live;
mod recordings;
mod rendering;
mod run;
mod saved_files;
#[cfg(target_os = "linux")]
mod terminal;
mod unix_tool;
