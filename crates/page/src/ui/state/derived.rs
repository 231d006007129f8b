//! A value computed from other reactive values. Use it in place of Leptos's `Memo`.
//!
//! With plain memos, an effect that reads both `a` and a memo `b` of `a` misses a change of `a` that leaves `b` as it
//! was, if it read `b` first (reactive_graph 0.2), and the page then shows an old result. Here effects subscribe to an
//! echo that no memo reads, so that cannot happen. Erasing the type also keeps one copy of the machinery in the module.

use leptos::prelude::*;
use std::any::Any;
use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::Arc;

type Erased = Arc<dyn Any + Send + Sync>;
type Compute = Box<dyn Fn(Option<Erased>) -> (Erased, bool) + Send + Sync>;

thread_local! {
    static COMPUTING: Cell<bool> = const { Cell::new(false) };
}

#[derive(Clone, Copy)]
struct Node {
    value: Memo<Erased>,
    echo: Memo<()>,
}

impl Node {
    fn new(compute: Compute) -> Node {
        let value = Memo::new_owning(move |last| {
            let outer = COMPUTING.replace(true);
            let result = compute(last);
            COMPUTING.set(outer);
            result
        });
        Node { value, echo: Memo::new_owning(move |_| (value.with(|_| ()), true)) }
    }

    fn get(self, tracked: bool) -> Erased {
        if tracked && COMPUTING.get() {
            return self.value.get();
        }
        if tracked {
            self.echo.get();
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
