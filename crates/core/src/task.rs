//! Long computations are `async` functions that call [`pause`] now and then. Whoever polls them can report progress
//! between polls, serve the page, or cancel by dropping them. Nothing here waits for anything.

use std::cell::Cell;
use std::future::poll_fn;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

thread_local! {
    static PROGRESS: Cell<Option<f64>> = const { Cell::new(None) };
}

pub async fn pause() {
    let mut paused = false;
    poll_fn(|_| if std::mem::replace(&mut paused, true) { Poll::Ready(()) } else { Poll::Pending }).await;
}

/// Pauses, saying what share of the whole task is done.
pub async fn progress(share: f64) {
    PROGRESS.set(Some(share));
    pause().await;
}

/// What the task just polled has said of its progress, if anything.
pub fn take_progress() -> Option<f64> {
    PROGRESS.take()
}

/// Runs a task to its end.
pub fn finish<T>(task: impl Future<Output = T>) -> T {
    let mut task = pin!(task);
    loop {
        if let Poll::Ready(result) = task.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return result;
        }
    }
}
