//! An orbit diagram's columns, computed on every core: every eighth first, and then ever finer.

use crate::ui::state::derived::Shared;
use crate::ui::state::divided::{Divisible, STRIDES};
use creel_core::analysis::bifurcation::ParameterRange;
use creel_core::analysis::bifurcation::orbit_diagram::{Column, Size};
use creel_core::scenario::Study;
use creel_jobs::OrbitColumns;

/// An orbit diagram to compute.
#[derive(Clone, PartialEq)]
pub struct Wanted {
    pub study: Shared<Study>,
    pub range: ParameterRange,
}

/// A diagram as far as whole passes have got.
pub struct Picture {
    pub wanted: Wanted,
    /// Each with its value of the parameter.
    pub columns: Vec<(f64, Column)>,
}

impl Picture {
    /// The distance from one value to the next.
    pub fn spacing(&self) -> f64 {
        self.wanted.range.width() / self.columns.len() as f64
    }
}

impl Wanted {
    /// At the middle of its column, which also keeps it off the round numbers at which runs are slow to settle.
    fn value(&self, number: usize) -> f64 {
        self.range.at((number as f64 + 0.5) / self.count() as f64)
    }
}

impl Divisible for Wanted {
    type Item = Column;
    type Job = OrbitColumns;
    type Picture = Picture;

    fn count(&self) -> usize {
        Size::of(self.study.model()).values
    }

    fn coarse(&self, number: usize, stride: usize) -> usize {
        number / stride * stride
    }

    fn job(&self, numbers: &[usize]) -> (&Study, OrbitColumns) {
        let values = numbers.iter().map(|&number| self.value(number)).collect();
        (&self.study, OrbitColumns { parameter: self.range.parameter, values })
    }

    fn picture(&self, items: &[Option<Column>], last: Option<&Picture>) -> Option<Picture> {
        let stride = STRIDES.into_iter().rfind(|&stride| items.iter().step_by(stride).all(Option::is_some))?;
        let known = items.iter().enumerate().step_by(stride);
        if last.is_some_and(|last| last.columns.len() >= known.len()) {
            return None;
        }
        let columns = known.filter_map(|(number, column)| Some((self.value(number), column.clone()?))).collect();
        Some(Picture { wanted: self.clone(), columns })
    }

    fn of(picture: &Picture) -> &Wanted {
        &picture.wanted
    }
}
