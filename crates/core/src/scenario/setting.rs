//! The numbers that a reader can change, which are parameters and starting values, and how the page offers them.

use super::fields::Scenario;
use super::names::START_SUFFIX;
use super::study::Study;
use super::view::View;
use crate::expression::Input;
use crate::language::{Event, Model, Setup, Symbol};
use crate::text::to_figures;

/// How many sliders come first, unless the link or the library says which.
const FEATURED: usize = 4;
/// A slider with no range of its own goes from zero to this many times the model's value.
const DEFAULT_REACH: f64 = 3.0;

/// A number that a reader can change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub enum Setting {
    Parameter(usize),
    Initial(usize),
}

impl Setting {
    /// The setting called `E` or `x(0)`.
    pub fn find(model: &Model, name: &str) -> Option<Setting> {
        let variable = name.strip_suffix(START_SUFFIX);
        match model.on_slider(model.find(variable.unwrap_or(name))?) {
            Symbol::Parameter(index) if variable.is_none() => Some(Setting::Parameter(index)),
            Symbol::Variable(index) if variable.is_some() => Some(Setting::Initial(index)),
            _ => None,
        }
    }

    pub fn all(model: &Model) -> impl Iterator<Item = Setting> + use<> {
        (0..model.parameters.len()).map(Setting::Parameter).chain((0..model.own_variables()).map(Setting::Initial))
    }

    pub fn symbol(self) -> Symbol {
        match self {
            Setting::Parameter(index) => Symbol::Parameter(index),
            Setting::Initial(index) => Symbol::Variable(index),
        }
    }

    /// The settings of its kind in its family, in order of class, if there are several. The page offers them as one.
    pub fn list(self, model: &Model) -> Option<Vec<Setting>> {
        let of_its_kind = |&member: &Symbol| match (self, model.settable(member)) {
            (Setting::Parameter(_), Symbol::Parameter(index)) => Some(Setting::Parameter(index)),
            (Setting::Initial(_), Symbol::Variable(index)) => Some(Setting::Initial(index)),
            _ => None,
        };
        let (family, _) = model.class_of(self.symbol())?;
        Some(family.members.iter().filter_map(of_its_kind).collect::<Vec<_>>()).filter(|list| list.len() > 1)
    }

    /// The settings, without any that is in the list of an earlier one.
    pub fn one_of_each_list(model: &Model, settings: &mut dyn Iterator<Item = Setting>) -> Vec<Setting> {
        let mut kept = Vec::new();
        let mut covered = Vec::new();
        for setting in settings {
            if !covered.contains(&setting) {
                covered.extend(setting.list(model).unwrap_or_default());
                kept.push(setting);
            }
        }
        kept
    }

    /// That of its parameter or variable, which is its key in a scenario.
    pub(super) fn spelling(self, model: &Model) -> &String {
        &model.name(self.symbol()).spelling
    }

    fn suffix(self) -> &'static str {
        match self {
            Setting::Parameter(_) => "",
            Setting::Initial(_) => START_SUFFIX,
        }
    }

    /// Its name as it is typed.
    pub fn name(self, model: &Model) -> String {
        self.spelling(model).clone() + self.suffix()
    }

    /// Its name as it is set in a sentence.
    pub fn plain(self, model: &Model) -> String {
        model.name(self.symbol()).plain() + self.suffix()
    }

    pub fn value(self, setup: &Setup) -> f64 {
        match self {
            Setting::Parameter(index) => setup.parameters[index],
            Setting::Initial(index) => setup.initial[index],
        }
    }

    /// The number that the model's text gives it. A start that is a formula has none.
    pub fn written_value(self, model: &Model) -> Option<f64> {
        match self {
            Setting::Parameter(index) => Some(model.parameters[index].value),
            Setting::Initial(index) => model.graph.value(model.variables[index].initial.node),
        }
    }

    /// The ends of its slider.
    pub fn range(self, study: &Study) -> [f64; 2] {
        let model = study.model();
        let written_range = match self {
            Setting::Parameter(index) => model.parameters[index].range,
            Setting::Initial(index) => model.variables[index].range,
        };
        written_range.unwrap_or_else(|| default_range(self.written_value(model).unwrap_or(self.value(&study.setup))))
    }
}

/// Its far end is rounded to two figures.
pub(super) fn default_range(value: f64) -> [f64; 2] {
    if value == 0.0 {
        return [0.0, 1.0];
    }
    let far = Some(to_figures(DEFAULT_REACH * value, 2)).filter(|far| far.is_finite()).unwrap_or(value);
    [far.min(0.0), far.max(0.0)]
}

/// Whether the length of some delay depends on this parameter.
pub fn sets_a_delay(model: &Model) -> impl Fn(usize) -> bool + use<> {
    let inputs = model.graph.inputs(&model.lags.iter().map(|lag| lag.delay).collect::<Vec<_>>());
    move |parameter| inputs.contains(&Input::Parameter(parameter))
}

impl Study {
    /// Whether a parameter sets a lag or an event's time in a model that steps, and so takes only some values.
    pub fn counts_steps(&self, parameter: usize) -> bool {
        let model = self.model();
        let times_it =
            |event: &Event| model.graph.inputs(&event.trigger.times()).contains(&Input::Parameter(parameter));
        model.is_stepped && (sets_a_delay(model)(parameter) || model.events.iter().any(times_it))
    }

    /// Whether a setting differs from the preset's.
    pub fn is_changed(&self, setting: Setting) -> bool {
        let changes = match setting {
            Setting::Parameter(_) => &self.scenario.parameters,
            Setting::Initial(_) => &self.scenario.initial,
        };
        changes.contains_key(setting.spelling(self.model()))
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

        let is_delay = sets_a_delay(model);
        let is_effort = |index: usize| model.harvests.iter().any(|harvest| harvest.effort == Symbol::Parameter(index));
        let mut order: Vec<usize> = (0..model.parameters.len()).collect();
        order.sort_by_cached_key(|&index| {
            (!(is_delay(index) || is_effort(index)), model.parameters[index].range.is_none())
        });
        order.retain(|index| model.rules.iter().all(|rule| !rule.sliders.contains(index)));
        let mut first = Setting::one_of_each_list(model, &mut order.into_iter().map(Setting::Parameter));
        first.truncate(FEATURED);
        first
    }

    /// The same for a view under one of the model's rules, or with `None` under none. A rule's own sliders come first, and
    /// in the Manage view those of every rule.
    pub fn featured_under(&self, rule: Option<usize>) -> Vec<Setting> {
        let rules = &self.model().rules;
        let is_managing = self.scenario.view == View::Manage;
        let mut first = Vec::new();
        for (index, one) in rules.iter().enumerate() {
            if self.scenario.sliders.is_empty() && (is_managing || rule == Some(index)) {
                first.extend(one.sliders.iter().copied().map(Setting::Parameter));
            }
        }
        let mut all = Vec::new();
        for setting in first.into_iter().chain(self.featured()) {
            if !all.contains(&setting) {
                all.push(setting);
            }
        }
        all
    }

    /// The setup with other values for some settings. A start that is a formula follows the parameters.
    pub fn setup_with(&self, changes: impl IntoIterator<Item = (Setting, f64)>) -> Option<Setup> {
        let model = self.model();
        let fixed_start = |index: usize| {
            let setting = Setting::Initial(index);
            let is_fixed = self.is_changed(setting) || setting.written_value(model).is_some();
            is_fixed.then_some(self.setup.initial[index])
        };
        let mut parameters = self.setup.parameters.clone();
        let mut initial: Vec<Option<f64>> = (0..model.variables.len()).map(fixed_start).collect();

        for (setting, value) in changes {
            match setting {
                Setting::Parameter(index) => parameters[index] = value,
                Setting::Initial(index) => initial[index] = Some(value),
            }
        }
        let setup = Setup::new(model, parameters, &initial, self.setup.time).ok()?;
        Some(Setup { draws: self.setup.draws, ..setup })
    }
}

impl Scenario {
    /// Gives a setting a value, or with `None` the preset's.
    #[doc(hidden)]
    pub fn set(&mut self, model: &Model, setting: Setting, value: Option<f64>) {
        let changes = match setting {
            Setting::Parameter(_) => &mut self.parameters,
            Setting::Initial(_) => &mut self.initial,
        };
        match value {
            Some(value) => changes.insert(setting.spelling(model).clone(), value),
            None => changes.remove(setting.spelling(model)),
        };
    }
}
