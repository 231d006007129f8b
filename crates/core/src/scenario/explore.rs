//! A scenario's settings for the Explore view, and what stands in for those that are not given.

use super::error::Error;
use super::setting::{Setting, default_range};
use super::study::Study;
use crate::analysis::bifurcation::ParameterRange;
use crate::analysis::explore::Quantity;
use crate::language::{Model, Name};
use crate::text::{choices, excerpt};

/// All that can be mapped, each with its name in a link. A model's own `catch` or `rent` hides the built-in one.
pub fn quantities(model: &Model) -> Vec<(Quantity, String)> {
    let mut all = Vec::new();
    for (series, symbol) in model.series().enumerate() {
        all.push((Quantity::Series(series), model.name(symbol).spelling.clone()));
    }
    for (quantity, name) in [(Quantity::Catch, "catch"), (Quantity::Rent, "rent")] {
        if !model.harvests.is_empty() && model.find(name).is_none() {
            all.push((quantity, name.to_owned()));
        }
    }
    all
}

/// The quantity with this name, and the model's spelling of it.
pub fn quantity(model: &Model, name: &str) -> Result<(Quantity, String), Error> {
    let all = quantities(model);
    let key = Name::new(name).key;
    all.iter().find(|(_, known)| Name::new(known).key == key).cloned().ok_or_else(|| {
        let names: Vec<&str> = all.iter().map(|(_, name)| name.as_str()).collect();
        Error::new(format!("This model has nothing called “{}” to plot. {}", excerpt(name), choices(name, &names)))
    })
}

impl Study {
    /// The parameters, with those of the first sliders first, and then the conserved totals.
    pub fn explorable(&self) -> Vec<usize> {
        let featured = self.featured();
        let rank = |index: usize| featured.iter().position(|&setting| setting == Setting::Parameter(index));
        let mut all: Vec<usize> = (0..self.model().parameters.len() + self.totals().len()).collect();
        all.retain(|&index| !self.counts_steps(index));
        all.sort_by_key(|&index| rank(index).unwrap_or(usize::MAX));
        all
    }

    fn parameter_named(&self, name: &Option<String>) -> Option<usize> {
        self.swept(name.as_ref()?).ok()
    }

    /// The parameter on the horizontal axis.
    pub fn along(&self) -> Option<usize> {
        self.parameter_named(&self.scenario.along).or_else(|| self.explorable().first().copied())
    }

    /// The parameter on a map's vertical axis.
    pub fn against(&self) -> Option<usize> {
        self.parameter_named(&self.scenario.against).filter(|&index| Some(index) != self.along())
    }

    pub fn plotted(&self) -> Option<Quantity> {
        let (quantity, _) = quantity(self.model(), self.scenario.plot.as_ref()?).ok()?;
        Some(quantity)
    }

    /// The scenario's own range for the parameter on the horizontal axis. Otherwise it is the slider's, and more if the
    /// present value is outside it.
    /// A total gets the range of a slider that has none.
    pub fn span(&self, parameter: usize) -> ParameterRange {
        if let Some([from, to]) = self.scenario.range.filter(|_| self.along() == Some(parameter)) {
            return ParameterRange { parameter, from, to };
        }
        let value = self.swept_value(parameter);
        let is_total = parameter >= self.setup.parameters.len();
        let [from, to] = if is_total { default_range(value) } else { Setting::Parameter(parameter).range(self) };
        ParameterRange { parameter, from: from.min(value), to: to.max(value) }
    }
}
