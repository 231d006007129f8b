//! A study's conserved totals, as things that can be varied like parameters.
//!
//! The totals are numbered on from the model's last parameter. They are called `total`, `total2` and so on, and the
//! first is `total1` too, for a model that has a parameter called `total`.

use super::error::Error;
use super::names::Role;
use super::setting::Setting;
use super::study::Study;
use crate::analysis::conserved::Total;
use crate::language::{Model, Name, Setup};
use std::sync::OnceLock;

const TOTAL: &str = "total";

/// The totals that a study's first search found, with the setup that they hold for, since a copy may be given another.
#[derive(Clone, Debug, Default)]
pub(super) struct KnownTotals(OnceLock<(Setup, Vec<Total>)>);

/// They follow from the rest of a study, so they make no two studies differ.
impl PartialEq for KnownTotals {
    fn eq(&self, _: &KnownTotals) -> bool {
        true
    }
}

/// The name of a parameter or a total.
pub fn swept_name(model: &Model, index: usize) -> Name {
    match index.checked_sub(model.parameters.len()) {
        None => model.parameters[index].name.clone(),
        Some(0) if !Role::Parameter.has(model, TOTAL) => Name::new(TOTAL),
        Some(number) => Name::new(&format!("{TOTAL}{}", number + 1)),
    }
}

/// The index and the spelling of a parameter or a total. Whether the model has that total depends on its values.
pub(super) fn find_swept(model: &Model, name: &str) -> Result<(usize, String), Error> {
    let error = match Role::Parameter.find(model, name) {
        Ok((index, spelling)) => return Ok((index, spelling.to_owned())),
        Err(error) => error,
    };
    let number = match name.strip_prefix(TOTAL) {
        Some("") => Some(1),
        digits => digits.and_then(|digits| digits.parse().ok()),
    };
    // There are fewer totals than variables.
    let number: usize = number.filter(|number| (1..model.variables.len()).contains(number)).ok_or(error)?;
    let index = model.parameters.len() + number - 1;
    Ok((index, swept_name(model, index).spelling))
}

impl Study {
    /// The totals that the equations conserve, with their values at the start.
    pub fn totals(&self) -> Vec<Total> {
        let search = || self.dynamics().map(|dynamics| dynamics.totals().to_vec()).unwrap_or_default();
        let (setup, totals) = self.totals.0.get_or_init(|| (self.setup.clone(), search()));
        if *setup == self.setup { totals.clone() } else { search() }
    }

    /// The total with this index, unless that is a parameter's.
    pub fn total(&self, index: usize) -> Option<Total> {
        let number = index.checked_sub(self.setup.parameters.len())?;
        self.totals().into_iter().nth(number)
    }

    /// The index of a parameter, or of a total that is conserved with the present values.
    pub fn swept(&self, name: &str) -> Result<usize, Error> {
        let (index, spelling) = find_swept(self.model(), name)?;
        if self.counts_steps(index) {
            return Err(Error::new(format!(
                "{spelling} sets a lag or the time of an event, which is a whole number of steps, so it cannot be varied smoothly."
            )));
        }
        if index < self.setup.parameters.len() || self.total(index).is_some() {
            return Ok(index);
        }
        Err(Error::new(format!(
            "This model has no parameter called “{spelling}”, and with these values no such conserved total."
        )))
    }

    /// The present value of a parameter or a total.
    pub fn swept_value(&self, index: usize) -> f64 {
        let of_total = || self.total(index).map_or(0.0, |total| total.value);
        self.setup.parameters.get(index).copied().unwrap_or_else(of_total)
    }

    /// The settings that give parameters or totals these values. A total is set through the starts.
    pub fn settings_for(&self, values: &[(usize, f64)]) -> Vec<(Setting, f64)> {
        let parameters = values.iter().filter(|(index, _)| *index < self.setup.parameters.len());
        let mut settings: Vec<_> = parameters.map(|&(index, value)| (Setting::Parameter(index), value)).collect();

        let has_a_total = settings.len() < values.len();
        if let Some(Ok(mut dynamics)) = has_a_total.then(|| self.dynamics()) {
            for &(index, value) in values {
                dynamics.set_parameter(index, value);
            }
            let starts = dynamics.setup.initial.iter().enumerate();
            settings.extend(starts.map(|(variable, &start)| (Setting::Initial(variable), start)));
        }
        settings
    }
}
