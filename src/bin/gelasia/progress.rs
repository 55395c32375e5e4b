//! The progress bar on standard error.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Shorter work shows no bar.
const DELAY: Duration = Duration::from_millis(500);

pub struct Progress {
    bar: ProgressBar,
    /// When the bar is to appear, until it has.
    due: Option<Instant>,
}

impl Progress {
    pub fn new(total: Option<u64>, wanted: bool) -> Self {
        let template = match total {
            Some(_) => "{wide_bar} {percent:>3}%  {bytes} of {total_bytes}, {bytes_per_sec}, {eta} left",
            None => "{spinner} {bytes} read, {bytes_per_sec}",
        };
        Self::styled(template, total, wanted)
    }

    pub fn of_messages(total: u64, wanted: bool) -> Self {
        Self::styled("{wide_bar} {percent:>3}%  {human_pos} of {human_len} messages, {eta} left", Some(total), wanted)
    }

    fn styled(template: &str, total: Option<u64>, wanted: bool) -> Self {
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden()).with_style(style);
        Self { bar, due: (wanted && io::stderr().is_terminal()).then(|| Instant::now() + DELAY) }
    }

    pub fn set(&mut self, done: u64) {
        if self.due.take_if(|due| *due <= Instant::now()).is_some() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(10));
        }
        self.bar.set_position(done);
    }

    /// Writes a line to standard error without tearing the bar.
    pub fn warn(&self, words: &str) {
        self.bar.suspend(|| crate::failure::warn(words));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
