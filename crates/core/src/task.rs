//! Long computations are `async` functions that call [`pause`] now and then. Whoever polls them can report progress
//! between polls, serve the page, or cancel by dropping them. Nothing here waits for anything, so there is no
//! executor and no waker: a paused task can always be polled again at once.

use std::cell::Cell;
use std::future::poll_fn;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

thread_local! {
    /// The share done that was last reported, until it is taken.
    static PROGRESS: Cell<Option<f64>> = const { Cell::new(None) };
}

/// Hands control back to whoever is polling, once.
pub async fn pause() {
    let mut has_paused = false;
    poll_fn(|_| {
        if has_paused {
            return Poll::Ready(());
        }
        has_paused = true;
        Poll::Pending
    })
    .await;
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
    let mut context = Context::from_waker(Waker::noop());
    loop {
        if let Poll::Ready(result) = task.as_mut().poll(&mut context) {
            return result;
        }
    }
}
