//! A map's cells, computed on every core: every eighth row and column first, and then ever finer.

use crate::browser::engine::{Engine, Running, Update as News};
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::screen::Screen;
use crate::ui::state::work::{Status, Workers};
use creel_charts::Range;
use creel_core::analysis::explore::grid::{Cell, Shown};
use creel_core::scenario::{GridAxis, Setting, Study};
use creel_jobs::{Cells, read_answer, request};
use leptos::prelude::*;

const STRIDES: [usize; 4] = [8, 4, 2, 1];
const MOST_IN_A_JOB: usize = 400;

#[derive(Clone, PartialEq)]
pub struct Wanted {
    pub study: Shared<Study>,
    pub axes: [(Setting, Range); 2],
    pub shown: Shown,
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

#[derive(Clone, Copy)]
struct Crew {
    engine: StoredValue<Engine, LocalStorage>,
    waiting: StoredValue<Vec<Vec<usize>>>,
    running: StoredValue<Vec<Running>, LocalStorage>,
    known: RwSignal<(Option<Wanted>, Vec<Option<Cell>>)>,
    failure: RwSignal<Option<String>>,
}

impl Crew {
    fn start_next(self, wanted: Wanted) {
        let Some(numbers) = self.waiting.try_update_value(Vec::pop).flatten() else { return };
        let asked =
            request(&wanted.study, &Cells { sides: wanted.sides(), shown: wanted.shown, numbers: numbers.clone() });
        let listen = move |update| match update {
            News::Progress(_) => {}
            News::Failed(message) => drop(self.failure.try_set(Some(message))),
            News::Done(bytes) => {
                let cells = read_answer::<Cells>(&bytes).unwrap_or_default();
                self.known.try_update(|(_, known)| {
                    numbers.iter().zip(cells).for_each(|(&number, cell)| known[number] = Some(cell))
                });
                self.start_next(wanted.clone());
            }
        };
        let job = self.engine.with_value(|engine| engine.start(&asked, true, listen));
        self.running.update_value(|running| running.push(job));
    }
}

pub fn grid(wanted: Derived<Option<Wanted>>) -> Grid {
    let (Workers(engine), screen) = (expect_context(), Screen::get());
    let crew = Crew {
        engine,
        waiting: StoredValue::default(),
        running: StoredValue::new_local(Vec::new()),
        known: RwSignal::default(),
        failure: RwSignal::default(),
    };
    Effect::new(move || {
        let (wanted, cores) = (wanted.get(), engine.with_value(Engine::cores));
        crew.running.set_value(Vec::new());
        if crew.known.with_untracked(|(known, _)| *known != wanted) {
            crew.known.set((wanted.clone(), vec![None; wanted.as_ref().map_or(0, |wanted| wanted.side.pow(2))]));
            crew.failure.set(None);
        }
        if let Some(wanted) = wanted.filter(|_| screen.visible.get()) {
            let is_undone = |job: &Vec<usize>| crew.known.with_untracked(|(_, known)| known[job[0]].is_none());
            crew.waiting.set_value(wanted.jobs(cores).into_iter().filter(is_undone).collect());
            (0..cores).for_each(|_| crew.start_next(wanted.clone()));
        }
    });
    let picture = Derived::with_last(move |last: Option<&Option<Shared<Picture>>>| {
        let wanted = wanted.get()?;
        let fresh = crew.known.with(|(of, known)| {
            let best =
                |number: usize| STRIDES.iter().rev().find_map(|&stride| known[wanted.coarse(number, stride)].clone());
            (of.as_ref() == Some(&wanted)).then(|| (0..known.len()).map(best).collect::<Option<Vec<Cell>>>())?
        });
        fresh.map(|cells| Shared::new(Picture { wanted, cells })).or_else(|| last?.clone())
    });
    let status = Derived::new(move || {
        let share = crew.known.with(|(of, known)| {
            if *of == wanted.get() { known.iter().flatten().count() as f64 / known.len() as f64 } else { 0.0 }
        });
        crew.failure.get().map_or(
            if share < 1.0 && wanted.get().is_some() { Status::Working(Some(share)) } else { Status::Idle },
            Status::Failed,
        )
    });
    Grid {
        picture,
        is_old: Derived::new(move || picture.get().map(|picture| picture.wanted.clone()) != wanted.get()),
        status,
    }
}
