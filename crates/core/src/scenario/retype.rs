//! Carries a scenario's settings over to edited model text.

use super::harvest::effort;
use super::{Compiled, Error, Scenario, Setting, Study};
use crate::language::{Model, Symbol};

/// The number that the text itself gives a setting.
fn written(model: &Model, setting: Setting) -> Option<f64> {
    match setting {
        Setting::Parameter(index) => Some(model.parameters[index].value),
        Setting::Initial(index) => model.graph.value(model.variables[index].initial.node),
    }
}

impl Study {
    /// The same scenario with other text. What was set by a slider or a preset stays, unless the edit removed or
    /// changed that very line.
    pub fn retyped(&self, source: &str) -> Result<Scenario, Error> {
        let compiled = Compiled::of(source)?;
        let (old, new) = (self.model(), &compiled.model);
        let mut scenario =
            Scenario { model: None, preset: None, source: Some(source.to_owned()), ..self.scenario.clone() };
        self.column_mapping().write(&mut scenario);
        scenario.data = self.table_text().map(str::to_owned);
        scenario.observe.retain(|name, _| super::study::series(new, name).is_ok());
        scenario.inputs.retain(|name, _| matches!(new.find(name), Some(Symbol::Parameter(_))));
        scenario.free.retain(|name| Setting::find(new, name).is_some());
        scenario.pins = self.scenario.loose_pins();
        scenario.parameters.clear();
        scenario.initial.clear();
        for setting in Setting::all(old) {
            let (value, text) = (setting.value(&self.setup), written(old, setting));
            let same = Setting::find(new, &setting.name(old)).filter(|&same| written(new, same) == text);
            if let Some(same) = same.filter(|_| self.is_changed(setting) || text.is_some_and(|text| text != value)) {
                scenario.set(new, same, Some(value));
            }
        }
        scenario.time = Some(self.setup.time).filter(|_| new.time == old.time);
        let is_variable = |name: &String| matches!(new.find(name), Some(Symbol::Variable(_)));
        scenario.starts.retain(|name, values| is_variable(name) && values.iter().all(|&value| value >= 0.0));
        for name in [&mut scenario.delay, &mut scenario.along, &mut scenario.against] {
            name.take_if(|name| !matches!(new.find(name), Some(Symbol::Parameter(_))));
        }
        scenario.plot.take_if(|name| super::quantity(new, name).is_err());
        scenario.vary.take_if(|name| Setting::find(new, name).is_none());
        scenario.fleet.take_if(|name| effort(new, name).is_err());
        for bounds in [&mut scenario.min, &mut scenario.max] {
            bounds.retain(|name, _| effort(new, name).is_ok());
        }
        scenario.floor.retain(|name, _| is_variable(name));
        scenario.hide.retain(is_variable);
        scenario.show.retain(|name| matches!(new.find(name), Some(Symbol::Formula(_))));
        scenario.sliders.retain(|name| Setting::find(new, name).is_some());
        if !scenario.axes.iter().all(is_variable) {
            scenario.axes.clear();
        }
        Ok(scenario)
    }
}
