//! Keeps Python responsive during long work, and carries its exceptions through the crate.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use pyo3::prelude::*;

thread_local! {
    static CAUSE: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

/// Keeps the exception for which the crate is about to be failed, since its errors hold only words.
#[cold]
pub fn keep_cause(error: PyErr) {
    CAUSE.replace(Some(error));
}

pub fn take_cause() -> Option<PyErr> {
    CAUSE.take()
}

/// Counts steps of work. Now and then it lets other threads and signal handlers run.
#[derive(Default)]
pub struct Pulse {
    steps: u16,
    last_pause: Option<Instant>,
}

impl Pulse {
    /// A thread asks for the GIL once it has waited 5 ms undisturbed, and only then is it sure to get it.
    const INTERVAL: Duration = Duration::from_millis(20);

    #[inline]
    pub fn step(&mut self, py: Python<'_>) -> PyResult<()> {
        if self.is_due() { pause(py) } else { Ok(()) }
    }

    #[inline]
    fn is_due(&mut self) -> bool {
        self.steps = self.steps.wrapping_add(1);
        self.steps.is_multiple_of(1024) && self.is_late()
    }

    #[cold]
    pub fn is_late(&mut self) -> bool {
        let now = Instant::now();
        let is_late = now - *self.last_pause.get_or_insert(now) >= Self::INTERVAL;
        if is_late {
            self.last_pause = Some(now);
        }
        is_late
    }
}

#[cold]
fn pause(py: Python<'_>) -> PyResult<()> {
    py.detach(|| ());
    py.check_signals()
}

/// For work that has released the GIL. The signal's exception is kept as the cause.
pub fn is_interrupted() -> bool {
    Python::attach(|py| py.check_signals().map_err(keep_cause).is_err())
}
