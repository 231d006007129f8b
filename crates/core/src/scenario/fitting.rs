//! Poses the fit of some of a study's settings to data, as a problem for `analysis::fit`. The present values are the first
//! guess, and the sliders' ranges give each value's sign and scale.

use super::error::Error;
use super::names::{respelt, setting_spelling};
use super::setting::Setting;
use super::study::Study;
use crate::analysis::fit::overlay::msy;
use crate::analysis::fit::{Data, Fit, FreeValue, Problem, fit};
use crate::solve::Options;

/// Each free value costs one more run at every step of the search.
const MOST_FREE: usize = 20;
/// A value at or near zero is given a guess and a scale of its slider's length over this.
const SLIDER_PARTS: f64 = 10.0;
/// Derivatives come from differences between runs, so these must be far more exact than for a plot.
const RUN_TOLERANCE: f64 = 1e-10;
/// The work allowed to one run. Inputs restart the solver at each row, so they are allowed more, up to a limit.
const RUN_BUDGET: usize = 60_000_000;
const BUDGET_PER_INPUT_ROW: usize = 200_000;
const MOST_BUDGETED_ROWS: usize = 10_000;

impl Study {
    pub fn free_settings(&self, names: &[String]) -> Result<Vec<Setting>, Error> {
        let model = self.model();
        let names = respelt(names, &|name| setting_spelling(model, name))?;
        Ok(names.iter().filter_map(|name| Setting::find(model, name)).collect())
    }

    pub async fn fit(&self, data: &Data, settings: &[Setting]) -> Result<Fit, Error> {
        self.check_free(data, settings)?;
        let free: Vec<FreeValue> = settings.iter().map(|&setting| self.free_value(setting)).collect();

        let setup = |values: &[f64]| self.setup_for(data, settings.iter().copied().zip(values.iter().copied()));
        let prepare = |values: &[f64]| setup(values).map(|setup| (self.compiled.system(&setup), setup));
        let input_rows = if data.inputs.is_empty() { 0 } else { data.t.len().min(MOST_BUDGETED_ROWS) };
        let budget = RUN_BUDGET + BUDGET_PER_INPUT_ROW * input_rows;
        let problem =
            Problem { data, prepare: &prepare, options: Options { rtol: RUN_TOLERANCE, budget, ..Options::default() } };

        let found =
            fit(problem, &free, async |values| Some(msy(self.model(), &setup(values)?).await?.total().catch)).await;
        found.ok_or_else(|| {
            Error::new(
                "No values were found at which the model can be compared with every row: its run stops early, or falls \
                 to zero under log-normal error. Move the sliders closer, or free more.",
            )
        })
    }

    fn check_free(&self, data: &Data, settings: &[Setting]) -> Result<(), Error> {
        let count = settings.len();
        if count == 0 {
            return Err(Error::new("Nothing is free. Choose at least one parameter to fit."));
        }
        let is_input =
            |setting: Setting| data.inputs.iter().any(|(parameter, _)| setting == Setting::Parameter(*parameter));
        if let Some(driven) = settings.iter().find(|&&setting| is_input(setting)) {
            return Err(Error::new(format!(
                "{} follows a column, so it cannot be fitted too.",
                driven.name(self.model())
            )));
        }
        if count > MOST_FREE {
            return Err(Error::new(format!("More than the limit of {MOST_FREE} values are free.")));
        }
        if count > data.count() {
            return Err(Error::new(format!("There are {count} free values, but only {} observations.", data.count())));
        }
        Ok(())
    }

    /// A value stays positive if its slider has no negative part and it is a parameter or a population's start.
    fn free_value(&self, setting: Setting) -> FreeValue {
        let [low, high] = setting.range(self);
        let value = setting.value(&self.setup);
        let may_be_negative = matches!(setting, Setting::Initial(index) if !self.model().variables[index].population);
        let positive = low >= 0.0 && value >= 0.0 && !may_be_negative;
        FreeValue {
            guess: if positive && value == 0.0 { high / SLIDER_PARTS } else { value },
            positive,
            scale: value.abs().max((high - low) / SLIDER_PARTS),
        }
    }
}
