//! The fields of a scenario: all that a link or a script can say. They are plain data, with names as they were typed.

use super::view::View;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A model, and how its settings differ from a preset's. Either `model` or `source` is given.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Scenario {
    /// The id of a built-in model.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<String>,
    /// Model text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    /// The id of one of the built-in model's presets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub preset: Option<String>,
    /// Parameter values, by name.
    pub parameters: BTreeMap<String, f64>,
    /// Starting values, by the variable's name.
    pub initial: BTreeMap<String, f64>,
    /// The start and end of the run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<[f64; 2]>,
    /// Which draws a model with noise gets. By default 1.
    #[serde(skip_serializing_if = "is_default")]
    pub seed: Option<u64>,
    /// How many runs an ensemble has. By default 1,000.
    #[serde(skip_serializing_if = "is_default")]
    pub runs: Option<usize>,
    /// The levels whose risk is shown, by variable or formula.
    #[serde(skip_serializing_if = "is_default")]
    pub below: BTreeMap<String, f64>,
    /// The name of the harvest rule that runs follow.
    #[serde(skip_serializing_if = "is_default")]
    pub rule: Option<String>,
    /// The years for which the reader runs the fishery, in the Manage view.
    #[serde(skip_serializing_if = "is_default")]
    pub game: Option<usize>,
    /// The reader's effort in each of those years so far.
    #[serde(skip_serializing_if = "is_default")]
    pub decisions: Vec<f64>,
    /// The standard deviation of the logarithm of the survey that the reader sees. By default 0.2.
    #[serde(skip_serializing_if = "is_default")]
    pub survey: Option<f64>,
    /// The view that the page shows.
    #[serde(skip_serializing_if = "is_default")]
    pub view: View,
    /// The family that is drawn class by class.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub family: Option<String>,
    /// Whether the plots use a log scale.
    #[serde(skip_serializing_if = "is_default")]
    pub log: bool,
    /// Variables left out of the time series.
    #[serde(skip_serializing_if = "is_default")]
    pub hide: Vec<String>,
    /// Formulas added to the time series.
    #[serde(skip_serializing_if = "is_default")]
    pub show: Vec<String>,
    /// The variables on the phase portrait's axes.
    #[serde(skip_serializing_if = "is_default")]
    pub axes: Vec<String>,
    /// The 3-D view's angles in degrees: round the upright axis, and above the floor.
    #[serde(skip_serializing_if = "is_default")]
    pub turn: Option<[f64; 2]>,
    /// The starting values of further runs in the phase portrait, by variable.
    #[serde(skip_serializing_if = "is_default")]
    pub starts: BTreeMap<String, Vec<f64>>,
    /// The equilibrium whose stability is explained, counted from 1.
    #[serde(skip_serializing_if = "is_default")]
    pub equilibrium: Option<usize>,
    /// The cycle whose multipliers are shown, counted from 1.
    #[serde(skip_serializing_if = "is_default")]
    pub cycle: Option<usize>,
    /// The delay parameter that the Equilibria view varies.
    #[serde(skip_serializing_if = "is_default")]
    pub delay: Option<String>,
    /// Whether the page takes its compact form.
    #[serde(skip_serializing_if = "is_default")]
    pub embed: bool,
    /// The parameters and starting values whose sliders come first.
    #[serde(skip_serializing_if = "is_default")]
    pub sliders: Vec<String>,
    /// The discount rate, per unit of time.
    #[serde(skip_serializing_if = "is_default")]
    pub discount: Option<f64>,
    /// The effort along which the Harvest view draws its curves.
    #[serde(skip_serializing_if = "is_default")]
    pub fleet: Option<String>,
    /// What the map over two efforts shows: `catch` or `rent`.
    #[serde(skip_serializing_if = "is_default")]
    pub map: Option<String>,
    /// Whether the best effort over time is sought.
    #[serde(skip_serializing_if = "is_default")]
    pub path: bool,
    /// The least of each effort on that path.
    #[serde(skip_serializing_if = "is_default")]
    pub min: BTreeMap<String, f64>,
    /// The most of each effort on that path.
    #[serde(skip_serializing_if = "is_default")]
    pub max: BTreeMap<String, f64>,
    /// The least of each variable on that path.
    #[serde(skip_serializing_if = "is_default")]
    pub floor: BTreeMap<String, f64>,
    /// The parameter along which the Explore view draws.
    #[serde(skip_serializing_if = "is_default")]
    pub along: Option<String>,
    /// That parameter's range, in place of its slider's.
    #[serde(skip_serializing_if = "is_default")]
    pub range: Option<[f64; 2]>,
    /// Whether the Explore view plots the Lyapunov exponent along it.
    #[serde(skip_serializing_if = "is_default")]
    pub exponent: bool,
    /// The second parameter, for a map.
    #[serde(skip_serializing_if = "is_default")]
    pub against: Option<String>,
    /// The variable or formula, or `catch` or `rent`, that the Explore view is about.
    #[serde(skip_serializing_if = "is_default")]
    pub plot: Option<String>,
    /// Whether the phase portrait shows where each start ends.
    #[serde(skip_serializing_if = "is_default")]
    pub basins: bool,
    /// The name of the table's file. Without `data`, the table was too large to travel.
    #[serde(skip_serializing_if = "is_default")]
    pub file: Option<String>,
    /// A small table, as CSV.
    #[serde(skip_serializing_if = "is_default")]
    pub data: Option<String>,
    /// The table's column of times.
    #[serde(skip_serializing_if = "is_default")]
    pub when: Option<String>,
    /// The column that observes each variable or formula.
    #[serde(skip_serializing_if = "is_default")]
    pub observe: BTreeMap<String, String>,
    /// The column that drives each parameter.
    #[serde(skip_serializing_if = "is_default")]
    pub inputs: BTreeMap<String, String>,
    /// The parameters and starting values to fit.
    #[serde(skip_serializing_if = "is_default")]
    pub free: Vec<String>,
    /// Whether a fit takes errors as ratios.
    #[serde(skip_serializing_if = "is_default")]
    pub lognormal: bool,
    /// How long the model is run on after the table's last row.
    #[serde(skip_serializing_if = "is_default")]
    pub project: Option<f64>,
    /// The value of each parameter that is set for that time.
    #[serde(skip_serializing_if = "is_default")]
    pub future: BTreeMap<String, f64>,
    /// Runs kept for comparison. One that names no model has this scenario's.
    #[serde(skip_serializing_if = "is_default")]
    pub pins: Vec<Scenario>,
    /// The parameter or starting value for which a fan of runs is drawn.
    #[serde(skip_serializing_if = "is_default")]
    pub vary: Option<String>,
    /// A heading in place of the model's.
    #[serde(skip_serializing_if = "is_default")]
    pub title: Option<String>,
    /// A few words from the teacher.
    #[serde(skip_serializing_if = "is_default")]
    pub note: Option<String>,
    /// Whether the page fills the screen with large type.
    #[serde(skip_serializing_if = "is_default")]
    pub present: bool,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Scenario {
    /// The built-in model with this id.
    pub fn builtin(id: impl Into<String>) -> Scenario {
        Scenario { model: Some(id.into()), ..Scenario::default() }
    }

    /// Without anything that only changes what the page shows.
    #[doc(hidden)]
    pub fn numbers_only(&self) -> Scenario {
        Scenario {
            model: self.model.clone(),
            source: self.source.clone(),
            preset: self.preset.clone(),
            parameters: self.parameters.clone(),
            initial: self.initial.clone(),
            time: self.time,
            seed: self.seed,
            rule: self.rule.clone(),
            ..Scenario::default()
        }
    }

    /// This scenario after a change. Other crates cannot write `Scenario { .. }`, since fields may be added.
    #[doc(hidden)]
    pub fn with(mut self, change: impl FnOnce(&mut Scenario)) -> Scenario {
        change(&mut self);
        self
    }

    /// A model given as text.
    pub fn typed(source: impl Into<String>) -> Scenario {
        Scenario { source: Some(source.into()), ..Scenario::default() }
    }
}
