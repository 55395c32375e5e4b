//! What the benchmarks' reports have in common.

pub mod markdown;
pub mod setup;
pub mod svg;

use std::time::Instant;

/// zstd's default.
pub const ZSTD_LEVEL: i32 = 3;

pub type Job = Box<dyn FnMut()>;

pub fn seconds(job: &mut Job) -> f64 {
    let start = Instant::now();
    job();
    start.elapsed().as_secs_f64()
}

pub fn geometric_mean(figures: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = figures.fold((0.0, 0.0), |(sum, count), figure| (sum + figure.ln(), count + 1.0));
    (sum / count).exp()
}
