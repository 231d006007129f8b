//! A result that comes in parts, computed on every core and joined in order as they come.

use crate::browser::engine::{self, Running};
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::screen::Screen;
use crate::ui::state::work::{Status, Work};
use creel_core::scenario::Study;
use creel_jobs::{Job, read_answer, request};
use leptos::prelude::*;
use std::sync::Arc;

/// The request of each part.
type Requests = Arc<Vec<Vec<u8>>>;

/// What has come in for some requests.
struct Known<A> {
    requests: Requests,
    /// The first `joined` parts, as one.
    whole: Option<Shared<A>>,
    joined: usize,
    /// Those that wait for an earlier one, by index.
    early: Vec<(usize, A)>,
    failure: Option<String>,
}

impl<A: Clone> Known<A> {
    fn nothing_of(requests: Requests) -> Known<A> {
        Known { requests, whole: None, joined: 0, early: Vec::new(), failure: None }
    }

    fn add(&mut self, index: usize, part: A, join: fn(&mut A, &A)) {
        self.early.push((index, part));
        while let Some(at) = self.early.iter().position(|(index, _)| *index == self.joined) {
            let (_, part) = self.early.swap_remove(at);
            match &mut self.whole {
                Some(whole) => join(Arc::make_mut(&mut whole.0), &part),
                None => self.whole = Some(Shared::new(part)),
            }
            self.joined += 1;
        }
    }
}

/// The jobs of one result. Each that ends starts the next, so that every core has one.
struct Queue<J: Job> {
    next: StoredValue<usize>,
    running: StoredValue<Vec<Running>, LocalStorage>,
    known: RwSignal<Known<J::Answer>>,
    join: fn(&mut J::Answer, &J::Answer),
}

impl<J: Job> Clone for Queue<J> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<J: Job> Copy for Queue<J> {}

impl<J: Job<Answer: Clone>> Queue<J> {
    fn start_next(self, requests: Requests) {
        let Some(index) = self.next.try_get_value().filter(|&index| index < requests.len()) else { return };
        self.next.set_value(index + 1);

        let others = requests.clone();
        let listen = move |update| {
            let answer = match update {
                engine::Update::Progress(_) => return,
                engine::Update::Failed(message) => Err(message),
                engine::Update::Done(bytes) => read_answer::<J>(&bytes).map_err(|error| error.message),
            };
            match answer {
                Ok(part) => {
                    self.known.try_update(|known| known.add(index, part, self.join));
                    self.start_next(others.clone());
                }
                Err(message) => drop(self.known.try_update(|known| known.failure = Some(message))),
            }
        };
        let job = engine::start(&requests[index], true, listen);
        self.running.update_value(|running| running.push(job));
    }
}

/// Keeps the jobs running that `wanted` asks for. The answer is that of the parts so far, and never one for other inputs.
pub fn compute_in_parts<J: Job<Answer: Clone>>(
    wanted: impl Fn() -> (Shared<Study>, Vec<J>) + Send + Sync + 'static,
    join: fn(&mut J::Answer, &J::Answer),
) -> Work<J::Answer> {
    let screen = Screen::get();
    let requests: Derived<Requests> = Derived::new(move || {
        let (study, jobs) = wanted();
        Arc::new(jobs.iter().map(|job| request(&study, job)).collect())
    });
    let queue = Queue::<J> {
        next: StoredValue::new(0),
        running: StoredValue::new_local(Vec::new()),
        known: RwSignal::new(Known::nothing_of(Requests::default())),
        join,
    };

    Effect::new(move || {
        let requests = requests.get();
        queue.running.set_value(Vec::new());
        queue.known.update(|known| {
            if known.requests != requests {
                *known = Known::nothing_of(requests.clone());
            }
            known.early.clear();
            queue.next.set_value(known.joined);
        });
        for _ in (0..engine::cores()).filter(|_| screen.visible.get()) {
            queue.start_next(requests.clone());
        }
    });

    let status = Derived::new(move || {
        let requests = requests.get();
        queue.known.with(|known| match &known.failure {
            _ if known.requests != requests => Status::Working(None),
            Some(message) => Status::Failed(message.clone()),
            None if known.joined < requests.len() => Status::Working(Some(known.joined as f64 / requests.len() as f64)),
            None => Status::Idle,
        })
    });
    let answer = Derived::new(move || {
        let requests = requests.get();
        queue.known.with(|known| known.whole.clone().filter(|_| known.requests == requests))
    });
    Work { status, answer }
}
