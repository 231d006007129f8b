//! Whether a slider is being dragged. Meanwhile only the curves follow it in every frame, and the rest is throttled:
//! it follows a few times a second, and at the release.

use super::derived::Derived;
use leptos::prelude::*;
use std::time::Duration;

/// About as fast as a sentence can be read again. Each tick costs a slow device a frame or two.
const TICK: Duration = Duration::from_millis(330);

#[derive(Clone, Copy)]
pub struct Drag {
    is_active: RwSignal<bool>,
    tick: Trigger,
    timer: StoredValue<Option<IntervalHandle>>,
}

impl Drag {
    pub fn new() -> Drag {
        Drag { is_active: RwSignal::new(false), tick: Trigger::new(), timer: StoredValue::new(None) }
    }

    pub fn is_active(self) -> bool {
        self.is_active.get()
    }

    pub fn start(self) {
        if self.is_active.get_untracked() {
            return;
        }
        self.is_active.set(true);
        self.timer.set_value(set_interval_with_handle(move || self.tick.notify(), TICK).ok());
    }

    pub fn end(self) {
        if !self.is_active.get_untracked() {
            return;
        }
        self.is_active.set(false);
        if let Some(timer) = self.timer.get_value() {
            timer.clear();
        }
    }

    /// Reads reactive values. During a drag, whoever calls this is run again at each tick, and not when they change.
    pub fn read_throttled<T>(self, read: impl FnOnce() -> T) -> T {
        if self.is_active() {
            self.tick.track();
            untrack(read)
        } else {
            read()
        }
    }

    /// A copy of `source` that is throttled. If nothing else reads `source`, it is not computed between ticks.
    pub fn throttled<T: Clone + PartialEq + Send + Sync + 'static>(self, source: Derived<T>) -> Derived<T> {
        Derived::new(move || self.read_throttled(|| source.get()))
    }
}
