//! Results that come from the worker. An answer is kept with the request that it answers, and is given out only
//! while that is still the request, so an old one can never pass for current.

use crate::browser::engine::{Engine, Running, Update};
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::screen::Screen;
use creel_core::scenario::Study;
use creel_jobs::{Job, read_answer, request};
use leptos::prelude::*;
use std::any::Any;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub struct Workers(pub StoredValue<Engine, LocalStorage>);

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    /// Nothing is asked for, or the answer is in.
    Idle,
    Working(Option<f64>),
    Failed(String),
}

type Key = Arc<Vec<u8>>;
type Answer = Arc<dyn Any + Send + Sync>;

pub struct Work<A> {
    pub status: Derived<Status>,
    pub answer: Derived<Option<Shared<A>>>,
}

impl<A> Clone for Work<A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A> Copy for Work<A> {}

impl<A: Send + Sync + 'static> Work<A> {
    /// The answer, or while the work goes on the one before. Whoever shows it has to mark it as old meanwhile.
    pub fn latest(self) -> Derived<Option<Shared<A>>> {
        Derived::with_last(move |last: Option<&Option<Shared<A>>>| {
            let is_working = matches!(self.status.get(), Status::Working(_));
            self.answer.get().or_else(|| last.filter(|_| is_working)?.clone())
        })
    }
}

/// Keeps a job running for whatever `wanted` asks, cancelling it when that changes.
pub fn compute<J: Job>(wanted: impl Fn() -> Option<(Shared<Study>, J)> + Send + Sync + 'static) -> Work<J::Answer> {
    let key = Derived::new(move || wanted().map(|(study, job)| Arc::new(request(&study, &job))));
    let (status, answer) = follow(key, |bytes| {
        read_answer::<J>(bytes).map(|answer| Arc::new(answer) as Answer).map_err(|error| error.message)
    });
    Work { status, answer: Derived::new(move || answer()?.downcast().ok().map(Shared)) }
}

fn follow(
    key: Derived<Option<Key>>,
    read: fn(&[u8]) -> Result<Answer, String>,
) -> (Derived<Status>, impl Fn() -> Option<Answer> + Send + Sync) {
    let (Workers(engine), screen) = (expect_context(), Screen::get());
    let latest = RwSignal::new(None::<(Key, Status, Option<Answer>)>);
    let running = StoredValue::new_local(None::<Running>);
    Effect::new(move || {
        let start = |key: Key| {
            let request = key.clone();
            let listen = move |update| {
                let (status, answer) = match update {
                    Update::Progress(share) => (Status::Working(Some(share)), None),
                    Update::Failed(message) => (Status::Failed(message), None),
                    Update::Done(bytes) => read(&bytes)
                        .map_or_else(|message| (Status::Failed(message), None), |answer| (Status::Idle, Some(answer))),
                };
                latest.try_set(Some((key.clone(), status, answer)));
            };
            engine.with_value(|engine| engine.start(&request, false, listen))
        };
        let key = key.get().filter(|_| screen.visible.get());
        running.set_value(None);
        let is_answered = latest.with_untracked(|latest| {
            latest.as_ref().is_some_and(|(known, _, answer)| Some(known) == key.as_ref() && answer.is_some())
        });
        running.set_value(key.filter(|_| !is_answered).map(start));
    });
    let current = move || {
        let key = key.get()?;
        Some(
            latest
                .get()
                .filter(|(known, ..)| *known == key)
                .map_or((Status::Working(None), None), |(_, status, answer)| (status, answer)),
        )
    };
    (Derived::new(move || current().map_or(Status::Idle, |(status, _)| status)), move || current()?.1)
}

/// A bar while the work goes on, or the reason why it failed.
#[component]
pub fn Progress(status: Derived<Status>, doing: &'static str) -> impl IntoView {
    let is_working = Derived::new(move || matches!(status.get(), Status::Working(_)));
    let share = move || if let Status::Working(share) = status.get() { share } else { None };
    view! {
        {move || {
            is_working
                .get()
                .then(|| {
                    view! {
                        <span class="working" aria-busy="true">
                            {doing}
                            <progress aria-label=doing value=share></progress>
                        </span>
                    }
                })
        }}
        {move || {
            if let Status::Failed(message) = status.get() {
                Some(view! { <span class="aside">{message}</span> })
            } else {
                None
            }
        }}
    }
}
