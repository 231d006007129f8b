//! A map's cells, computed on every core: every eighth row and column first, and then ever finer.

use crate::ui::state::derived::Shared;
use crate::ui::state::divided::{Divisible, Progressive, STRIDES};
use creel_charts::Range;
use creel_core::analysis::explore::grid::{Cell, Shown};
use creel_core::scenario::{GridAxis, Setting, Study};
use creel_jobs::Cells;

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
}

/// A map as far as it is known.
pub struct Picture {
    pub wanted: Wanted,
    pub cells: Vec<Cell>,
}

pub type Grid = Progressive<Picture>;

impl Divisible for Wanted {
    type Item = Cell;
    type Job = Cells;
    type Picture = Picture;

    fn count(&self) -> usize {
        self.side * self.side
    }

    fn coarse(&self, number: usize, stride: usize) -> usize {
        number / self.side / stride * stride * self.side + number % self.side / stride * stride
    }

    fn job(&self, numbers: &[usize]) -> (&Study, Cells) {
        (&self.study, Cells { sides: self.sides(), shown: self.shown, numbers: numbers.to_vec() })
    }

    /// Each cell is from the finest pass that has reached it. There is no picture until the first pass is done.
    fn picture(&self, cells: &[Option<Cell>], _: Option<&Picture>) -> Option<Picture> {
        let best = |number| STRIDES.iter().rev().find_map(|&stride| cells[self.coarse(number, stride)].clone());
        Some(Picture { wanted: self.clone(), cells: (0..cells.len()).map(best).collect::<Option<_>>()? })
    }

    fn of(picture: &Picture) -> &Wanted {
        &picture.wanted
    }
}
