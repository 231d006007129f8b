//! Checks a scenario against its model, and works out the numbers that it stands for.

use super::{Compiled, Error, Scenario, harvest, read_link, starts};
use crate::analysis::dynamics::Dynamics;
use crate::analysis::limit_set::Simulator;
use crate::language::{Model, Setup, Symbol};
use crate::library::{Builtin, MODELS, Preset};
use crate::solve::{Options, Run, solve};
use crate::text::{choices, exact, excerpt};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A scenario that has been checked.
#[derive(Clone, Debug, PartialEq)]
pub struct Study {
    /// With names spelt as the model defines them, and without whatever equals the preset.
    pub scenario: Scenario,
    pub compiled: Arc<Compiled>,
    pub builtin: Option<&'static Builtin>,
    pub preset: Option<&'static Preset>,
    pub setup: Setup,
}

impl Study {
    pub fn model(&self) -> &Model {
        &self.compiled.model
    }

    pub async fn solve(&self, options: Options) -> Run {
        solve(&self.compiled.system(&self.setup), &self.setup, options).await
    }

    /// The equations at rest, or why this model has no equilibria.
    pub fn dynamics(&self) -> Result<Dynamics<'_>, Error> {
        Ok(Dynamics::new(self.compiled.equations()?, &self.setup))
    }

    pub fn simulator(&self) -> Simulator<'_> {
        Simulator {
            model: self.model(),
            system: self.compiled.system(&self.setup),
            equations: self.compiled.equations().ok(),
        }
    }
}

impl Scenario {
    #[doc(hidden)]
    pub fn study(&self) -> Result<Study, Error> {
        let (builtin, source) = self.origin()?;
        let preset = self.find_preset(builtin)?;
        let compiled = Compiled::of(source)?;
        let model = &compiled.model;
        let base = preset.map(|preset| read_link(preset.set)).transpose()?.flatten().unwrap_or_default();

        let mut parameters: Vec<Option<f64>> = model.parameters.iter().map(|parameter| Some(parameter.value)).collect();
        let mut initial: Vec<Option<f64>> =
            model.variables.iter().map(|variable| model.graph.value(variable.initial.node)).collect();
        overlay(model, Role::Parameter, &base.parameters, &mut parameters)?;
        overlay(model, Role::Variable, &base.initial, &mut initial)?;
        let base_time = base.time.unwrap_or(model.time);
        let scenario = Scenario {
            parameters: overlay(model, Role::Parameter, &self.parameters, &mut parameters)?,
            initial: overlay(model, Role::Variable, &self.initial, &mut initial)?,
            time: self.time.map(checked_span).transpose()?.filter(|&time| time != base_time),
            hide: respelt(model, Role::Variable, &self.hide)?,
            show: respelt(model, Role::Formula, &self.show)?,
            axes: axes(model, &self.axes)?,
            sliders: sliders(model, &self.sliders)?,
            starts: starts::checked(model, &self.starts)?,
            delay: respelt(model, Role::Parameter, self.delay.as_slice())?.pop(),
            along: respelt(model, Role::Parameter, self.along.as_slice())?.pop(),
            against: respelt(model, Role::Parameter, self.against.as_slice())?.pop(),
            plot: self
                .plot
                .as_ref()
                .map(|name| super::quantity(model, name).map(|(_, spelling)| spelling))
                .transpose()?,
            free: sliders(model, &self.free)?,
            observe: self
                .observe
                .iter()
                .map(|(name, column)| Ok((series(model, name)?.1, column.clone())))
                .collect::<Result<_, Error>>()?,
            inputs: self
                .inputs
                .iter()
                .map(|(name, column)| Ok((Role::Parameter.find(model, name)?.1.to_owned(), column.clone())))
                .collect::<Result<_, Error>>()?,
            file: checked_words("name of the file", &self.file, 200)?,
            data: checked_words("table", &self.data, crate::language::MAX_TEXT / 4)?,
            turn: self.turn.map(checked_turn).transpose()?,
            vary: sliders(model, self.vary.as_slice())?.pop(),
            title: checked_words("title", &self.title, 200)?,
            note: checked_words("note", &self.note, 2000)?,
            pins: self.checked_pins()?,
            ..harvest::checked(model, self)?
        };
        let time = checked_span(scenario.time.unwrap_or(base_time))?;
        let setup =
            Setup::new(model, parameters.into_iter().flatten().collect(), &initial, time).map_err(
                |error| match builtin {
                    Some(_) => Error::new(error.to_string()),
                    None => error.into(),
                },
            )?;
        Ok(Study { scenario, compiled, builtin, preset, setup })
    }

    fn origin(&self) -> Result<(Option<&'static Builtin>, &str), Error> {
        match (&self.model, &self.source) {
            (None, Some(source)) => Ok((None, source)),
            (Some(id), None) => Builtin::find(id).map(|builtin| (Some(builtin), builtin.source)).ok_or_else(|| {
                let ids: Vec<&str> = MODELS.iter().map(|model| model.id).collect();
                Error::new(format!("There is no model called “{}”. {}", excerpt(id), choices(id, &ids)))
            }),
            (Some(_), Some(_)) => Err(Error::new(
                "Both a built-in model and typed model text (source, or src in a link) are given. Keep one.",
            )),
            (None, None) => Err(Error::new(
                "No model is named: there is neither a model id nor model text. A link like this may have been cut short.",
            )),
        }
    }

    fn find_preset(&self, builtin: Option<&'static Builtin>) -> Result<Option<&'static Preset>, Error> {
        let presets = builtin.map_or(&[][..], |builtin| builtin.presets);
        let Some(id) = &self.preset else { return Ok(presets.first()) };
        presets.iter().find(|preset| preset.id == id).map(Some).ok_or_else(|| {
            let ids: Vec<&str> = presets.iter().map(|preset| preset.id).collect();
            Error::new(format!("This model has no preset called “{}”. {}", excerpt(id), choices(id, &ids)))
        })
    }
}

fn checked_words(key: &str, text: &Option<String>, most: usize) -> Result<Option<String>, Error> {
    match text.as_deref().map(str::trim).filter(|text| !text.is_empty()) {
        Some(text) if text.chars().count() > most => {
            Err(Error::new(format!("The {key} is longer than the limit of {most} characters.")))
        }
        text => Ok(text.map(str::to_owned)),
    }
}

fn checked_turn(turn: [f64; 2]) -> Result<[f64; 2], Error> {
    let fits = turn[0].abs() <= 360.0 && turn[1].abs() <= 90.0;
    fits.then_some(turn)
        .ok_or_else(|| Error::new("The angles of turn must be within 360 degrees round and 90 degrees up or down."))
}

fn checked_span([start, end]: [f64; 2]) -> Result<[f64; 2], Error> {
    let fault = match end - start {
        span if !span.is_finite() => {
            return Err(Error::new("The time span must be two ordinary numbers, such as 0 and 50."));
        }
        span if span <= 0.0 => "must end after it starts",
        span if span < 1e-9 * start.abs().max(1e-200) => "is too short to tell its moments apart",
        _ => return Ok([start, end]),
    };
    Err(Error::new(format!("The time span, {} to {}, {fault}.", exact(start), exact(end))))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Variable,
    Formula,
    Parameter,
}

impl Role {
    fn of(symbol: Symbol) -> (Role, usize) {
        match symbol {
            Symbol::Variable(index) => (Role::Variable, index),
            Symbol::Formula(index) => (Role::Formula, index),
            Symbol::Parameter(index) => (Role::Parameter, index),
        }
    }

    fn word(self) -> &'static str {
        match self {
            Role::Variable => "variable",
            Role::Formula => "formula",
            Role::Parameter => "parameter",
        }
    }

    /// The index and the model's own spelling of a name that has to have this role.
    pub fn find<'m>(self, model: &'m Model, name: &str) -> Result<(usize, &'m str), Error> {
        let spelling = |symbol| model.name(symbol).spelling.as_str();
        match model.find(name).map(|symbol| (Role::of(symbol), symbol)) {
            Some(((role, index), symbol)) if role == self => Ok((index, spelling(symbol))),
            Some(((role, _), _)) => {
                Err(Error::new(format!("{} is a {} of this model, not a {}.", excerpt(name), role.word(), self.word())))
            }
            None => {
                let known: Vec<&str> =
                    model.symbols().filter(|&symbol| Role::of(symbol).0 == self).map(spelling).collect();
                Err(Error::new(format!(
                    "This model has no {} called “{}”. {}",
                    self.word(),
                    excerpt(name),
                    choices(name, &known)
                )))
            }
        }
    }
}

/// Writes `given` over `values`, and returns those of them that changed something.
fn overlay(
    model: &Model,
    role: Role,
    given: &BTreeMap<String, f64>,
    values: &mut [Option<f64>],
) -> Result<BTreeMap<String, f64>, Error> {
    let (mut changes, mut seen) = (BTreeMap::new(), vec![false; values.len()]);
    for (name, &value) in given {
        let (index, spelling) = role.find(model, name)?;
        if !value.is_finite() {
            return Err(Error::new(format!("The value for {spelling} must be an ordinary number, such as 12.5.")));
        }
        if std::mem::replace(&mut seen[index], true) {
            return Err(Error::new(format!("{spelling} is given twice, in two spellings. Remove one.")));
        }
        if values[index].replace(value) != Some(value) {
            changes.insert(spelling.to_owned(), value);
        }
    }
    Ok(changes)
}

fn distinct(names: impl Iterator<Item = Result<String, Error>>) -> Result<Vec<String>, Error> {
    let mut list = Vec::new();
    for name in names {
        let name = name?;
        if !list.contains(&name) {
            list.push(name);
        }
    }
    Ok(list)
}

fn respelt(model: &Model, role: Role, names: &[String]) -> Result<Vec<String>, Error> {
    distinct(names.iter().map(|name| Ok(role.find(model, name)?.1.to_owned())))
}

fn axes(model: &Model, names: &[String]) -> Result<Vec<String>, Error> {
    let axes = respelt(model, Role::Variable, names)?;
    match axes.len() {
        0 | 2 | 3 if axes.len() == names.len() => Ok(axes),
        _ => Err(Error::new("The axes must be two or three different variables, as in axes=x,y.")),
    }
}

/// The place and the spelling of a variable or formula.
pub(super) fn series(model: &Model, name: &str) -> Result<(usize, String), Error> {
    let formula = Role::Formula.find(model, name).map(|(index, spelling)| (model.variables.len() + index, spelling));
    formula.or_else(|_| Role::Variable.find(model, name)).map(|(index, spelling)| (index, spelling.to_owned()))
}

pub(super) fn sliders(model: &Model, names: &[String]) -> Result<Vec<String>, Error> {
    distinct(names.iter().map(|name| match name.strip_suffix("(0)") {
        Some(variable) => Ok(format!("{}(0)", Role::Variable.find(model, variable)?.1)),
        None => Ok(Role::Parameter.find(model, name)?.1.to_owned()),
    }))
}
