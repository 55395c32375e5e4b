//! The thread that flushes for a recorder whose program has fallen silent. It sleeps while nothing waits.

use alloc::sync::Arc;
use core::time::Duration;
use std::io::Write;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use super::outlet::Outlet;

pub struct Shared<W> {
    state: Mutex<State<W>>,
    changed: Condvar,
}

pub struct State<W> {
    pub outlet: Outlet<W>,
    /// Whether the timer knows that messages wait.
    pub is_timing: bool,
    is_stopped: bool,
}

impl<W> Shared<W> {
    pub fn new(outlet: Outlet<W>) -> Arc<Self> {
        let state = Mutex::new(State { outlet, is_timing: false, is_stopped: false });
        Arc::new(Self { state, changed: Condvar::new() })
    }

    /// A panic in a user's `Serialize` leaves the state sound.
    #[inline]
    pub fn lock(&self) -> MutexGuard<'_, State<W>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn wake(&self) {
        self.changed.notify_one();
    }
}

pub struct Timer(JoinHandle<()>);

impl Timer {
    /// `None` if the system has no thread to give.
    pub fn start<W: Write + Send + 'static>(shared: &Arc<Shared<W>>, interval: Duration) -> Option<Self> {
        shared.lock().is_stopped = false;
        let shared = Arc::clone(shared);
        thread::Builder::new().name("gelasia flush".into()).spawn(move || run(&shared, interval)).ok().map(Self)
    }

    pub fn stop<W>(self, shared: &Shared<W>) {
        shared.lock().is_stopped = true;
        shared.wake();
        _ = self.0.join();
    }
}

fn run<W: Write>(shared: &Shared<W>, interval: Duration) {
    let mut state = shared.lock();
    while !state.is_stopped {
        let is_idle = |state: &mut State<W>| !state.is_timing && !state.is_stopped;
        state = shared.changed.wait_while(state, is_idle).unwrap_or_else(PoisonError::into_inner);
        let waited = shared.changed.wait_timeout_while(state, interval, |state| !state.is_stopped);
        state = waited.unwrap_or_else(PoisonError::into_inner).0;
        // After a failure it tries again, and so does the program's next call, which reports it.
        if !state.is_stopped {
            state.is_timing = state.outlet.encoder.has_unwritten() && state.outlet.flush().is_err();
        }
    }
}
