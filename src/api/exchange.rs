//! The calls that read and write files, and `fit`.

use super::{Error, Imported, Language, Scenario, TableOptions};
use creel_core::analysis::fit::Data;
use creel_core::exchange::{ode, script, table};
use creel_core::report::noun::Noun;
use creel_core::report::run::SolvedRun;
use creel_core::report::{self, grouping};
use creel_core::scenario::{ColumnMapping, Setting, Study};
use creel_core::task;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A table's columns of numbers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// Each with its name, in the table's order. Dates are years with a fraction.
    pub columns: Vec<(String, Vec<Option<f64>>)>,
    /// How it was read.
    pub notes: Vec<String>,
}

/// The data, what its columns mean, and what to fit.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FitOptions {
    /// A file, as for [`read_table`].
    pub data: Vec<u8>,
    /// The column of times. The run starts at the earliest.
    pub time: String,
    /// The column that observes each variable or formula.
    pub observe: BTreeMap<String, String>,
    /// The column that drives each parameter. A value holds until the next row.
    pub inputs: BTreeMap<String, String>,
    /// Parameters, and starts such as `x(0)`.
    pub free: Vec<String>,
    /// `normal`, the default, or `lognormal`.
    pub error: Option<String>,
    /// How long to run the fitted model on after the last row. By default, as the scenario says.
    pub project: Option<f64>,
    /// Parameters' values for that time, beside the scenario's own. Any other keeps its last.
    pub future: BTreeMap<String, f64>,
    /// As in [`TableOptions`].
    pub decimal: Option<String>,
    /// As in [`TableOptions`].
    pub dates: Option<String>,
    /// As in [`TableOptions`].
    pub gaps: Vec<String>,
    /// As in [`TableOptions`].
    pub serials: bool,
    /// As in [`TableOptions`].
    pub sheet: Option<String>,
}

/// The values with the least sum of squares that was found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Fit {
    /// Each free value.
    pub estimates: BTreeMap<String, f64>,
    /// At 95%. There is none for a value that the data do not pin down.
    pub intervals: BTreeMap<String, Option<[f64; 2]>>,
    /// Of the differences, or under log-normal error of the logarithms' differences.
    pub sum_of_squares: f64,
    /// For a model with one stock and one fleet.
    pub msy: Option<FittedMsy>,
    /// What the data cannot tell, in words.
    pub warnings: Vec<String>,
    /// The run after the last row, if one was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub projection: Option<Projection>,
}

/// The model at the estimates, after the last row.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Projection {
    /// The moments that the run reached.
    pub t: Vec<f64>,
    /// Each variable and formula at those moments.
    pub values: BTreeMap<String, Vec<f64>>,
    /// The same as a sentence.
    pub words: String,
}

/// The largest sustainable catch at the estimates.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FittedMsy {
    /// Its value.
    pub estimate: f64,
    /// At 95%.
    pub interval: Option<[f64; 2]>,
}

/// Reads CSV, cells copied from a spreadsheet, or an `.xlsx`, `.xls` or `.ods` workbook.
pub fn read_table(bytes: &[u8], options: &TableOptions) -> Result<Table, Error> {
    task::finish(read_table_task(bytes, options))
}

/// [`read_table`], pausing now and then.
pub async fn read_table_task(bytes: &[u8], options: &TableOptions) -> Result<Table, Error> {
    let table::Table { names, columns, mut notes, offers, .. } = table::read(bytes, options).await?;
    notes.extend(offers.iter().map(|offer| format!("{} with the option {}.", offer.label, offer.as_option)));
    let with_gaps =
        |column: Vec<f64>| column.into_iter().map(|value| Some(value).filter(|value| !value.is_nan())).collect();
    Ok(Table { columns: names.into_iter().zip(columns.into_iter().map(with_gaps)).collect(), notes })
}

/// Fits a scenario to a table by least squares. The scenario's own values are the first guess.
pub fn fit(scenario: &Scenario, options: &FitOptions) -> Result<Fit, Error> {
    task::finish(fit_task(scenario, options))
}

/// [`fit`], pausing now and then.
pub async fn fit_task(scenario: &Scenario, options: &FitOptions) -> Result<Fit, Error> {
    let mut scenario = scenario.clone();
    scenario.project = options.project.or(scenario.project);
    scenario.future.extend(options.future.clone());
    if scenario.project.is_none() && !options.future.is_empty() {
        return Err(Error::new("The option future needs project, which says how long the projection lasts."));
    }
    let study = scenario.study()?.without_rule();
    let FitOptions { data, time, observe, inputs, free, error, decimal, dates, gaps, serials, sheet, .. } =
        options.clone();
    if error.as_ref().is_some_and(|error| error != "normal" && error != "lognormal") {
        return Err(Error::new("The error must be normal or lognormal."));
    }
    let mut reading = TableOptions::default();
    reading.decimal = decimal;
    reading.dates = dates;
    reading.gaps = gaps;
    reading.serials = serials;
    reading.sheet = sheet;
    let table = table::read(&data, &reading).await?;
    let mapping =
        ColumnMapping { when: Some(time), observe, inputs, free, lognormal: error.as_deref() == Some("lognormal") };
    let data = study.data(&mapping, |name| table.column(name))?;
    let settings = study.free_settings(&mapping.free)?;
    let found = study.fit(&data, &settings).await?;
    let named = || settings.iter().map(|setting| setting.name(study.model())).zip(&found.estimates);
    let fitted: Vec<_> = settings.iter().copied().zip(found.estimates.iter().map(|estimate| estimate.value)).collect();
    let mut warnings = report::fit::warnings(study.model(), &settings, &found);
    warnings.extend(report::chance::without_noise(study.model()));
    warnings.extend(super::strategies::rule_note(&scenario));
    Ok(Fit {
        projection: projection(&study, &data, &fitted).await?,
        estimates: named().map(|(name, estimate)| (name, estimate.value)).collect(),
        intervals: named().map(|(name, estimate)| (name, estimate.interval)).collect(),
        sum_of_squares: found.sum_of_squares,
        msy: found.derived.map(|msy| FittedMsy { estimate: msy.value, interval: msy.interval }),
        warnings,
    })
}

async fn projection(study: &Study, data: &Data, fitted: &[(Setting, f64)]) -> Result<Option<Projection>, Error> {
    let model = study.model();
    let mut scenario = study.scenario.clone();
    fitted.iter().for_each(|&(setting, value)| scenario.set(model, setting, Some(value)));
    let study = if scenario.project.is_some() { scenario.study()? } else { return Ok(None) };
    let Some(plan) = study.plan(data) else { return Ok(None) };
    let found = study.project(data, &plan).await?;

    let future = |values: &Vec<f64>| values[found.first_future()..].to_vec();
    let names = model.series().map(|symbol| model.name(symbol).spelling.clone());
    Ok(Some(Projection {
        t: future(&found.samples.t),
        values: names.zip(found.samples.series.iter().map(future)).collect(),
        words: report::fit::projection(model, &found),
    }))
}

/// Translates an XPPAUT file.
pub fn import_ode(text: &str) -> Result<Imported, Error> {
    ode::import(text)
}

/// A script that solves the scenario and draws its time series.
pub fn export_code(scenario: &Scenario, language: Language) -> Result<String, Error> {
    let solved = SolvedRun::new(scenario.study()?.into(), script::survey_options());
    let study = &solved.study;
    let symbols = solved.study.model().series().collect::<Vec<_>>();
    let labelled = |group: Vec<usize>| {
        let label = |series: usize| Noun::of(study.model(), symbols[series]).bare().to_owned();
        group.into_iter().map(|series| script::Curve { series, label: label(series) }).collect()
    };
    script::write(study, language, grouping::groups(&solved, &study.scenario).into_iter().map(labelled).collect())
}
