//! The numbers that a reader can change, and how the page offers them.

use super::{Scenario, Study};
use crate::expression::Input;
use crate::language::{Model, Setup, Symbol};

/// How many sliders come first, unless the link or the library says which.
const FEATURED: usize = 4;

/// A number that a reader can change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub enum Setting {
    Parameter(usize),
    Initial(usize),
}

impl Setting {
    /// The setting called `E` or `x(0)`.
    pub fn find(model: &Model, name: &str) -> Option<Setting> {
        match (name.ends_with("(0)"), model.find(name.strip_suffix("(0)").unwrap_or(name))?) {
            (false, Symbol::Parameter(index)) => Some(Setting::Parameter(index)),
            (true, Symbol::Variable(index)) => Some(Setting::Initial(index)),
            _ => None,
        }
    }

    pub fn all(model: &Model) -> impl Iterator<Item = Setting> + use<> {
        (0..model.parameters.len()).map(Setting::Parameter).chain((0..model.variables.len()).map(Setting::Initial))
    }

    pub fn symbol(self) -> Symbol {
        match self {
            Setting::Parameter(index) => Symbol::Parameter(index),
            Setting::Initial(index) => Symbol::Variable(index),
        }
    }

    pub fn name(self, model: &Model) -> String {
        model.name(self.symbol()).spelling.clone() + if matches!(self, Setting::Initial(_)) { "(0)" } else { "" }
    }

    /// Its name as it is set in a sentence.
    pub fn plain(self, model: &Model) -> String {
        model.name(self.symbol()).plain() + if matches!(self, Setting::Initial(_)) { "(0)" } else { "" }
    }

    pub fn value(self, setup: &Setup) -> f64 {
        match self {
            Setting::Parameter(index) => setup.parameters[index],
            Setting::Initial(index) => setup.initial[index],
        }
    }

    /// The range that the model gives the slider, or else one from zero to three times the model's value.
    pub fn range(self, study: &Study) -> [f64; 2] {
        let model = study.model();
        let (range, value) = match self {
            Setting::Parameter(index) => (model.parameters[index].range, Some(model.parameters[index].value)),
            Setting::Initial(index) => {
                (model.variables[index].range, model.graph.value(model.variables[index].initial.node))
            }
        };
        let value = value.unwrap_or(self.value(&study.setup));
        let far = format!("{:.1e}", 3.0 * value).parse().ok().filter(|far: &f64| far.is_finite()).unwrap_or(value);
        range.unwrap_or(if value == 0.0 { [0.0, 1.0] } else { [far.min(0.0), far.max(0.0)] })
    }
}

impl Study {
    pub fn is_changed(&self, setting: Setting) -> bool {
        let values =
            if matches!(setting, Setting::Parameter(_)) { &self.scenario.parameters } else { &self.scenario.initial };
        values.contains_key(&self.model().name(setting.symbol()).spelling)
    }

    /// The sliders that come first. For a typed model: efforts and delays, then whatever was given a range.
    pub fn featured(&self) -> Vec<Setting> {
        let model = self.model();
        let named: Vec<&str> = match self.builtin {
            Some(builtin) if self.scenario.sliders.is_empty() => builtin.featured.to_vec(),
            _ => self.scenario.sliders.iter().map(String::as_str).collect(),
        };
        if !named.is_empty() {
            return named.into_iter().filter_map(|name| Setting::find(model, name)).collect();
        }
        let delays = model.graph.inputs(&model.lags.iter().map(|lag| lag.delay).collect::<Vec<_>>());
        let is_lever = |i: usize| {
            delays.contains(&Input::Parameter(i)) || model.harvests.iter().any(|h| h.effort == Symbol::Parameter(i))
        };
        let mut order: Vec<usize> = (0..model.parameters.len()).collect();
        order.sort_by_cached_key(|&i| (!is_lever(i), model.parameters[i].range.is_none()));
        order.into_iter().take(FEATURED).map(Setting::Parameter).collect()
    }
}

impl Scenario {
    /// Gives a setting a value, or with `None` the preset's.
    #[doc(hidden)]
    pub fn set(&mut self, model: &Model, setting: Setting, value: Option<f64>) {
        let values = if matches!(setting, Setting::Parameter(_)) { &mut self.parameters } else { &mut self.initial };
        let name = &model.name(setting.symbol()).spelling;
        values.remove(name);
        values.extend(value.map(|value| (name.clone(), value)));
    }
}
