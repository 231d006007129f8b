//! A model's values before a scenario changes any: those of its text, with its preset's laid over them.
//!
//! A preset is written as the keys of a link. Reading those would cost more than all the rest of checking a scenario, so
//! each preset is read once and remembered.

use super::error::Error;
use super::link::read_link;
use super::names::Role;
use crate::language::Model;
use crate::library::{Builtin, Preset};
use std::cell::RefCell;
use std::collections::BTreeMap;

thread_local! {
    /// By the ids of the model and the preset. The library has too few presets for this to need a limit.
    static PRESETS: RefCell<Vec<([&'static str; 2], Values)>> = const { RefCell::new(Vec::new()) };
}

#[derive(Clone)]
pub struct Values {
    pub parameters: Vec<Option<f64>>,
    /// `None` for a start that follows a formula.
    pub initial: Vec<Option<f64>>,
    pub time: [f64; 2],
}

impl Values {
    pub fn of_text(model: &Model) -> Values {
        Values {
            parameters: model.parameters.iter().map(|parameter| Some(parameter.value)).collect(),
            initial: model.variables.iter().map(|variable| model.graph.value(variable.initial.node)).collect(),
            time: model.time,
        }
    }

    pub fn of_preset(model: &Model, builtin: &'static Builtin, preset: &'static Preset) -> Result<Values, Error> {
        let ids = [builtin.id, preset.id];
        PRESETS.with_borrow_mut(|known| {
            if let Some((_, values)) = known.iter().find(|(known, _)| *known == ids) {
                return Ok(values.clone());
            }

            let changes = read_link(preset.set)?.unwrap_or_default();
            let mut values = Values::of_text(model);
            overlay(model, Role::Parameter, &changes.parameters, &mut values.parameters)?;
            overlay(model, Role::Variable, &changes.initial, &mut values.initial)?;
            values.time = changes.time.unwrap_or(values.time);

            known.push((ids, values.clone()));
            Ok(values)
        })
    }
}

/// Writes `given` over `values`, and returns those of them that changed something.
pub fn overlay(
    model: &Model,
    role: Role,
    given: &BTreeMap<String, f64>,
    values: &mut [Option<f64>],
) -> Result<BTreeMap<String, f64>, Error> {
    let mut changes = BTreeMap::new();
    let mut seen = Vec::new();
    for (name, &value) in given {
        let (index, spelling) = role.find(model, name)?;
        if !value.is_finite() {
            return Err(Error::new(format!("The value for {spelling} must be an ordinary number, such as 12.5.")));
        }
        if seen.contains(&index) {
            return Err(Error::new(format!("{spelling} is given twice, in two spellings. Remove one.")));
        }
        seen.push(index);

        if values[index] != Some(value) {
            changes.insert(spelling.to_owned(), value);
        }
        values[index] = Some(value);
    }
    Ok(changes)
}
