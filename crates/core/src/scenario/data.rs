//! Which of a table's columns mean what in a model, and fitting the model to them.

use super::study::{Role, series, sliders};
use super::{Error, Scenario, Setting, Study, read_link};
use crate::analysis::fit::overlay::msy;
use crate::analysis::fit::{Data, Fit, FreeValue, Problem, fit};
use crate::solve::Options;
use crate::text::{exact, excerpt};
use std::collections::BTreeMap;

const MOST_FREE: usize = 20;

/// The fields of a scenario that bear on its data.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ColumnMapping {
    pub when: Option<String>,
    pub observe: BTreeMap<String, String>,
    pub inputs: BTreeMap<String, String>,
    pub free: Vec<String>,
    pub lognormal: bool,
}

impl ColumnMapping {
    pub fn write(self, scenario: &mut Scenario) {
        (scenario.when, scenario.observe, scenario.inputs, scenario.free, scenario.lognormal) =
            (self.when, self.observe, self.inputs, self.free, self.lognormal);
    }
}

impl Study {
    /// The scenario's table, or else its model's sample.
    pub fn table_text(&self) -> Option<&str> {
        self.scenario.data.as_deref().or(self
            .builtin
            .map(|builtin| builtin.data)
            .filter(|sample| !sample.is_empty() && self.scenario.file.is_none()))
    }

    pub fn column_mapping(&self) -> ColumnMapping {
        let sample = self
            .builtin
            .filter(|_| self.scenario.when.is_none() && self.scenario.data.is_none() && self.scenario.file.is_none())
            .and_then(|builtin| read_link(builtin.matching).ok()?);
        let Scenario { when, observe, inputs, free, lognormal, .. } = sample.unwrap_or_else(|| self.scenario.clone());
        ColumnMapping { when, observe, inputs, free, lognormal }
    }

    /// The matched columns in order of time, without the rows that have none.
    pub fn data<'t>(
        &self,
        matching: &ColumnMapping,
        column: impl Fn(&str) -> Result<&'t [f64], Error>,
    ) -> Result<Data, Error> {
        let model = self.model();
        let t = column(
            matching
                .when
                .as_deref()
                .filter(|name| !name.is_empty())
                .ok_or_else(|| Error::new("Say which column is the time."))?,
        )?;
        let observed: Vec<(usize, Vec<f64>)> = matching
            .observe
            .iter()
            .map(|(name, heading)| Ok((series(model, name)?.0, column(heading)?.to_vec())))
            .collect::<Result<_, Error>>()?;
        let inputs = matching
            .inputs
            .iter()
            .map(|(name, heading)| Ok((Role::Parameter.find(model, name)?.0, column(heading)?.to_vec())))
            .collect::<Result<_, Error>>()?;
        let mut rows: Vec<usize> = (0..t.len()).filter(|&row| !t[row].is_nan()).collect();
        rows.sort_by(|&a, &b| t[a].total_cmp(&t[b]));
        let is_observed = |row: usize| observed.iter().any(|(_, values)| !values[row].is_nan());
        let untimed = (0..t.len()).filter(|&row| t[row].is_nan() && is_observed(row)).count();
        let mut data =
            Data { t: t.to_vec(), observed, inputs, lognormal: matching.lognormal, untimed }.rows(rows.into_iter());
        let delays = model.graph.inputs(&model.lags.iter().map(|lag| lag.delay).collect::<Vec<_>>());
        for ((parameter, values), heading) in data.inputs.iter_mut().zip(matching.inputs.values()) {
            (1..values.len())
                .for_each(|row| values[row] = if values[row].is_nan() { values[row - 1] } else { values[row] });
            match values.first() {
                _ if delays.contains(&crate::expression::Input::Parameter(*parameter)) => {
                    return Err(Error::new("A delay has to be constant, so no column can drive it."));
                }
                Some(first) if first.is_nan() => {
                    return Err(Error::new(format!(
                        "The column “{}” drives a parameter, so it needs a value in its first row.",
                        excerpt(heading)
                    )));
                }
                _ => {}
            }
        }
        let mut all =
            data.observed.iter().zip(matching.observe.values()).flat_map(|((_, values), heading)| {
                values.iter().zip(&data.t).map(move |(value, t)| (value, t, heading))
            });
        match (all.find(|(value, ..)| data.lognormal && **value <= 0.0), data.t.as_slice()) {
            _ if data.count() == 0 => Err(Error::new("Match a column that has numbers to a variable or formula.")),
            (Some((value, t, heading)), _) => Err(Error::new(format!(
                "Log-normal error needs values above zero, but “{}” is {} at time {}.",
                excerpt(heading),
                exact(*value),
                exact(*t)
            ))),
            (_, [first, .., last]) if last - first > 1e-9 * first.abs() && (last - first).is_finite() => Ok(data),
            _ => Err(Error::new("The table needs rows at two different times at least.")),
        }
    }

    pub fn free_settings(&self, names: &[String]) -> Result<Vec<Setting>, Error> {
        Ok(sliders(self.model(), names)?.iter().filter_map(|name| Setting::find(self.model(), name)).collect())
    }

    /// The setup for a run over these data. A start that is a formula reads the first row's inputs.
    pub fn setup_for(
        &self,
        data: &Data,
        changes: impl Iterator<Item = (Setting, f64)>,
    ) -> Option<crate::language::Setup> {
        let mut over = self.clone();
        over.setup.time = data.span();
        over.setup_with(
            changes.chain(data.inputs.iter().map(|(parameter, values)| (Setting::Parameter(*parameter), values[0]))),
        )
    }

    /// A value stays positive if its slider has no negative part and it is a parameter or a population's start.
    fn freed(&self, setting: Setting) -> FreeValue {
        let ([low, high], value) = (setting.range(self), setting.value(&self.setup));
        let may_be_negative = matches!(setting, Setting::Initial(i) if !self.model().variables[i].population);
        let positive = low >= 0.0 && value >= 0.0 && !may_be_negative;
        FreeValue {
            guess: if positive && value == 0.0 { high / 10.0 } else { value },
            positive,
            scale: value.abs().max((high - low) / 10.0),
        }
    }

    pub async fn fit(&self, data: &Data, settings: &[Setting]) -> Result<Fit, Error> {
        let driven = settings
            .iter()
            .find(|setting| data.inputs.iter().any(|(parameter, _)| **setting == Setting::Parameter(*parameter)));
        let fault = match (settings.len(), driven) {
            (0, _) => Some("Nothing is free. Choose at least one parameter to fit.".to_owned()),
            (_, Some(setting)) => {
                Some(format!("{} follows a column, so it cannot be fitted too.", setting.name(self.model())))
            }
            (count, _) if count > MOST_FREE => Some(format!("More than the limit of {MOST_FREE} values are free.")),
            (count, _) if count > data.count() => {
                Some(format!("There are {count} free values, but only {} observations.", data.count()))
            }
            _ => None,
        };
        fault.map_or(Ok(()), |fault| Err(Error::new(fault)))?;
        let setup = |values: &[f64]| self.setup_for(data, settings.iter().copied().zip(values.iter().copied()));
        let prepare = |values: &[f64]| setup(values).map(|setup| (self.compiled.system(&setup), setup));
        let free: Vec<FreeValue> = settings.iter().map(|&setting| self.freed(setting)).collect();
        let problem = Problem {
            data,
            prepare: &prepare,
            options: Options {
                rtol: 1e-10,
                budget: 60_000_000 + 200_000 * data.t.len().min(10_000) * data.inputs.len().min(1),
                ..Options::default()
            },
        };
        let found =
            fit(problem, &free, async |values| Some(msy(self.model(), &setup(values)?).await?.total().catch)).await;
        found.ok_or_else(|| Error::new("No values were found at which the model can be compared with every row: its run stops early, or falls to zero under log-normal error. Move the sliders closer, or free more."))
    }
}
