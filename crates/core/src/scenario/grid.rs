//! Computes the cells of a map over two of a study's settings. The caller says which cells, so that a map can be shared
//! among workers, and drawn coarsely first.

use super::setting::Setting;
use super::study::Study;
use crate::analysis::explore::grid::{self, Cell, Shown};
use crate::analysis::explore::{Measured, Quantity};
use crate::analysis::limit_set::Simulator;
use crate::analysis::tracker::Tracker;
use crate::solve::System;
use crate::task;
use serde::{Deserialize, Serialize};

/// A larger model's equilibria cost too much to find at every cell, so its outcomes come from runs alone.
const MOST_TRACKED_VARIABLES: usize = 8;
/// Equilibria are sought afresh at one cell in this many, and followed from there in between.
const CELLS_PER_SEARCH: usize = 4;
/// A cell is quick, so the work pauses only after this many.
const CELLS_PER_PAUSE: usize = 4;

/// One axis of a map: a setting, and its value at each cell.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GridAxis {
    /// A parameter past the model's last is a conserved total.
    pub setting: Setting,
    pub values: Vec<f64>,
}

impl Study {
    /// The cells with these numbers, counted row by row.
    pub async fn cells(&self, [x, y]: &[GridAxis; 2], shown: Shown, numbers: &[usize]) -> Vec<Cell> {
        // The catch and the rent are measured by running totals that are added to the model.
        let quantity = if let Shown::Level(quantity) = shown { quantity } else { Quantity::Series(0) };
        let Measured { model, series, .. } = quantity.within(self.model(), &self.setup);
        let is_extended = model.variables.len() > self.model().variables.len();
        let extended_system = is_extended.then(|| System::new(&model, |_| false));

        let mut tracker = match self.dynamics() {
            Ok(dynamics) if shown == Shown::Outcome && dynamics.equations.size() <= MOST_TRACKED_VARIABLES => {
                Some(Tracker::new(dynamics))
            }
            _ => None,
        };

        let mut cells = Vec::new();
        for (done, number) in numbers.iter().enumerate() {
            let column = number % x.values.len();
            let row = number / x.values.len();
            let mut varied = Vec::new();
            let mut starts = Vec::new();
            for (setting, value) in [(x.setting, x.values[column]), (y.setting, y.values[row])] {
                match setting {
                    Setting::Parameter(index) => varied.push((index, value)),
                    Setting::Initial(_) => starts.push((setting, value)),
                }
            }
            let Some(mut setup) = self.setup_with(self.settings_for(&varied).into_iter().chain(starts)) else {
                cells.push(Cell::undefined(shown));
                continue;
            };
            setup.initial.resize(model.variables.len(), 0.0);
            if let Some(tracker) = &mut tracker {
                for &(parameter, value) in &varied {
                    tracker.set(parameter, value);
                }
            }

            let system = extended_system.clone().unwrap_or_else(|| self.compiled.system(&setup));
            let simulator = Simulator { model: &model, system, equations: self.compiled.equations().ok() };
            cells.push(match shown {
                Shown::Level(_) => grid::level(&simulator, &setup, series).await,
                Shown::Basin => grid::basin(&simulator, &setup).await,
                Shown::Outcome => {
                    grid::outcome(&simulator, tracker.as_mut(), &setup, done % CELLS_PER_SEARCH == 0).await
                }
            });
            if done % CELLS_PER_PAUSE == 0 {
                task::progress(done as f64 / numbers.len() as f64).await;
            }
        }
        cells
    }
}
