//! Carries a scenario's settings over to edited model text. Whatever names something that the new model lacks is dropped,
//! so that an edit is never refused on account of a setting.

use super::compiled::Compiled;
use super::error::Error;
use super::explore::quantity;
use super::fields::Scenario;
use super::harvest::effort_spelling;
use super::names::{Role, find_family, find_series};
use super::projection::checked_duration;
use super::setting::{Setting, sets_a_delay};
use super::study::Study;
use super::totals::find_swept;
use crate::language::Model;

impl Study {
    /// The same scenario with other text.
    pub fn retyped(&self, source: &str) -> Result<Scenario, Error> {
        let compiled = Compiled::of(source)?;
        let new = &compiled.model;

        // What came from the library has to be written out, since the text is no longer a built-in model.
        let mut scenario =
            Scenario { model: None, preset: None, source: Some(source.to_owned()), ..self.scenario.clone() };
        self.column_mapping().write(&mut scenario);
        scenario.data = self.table_text().map(str::to_owned);
        scenario.pins = self.scenario.pins_as_scenarios();

        self.carry_values(new, &mut scenario);
        drop_unknown_names(new, &mut scenario);
        Ok(scenario)
    }

    /// What was set by a slider or a preset stays, unless the edit removed or changed that very line.
    fn carry_values(&self, new: &Model, scenario: &mut Scenario) {
        let old = self.model();
        scenario.parameters.clear();
        scenario.initial.clear();
        scenario.time = (new.time == old.time).then_some(self.setup.time);

        for setting in Setting::all(old) {
            let Some(same) = Setting::find(new, &setting.name(old)) else { continue };
            let value = setting.value(&self.setup);
            let written = setting.written_value(old);
            let was_set = self.is_changed(setting) || written.is_some_and(|written| written != value);
            if was_set && same.written_value(new) == written {
                scenario.set(new, same, Some(value));
            }
        }
    }
}

pub(super) fn drop_unknown_names(model: &Model, scenario: &mut Scenario) {
    let is_variable = |name: &str| Role::Variable.has(model, name);
    let is_parameter = |name: &str| Role::Parameter.has(model, name);
    let is_setting = |name: &str| Setting::find(model, name).is_some();
    let is_effort = |name: &str| effort_spelling(model, name).is_ok();

    let is_shown_at_first = |name: &str| model.find(name).is_some_and(|symbol| model.is_shown_at_first(symbol));
    scenario.hide.retain(|name| is_shown_at_first(name));
    scenario.show.retain(|name| find_series(model, name).is_ok() && !is_shown_at_first(name));
    scenario.family.take_if(|name| find_family(model, name).is_err());
    scenario.rule.take_if(|name| model.rules.iter().all(|rule| rule.name != *name));
    scenario.initial.retain(|name, _| is_variable(name));
    scenario.sliders.retain(|name| is_setting(name));
    scenario.vary.take_if(|name| !is_setting(name));
    // A negative start goes too, since the edit may have made its variable a population.
    scenario.starts.retain(|name, values| name == "t" || is_variable(name) && values.iter().all(|&value| value >= 0.0));
    if !scenario.axes.iter().all(|name| is_variable(name)) {
        scenario.axes.clear();
    }

    scenario.delay.take_if(|name| !is_parameter(name));
    for varied in [&mut scenario.along, &mut scenario.against] {
        varied.take_if(|name| find_swept(model, name).is_err());
    }
    scenario.range.take_if(|_| scenario.along.is_none());
    scenario.plot.take_if(|name| quantity(model, name).is_err());

    scenario.fleet.take_if(|name| !is_effort(name));
    for bounds in [&mut scenario.min, &mut scenario.max] {
        bounds.retain(|name, _| is_effort(name));
    }
    scenario.floor.retain(|name, _| is_variable(name));

    scenario.below.retain(|name, _| find_series(model, name).is_ok());
    scenario.observe.retain(|name, _| find_series(model, name).is_ok());
    scenario.inputs.retain(|name, _| is_parameter(name));
    scenario.project.take_if(|duration| checked_duration(model, *duration).is_err());
    scenario.future.retain(|name, _| Role::Parameter.find(model, name).is_ok_and(|(k, _)| !sets_a_delay(model)(k)));
    scenario.free.retain(|name| is_setting(name));
}
