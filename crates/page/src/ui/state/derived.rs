//! Values that are computed from other reactive values, and again only when those change. All that the page shows is
//! derived in this way from the store.
//!
//! This is the job of Leptos's `Memo`, which the page does not use directly, for two reasons. An effect that reads both
//! `a` and a memo `b` of `a` misses a change of `a` that leaves `b` as it was, if it read `b` first (reactive_graph
//! 0.2), and the page then shows an old result. Here effects subscribe to a second memo, the notifier, which no memo
//! reads, so that cannot happen. And a `Derived` erases its type, so the download has one copy of the machinery.

use leptos::prelude::*;
use std::any::Any;
use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::Arc;

type Erased = Arc<dyn Any + Send + Sync>;
/// From the last value, the new one and whether it differs.
type Compute = Box<dyn Fn(Option<Erased>) -> (Erased, bool) + Send + Sync>;

thread_local! {
    /// Whether the reader of a value is another `Derived`, and not an effect.
    static COMPUTING: Cell<bool> = const { Cell::new(false) };
}

#[derive(Clone, Copy)]
struct Node {
    value: Memo<Erased>,
    notifier: Memo<()>,
}

impl Node {
    fn new(compute: Compute) -> Node {
        let value = Memo::new_owning(move |last| {
            let outer = COMPUTING.replace(true);
            let result = compute(last);
            COMPUTING.set(outer);
            result
        });
        Node { value, notifier: Memo::new_owning(move |_| (value.with(|_| ()), true)) }
    }

    fn get(self, tracked: bool) -> Erased {
        if tracked && COMPUTING.get() {
            return self.value.get();
        }
        if tracked {
            self.notifier.get();
        }
        self.value.get_untracked()
    }
}

pub struct Derived<T>(Node, PhantomData<fn() -> T>);

impl<T> Clone for Derived<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Derived<T> {}

/// Two are equal when they are one and the same, whatever their values.
impl<T> PartialEq for Derived<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.value == other.0.value
    }
}

impl<T: Clone + PartialEq + Send + Sync + 'static> Derived<T> {
    pub fn new(compute: impl Fn() -> T + Send + Sync + 'static) -> Self {
        Self::with_last(move |_| compute())
    }

    /// `compute` also sees its own last result.
    pub fn with_last(compute: impl Fn(Option<&T>) -> T + Send + Sync + 'static) -> Self {
        let erased = move |last: Option<Erased>| {
            let last = last.as_ref().and_then(|last| last.downcast_ref());
            let value = compute(last);
            let changed = last != Some(&value);
            (Arc::new(value) as Erased, changed)
        };
        Derived(Node::new(Box::new(erased)), PhantomData)
    }

    pub fn fixed(value: T) -> Self {
        Self::new(move || value.clone())
    }

    pub fn get(self) -> T {
        self.read(true)
    }

    /// Reads the value without subscribing to it.
    pub fn peek(self) -> T {
        self.read(false)
    }

    fn read(self, tracked: bool) -> T {
        self.0.get(tracked).downcast_ref::<T>().expect("a derived value keeps its type").clone()
    }
}

impl From<&'static str> for Derived<String> {
    fn from(text: &'static str) -> Self {
        Derived::fixed(text.to_owned())
    }
}

impl From<String> for Derived<String> {
    fn from(text: String) -> Self {
        Derived::fixed(text)
    }
}

/// A value that counts as changed only when it is another allocation, which spares comparing large results.
#[derive(Debug)]
pub struct Shared<T>(pub Arc<T>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Shared(Arc::new(value))
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Shared(self.0.clone())
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> std::ops::Deref for Shared<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.0
    }
}
