//! Checks a scenario against its model, and works out the numbers that it stands for.
//!
//! This runs on every call of the API and every move of a slider, so it compiles and parses nothing that it has seen
//! before. The first fault is the one reported, in the order of the fields in `checked_fields`.

use super::compiled::Compiled;
use super::defaults::{Values, overlay};
use super::error::Error;
use super::explore::quantity;
use super::fields::Scenario;
use super::names::{Role, Speller, find_family, find_series, respelt, setting_spelling};
use super::pins::MOST_PINS;
use super::study::Study;
use super::totals::find_swept;
use super::{chance, harvest, projection, rules, starts};
use crate::language::{MAX_TEXT, Model, Setup};
use crate::library::{self, Builtin, Preset};
use crate::solve::{MOST_FIRINGS, MOST_STEPS, whole_steps};
use crate::text::{choices, exact, excerpt};
use std::collections::BTreeMap;

/// The most characters in a title or a file's name, and in a note: about a line, and about a page.
const LONGEST_TITLE: usize = 200;
const LONGEST_NOTE: usize = 2000;
/// A character takes at most four bytes, so a table of this many can always be read back from a link.
const LONGEST_TABLE: usize = MAX_TEXT / 4;
/// A time span must be at least this fraction of its start, or its moments would round to a few numbers.
const SHORTEST_SPAN: f64 = 1e-9;
/// A start nearer to zero counts as this, which keeps a span's steps clear of underflow.
const SMALLEST_START: f64 = 1e-200;
/// In degrees.
const MOST_AZIMUTH: f64 = 360.0;
const MOST_ELEVATION: f64 = 90.0;

impl Scenario {
    #[doc(hidden)]
    pub fn study(&self) -> Result<Study, Error> {
        let (builtin, source) = self.origin()?;
        let preset = self.find_preset(builtin)?;
        let mut compiled = Compiled::of(source)?;
        let model = &compiled.model;

        let mut values = match builtin.zip(preset) {
            Some((builtin, preset)) => Values::of_preset(model, builtin, preset)?,
            None => Values::of_text(model),
        };
        if let Some(name) = &self.rule {
            compiled = compiled.under_rule(rules::find_rule(model, name)?)?;
        }
        let model = &compiled.model;
        values.initial.resize(model.variables.len(), None);
        let mut scenario = self.checked_fields(model, &mut values)?;
        scenario.rule = compiled.rule.map(|index| model.rules[index].name.clone());

        let time = checked_span("The time span", scenario.time.unwrap_or(values.time))?;
        check_steps(model, time)?;
        let parameters = values.parameters.into_iter().flatten().collect();
        let mut setup = Setup::new(model, parameters, &values.initial, time).map_err(|error| {
            // The reader of a built-in model has no text in which to look for a line.
            if builtin.is_some() { Error::new(error.to_string()) } else { error.into() }
        })?;
        check_firings(model, &setup)?;
        setup.draws.seed = scenario.seed.unwrap_or(setup.draws.seed);
        Ok(Study { scenario, compiled, builtin, preset, setup, totals: Default::default() })
    }

    /// The built-in model, if it is one, and the model's text.
    fn origin(&self) -> Result<(Option<&'static Builtin>, &str), Error> {
        match (&self.model, &self.source) {
            (None, Some(source)) => Ok((None, source)),
            (Some(id), None) => find_builtin(id).map(|builtin| (Some(builtin), builtin.source)),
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

    /// The scenario with the model's spellings, and without what equals `values`, over which its own are written.
    fn checked_fields(&self, model: &Model, values: &mut Values) -> Result<Scenario, Error> {
        let variable = &|name: &str| Role::Variable.spelling(model, name);
        let formula = &|name: &str| Role::Formula.spelling(model, name);
        let parameter = &|name: &str| Role::Parameter.spelling(model, name);
        let varied = &|name: &str| Ok(find_swept(model, name)?.1);
        let setting = &|name: &str| setting_spelling(model, name);
        let series = &|name: &str| Ok(find_series(model, name)?.1.to_owned());
        let plotted = &|name: &str| Ok(quantity(model, name)?.1);

        let mut checked = Scenario {
            parameters: overlay(model, Role::Parameter, &self.parameters, &mut values.parameters)?,
            initial: overlay(model, Role::Variable, &self.initial, &mut values.initial)?,
            time: self
                .time
                .map(|ends| checked_span("The time span", ends))
                .transpose()?
                .filter(|&time| time != values.time),
            seed: chance::checked_seed(self.seed)?,
            runs: chance::checked_runs(self.runs)?,
            below: chance::checked_levels(model, &self.below)?,
            hide: respelt(&self.hide, if model.families.is_empty() { variable } else { series })?,
            show: respelt(&self.show, if model.families.is_empty() { formula } else { series })?,
            family: respelt_one(&self.family, &|name| Ok(find_family(model, name)?.name.spelling.clone()))?,
            axes: checked_axes(&self.axes, variable)?,
            sliders: respelt(&self.sliders, setting)?,
            starts: starts::checked(model, &self.starts)?,
            delay: respelt_one(&self.delay, parameter)?,
            along: respelt_one(&self.along, varied)?,
            range: self.range.map(|ends| checked_span("The range", ends)).transpose()?,
            against: respelt_one(&self.against, varied)?,
            plot: respelt_one(&self.plot, plotted)?,
            free: respelt(&self.free, setting)?,
            observe: respelt_keys(&self.observe, series)?,
            inputs: respelt_keys(&self.inputs, parameter)?,
            project: self.project.map(|duration| projection::checked_duration(model, duration)).transpose()?,
            future: projection::checked_future(model, &self.future)?,
            file: checked_text("name of the file", &self.file, LONGEST_TITLE)?,
            data: checked_text("table", &self.data, LONGEST_TABLE)?,
            turn: self.turn.map(checked_turn).transpose()?,
            vary: respelt_one(&self.vary, setting)?,
            title: checked_text("title", &self.title, LONGEST_TITLE)?,
            note: checked_text("note", &self.note, LONGEST_NOTE)?,
            pins: self.checked_pins()?,

            // The Harvest view's settings are checked together, below.
            min: BTreeMap::new(),
            max: BTreeMap::new(),
            floor: BTreeMap::new(),
            discount: None,
            map: None,
            fleet: None,

            // These were checked in finding the model, or can have any value.
            model: self.model.clone(),
            source: self.source.clone(),
            preset: self.preset.clone(),
            when: self.when.clone(),
            rule: None,
            game: self.game,
            decisions: self.decisions.clone(),
            survey: self.survey,
            view: self.view,
            equilibrium: self.equilibrium,
            cycle: self.cycle,
            log: self.log,
            embed: self.embed,
            path: self.path,
            basins: self.basins,
            exponent: self.exponent,
            lognormal: self.lognormal,
            present: self.present,
        };
        harvest::copy_checked(model, self, &mut checked)?;
        rules::check_game(self)?;
        Ok(checked)
    }

    fn checked_pins(&self) -> Result<Vec<Scenario>, Error> {
        if self.pins.len() > MOST_PINS {
            return Err(Error::new(format!("There are more than the limit of {MOST_PINS} pinned runs.")));
        }
        let mut pins = Vec::new();
        for (number, pin) in (1..).zip(&self.pins) {
            match self.pin_as_scenario(pin).study() {
                Ok(study) => pins.push(self.scenario_as_pin(study.scenario)),
                Err(error) => return Err(Error::new(format!("In pinned run {number}: {error}"))),
            }
        }
        Ok(pins)
    }
}

fn find_builtin(id: &str) -> Result<&'static Builtin, Error> {
    Builtin::find(id).ok_or_else(|| {
        let ids: Vec<&str> = library::known().iter().map(|model| model.id).collect();
        Error::new(format!("There is no model called “{}”. {}", excerpt(id), choices(id, &ids)))
    })
}

fn respelt_one(name: &Option<String>, spelling: Speller) -> Result<Option<String>, Error> {
    name.as_deref().map(spelling).transpose()
}

fn respelt_keys(columns: &BTreeMap<String, String>, spelling: Speller) -> Result<BTreeMap<String, String>, Error> {
    let mut respelt = BTreeMap::new();
    for (name, column) in columns {
        respelt.insert(spelling(name)?, column.clone());
    }
    Ok(respelt)
}

fn checked_axes(names: &[String], variable: Speller) -> Result<Vec<String>, Error> {
    let axes = respelt(names, variable)?;
    match axes.len() {
        0 | 2 | 3 if axes.len() == names.len() => Ok(axes),
        _ => Err(Error::new("The axes must be two or three different variables, as in axes=x,y.")),
    }
}

/// Trimmed, and `None` if nothing is left. `what` names it in the error.
fn checked_text(what: &str, text: &Option<String>, most: usize) -> Result<Option<String>, Error> {
    match text.as_deref().map(str::trim) {
        None | Some("") => Ok(None),
        Some(text) if text.chars().count() > most => {
            Err(Error::new(format!("The {what} is longer than the limit of {most} characters.")))
        }
        Some(text) => Ok(Some(text.to_owned())),
    }
}

fn checked_turn(turn @ [azimuth, elevation]: [f64; 2]) -> Result<[f64; 2], Error> {
    if azimuth.abs() <= MOST_AZIMUTH && elevation.abs() <= MOST_ELEVATION {
        return Ok(turn);
    }
    Err(Error::new("The angles of turn must be within 360 degrees round and 90 degrees up or down."))
}

/// Refuses a run with more steps than the limit, before any is taken.
pub fn check_steps(model: &Model, [start, end]: [f64; 2]) -> Result<(), Error> {
    if model.is_stepped && whole_steps(start, end) > MOST_STEPS as f64 {
        return Err(Error::new(format!("A run may take at most {MOST_STEPS} steps. Shorten the time span.")));
    }
    Ok(())
}

/// Refuses a run whose timed events would fire more often than the limit, before any has.
pub fn check_firings(model: &Model, setup: &Setup) -> Result<(), Error> {
    let [start, end] = setup.time;
    let schedules = model.events.iter().filter_map(|event| setup.schedule(model, event));
    let count: f64 = schedules.map(|schedule| schedule.number_from(end.next_up()) - schedule.number_from(start)).sum();
    if count <= MOST_FIRINGS as f64 {
        return Ok(());
    }
    Err(Error::new(format!(
        "Events may fire at most {MOST_FIRINGS} times in a run. Shorten the time span, or lengthen their period."
    )))
}

fn checked_span(what: &str, [start, end]: [f64; 2]) -> Result<[f64; 2], Error> {
    let fault = match end - start {
        span if !span.is_finite() => {
            return Err(Error::new(format!("{what} must be two ordinary numbers, such as 0 and 50.")));
        }
        span if span <= 0.0 => "must end after it starts",
        span if span < SHORTEST_SPAN * start.abs().max(SMALLEST_START) => "is too short to tell its ends apart",
        _ => return Ok([start, end]),
    };
    Err(Error::new(format!("{what}, {} to {}, {fault}.", exact(start), exact(end))))
}
