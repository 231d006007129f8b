//! A map's cells, computed on every core: every eighth row and column first, and then ever finer.

use crate::browser::engine::{self, Running};
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::screen::Screen;
use crate::ui::state::work::Status;
use creel_charts::Range;
use creel_core::analysis::explore::grid::{Cell, Shown};
use creel_core::scenario::{GridAxis, Setting, Study};
use creel_jobs::{Cells, read_answer, request};
use leptos::prelude::*;

/// The gaps between the cells that each pass computes.
const STRIDES: [usize; 4] = [8, 4, 2, 1];
/// Small jobs keep every core busy to the end, and the picture moving.
const MOST_IN_A_JOB: usize = 400;

/// A map to compute.
#[derive(Clone, PartialEq)]
pub struct Wanted {
    pub study: Shared<Study>,
    pub axes: [(Setting, Range); 2],
    pub shown: Shown,
    /// The cells along each side.
    pub side: usize,
}

impl Wanted {
    /// Levels are blended between points, so theirs reach the edges. Kinds are taken at the middles of cells.
    fn sides(&self) -> [GridAxis; 2] {
        let inset = if matches!(self.shown, Shown::Level(_)) { 0.0 } else { 0.5 };
        self.axes.map(|(setting, range)| GridAxis {
            setting,
            values: (0..self.side)
                .map(|k| range.at((k as f64 + inset) / (self.side as f64 - 1.0 + 2.0 * inset)))
                .collect(),
        })
    }

    /// The cell whose value stands for this one at a stride.
    fn coarse(&self, number: usize, stride: usize) -> usize {
        number / self.side / stride * stride * self.side + number % self.side / stride * stride
    }

    /// The first to do is last.
    fn jobs(&self, cores: usize) -> Vec<Vec<usize>> {
        let level = |stride: usize| {
            let is_new = |&number: &usize| {
                self.coarse(number, stride) == number
                    && (stride == STRIDES[0] || self.coarse(number, 2 * stride) != number)
            };
            let numbers: Vec<usize> = (0..self.side * self.side).filter(is_new).collect();
            numbers.chunks(numbers.len().div_ceil(cores).min(MOST_IN_A_JOB)).map(<[usize]>::to_vec).collect::<Vec<_>>()
        };
        STRIDES.into_iter().flat_map(level).rev().collect()
    }
}

/// A map as far as it is known.
pub struct Picture {
    pub wanted: Wanted,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Copy)]
pub struct Grid {
    /// While a new map has not even its coarsest cells, this is the old one and `is_old` says so.
    pub picture: Derived<Option<Shared<Picture>>>,
    pub is_old: Derived<bool>,
    pub status: Derived<Status>,
}

/// The cells that have come in, and the map that they belong to.
#[derive(Default)]
struct Known {
    map: Option<Wanted>,
    cells: Vec<Option<Cell>>,
}

impl Known {
    fn nothing_of(map: Option<Wanted>) -> Known {
        Known { cells: vec![None; map.as_ref().map_or(0, |map| map.side.pow(2))], map }
    }

    /// Every cell, from the finest pass that has reached it. There are none until the first pass is done.
    fn best_cells(&self, wanted: &Wanted) -> Option<Vec<Cell>> {
        if self.map.as_ref() != Some(wanted) {
            return None;
        }
        let best = |number| STRIDES.iter().rev().find_map(|&stride| self.cells[wanted.coarse(number, stride)].clone());
        (0..self.cells.len()).map(best).collect()
    }

    fn share_done(&self, wanted: &Wanted) -> f64 {
        let done = if self.map.as_ref() == Some(wanted) { self.cells.iter().flatten().count() } else { 0 };
        done as f64 / wanted.side.pow(2) as f64
    }
}

/// The jobs of one map. Each that ends starts the next, so that every core has one.
#[derive(Clone, Copy)]
struct Queue {
    waiting: StoredValue<Vec<Vec<usize>>>,
    running: StoredValue<Vec<Running>, LocalStorage>,
    known: RwSignal<Known>,
    failure: RwSignal<Option<String>>,
}

impl Queue {
    fn start_next(self, wanted: Wanted) {
        let Some(numbers) = self.waiting.try_update_value(Vec::pop).flatten() else { return };
        let asked =
            request(&wanted.study, &Cells { sides: wanted.sides(), shown: wanted.shown, numbers: numbers.clone() });
        let listen = move |update| match update {
            engine::Update::Progress(_) => {}
            engine::Update::Failed(message) => drop(self.failure.try_set(Some(message))),
            engine::Update::Done(bytes) => {
                let cells = read_answer::<Cells>(&bytes).unwrap_or_default();
                self.known.try_update(|known| {
                    for (&number, cell) in numbers.iter().zip(cells) {
                        known.cells[number] = Some(cell);
                    }
                });
                self.start_next(wanted.clone());
            }
        };
        let job = engine::start(&asked, true, listen);
        self.running.update_value(|running| running.push(job));
    }
}

pub fn grid(wanted: Derived<Option<Wanted>>) -> Grid {
    let screen = Screen::get();
    let queue = Queue {
        waiting: StoredValue::default(),
        running: StoredValue::new_local(Vec::new()),
        known: RwSignal::default(),
        failure: RwSignal::default(),
    };
    Effect::new(move || {
        let wanted = wanted.get();
        queue.running.set_value(Vec::new());
        if queue.known.with_untracked(|known| known.map != wanted) {
            queue.known.set(Known::nothing_of(wanted.clone()));
            queue.failure.set(None);
        }

        let Some(wanted) = wanted.filter(|_| screen.visible.get()) else { return };
        let cores = engine::cores();
        let is_undone = |job: &Vec<usize>| queue.known.with_untracked(|known| known.cells[job[0]].is_none());
        queue.waiting.set_value(wanted.jobs(cores).into_iter().filter(is_undone).collect());
        for _ in 0..cores {
            queue.start_next(wanted.clone());
        }
    });

    let picture = Derived::with_last(move |last: Option<&Option<Shared<Picture>>>| {
        let wanted = wanted.get()?;
        match queue.known.with(|known| known.best_cells(&wanted)) {
            Some(cells) => Some(Shared::new(Picture { wanted, cells })),
            None => last?.clone(),
        }
    });
    let status = Derived::new(move || {
        let share = wanted.get().map(|wanted| queue.known.with(|known| known.share_done(&wanted)));
        match (queue.failure.get(), share) {
            (Some(message), _) => Status::Failed(message),
            (None, Some(share)) if share < 1.0 => Status::Working(Some(share)),
            _ => Status::Idle,
        }
    });
    let is_old = Derived::new(move || picture.get().map(|picture| picture.wanted.clone()) != wanted.get());
    Grid { picture, is_old, status }
}
