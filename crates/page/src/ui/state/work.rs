//! Results that come from a worker. An answer is kept with the request that it answers, and is given out only
//! while that is still the request, so an old one can never pass for current.

use crate::browser::engine::{self, Running, Update};
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::screen::Screen;
use creel_core::scenario::Study;
use creel_jobs::{Job, read_answer, request};
use leptos::prelude::*;
use std::any::Any;
use std::sync::Arc;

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
    let (status, answer) = keep_running(key, |bytes| {
        read_answer::<J>(bytes).map(|answer| Arc::new(answer) as Answer).map_err(|error| error.message)
    });
    Work { status, answer: Derived::new(move || answer()?.downcast().ok().map(Shared)) }
}

/// The answer to a job that is quick enough for the page itself. There is none until the engine has loaded.
pub fn answer_now<J: Job>(study: &Study, job: &J) -> Option<J::Answer> {
    read_answer::<J>(&engine::answer_now(request(study, job))?).ok()
}

/// The last that was heard of a request.
#[derive(Clone)]
struct Reply {
    key: Key,
    status: Status,
    answer: Option<Answer>,
}

/// The part of [`compute`] that is the same for every job, so that the download has it once.
fn keep_running(
    key: Derived<Option<Key>>,
    read: fn(&[u8]) -> Result<Answer, String>,
) -> (Derived<Status>, impl Fn() -> Option<Answer> + Send + Sync) {
    let screen = Screen::get();
    let latest = RwSignal::new(None::<Reply>);
    let start = move |key: Key| {
        engine::start(&key.clone(), false, move |update| {
            let (status, answer) = match update {
                Update::Progress(share) => (Status::Working(Some(share)), None),
                Update::Failed(message) => (Status::Failed(message), None),
                Update::Done(bytes) => match read(&bytes) {
                    Ok(answer) => (Status::Idle, Some(answer)),
                    Err(message) => (Status::Failed(message), None),
                },
            };
            latest.try_set(Some(Reply { key: key.clone(), status, answer }));
        })
    };

    let running = StoredValue::new_local(None::<Running>);
    Effect::new(move || {
        let key = key.get().filter(|_| screen.visible.get());
        running.set_value(None);
        let answered = latest.get_untracked().filter(|reply| reply.answer.is_some()).map(|reply| reply.key);
        if key != answered {
            running.set_value(key.map(start));
        }
    });

    let current = move || {
        let key = key.get()?;
        let reply = latest.get().filter(|reply| reply.key == key);
        Some(reply.unwrap_or(Reply { key, status: Status::Working(None), answer: None }))
    };
    let status = Derived::new(move || current().map_or(Status::Idle, |reply| reply.status));
    (status, move || current()?.answer)
}
