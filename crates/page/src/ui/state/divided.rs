//! Work that is divided among all the cores, and shown as it comes in: a picture's items are computed in passes, each
//! finer than the last.

use crate::browser::engine::{self, Running};
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::screen::Screen;
use crate::ui::state::work::Status;
use creel_core::scenario::Study;
use creel_jobs::{Job, read_answer, request};
use leptos::prelude::*;

/// The gaps between the items that each pass computes.
pub const STRIDES: [usize; 4] = [8, 4, 2, 1];
/// Small jobs keep every core busy to the end, and the picture moving.
const MOST_IN_A_JOB: usize = 400;

/// A picture to compute, made of numbered items.
pub trait Divisible: Clone + PartialEq + Send + Sync + 'static {
    type Item: Clone + Send + Sync;
    type Job: Job<Answer = Vec<Self::Item>>;
    type Picture: Send + Sync;

    fn count(&self) -> usize;
    /// The item that stands for this one in the pass with this stride.
    fn coarse(&self, number: usize, stride: usize) -> usize;
    /// The job that gives these items.
    fn job(&self, numbers: &[usize]) -> (&Study, Self::Job);
    /// The picture of the items that are known, unless it would be no better than `last`, which is of the same work.
    fn picture(&self, items: &[Option<Self::Item>], last: Option<&Self::Picture>) -> Option<Self::Picture>;
    /// The work that a picture is of.
    fn of(picture: &Self::Picture) -> &Self;
}

pub struct Progressive<P> {
    /// Until new work has finished its first pass, this is the old picture and `is_old` says so.
    pub picture: Derived<Option<Shared<P>>>,
    pub is_old: Derived<bool>,
    pub status: Derived<Status>,
}

impl<P> Clone for Progressive<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for Progressive<P> {}

/// The numbers in each job. The first to do is last.
fn jobs(wanted: &impl Divisible, cores: usize) -> Vec<Vec<usize>> {
    let pass = |stride: usize| {
        let is_new = |&number: &usize| {
            wanted.coarse(number, stride) == number
                && (stride == STRIDES[0] || wanted.coarse(number, 2 * stride) != number)
        };
        let numbers: Vec<usize> = (0..wanted.count()).filter(is_new).collect();
        numbers.chunks(numbers.len().div_ceil(cores).min(MOST_IN_A_JOB)).map(<[usize]>::to_vec).collect::<Vec<_>>()
    };
    STRIDES.into_iter().flat_map(pass).rev().collect()
}

/// The items that have come in, and the work that they belong to.
struct Known<W: Divisible> {
    work: Option<W>,
    items: Vec<Option<W::Item>>,
}

impl<W: Divisible> Known<W> {
    fn nothing_of(work: Option<W>) -> Self {
        Known { items: vec![None; work.as_ref().map_or(0, W::count)], work }
    }

    fn items_of(&self, wanted: &W) -> Option<&[Option<W::Item>]> {
        (self.work.as_ref() == Some(wanted)).then_some(&self.items)
    }
}

/// The jobs of one picture. Each that ends starts the next, so that every core has one.
#[derive(Clone)]
struct Queue<W: Divisible> {
    waiting: StoredValue<Vec<Vec<usize>>>,
    running: StoredValue<Vec<Running>, LocalStorage>,
    known: RwSignal<Known<W>>,
    failure: RwSignal<Option<String>>,
}

impl<W: Divisible> Copy for Queue<W> {}

impl<W: Divisible> Queue<W> {
    fn start_next(self, wanted: W) {
        let Some(numbers) = self.waiting.try_update_value(Vec::pop).flatten() else { return };
        let (study, job) = wanted.job(&numbers);
        let asked = request(study, &job);
        let listen = move |update| match update {
            engine::Update::Progress(_) => {}
            engine::Update::Failed(message) => drop(self.failure.try_set(Some(message))),
            engine::Update::Done(bytes) => {
                let items = read_answer::<W::Job>(&bytes).unwrap_or_default();
                self.known.try_update(|known| {
                    for (&number, item) in numbers.iter().zip(items) {
                        known.items[number] = Some(item);
                    }
                });
                self.start_next(wanted.clone());
            }
        };
        let job = engine::start(&asked, true, listen);
        self.running.update_value(|running| running.push(job));
    }
}

/// Keeps every core at whatever `wanted` asks, and cancels the work when that changes.
pub fn compute_divided<W: Divisible>(wanted: Derived<Option<W>>) -> Progressive<W::Picture> {
    let screen = Screen::get();
    let queue = Queue {
        waiting: StoredValue::default(),
        running: StoredValue::new_local(Vec::new()),
        known: RwSignal::new(Known::<W>::nothing_of(None)),
        failure: RwSignal::default(),
    };
    Effect::new(move || {
        let wanted = wanted.get();
        queue.running.set_value(Vec::new());
        if queue.known.with_untracked(|known| known.work != wanted) {
            queue.known.set(Known::nothing_of(wanted.clone()));
            queue.failure.set(None);
        }

        let Some(wanted) = wanted.filter(|_| screen.visible.get()) else { return };
        let cores = engine::cores();
        let is_undone = |job: &Vec<usize>| queue.known.with_untracked(|known| known.items[job[0]].is_none());
        queue.waiting.set_value(jobs(&wanted, cores).into_iter().filter(is_undone).collect());
        for _ in 0..cores {
            queue.start_next(wanted.clone());
        }
    });

    let picture = Derived::with_last(move |last: Option<&Option<Shared<W::Picture>>>| {
        let wanted = wanted.get()?;
        let last = last.and_then(Option::as_ref);
        let of_same_work = last.map(|last| &**last).filter(|last| *W::of(last) == wanted);
        let new = queue.known.with(|known| wanted.picture(known.items_of(&wanted)?, of_same_work));
        new.map(Shared::new).or_else(|| last.cloned())
    });
    let status = Derived::new(move || {
        let done =
            |wanted: &W| queue.known.with(|known| known.items_of(wanted).unwrap_or(&[]).iter().flatten().count());
        match (queue.failure.get(), wanted.get().map(|wanted| done(&wanted) as f64 / wanted.count() as f64)) {
            (Some(message), _) => Status::Failed(message),
            (None, Some(share)) if share < 1.0 => Status::Working(Some(share)),
            _ => Status::Idle,
        }
    });
    let is_old = Derived::new(move || picture.get().map(|picture| W::of(&picture).clone()) != wanted.get());
    Progressive { picture, is_old, status }
}
