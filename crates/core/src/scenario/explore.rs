//! A scenario's settings for the Explore view, and the cells of a map over two of its settings.

use super::{Error, Setting, Study};
use crate::analysis::bifurcation::ParameterRange;
use crate::analysis::explore::grid::{self, Cell, Shown};
use crate::analysis::explore::{Measured, Quantity};
use crate::analysis::limit_set::Simulator;
use crate::analysis::tracker::Tracker;
use crate::language::{Model, Name, Setup};
use crate::solve::System;
use crate::task;
use crate::text::{choices, excerpt};
use serde::{Deserialize, Serialize};

/// All that can be mapped, each with its name in a link.
pub fn quantities(model: &Model) -> Vec<(Quantity, String)> {
    let series =
        model.series().enumerate().map(|(k, symbol)| (Quantity::Series(k), model.name(symbol).spelling.clone()));
    let accounts = [(Quantity::Catch, "catch"), (Quantity::Rent, "rent")]
        .into_iter()
        .filter(|(_, name)| !model.harvests.is_empty() && model.find(name).is_none());
    series.chain(accounts.map(|(quantity, name)| (quantity, name.to_owned()))).collect()
}

pub fn quantity(model: &Model, name: &str) -> Result<(Quantity, String), Error> {
    let all = quantities(model);
    let names: Vec<&str> = all.iter().map(|(_, name)| name.as_str()).collect();
    let unknown =
        || Error::new(format!("This model has nothing called “{}” to plot. {}", excerpt(name), choices(name, &names)));
    all.iter().find(|(_, known)| Name::new(known).key == Name::new(name).key).cloned().ok_or_else(unknown)
}

/// One side of a map: a setting, and its value at each cell.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GridAxis {
    pub setting: Setting,
    pub values: Vec<f64>,
}

impl Study {
    /// The parameters, with those of the first sliders first.
    pub fn explorable(&self) -> Vec<usize> {
        let mut all: Vec<usize> = (0..self.model().parameters.len()).collect();
        let featured = self.featured();
        all.sort_by_key(|&index| {
            featured.iter().position(|&first| first == Setting::Parameter(index)).unwrap_or(usize::MAX)
        });
        all
    }

    fn parameter_named(&self, name: &Option<String>) -> Option<usize> {
        self.model().parameters.iter().position(|parameter| Some(&parameter.name.spelling) == name.as_ref())
    }

    pub fn along(&self) -> Option<usize> {
        self.parameter_named(&self.scenario.along).or(self.explorable().first().copied())
    }

    pub fn against(&self) -> Option<usize> {
        self.parameter_named(&self.scenario.against).filter(|&index| Some(index) != self.along())
    }

    pub fn plotted(&self) -> Option<Quantity> {
        quantity(self.model(), self.scenario.plot.as_ref()?).ok().map(|(quantity, _)| quantity)
    }

    /// The slider's range, and more if the present value is outside it.
    pub fn span(&self, parameter: usize) -> ParameterRange {
        let ([from, to], value) = (Setting::Parameter(parameter).range(self), self.setup.parameters[parameter]);
        ParameterRange { parameter, from: from.min(value), to: to.max(value) }
    }

    /// The setup with other values for some settings. A start that is a formula follows the parameters.
    pub fn setup_with(&self, changes: impl IntoIterator<Item = (Setting, f64)>) -> Option<Setup> {
        let (model, mut parameters) = (self.model(), self.setup.parameters.clone());
        let is_given = |i: usize| {
            self.is_changed(Setting::Initial(i)) || model.graph.value(model.variables[i].initial.node).is_some()
        };
        let mut initial: Vec<Option<f64>> =
            (0..model.variables.len()).map(|i| is_given(i).then_some(self.setup.initial[i])).collect();
        for (setting, value) in changes {
            match setting {
                Setting::Parameter(index) => parameters[index] = value,
                Setting::Initial(index) => initial[index] = Some(value),
            }
        }
        Setup::new(model, parameters, &initial, self.setup.time).ok()
    }

    /// The cells with these numbers, counted row by row.
    pub async fn cells(&self, sides: &[GridAxis; 2], shown: Shown, numbers: &[usize]) -> Vec<Cell> {
        let Measured { model, series, .. } =
            if let Shown::Level(quantity) = shown { quantity } else { Quantity::Series(0) }
                .within(self.model(), &self.setup);
        let own_system = (model.variables.len() > self.model().variables.len()).then(|| System::new(&model, |_| false));
        let mut tracker = self
            .dynamics()
            .ok()
            .filter(|dynamics| shown == Shown::Outcome && dynamics.equations.size() <= 8)
            .map(Tracker::new);
        let mut cells = Vec::new();
        for (done, number) in numbers.iter().enumerate() {
            let changes = [number % sides[0].values.len(), number / sides[0].values.len()]
                .into_iter()
                .zip(sides)
                .map(|(k, side)| (side.setting, side.values[k]));
            let Some(mut setup) = self.setup_with(changes) else {
                cells.push(Cell::undefined(shown));
                continue;
            };
            setup.initial.resize(model.variables.len(), 0.0);
            let system = own_system.clone().unwrap_or_else(|| self.compiled.system(&setup));
            let simulator = Simulator { model: &model, system, equations: self.compiled.equations().ok() };
            tracker
                .iter_mut()
                .for_each(|tracker| setup.parameters.iter().enumerate().for_each(|(k, &value)| tracker.set(k, value)));
            cells.push(match shown {
                Shown::Level(_) => grid::level(&simulator, &setup, series).await,
                Shown::Basin => grid::basin(&simulator, &setup).await,
                Shown::Outcome => grid::outcome(&simulator, tracker.as_mut(), &setup, done % 4 == 0).await,
            });
            if done % 4 == 0 {
                task::progress(done as f64 / numbers.len() as f64).await;
            }
        }
        cells
    }
}
